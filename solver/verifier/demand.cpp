// The rules for one route, and the searches that ask whether any route keeps them.

#include <algorithm>
#include <map>
#include <queue>

#include "solver/verifier/audit.hpp"

namespace byway::verifier {

std::string arc_text(const Ted& ted, ArcId arc) {
  return "link " + ted.link(arc).name + " from " + ted.node(ted.arc(arc).tail).name;
}

bool has_srlg(const Link& link, Srlg srlg) {
  return std::ranges::find(link.srlgs, srlg) != link.srlgs.end();
}

bool in_common_srlg(const Link& first, const Link& second) {
  return std::ranges::any_of(first.srlgs, [&](Srlg srlg) { return has_srlg(second, srlg); });
}

bool on_same_medium(const Ted& ted, ArcId first, ArcId second) {
  const std::string& lan = ted.link(first).lan;
  return link_of(first) == link_of(second) || (!lan.empty() && lan == ted.link(second).lan);
}

bool passes(const Affinities& affinities, AdminGroups groups) {
  if ((affinities.exclude_any & groups) != 0 || (affinities.include_all & ~groups) != 0) return false;
  return affinities.include_any == 0 || (affinities.include_any & groups) != 0;
}

void check_route(const Ted& ted, const Route& route, NodeId start) {
  std::vector<NodeId> visited{start};
  for (const ArcId arc : route) {
    require(index_of(arc) < ted.arc_count(), "it names a link that the network does not have");
    if (ted.arc(arc).tail != visited.back()) throw Fault("the route is broken at " + arc_text(ted, arc));
    if (!ted.arc(arc).usable) throw Fault(arc_text(ted, arc) + " does not work");
    visited.push_back(ted.arc(arc).head);
  }
  std::ranges::sort(visited);
  require(std::ranges::adjacent_find(visited) == visited.end(), "the route loops");
}

bool survives(const Ted& ted, ArcId arc, Failure failure) {
  switch (failure.kind) {
    case Failure::Kind::link: return !on_same_medium(ted, arc, forward_arc(LinkId{failure.subject}));
    case Failure::Kind::node:
      return ted.arc(arc).tail != NodeId{failure.subject} && ted.arc(arc).head != NodeId{failure.subject};
    case Failure::Kind::srlg: return !has_srlg(ted.link(arc), failure.subject);
    case Failure::Kind::member: return true;
  }
  return false;
}

std::vector<Failure> failures_of(const Ted& ted, ArcId arc) {
  std::vector<Failure> failures{{Failure::Kind::link, index_of(ted.failing_with(link_of(arc)).front())},
                                {Failure::Kind::node, index_of(ted.arc(arc).head)}};
  for (const Srlg srlg : ted.link(arc).srlgs) failures.push_back({Failure::Kind::srlg, srlg});
  return failures;
}

std::string failure_text(const Ted& ted, Failure failure) {
  if (failure.kind == Failure::Kind::srlg) return "SRLG " + std::to_string(failure.subject);
  if (failure.kind == Failure::Kind::node) return "node " + ted.node(NodeId{failure.subject}).name;
  return "link " + ted.link(LinkId{failure.subject}).name;
}

// From both ends, the narrower first: behind a bridge one of them soon runs dry.
bool Search::reaches(NodeId from, std::span<const Goal> goals, std::size_t most_arcs,
                     const ArcFilter& allowed) {
  round_ += 2;
  std::vector<NodeId> ahead{from};
  std::vector<NodeId> behind;
  seen_[from] = round_;
  for (const Goal& goal : goals) {
    behind.push_back(goal.node);
    seen_[goal.node] = round_ + 1;
  }
  for (std::size_t arcs = 0; arcs < most_arcs && !ahead.empty() && !behind.empty(); ++arcs) {
    const bool forward = ahead.size() <= behind.size();
    const std::uint64_t mine = forward ? round_ : round_ + 1;
    std::vector<NodeId>& frontier = forward ? ahead : behind;
    std::vector<NodeId> next;
    for (const NodeId node : frontier) {
      for (const Neighbour& step : forward ? ted_.leaving(node) : ted_.entering(node)) {
        if (seen_[step.node] == mine || !allowed(step.arc)) continue;
        if (seen_[step.node] >= round_) return true;
        seen_[step.node] = mine;
        next.push_back(step.node);
      }
    }
    frontier = std::move(next);
  }
  return false;
}

// A node is settled again only by a dearer route of fewer arcs.
std::optional<Cost> Search::shortest(NodeId from, std::span<const Goal> goals, std::size_t most_arcs,
                                     const ArcFilter& allowed) const {
  using Label = std::tuple<Cost, std::size_t, NodeId>;
  std::priority_queue<Label, std::vector<Label>, std::greater<>> queue;
  std::map<NodeId, std::size_t> fewest_arcs;
  std::optional<Cost> best;
  for (queue.emplace(0, 0, from); !queue.empty();) {
    const auto [cost, arcs, node] = queue.top();
    queue.pop();
    if (best && cost >= *best) break;
    const auto [known, is_new] = fewest_arcs.try_emplace(node, arcs);
    if (!is_new && known->second <= arcs) continue;
    known->second = arcs;
    if (const auto goal = std::ranges::find(goals, node, &Goal::node); goal != goals.end()) {
      best = std::min(best.value_or(cost + goal->rest), cost + goal->rest);
    }
    if (arcs == most_arcs) continue;
    for (const Neighbour& step : ted_.leaving(node)) {
      if (allowed(step.arc)) queue.emplace(cost + step.metric, arcs + 1, step.node);
    }
  }
  return best;
}

std::vector<Search::Goal> Demand::merge_points() const {
  const std::size_t nearest = hop + (node ? 1 : 0);
  std::vector<Search::Goal> goals;
  Cost rest = 0;
  for (std::size_t i = path.size(); i-- > nearest;) {
    if (is_detour || i == nearest) goals.push_back({ted.arc(path[i]).head, rest});
    rest += ted.arc(path[i]).metric;
  }
  return goals;
}

const char* Demand::objection(ArcId arc) const {
  const ArcId guarded = path[hop];
  if (on_same_medium(ted, arc, guarded)) return "fails with the protected link (rule 1)";
  if (node && ted.arc(arc).head == ted.arc(guarded).head) return "enters the protected node (rule 2)";
  if (srlg && in_common_srlg(ted.link(guarded), ted.link(arc)))
    return "shares an SRLG with the protected link (rule 3)";
  if (!passes(wish.affinities, ted.arc(arc).admin_groups)) return "does not pass the affinities (rule 4)";
  if (is_detour && std::ranges::find(path, arc) != path.end()) return "belongs to the LSP itself (rule 6)";
  return nullptr;
}

void Demand::check(const Route& route) const {
  require(!route.empty(), "it claims protection and has no route");
  check_route(ted, route, plr());
  for (const ArcId arc : route) {
    if (const char* why = objection(arc)) throw Fault(arc_text(ted, arc) + " " + why);
  }
  require(route.size() <= most_arcs(), "it is over the hop limit (rule 4)");
  const auto goals = merge_points();
  const NodeId end = ted.arc(route.back()).head;
  if (std::ranges::find(goals, end, &Search::Goal::node) == goals.end()) {
    throw Fault(ted.node(end).name + " is no merge point for it (rule " + (is_detour ? "6)" : "9)"));
  }
  // The goals run from the egress back, so those before `end` lie beyond it.
  for (auto beyond = goals.begin(); beyond->node != end; ++beyond) {
    require(std::ranges::none_of(route, [&](ArcId arc) { return ted.arc(arc).head == beyond->node; }),
            "it visits the LSP beyond its merge point (rule 6)");
  }
}

}  // namespace byway::verifier
