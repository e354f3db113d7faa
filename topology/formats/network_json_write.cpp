#include <sstream>

#include "topology/formats/network_json.hpp"

namespace byway {
namespace {

void add_differences(JsonObject& object, const LinkDirection& direction, const LinkDirection& usual) {
  object.unless("igp_metric", direction.igp_metric, usual.igp_metric)
      .unless("bandwidth", direction.bandwidth, usual.bandwidth)
      .unless("reserved", direction.reserved, usual.reserved)
      .unless("admin_groups", direction.admin_groups, usual.admin_groups)
      .unless("capacity", direction.capacity, usual.capacity)
      .unless("members", direction.members, usual.members)
      .unless("delay", direction.delay, usual.delay)
      .unless("delay_advertised", direction.delay_advertised, usual.delay_advertised);
}

void add_affinities(JsonObject& object, const Affinities& affinities) {
  object.unless("exclude_any", affinities.exclude_any)
      .unless("include_any", affinities.include_any)
      .unless("include_all", affinities.include_all);
}

JsonObject protection_json(const Protection& protection) {
  JsonObject object;
  object.unless("method", protection.method)
      .unless("node", protection.node, true)
      .unless("srlg", protection.srlg, true)
      .unless("bandwidth", protection.bandwidth)
      .unless("hop_limit", protection.hop_limit, kNoHopLimit);
  add_affinities(object, protection.affinities);
  return object;
}

JsonObject limits_json(const PathLimits& limits) {
  return JsonObject()
      .unless("avoid_nodes", limits.avoid_nodes)
      .unless("avoid_links", limits.avoid_links)
      .unless("avoid_srlgs", limits.avoid_srlgs)
      .unless("max_hops", limits.max_hops)
      .unless("max_metric", limits.max_metric)
      .unless("igp_metric", limits.igp_metric);
}

JsonObject hint_json(const BackupHint& hint) {
  return JsonObject{{"plr", hint.plr}}
      .unless("keep_links", hint.keep_links)
      .unless("avoid_links", hint.avoid_links);
}

}  // namespace

JsonObject node_json(const Node& node) {
  JsonObject object{{"name", node.name}, {"router_id", node.router_id}};
  object.unless("router_id_made_up", node.router_id_made_up);
  if (node.position)
    object.add("lat", Rounded{node.position->lat, 0}).add("lon", Rounded{node.position->lon, 0});
  return object.unless("vendor", node.vendor).unless("up", node.up, true).unless("draining", node.draining);
}

JsonObject link_json(const Link& link, const Network& network) {
  JsonObject object{{"name", link.name},
                    {"from", network.nodes[link.from.node].name},
                    {"to", network.nodes[link.to.node].name},
                    {"metric", link.forward.metric}};
  add_differences(object, link.forward, {});
  JsonObject reverse;
  add_differences(reverse.unless("metric", link.reverse.metric, link.forward.metric), link.reverse,
                  link.forward);
  return object.unless("srlgs", link.srlgs)
      .unless("from_address", link.from.address)
      .unless("to_address", link.to.address)
      .unless("from_id", link.from.id)
      .unless("to_id", link.to.id)
      .unless("from_interface", link.from.interface)
      .unless("to_interface", link.to.interface)
      .unless("area", link.area)
      .unless("lan", link.lan)
      .unless("reverse", reverse)
      .unless("one_way", link.one_way)
      .unless("up", link.up, true)
      .unless("draining", link.draining);
}

JsonObject lsp_json(const LspRequest& lsp) {
  JsonObject object{{"name", lsp.name}, {"from", lsp.from}, {"to", lsp.to}, {"bandwidth", lsp.bandwidth}};
  object.unless("setup_priority", lsp.setup_priority, kLowestPriority)
      .unless("hold_priority", lsp.hold_priority, kLowestPriority);
  add_affinities(object, lsp.affinities);
  JsonObject path;
  path.unless("links", lsp.path.links).unless("nodes", lsp.path.nodes).unless("loose", lsp.path.loose);
  return object.unless("path", path)
      .unless("limits", limits_json(lsp.limits))
      .unless("protection", protection_json(lsp.protection))
      .unless("hints", JsonArray(lsp.hints, hint_json));
}

void write_network_file(std::ostream& out, const Network& network, std::span<const LspRef> lsps) {
  JsonStream(out, JsonStream::Layout::indented)
      .list("nodes", network.nodes, node_json)
      .list("links", network.links, [&](const Link& link) { return link_json(link, network); })
      .add(JsonObject().unless("draining_srlgs", network.draining_srlgs))
      .list("lsps", lsps, [](const LspRef& lsp) { return lsp_json(*lsp); })
      .close();
}

std::string network_file(const Network& network, std::span<const LspRef> lsps) {
  std::ostringstream out;
  write_network_file(out, network, lsps);
  return std::move(out).str();
}

}  // namespace byway
