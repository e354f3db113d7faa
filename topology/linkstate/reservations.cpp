#include "topology/linkstate/reservations.hpp"

#include <algorithm>

#include "topology/ted.hpp"

namespace byway {
namespace {

/// As far as its links are known and work. Between two nodes it takes the link of least metric.
Route given_route(const Ted& ted, const LspRequest& lsp) {
  Route route;
  NodeId at = ted.find_node(lsp.from).value();
  const auto go = [&](std::optional<ArcId> arc) {
    if (!arc) return false;
    route.push_back(*arc);
    at = ted.arc(*arc).head;
    return true;
  };
  for (const std::string& name : lsp.path.links) go(ted.arc_from(ted.find_link(name).value(), at));
  if (!lsp.path.links.empty()) return route;
  std::vector<std::string> nodes = lsp.path.nodes;
  nodes.push_back(lsp.to);
  for (const std::string& name : nodes) {
    const NodeId next = ted.find_node(name).value();
    std::optional<ArcId> best;
    for (const Neighbour& hop : ted.leaving(at)) {
      if (hop.node == next && (!best || hop.metric < ted.arc(*best).metric)) best = hop.arc;
    }
    if (next != at && !go(best)) break;
  }
  return route;
}

}  // namespace

Bandwidth foreign_share(Bandwidth held, KnownLoad load, std::optional<Bandwidth> earlier) {
  const Bandwidth most = std::max<Bandwidth>(0, held - load.certain);
  const Bandwidth least = std::clamp<Bandwidth>(held - load.planned, 0, most);
  return std::clamp(earlier.value_or(most), least, most);
}

void discount_known_lsps(Network& network, std::size_t first, std::size_t end, std::span<const LspRef> lsps) {
  if (lsps.empty() || first == end) return;
  const Ted ted(network);
  IdVector<ArcId, Bandwidth> load(ted.arc_count());
  for (const LspRef& lsp : lsps) {
    if (!lsp->path.pinned()) continue;
    for (const ArcId arc : given_route(ted, *lsp)) load[ted.arc(arc).pool] += lsp->bandwidth;
  }
  for (const ArcId arc : ted.arcs()) {
    if (index_of(link_of(arc)) < first || index_of(link_of(arc)) >= end) continue;
    Link& link = network.links[link_of(arc)];
    Bandwidth& reserved = (is_forward(arc) ? link.forward : link.reverse).reserved;
    const Bandwidth known = load[ted.arc(arc).pool];
    reserved = foreign_share(reserved, {known, known});
  }
}

}  // namespace byway
