#include "base/text.hpp"
#include "topology/formats/json_input.hpp"
#include "topology/formats/names.hpp"
#include "topology/formats/network_json.hpp"

namespace byway {
namespace {

LinkDirection read_direction(JsonFields& fields, LinkDirection direction) {
  direction.metric = fields.whole<Metric>("metric").value_or(direction.metric);
  if (const auto metric = fields.whole<Metric>("igp_metric"); metric || fields.is_null("igp_metric")) {
    direction.igp_metric = metric;
  }
  direction.bandwidth = fields.bandwidth("bandwidth", true).value_or(direction.bandwidth);
  direction.reserved = fields.bandwidth("reserved").value_or(direction.reserved);
  direction.admin_groups = fields.whole<AdminGroups>("admin_groups").value_or(direction.admin_groups);
  return direction;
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

std::optional<Position> read_position(JsonFields& fields) {
  const auto lat = fields.real("lat", -90, 90);
  const auto lon = fields.real("lon", -180, 180);
  if (lat.has_value() != lon.has_value()) fields.fail_for_lack_of(lat ? "lon" : "lat");
  return lat ? std::optional(Position{*lat, *lon}) : std::nullopt;
}

Node node_from_json(const nlohmann::json& value, const std::string& place, Warnings& warnings) {
  JsonFields fields(value, place + ": node");
  Node node;
  node.name = fields.required_name("name");
  fields.call_it(node.name);
  node.router_id = fields.address("router_id").value_or(IpAddress());
  node.router_id_made_up = fields.flag("router_id_made_up").value_or(false) || node.router_id.is_zero();
  node.position = read_position(fields);
  node.vendor = fields.name("vendor").value_or("");
  node.up = fields.flag("up").value_or(true);
  node.draining = fields.flag("draining").value_or(false);
  fields.warn_of_others(warnings);
  return node;
}

Link link_from_json(const nlohmann::json& value, const Network& network, const NodeFinder& find_node,
                    const std::string& place, Warnings& warnings) {
  JsonFields fields(value, place + ": link");
  const auto end = [&](std::string_view key, std::string_view address, std::string_view id,
                       std::string_view interface) {
    const std::string name = fields.required_name(key);
    const auto node = find_node(name);
    if (!node)
      fields.fail("unknown node " + in_quotes(name) + " in " + in_quotes(key) +
                  did_you_mean(name, network.nodes));
    return LinkEnd{*node, fields.address(address), fields.whole<std::uint32_t>(id),
                   fields.name(interface).value_or("")};
  };
  Link link;
  link.name = fields.name("name").value_or("");
  fields.call_it(link.name);
  link.from = end("from", "from_address", "from_id", "from_interface");
  link.to = end("to", "to_address", "to_id", "to_interface");
  if (link.from.node == link.to.node) {
    fields.fail("it joins " + in_quotes(network.nodes[link.to.node].name) + " to itself");
  }
  link.forward = link.reverse = read_direction(fields, {});
  link.srlgs = fields.number_set("srlgs");
  if (auto reverse = fields.object("reverse")) {
    link.reverse = read_direction(*reverse, link.forward);
    for (const Srlg srlg : reverse->number_set("srlgs")) link.srlgs.push_back(srlg);
    sort_unique(link.srlgs);
    reverse->warn_of_others(warnings);
  }
  link.area = fields.name("area").value_or("");
  link.lan = fields.name("lan").value_or("");
  link.one_way = fields.flag("one_way").value_or(false);
  link.up = fields.flag("up").value_or(true);
  link.draining = fields.flag("draining").value_or(false);
  fields.warn_of_others(warnings);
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
