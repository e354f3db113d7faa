#include <algorithm>

#include "signaling/lsr/backup_route.hpp"

namespace byway::lsr {
namespace {

const Hops& known_hops(const Branch& branch) {
  return branch.resv->rro ? *branch.resv->rro : *branch.leader->path.ero;
}

Method method_asked(const Router& router, const PathMessage& path) {
  const int flags = path.fast_reroute && !path.fast_reroute->legacy ? path.fast_reroute->flags : 0;
  const bool one_to_one = (flags & FastReroute::kOneToOne) != 0;
  const bool facility = (flags & FastReroute::kFacility) != 0;
  if (one_to_one == facility) return router.config.default_method;
  return facility ? Method::bypass : Method::detour;
}

std::optional<std::size_t> position_in(const std::vector<RecordedNode>& nodes, auto matches) {
  const auto found = std::ranges::find_if(nodes, matches);
  return found == nodes.end() ? std::nullopt : std::optional<std::size_t>(found - nodes.begin());
}

}  // namespace

LspView::LspView(const Router& plr, const Branch& protected_branch)
    : router(plr),
      ted(*plr.ted),
      branch(protected_branch),
      path(branch.leader->path),
      downstream(recorded_nodes(ted, known_hops(branch))),
      protected_arc(router.adjacencies[*branch.out].arc),
      method(method_asked(router, path)),
      bandwidth(path.fast_reroute ? path.fast_reroute->bandwidth() : 0) {
  asked.node = path.has_flag(session_flag::kNodeProtection) && downstream.size() > 1;
  asked.srlg = router.config.avoid_srlgs && protected_arc && !ted.link(*protected_arc).srlgs.empty();
  if (path.fast_reroute) {
    affinities = path.fast_reroute->affinities;
    hop_limit = path.fast_reroute->hop_limit;
  } else if (path.attribute) {
    affinities = path.attribute->affinities.value_or(Affinities{});
    const bool means_bandwidth = router.config.code_points.dialect == Dialect::draft02;
    if (means_bandwidth && path.has_flag(session_flag::kBandwidthProtection))
      bandwidth = path.traffic.bandwidth();
  }
}

std::optional<std::size_t> LspView::position_of(const IpAddress& address) const {
  return position_in(downstream, [&](const RecordedNode& node) { return node.has_address(ted, address); });
}

std::optional<std::size_t> LspView::position_of(const RecordedNode& node) const {
  return position_in(downstream, [&](const RecordedNode& other) { return other.is_same_as(node); });
}

std::vector<Level> LspView::levels() const {
  std::vector<Level> all;
  for (const Level level : {Level{true, true}, Level{true, false}, Level{false, true}, Level{false, false}}) {
    if ((asked.node || !level.node) && (asked.srlg || !level.srlg)) all.push_back(level);
  }
  return all;
}

Hops LspView::route_after(std::size_t position) const {
  const Hops& ero = *path.ero;
  const auto at = std::ranges::find_if(ero, [&](const Subobject& hop) {
    return hop.is_hop() && downstream[position].has_address(ted, hop.address);
  });
  const bool is_whole =
      std::ranges::none_of(ero, &Subobject::loose) && downstream.back().has_address(ted, ero.back().address);
  if (at != ero.end() && (is_whole || !branch.resv->rro)) return {at + 1, ero.end()};
  Hops rest;
  for (const RecordedNode& node : std::span(downstream).subspan(position + 1)) {
    rest.emplace_back(node.interface.value_or(Subobject::host(node.address()))).flags = 0;
  }
  return rest;
}

Route LspView::downstream_arcs() const {
  return route_of(ted, router.self, known_hops(branch), route_of(ted, router.self, *path.ero).route).route;
}

Route LspView::up_to_merge_point(Route route) const {
  const Route lsp = downstream_arcs();
  while (!route.empty() && std::ranges::count(lsp, route.back()) > 0) route.pop_back();
  return route;
}

}  // namespace byway::lsr
