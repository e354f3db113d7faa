#include "base/ranges.hpp"
#include "base/text.hpp"
#include "topology/formats/json_input.hpp"
#include "topology/formats/limits.hpp"
#include "topology/formats/names.hpp"
#include "topology/formats/network_json.hpp"

namespace byway {
namespace {

/// Reads members over `direction`. One that is null takes its `usual` value.
void read_direction(JsonFields& fields, LinkDirection& direction, const LinkDirection& usual) {
  if (fields.has("metric")) direction.metric = fields.whole<Metric>("metric").value_or(usual.metric);
  if (fields.has("igp_metric"))
    direction.igp_metric = either(fields.whole<Metric>("igp_metric"), usual.igp_metric);
  if (fields.has("bandwidth"))
    direction.bandwidth = fields.bandwidth("bandwidth", true).value_or(usual.bandwidth);
  if (fields.has("reserved")) direction.reserved = fields.bandwidth("reserved").value_or(usual.reserved);
  if (fields.has("admin_groups"))
    direction.admin_groups = fields.whole<AdminGroups>("admin_groups").value_or(usual.admin_groups);
  if (fields.has("capacity")) direction.capacity = either(fields.capacity("capacity"), usual.capacity);
  if (fields.has("members"))
    direction.members = fields.count("members", kMaxBundleMembers).value_or(usual.members);
  if (fields.has("delay")) direction.delay = either(fields.delay("delay"), usual.delay);
  if (fields.has("delay_advertised"))
    direction.delay_advertised = fields.flag("delay_advertised").value_or(usual.delay_advertised);
}

/// In a file, a null under "reverse" says that only the way there has the value.
void clear_nulls(const JsonFields& reverse, LinkDirection& direction) {
  if (reverse.is_null("igp_metric")) direction.igp_metric.reset();
  if (reverse.is_null("capacity")) direction.capacity.reset();
  if (reverse.is_null("delay")) direction.delay.reset();
}

/// "reverse" holds only what differs, so the rest of the way back follows a change to the way there.
LinkDirection reverse_following(const Link& before, const LinkDirection& forward) {
  const auto value = [&](auto member) {
    return before.reverse.*member == before.forward.*member ? forward.*member : before.reverse.*member;
  };
  return {value(&LinkDirection::metric),          value(&LinkDirection::igp_metric),
          value(&LinkDirection::bandwidth),       value(&LinkDirection::reserved),
          value(&LinkDirection::admin_groups),    value(&LinkDirection::capacity),
          value(&LinkDirection::members),         value(&LinkDirection::delay),
          value(&LinkDirection::delay_advertised)};
}

Affinities read_affinities(JsonFields& fields) {
  return {fields.whole<AdminGroups>("exclude_any").value_or(0),
          fields.whole<AdminGroups>("include_any").value_or(0),
          fields.whole<AdminGroups>("include_all").value_or(0)};
}

Protection read_protection(JsonFields fields, Warnings& warnings) {
  Protection protection;
  if (const auto method = fields.name("method")) {
    protection.method = enum_named<Method>(lower_case(*method));
    if (!protection.method) {
      fields.fail(R"("method" must be detour, bypass or none, not )" + in_quotes(*method) +
                  did_you_mean(*method, enum_names(Method{})));
    }
  }
  protection.node = fields.flag("node").value_or(true);
  protection.srlg = fields.flag("srlg").value_or(true);
  protection.bandwidth = fields.bandwidth("bandwidth");
  protection.hop_limit = fields.whole<std::uint8_t>("hop_limit").value_or(kNoHopLimit);
  protection.affinities = read_affinities(fields);
  fields.warn_of_others(warnings);
  return protection;
}

PathRequest read_path(JsonFields fields, const std::string& egress, Warnings& warnings) {
  PathRequest path{fields.names("links"), fields.names("nodes"), {}};
  if (fields.is_array("loose")) {
    path.loose = fields.names("loose");
  } else if (fields.flag("loose").value_or(false) && !path.nodes.empty()) {
    path.loose = path.nodes;
    if (path.loose.back() != egress) path.loose.push_back(egress);
  }
  fields.warn_of_others(warnings);
  return path;
}

PathLimits read_limits(JsonFields fields, Warnings& warnings) {
  PathLimits limits{fields.names("avoid_nodes"),      fields.names("avoid_links"),
                    fields.number_set("avoid_srlgs"), fields.whole<std::uint32_t>("max_hops"),
                    fields.whole<Cost>("max_metric"), fields.flag("igp_metric").value_or(false)};
  fields.warn_of_others(warnings);
  return limits;
}

}  // namespace

std::optional<Position> read_position(JsonFields& fields, const std::optional<Position>& held) {
  const auto lat = held && !fields.has("lat") ? held->lat : fields.real("lat", -90, 90);
  const auto lon = held && !fields.has("lon") ? held->lon : fields.real("lon", -180, 180);
  if (lat.has_value() != lon.has_value()) fields.fail_for_lack_of(lat ? "lon" : "lat");
  return lat ? std::optional(Position{*lat, *lon}) : std::nullopt;
}

Node node_from_json(const nlohmann::json& value, const std::string& place, Warnings& warnings,
                    const Node* patched) {
  JsonFields fields(value, place + ": node");
  Node node = patched ? *patched : Node();
  if (!patched || fields.has("name")) node.name = fields.required_name("name");
  fields.call_it(node.name);
  if (fields.has("router_id")) node.router_id = fields.address("router_id").value_or(IpAddress());
  if (fields.has("router_id_made_up"))
    node.router_id_made_up = fields.flag("router_id_made_up").value_or(false);
  node.router_id_made_up |= node.router_id.is_zero();
  node.position = read_position(fields, node.position);
  if (fields.has("vendor")) node.vendor = fields.name("vendor").value_or("");
  if (fields.has("up")) node.up = fields.flag("up").value_or(true);
  if (fields.has("draining")) node.draining = fields.flag("draining").value_or(false);
  fields.warn_of_others(warnings, patched != nullptr);
  return node;
}

Link link_from_json(const nlohmann::json& value, const Network& network, const NodeFinder& find_node,
                    const std::string& place, Warnings& warnings, const Link* patched) {
  JsonFields fields(value, place + ": link");
  const auto read_end = [&](LinkEnd& end, std::string_view key, std::string_view address, std::string_view id,
                            std::string_view interface) {
    if (!patched || fields.has(key)) {
      const std::string name = fields.required_name(key);
      const auto node = find_node(name);
      if (!node)
        fields.fail("unknown node " + in_quotes(name) + " in " + in_quotes(key) +
                    did_you_mean(name, network.nodes));
      end.node = *node;
    }
    if (fields.has(address)) end.address = fields.address(address);
    if (fields.has(id)) end.id = fields.whole<std::uint32_t>(id);
    if (fields.has(interface)) end.interface = fields.name(interface).value_or("");
  };
  Link link = patched ? *patched : Link();
  if (fields.has("name")) link.name = fields.name("name").value_or("");
  fields.call_it(link.name);
  read_end(link.from, "from", "from_address", "from_id", "from_interface");
  read_end(link.to, "to", "to_address", "to_id", "to_interface");
  if (link.from.node == link.to.node) {
    fields.fail("it joins " + in_quotes(network.nodes[link.to.node].name) + " to itself");
  }
  read_direction(fields, link.forward, {});
  link.reverse =
      patched && !fields.is_null("reverse") ? reverse_following(*patched, link.forward) : link.forward;
  if (fields.has("srlgs")) link.srlgs = fields.number_set("srlgs");
  if (auto reverse = fields.object("reverse")) {
    read_direction(*reverse, link.reverse, link.forward);
    if (!patched) clear_nulls(*reverse, link.reverse);
    for (const Srlg srlg : reverse->number_set("srlgs")) link.srlgs.push_back(srlg);
    sort_unique(link.srlgs);
    reverse->warn_of_others(warnings, patched != nullptr);
  }
  for (const auto way : {&Link::forward, &Link::reverse}) {
    LinkDirection& direction = link.*way;
    const bool edited = patched != nullptr && direction.delay != (patched->*way).delay;
    if (edited || !direction.delay) direction.delay_advertised = false;
  }
  if (fields.has("area")) link.area = fields.name("area").value_or("");
  if (fields.has("lan")) link.lan = fields.name("lan").value_or("");
  if (fields.has("one_way")) link.one_way = fields.flag("one_way").value_or(false);
  if (fields.has("up")) link.up = fields.flag("up").value_or(true);
  if (fields.has("draining")) link.draining = fields.flag("draining").value_or(false);
  fields.warn_of_others(warnings, patched != nullptr);
  return link;
}

LspRequest lsp_from_json(const nlohmann::json& value, const std::string& place, Warnings& warnings) {
  JsonFields fields(value, place + ": LSP");
  LspRequest lsp;
  lsp.name = fields.name("name").value_or("");
  fields.call_it(lsp.name);
  lsp.from = fields.required_name("from");
  lsp.to = fields.required_name("to");
  lsp.bandwidth = fields.bandwidth("bandwidth").value_or(0);
  lsp.setup_priority = fields.whole("setup_priority", kLowestPriority).value_or(kLowestPriority);
  lsp.hold_priority = fields.whole("hold_priority", kLowestPriority).value_or(kLowestPriority);
  lsp.affinities = read_affinities(fields);
  if (fields.is_array("path"))
    fields.fail(R"("path" must say what it lists: {"nodes": [...]} or {"links": [...]})");
  if (auto path = fields.object("path")) lsp.path = read_path(std::move(*path), lsp.to, warnings);
  if (auto limits = fields.object("limits")) lsp.limits = read_limits(std::move(*limits), warnings);
  if (auto protection = fields.object("protection"))
    lsp.protection = read_protection(std::move(*protection), warnings);
  for (const nlohmann::json* element : fields.array("hints")) {
    JsonFields hint(*element, fields.place() + ", hints");
    lsp.hints.push_back({hint.required_name("plr"), hint.names("keep_links"), hint.names("avoid_links")});
    hint.warn_of_others(warnings);
  }
  fields.warn_of_others(warnings);
  return lsp;
}

}  // namespace byway
