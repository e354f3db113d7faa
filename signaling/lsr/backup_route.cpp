#include "signaling/lsr/backup_route.hpp"

#include <algorithm>

#include "signaling/lsr/explicit_route.hpp"
#include "solver/search/label_search.hpp"
#include "solver/search/shortest_paths.hpp"

namespace byway::lsr {
namespace {

/// Which arcs a backup may use, bandwidth aside.
class ArcRules {
 public:
  explicit ArcRules(const LspView& view) : view_(view), ted_(view.ted) {
    if (view.method != Method::detour || !view.path.rro) return;
    // The Path's RRO lists the routers upstream, nearest first, each by the interface that the LSP leaves on.
    std::optional<NodeId> after = view.router.self;
    for (const RecordedNode& node : recorded_nodes(ted_, *view.path.rro)) {
      if (node.node && after) add_upstream_arc(node, *after);
      after = node.node;
    }
  }

  bool allow(ArcId arc, Level level) const {
    const Arc& values = ted_.arc(arc);
    const auto guarded = view_.protected_arc;
    return arc_works(view_.router, arc) && view_.affinities.admit(values.admin_groups) &&
           !upstream_.contains(arc) && !(guarded && ted_.fail_together(link_of(arc), link_of(*guarded))) &&
           !(level.node && view_.downstream.front().node == values.head) &&
           !(level.srlg && ted_.share_srlg(link_of(arc), link_of(*guarded)));
  }

 private:
  void add_upstream_arc(const RecordedNode& node, NodeId next) {
    Route parallel;
    for (const Neighbour& step : ted_.leaving(*node.node)) {
      if (step.node != next) continue;
      if (node.interface && names_interface(ted_, *node.interface, ted_.near_end(step.arc))) {
        upstream_.insert(step.arc);
        return;
      }
      parallel.push_back(step.arc);
    }
    upstream_.insert(parallel.begin(), parallel.end());
  }

  const LspView& view_;
  const Ted& ted_;
  std::set<ArcId> upstream_;
};

Level level_of_arcs(const LspView& view, const Route& arcs, bool avoids_next_node) {
  const auto shares_risk = [&](ArcId arc) {
    return view.ted.share_srlg(link_of(arc), link_of(*view.protected_arc));
  };
  return {avoids_next_node && view.downstream.size() > 1,
          view.asked.srlg && std::ranges::none_of(arcs, shares_risk)};
}

bool avoids_next_node(const LspView& view, const Hops& hops) {
  return std::ranges::none_of(hops, [&](const Subobject& hop) {
    return hop.is_hop() && view.downstream.front().has_address(view.ted, hop.address);
  });
}

/// A way to a loose hop that keeps clear of the rest of the route and, if it can, of the protected node and
/// SRLGs.
Route expand_loose_hop(const LspView& view, const ArcRules& rules, const Hops& given, const Route& so_far,
                       NodeId goal) {
  const Ted& ted = view.ted;
  std::set<std::optional<NodeId>> taken{view.router.self};
  for (const Subobject& hop : given) taken.insert(ted.find_owner(hop.address));
  for (const ArcId arc : so_far) taken.insert(ted.arc(arc).head);
  if (view.method == Method::detour) {
    for (const RecordedNode& node : view.downstream) taken.insert(node.node);
  }
  taken.erase(goal);
  ShortestPaths paths(ted);
  for (const Level level : view.levels()) {
    paths.run(
        {.root = so_far.empty() ? view.router.self : ted.arc(so_far.back()).head,
         .goal = goal,
         .admits = [&](ArcId arc) { return rules.allow(arc, level) && !taken.contains(ted.arc(arc).head); }});
    if (paths.reached(goal)) return paths.route_to(goal);
  }
  return {};
}

Route step_to_strict_hop(const LspView& view, const ArcRules& rules, NodeId from, const Subobject& hop) {
  Route allowed;
  for (const Neighbour& step : view.ted.leaving(from)) {
    if (rules.allow(step.arc, {})) allowed.push_back(step.arc);
  }
  const Route step = route_of(view.ted, from, {&hop, 1}, allowed).route;
  return !step.empty() && rules.allow(step.front(), {}) ? step : Route{};
}

/// The cheapest way to a merge point, or to a downstream detour that this PLR may follow to its end.
class BackupFinder {
 public:
  BackupFinder(const LspView& view, const BackupDemand& demand)
      : view_(view), ted_(view.ted), demand_(demand), rules_(view) {
    for (const Obstacle& obstacle : demand.obstacles) {
      const bool applies = obstacle.spoils ? obstacle.spoils == demand.level
                                           : !obstacle.lacks_bandwidth || demand.bandwidth > 0;
      if (const auto link = ted_.find_link(obstacle.link); link && applies) blocked_.insert(*link);
    }
    find_merge_points();
    for (const Route& detour : demand.detours) add_exits_along(detour);
  }

  std::optional<Route> find() const {
    const bool limited = view_.hop_limit != kNoHopLimit;
    const std::size_t most_arcs = view_.hop_limit + std::size_t{1};
    std::optional<std::pair<Price, Route>> best;
    LabelSearch search(ted_);
    search.start(view_.router.self, {.hops = limited}, {});
    for (auto label = search.next(); label && (!best || label->price < best->first); label = search.next()) {
      const auto [first, last] = exits_.equal_range(label->node);
      for (auto exit = first; exit != last; ++exit) {
        const auto& [price, tail] = exit->second;
        if (label->hops + tail.size() > most_arcs || (best && best->first <= label->price + price)) continue;
        Route route = search.route(*label);
        route.insert(route.end(), tail.begin(), tail.end());
        if (is_loop_free(route)) best = {label->price + price, std::move(route)};
      }
      if (rest_.contains(label->node) || label->hops >= most_arcs) continue;
      for (const Neighbour& step : ted_.leaving(label->node)) {
        if (may_add(step.arc)) search.extend(*label, step, price_of(1, step.metric, step.metric));
      }
    }
    return best ? std::optional(best->second) : std::nullopt;
  }

 private:
  using Price = LabelSearch::Price;

  Price price_of(Cost new_links, Cost new_metric, Cost metric) const {
    if (!demand_.merging) return {metric, new_links};
    return {view_.router.config.objective == Objective::links ? new_links : new_metric, metric};
  }

  void find_merge_points() {
    const Route lsp = view_.downstream_arcs();
    const std::size_t first = demand_.level.node ? 1 : 0;
    const std::size_t end = view_.method == Method::detour ? view_.downstream.size() : first + 1;
    for (std::size_t at = first; at < end; ++at) {
      const auto node = view_.downstream[at].node;
      if (!node || node == view_.router.self) continue;
      const Cost rest = at < lsp.size() ? ted_.metric_of(std::span(lsp).subspan(at + 1)) : 0;
      rest_[*node] = rest;
      exits_.insert({*node, {price_of(0, 0, rest), {}}});
    }
  }

  void add_exits_along(const Route& detour) {
    shared_.insert(detour.begin(), detour.end());
    const auto merge_point = rest_.find(ted_.arc(detour.back()).head);
    if (merge_point == rest_.end()) return;
    for (auto from = detour.end(); from != detour.begin() && allows(*(from - 1));) {
      Route tail(--from, detour.end());
      const Price price = price_of(0, 0, ted_.metric_of(tail) + merge_point->second);
      exits_.insert({ted_.arc(*from).tail, {price, std::move(tail)}});
    }
  }

  bool allows(ArcId arc) const {
    return rules_.allow(arc, demand_.level) && !blocked_.contains(link_of(arc));
  }

  /// A link of another detour is never added: routers would merge the two there.
  bool may_add(ArcId arc) const {
    return allows(arc) && !shared_.contains(arc) &&
           (demand_.bandwidth == 0 || view_.router.free_bandwidth(arc) >= demand_.bandwidth);
  }

  bool is_loop_free(const Route& route) const {
    std::set<NodeId> seen{view_.router.self};
    return std::ranges::all_of(route, [&](ArcId arc) { return seen.insert(ted_.arc(arc).head).second; });
  }

  const LspView& view_;
  const Ted& ted_;
  const BackupDemand& demand_;
  ArcRules rules_;
  std::set<LinkId> blocked_;
  std::set<ArcId> shared_;
  /// The merge points, with the LSP's metric from each to the egress.
  std::map<NodeId, Cost> rest_;
  std::multimap<NodeId, std::pair<Price, Route>> exits_;
};

}  // namespace

std::optional<BackupRoute> follow_route(const LspView& view, const Hops& given) {
  const Ted& ted = view.ted;
  const ArcRules rules(view);
  BackupRoute route;
  NodeId at = view.router.self;
  auto hop = given.begin();
  for (; hop != given.end(); ++hop) {
    if (!hop->is_hop()) continue;
    const auto owner = ted.find_owner(hop->address);
    if (!owner) break;
    if (owner == at) continue;
    const Route steps = hop->loose ? expand_loose_hop(view, rules, given, route.arcs, *owner)
                                   : step_to_strict_hop(view, rules, at, *hop);
    if (steps.empty()) return std::nullopt;
    route.arcs.insert(route.arcs.end(), steps.begin(), steps.end());
    at = *owner;
  }
  if (route.arcs.empty()) return std::nullopt;
  route.hops = hops_of(ted, route.arcs);
  // Beyond the TED, the routers there must judge.
  std::copy_if(hop, given.end(), std::back_inserter(route.hops), std::mem_fn(&Subobject::is_hop));
  const bool may_end_unseen = view.method == Method::bypass && hop != given.end();
  if (!may_end_unseen && !view.position_of(route.hops.back().address)) return std::nullopt;
  route.level = level_of_arcs(view, route.arcs, avoids_next_node(view, route.hops));
  return route;
}

std::optional<BackupRoute> compute_route(const LspView& view, const BackupDemand& demand) {
  auto arcs = BackupFinder(view, demand).find();
  if (!arcs) return std::nullopt;
  Hops hops = hops_of(view.ted, *arcs);
  const Level level = level_of_arcs(view, *arcs, avoids_next_node(view, hops));
  return BackupRoute{std::move(hops), std::move(*arcs), level};
}

Cost added_cost(const LspView& view, const Route& route, std::span<const Route> detours) {
  Cost cost = 0;
  for (const ArcId arc : route) {
    const bool shared =
        std::ranges::any_of(detours, [&](const Route& other) { return std::ranges::count(other, arc) > 0; });
    if (!shared) cost += view.router.config.objective == Objective::links ? 1 : view.ted.arc(arc).metric;
  }
  return cost;
}

std::optional<Level> level_of(const LspView& view, InterfaceId out, const Hops& recorded) {
  if (out == view.branch.out) return std::nullopt;
  Route first;
  if (const auto arc = view.router.adjacencies[out].arc) first.push_back(*arc);
  Route arcs = route_of(view.ted, view.router.self, recorded, first).route;
  const auto is_protected = [&](ArcId arc) {
    return view.ted.fail_together(link_of(arc), link_of(*view.protected_arc));
  };
  if (view.protected_arc && std::ranges::count(arcs, *view.protected_arc) > 0) return std::nullopt;
  if (view.method == Method::detour) arcs = view.up_to_merge_point(std::move(arcs));
  if (view.protected_arc && std::ranges::any_of(arcs, is_protected)) return std::nullopt;
  return level_of_arcs(view, arcs, avoids_next_node(view, recorded));
}

}  // namespace byway::lsr
