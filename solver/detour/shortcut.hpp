#pragma once

#include "solver/detour/exact.hpp"
#include "solver/detour/interval_search.hpp"

namespace byway {

/// Settles most problems of the objective `links` at a fraction of BranchAndBound's cost.
class Shortcut {
 public:
  explicit Shortcut(const Ted& ted)
      : arcs_(ted), bound_(ted, arcs_), intervals_(arcs_, bound_), breaches_(ted) {}

  /// Returns whether `best` is now proven optimal.
  bool solve(const DetourProblem& problem, Solution& best) {
    arcs_.reset(problem, {});
    const auto links = bound_.run(problem);
    if (!links || !intervals_.run(problem.terminals.size(), *links, best.detours)) return false;
    if (!breaches_.find(problem, best.detours).empty()) return false;
    for (std::size_t t = 0; t < best.detours.size(); ++t) {
      const Terminal& terminal = problem.terminals[t];
      const bool is_limited = problem.counts_hops || terminal.is_bounded();
      if (is_limited && !problem.accepts(terminal, best.detours[t])) return false;
    }
    best.cost = best.lower_bound = static_cast<Cost>(*links);
    return true;
  }

 private:
  ArcTable<LinkBound::Set> arcs_;
  LinkBound bound_;
  IntervalSearch intervals_;
  BreachFinder breaches_;
};

}  // namespace byway
