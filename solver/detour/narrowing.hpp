#pragma once

#include <functional>
#include <ranges>

#include "solver/detour/dual_ascent.hpp"

namespace byway {

/// Takes from each terminal the arcs that lie on none of its routes within some limit.
template <typename Set>
class Narrowing {
 public:
  Narrowing(const Ted& ted, ArcTable<Set>& arcs)
      : ted_(ted), arcs_(arcs), nodes_(ted.node_count()), reached_(ted.node_count()) {}

  /// By the limits on hops, stretch and delay, of which the lower bound knows nothing else.
  /// Returns whether there is any.
  bool by_limits(const DetourProblem& problem, std::int64_t& work) {
    const auto nothing = [](NodeId /*merge_point*/) { return Cost{0}; };
    const bool limits_hops = problem.wish.hop_limit < kNoHopLimit;
    if (limits_hops) {
      narrow(problem, work, [&](std::size_t t) {
        keep_within(
            problem, t, problem.max_arcs(), [](NodeId, const Neighbour&) { return Cost{1}; }, nothing);
      });
    }
    const bool limits_delay =
        std::ranges::any_of(problem.terminals, [](const Terminal& t) { return t.max_delay != kNoLimit; });
    if (limits_delay) {
      narrow(problem, work, [&](std::size_t t) {
        keep_within(
            problem, t, problem.terminals[t].max_delay,
            [&](NodeId, const Neighbour& next) { return Cost{ted_.delay(next.arc).microseconds}; },
            [&](NodeId merge_point) { return problem.path.rest_delay(problem.path.position(merge_point)); });
      });
    }
    if (std::ranges::all_of(problem.terminals, [](const Terminal& t) { return t.max_repair == kNoLimit; }))
      return limits_hops || limits_delay;
    narrow(problem, work, [&](std::size_t t) {
      keep_within(
          problem, t, problem.terminals[t].max_repair,
          [](NodeId, const Neighbour& next) { return Cost{next.metric}; },
          [&](NodeId merge_point) { return problem.path.rest(problem.path.position(merge_point)); });
    });
    return true;
  }

  /// By what a route adds to the bound: its reduced costs, and the terminal's own cuts that it crosses twice.
  void by_excess(const DetourProblem& problem, const DualAscent<Set>& bound, Cost allowance,
                 std::int64_t& work) {
    narrow(problem, work, [&](std::size_t t) {
      const Set alone = Set::of(t);
      const auto excess = [&](NodeId from, const Neighbour& next) {
        return arcs_.at(next).reduced +
               std::max<Cost>(0, bound.ahead(alone, next.node) - bound.ahead(alone, from));
      };
      keep_within(problem, t, allowance, excess, [](NodeId /*merge_point*/) { return Cost{0}; });
    });
  }

  /// By rule 7. A terminal that has to use an arc takes along whoever else uses it, so those that could not
  /// follow it to any merge point must keep off. This adds them to `restrictions`.
  void by_merging(Restrictions& restrictions, std::int64_t& work) {
    for (bool barred = true; barred;) {
      barred = false;
      arcs_.find_forced_arcs();
      for (const ArcId arc : arcs_.forced_arcs()) {
        auto& entry = arcs_.at(arc);
        const Set lost = entry.users - companions(entry.forced, arc, work);
        lost.for_each([&](std::size_t t) { restrictions.push_back({arc, t}); });
        entry.users -= lost;
        barred |= !lost.empty();
        if (lost.meets(entry.forced)) return;
      }
    }
  }

 private:
  struct Distances {
    Cost from_plr = kNoLimit;
    Cost to_end = kNoLimit;
  };
  struct Step {
    ArcId arc;
    const Distances* head;
    Distances* tail;
    Cost weight;
  };

  /// The users of `arc` that can go on from it to a merge point together with all of `group`.
  Set companions(const Set& group, ArcId arc, std::int64_t& work) {
    const Set users = arcs_.at(arc).users;
    Set arrived;
    reached_.clear();
    frontier_.assign(1, {ted_.arc(arc).head, users});
    for (std::size_t i = 0; i < frontier_.size() && arrived != users; ++i) {
      const NodeId node = frontier_[i].first;
      const Set fresh = frontier_[i].second - arrived - reached_[node];
      if (fresh.empty()) continue;
      reached_[node] |= fresh;
      if (group.within(arcs_.merging_at(node))) arrived |= fresh & arcs_.merging_at(node);
      work += std::ssize(ted_.leaving(node));
      for (const Neighbour& next : ted_.leaving(node)) {
        const Set& allowed = arcs_.at(next).users;
        if (group.within(allowed)) frontier_.emplace_back(next.node, fresh & allowed);
      }
    }
    return arrived;
  }

  template <typename Keep>
  void narrow(const DetourProblem& problem, std::int64_t& work, const Keep& keep) {
    kept_.clear();
    for (std::size_t t = 0; t < problem.terminals.size(); ++t) {
      keep(t);
      work += 4 * std::ssize(steps_);
    }
    arcs_.narrow_to(kept_);
  }

  template <typename Weight, typename EndWeight>
  void keep_within(const DetourProblem& problem, std::size_t t, Cost limit, const Weight& weight,
                   const EndWeight& end_weight) {
    nodes_.clear();
    steps_.clear();
    const NodeId plr = problem.path.node(problem.terminals[t].plr);
    nodes_[plr].from_plr = 0;
    queue_.assign(1, {0, plr});
    while (!queue_.empty()) {
      std::ranges::pop_heap(queue_, std::greater<>());
      const auto [distance, node] = queue_.back();
      queue_.pop_back();
      Distances& here = nodes_[node];
      if (distance > here.from_plr) continue;
      if (arcs_.merging_at(node).has(t)) here.to_end = end_weight(node);
      for (const Neighbour& next : ted_.leaving(node)) {
        if (!arcs_.at(next).users.has(t)) continue;
        const Cost step = weight(node, next);
        if (distance + step > limit) continue;
        Distances& there = nodes_[next.node];
        steps_.push_back({next.arc, &there, &here, step});
        if (distance + step >= there.from_plr) continue;
        there.from_plr = distance + step;
        queue_.emplace_back(there.from_plr, next.node);
        std::ranges::push_heap(queue_, std::greater<>());
      }
    }
    // The steps are in order of distance from the PLR, so few passes from the far end settle the way back.
    for (bool changed = true; changed;) {
      changed = false;
      for (const Step& step : steps_ | std::views::reverse) {
        if (step.weight + step.head->to_end >= step.tail->to_end) continue;
        step.tail->to_end = step.weight + step.head->to_end;
        changed = true;
      }
    }
    for (const Step& step : steps_) {
      if (step.head->to_end != kNoLimit && step.tail->from_plr + step.weight + step.head->to_end <= limit)
        kept_.emplace_back(step.arc, t);
    }
  }

  const Ted& ted_;
  ArcTable<Set>& arcs_;
  Stamped<NodeId, Distances> nodes_;
  std::vector<std::pair<Cost, NodeId>> queue_;
  std::vector<Step> steps_;
  Stamped<NodeId, Set> reached_;
  std::vector<std::pair<NodeId, Set>> frontier_;
  std::vector<std::pair<ArcId, std::size_t>> kept_;
};

}  // namespace byway
