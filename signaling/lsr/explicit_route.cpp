#include "signaling/lsr/explicit_route.hpp"

#include <algorithm>
#include <tuple>

#include "solver/search/shortest_paths.hpp"

namespace byway::lsr {
namespace {

bool is_same_interface(const Subobject& first, const Subobject& second) {
  return first.kind == second.kind && first.address == second.address && first.value == second.value;
}

/// The interface toward a strict hop. `own` is how the ERO last named this router, which may be by that
/// interface.
std::optional<InterfaceId> interface_toward(const Router& router, const Subobject& hop,
                                            const std::optional<Subobject>& own) {
  const Ted& ted = *router.ted;
  const auto owner = ted.find_owner(hop.address);
  const auto leads_there = [&](const Interface& link) {
    return link.remote.address.in_prefix(hop.address, hop.prefix_length) ||
           link.neighbour.in_prefix(hop.address, hop.prefix_length) ||
           (owner && ted.node(*owner).router_id == link.neighbour);
  };
  const auto names = [](const Subobject& named, const Subobject& end, const IpAddress& router_id) {
    return is_same_interface(named, end) &&
           (end.kind == Subobject::Kind::unnumbered || end.address != router_id);
  };
  const auto rank = [&](InterfaceId id) {
    const Interface& link = router.interfaces[id];
    const auto arc = router.adjacencies[id].arc;
    return std::tuple(!names(hop, link.remote, link.neighbour), !(own && names(*own, link.local, router.id)),
                      !router.is_up(id), arc ? ted.arc(*arc).metric : 0);
  };
  std::optional<InterfaceId> best;
  for (const InterfaceId id : router.interfaces.ids()) {
    const Interface& link = router.interfaces[id];
    if (link.sends_data && leads_there(link) && (!best || rank(id) < rank(*best))) best = id;
  }
  return best;
}

std::optional<NodeId> node_in(const Ted& ted, const Subobject& hop) {
  if (const auto owner = ted.find_owner(hop.address)) return owner;
  for (const NodeId node : ted.nodes()) {
    if (ted.node(node).router_id.in_prefix(hop.address, hop.prefix_length)) return node;
  }
  return std::nullopt;
}

/// CSPF to the first hop of `ero`, round the routers that the LSP has passed or has yet to.
Route route_to_loose_hop(const Router& router, const Upstream& upstream, const Hops& ero) {
  const Ted& ted = *router.ted;
  const PathMessage& path = upstream.path;
  const auto goal = node_in(ted, ero.front());
  if (!goal) return {};
  std::set<std::optional<NodeId>> elsewhere{ted.find_owner(path.session.endpoint)};
  for (const Hops& hops : {ero, path.rro.value_or(Hops{})}) {
    for (const Subobject& hop : hops) elsewhere.insert(ted.find_owner(hop.address));
  }
  elsewhere.erase(goal);

  // A tunnel's new LSP shares the bandwidth of its old one.
  std::set<ArcId> held;
  for (auto it = router.lsps.lower_bound({path.session});
       it != router.lsps.end() && it->first.session == path.session; ++it) {
    for (const Branch& branch : it->second.branches) {
      if (!branch.is_protected() && branch.leader != nullptr && branch.leader->path.detour) continue;
      if (!branch.resv || !branch.resv->rro || branch.reserved < path.traffic.bandwidth()) continue;
      for (const ArcId arc : route_of(ted, router.self, *branch.resv->rro).route) held.insert(arc);
    }
  }

  const Affinities masks = path.attribute ? path.attribute->affinities.value_or(Affinities{}) : Affinities{};
  const Bandwidth bandwidth = path.traffic.bandwidth();
  ShortestPaths paths(ted);
  paths.run({.root = router.self, .goal = goal, .admits = [&](ArcId arc) {
               return arc_works(router, arc) && masks.admit(ted.arc(arc).admin_groups) &&
                      !elsewhere.contains(ted.arc(arc).head) &&
                      (bandwidth == 0 || held.contains(arc) || router.free_bandwidth(arc) >= bandwidth);
             }});
  return paths.reached(*goal) ? paths.route_to(*goal) : Route{};
}

}  // namespace

bool arc_works(const Router& router, ArcId arc) {
  const Arc& values = router.ted->arc(arc);
  if (!values.usable || values.tail != router.self) return values.usable;
  const auto interface = router.interface_at(arc);
  return interface && router.is_up(*interface);
}

std::optional<ErrorKind> route_upstream(const Router& router, Upstream& upstream) {
  PathMessage& path = upstream.path;
  Hops ero = path.ero.value_or(Hops{});
  if (path.ero && !upstream.is_local()) {
    if (ero.empty()) return errors::kBadEro;
    if (!ero.front().loose && !router.owns(ero.front())) return errors::kBadInitialSubobject;
  }
  std::optional<Subobject> own;
  auto next = ero.begin();
  for (; next != ero.end() && (router.owns(*next) || next->is_label()); ++next) {
    if (next->is_hop() && (next != ero.begin() || upstream.is_local())) own = *next;
  }
  ero.erase(ero.begin(), next);

  upstream.out.reset();
  if (router.owns(path.session.endpoint)) {
    path.ero.reset();
    return std::nullopt;
  }
  const bool ran_out = ero.empty();
  if (ran_out) ero.emplace_back(Subobject::host(path.session.endpoint)).loose = true;
  if (!ero.front().is_hop()) return errors::kBadEro;
  if (ero.front().loose) {
    const Route route = route_to_loose_hop(router, upstream, ero);
    if (route.empty()) return ran_out ? errors::kNoRoute : errors::kBadLooseNode;
    const Hops expansion = hops_of(*router.ted, route);
    ero.insert(ero.erase(ero.begin()), expansion.begin(), expansion.end());
    upstream.out = router.interface_at(route.front());
  } else {
    upstream.out = interface_toward(router, ero.front(), own);
    if (!upstream.out) return errors::kBadStrictNode;
  }
  path.ero = std::move(ero);
  return std::nullopt;
}

}  // namespace byway::lsr
