#pragma once

#include "solver/detour/problem.hpp"
#include "solver/search/stamped.hpp"

namespace byway {

/// One side of a choice that the exact search makes to settle a breach of rule 7.
struct Restriction {
  ArcId arc{};
  std::size_t terminal = 0;
  /// With a partner, both use the arc together or neither does. Without, the terminal stays off it.
  std::optional<std::size_t> partner;
};

using Restrictions = std::vector<Restriction>;

/// Finds what SubsetSearch does not prevent: a loop, or detours that share an arc and then part.
class BreachFinder {
 public:
  explicit BreachFinder(const Ted& ted)
      : ted_(ted), entered_(ted.node_count()), first_use_(ted.arc_count()) {}

  /// Restrictions that each rule these detours out, while every valid plan obeys one. Empty if they are
  /// valid.
  Restrictions find(const DetourProblem& problem, Detours& detours) {
    first_use_.clear();
    for (std::size_t t = 0; t < detours.size(); ++t) {
      Route& route = detours[t];
      // Rule 6: a detour that passes a node beyond its merge point can as well end there.
      const auto last = std::ranges::max_element(
          route, {}, [&](ArcId arc) { return problem.path.position(ted_.arc(arc).head); });
      route.erase(last + 1, route.end());
      entered_.clear();
      for (const ArcId arc : route) {
        if (const ArcId* before = entered_.find(ted_.arc(arc).head)) return {{*before, t}, {arc, t}};
        entered_.set(ted_.arc(arc).head, arc);
      }
    }
    for (std::size_t t = 0; t < detours.size(); ++t) {
      const std::span<const ArcId> route = detours[t];
      for (std::size_t i = 0; i < route.size(); ++i) {
        const Use* use = first_use_.find(route[i]);
        if (use == nullptr) {
          first_use_.set(route[i], {t, i});
          continue;
        }
        if (std::ranges::equal(route.subspan(i), std::span(detours[use->terminal]).subspan(use->index)))
          break;
        const auto [first, second] = irreconcilable(problem, detours, route[i], {use->terminal, t});
        return {{route[i], first}, {route[i], second}, {route[i], first, second}};
      }
    }
    return {};
  }

 private:
  struct Use {
    std::size_t terminal = 0;
    std::size_t index = 0;
  };

  /// Of the two groups that part after `arc`, one member each that could not follow the other group.
  static std::array<std::size_t, 2> irreconcilable(const DetourProblem& problem, const Detours& detours,
                                                   ArcId arc, std::array<std::size_t, 2> pair) {
    const auto rest_of = [&](std::size_t t) {
      return std::span(std::ranges::find(detours[t], arc), detours[t].end());
    };
    for (const std::size_t side : {0, 1}) {
      const auto own = rest_of(pair[side]);
      const auto other = rest_of(pair[1 - side]);
      for (std::size_t t = 0; t < detours.size(); ++t) {
        if (!std::ranges::equal(rest_of(t), own)) continue;
        Route following(detours[t].begin(), std::ranges::find(detours[t], arc));
        following.insert(following.end(), other.begin(), other.end());
        if (problem.accepts(problem.terminals[t], following)) continue;
        pair[side] = t;
        break;
      }
    }
    return pair;
  }

  const Ted& ted_;
  Stamped<NodeId, ArcId> entered_;
  Stamped<ArcId, Use> first_use_;
};

}  // namespace byway
