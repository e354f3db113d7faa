#include <fmt/format.h>

#include <sstream>

#include "topology/formats/json_output.hpp"
#include "topology/formats/network_json.hpp"

namespace byway {
namespace {

void add_differences(JsonLine& line, const LinkDirection& direction, const LinkDirection& usual) {
  line.unless("igp_metric", direction.igp_metric, usual.igp_metric)
      .unless("bandwidth", direction.bandwidth, usual.bandwidth)
      .unless("reserved", direction.reserved, usual.reserved)
      .unless("admin_groups", direction.admin_groups, usual.admin_groups);
}

void add_affinities(JsonLine& line, const Affinities& affinities) {
  line.unless("exclude_any", affinities.exclude_any)
      .unless("include_any", affinities.include_any)
      .unless("include_all", affinities.include_all);
}

JsonLine protection_line(const Protection& protection) {
  JsonLine line;
  if (protection.method) line.add("method", name_of(*protection.method));
  line.unless("node", protection.node, true)
      .unless("srlg", protection.srlg, true)
      .unless("bandwidth", protection.bandwidth)
      .unless("hop_limit", protection.hop_limit, kNoHopLimit);
  add_affinities(line, protection.affinities);
  return line;
}

JsonLine limits_line(const PathLimits& limits) {
  return JsonLine()
      .unless("avoid_nodes", limits.avoid_nodes)
      .unless("avoid_links", limits.avoid_links)
      .unless("avoid_srlgs", limits.avoid_srlgs)
      .unless("max_hops", limits.max_hops)
      .unless("max_metric", limits.max_metric)
      .unless("igp_metric", limits.igp_metric);
}

template <typename Items, typename Format>
void write_list(std::ostream& out, std::string_view key, const Items& items, const Format& format) {
  out << "  \"" << key << "\": [";
  const char* separator = "\n    ";
  for (const auto& item : items) {
    out << separator << format(item);
    separator = ",\n    ";
  }
  out << (items.empty() ? "]" : "\n  ]");
}

}  // namespace

std::string node_json(const Node& node) {
  JsonLine line;
  line.add("name", node.name)
      .add("router_id", node.router_id)
      .unless("router_id_made_up", node.router_id_made_up);
  if (node.position) line.add("lat", node.position->lat).add("lon", node.position->lon);
  return line.unless("vendor", node.vendor)
      .unless("up", node.up, true)
      .unless("draining", node.draining)
      .text();
}

std::string link_json(const Link& link, const Network& network) {
  JsonLine line;
  line.add("name", link.name)
      .add("from", network.nodes[link.from.node].name)
      .add("to", network.nodes[link.to.node].name)
      .add("metric", link.forward.metric);
  add_differences(line, link.forward, {});
  JsonLine reverse;
  add_differences(reverse.unless("metric", link.reverse.metric, link.forward.metric), link.reverse,
                  link.forward);
  return line.unless("srlgs", link.srlgs)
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
      .unless("draining", link.draining)
      .text();
}

std::string lsp_json(const LspRequest& lsp) {
  JsonLine line;
  line.add("name", lsp.name)
      .add("from", lsp.from)
      .add("to", lsp.to)
      .add("bandwidth", lsp.bandwidth)
      .unless("setup_priority", lsp.setup_priority, kLowestPriority)
      .unless("hold_priority", lsp.hold_priority, kLowestPriority);
  add_affinities(line, lsp.affinities);
  JsonLine path;
  path.unless("links", lsp.path.links).unless("nodes", lsp.path.nodes).unless("loose", lsp.path.loose);
  std::vector<JsonLine> hints;
  hints.reserve(lsp.hints.size());
  for (const BackupHint& hint : lsp.hints) {
    hints.push_back(JsonLine()
                        .add("plr", hint.plr)
                        .unless("keep_links", hint.keep_links)
                        .unless("avoid_links", hint.avoid_links));
  }
  return line.unless("path", path)
      .unless("limits", limits_line(lsp.limits))
      .unless("protection", protection_line(lsp.protection))
      .unless("hints", hints)
      .text();
}

void write_network_file(std::ostream& out, const Network& network, std::span<const LspRef> lsps) {
  out << "{\n";
  write_list(out, "nodes", network.nodes, node_json);
  out << ",\n";
  write_list(out, "links", network.links, [&](const Link& link) { return link_json(link, network); });
  out << ",\n";
  if (!network.draining_srlgs.empty()) {
    out << fmt::format("  \"draining_srlgs\": [{}],\n", fmt::join(network.draining_srlgs, ", "));
  }
  write_list(out, "lsps", lsps, [](const LspRef& lsp) { return lsp_json(*lsp); });
  out << "\n}\n";
}

std::string network_file(const Network& network, std::span<const LspRef> lsps) {
  std::ostringstream out;
  write_network_file(out, network, lsps);
  return std::move(out).str();
}

}  // namespace byway
