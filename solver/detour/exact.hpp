#pragma once

#include <functional>
#include <memory>

#include "solver/detour/problem.hpp"

namespace byway {

struct Solution {
  Detours detours;
  /// kNoLimit if none was found.
  Cost cost = kNoLimit;
  /// kNoLimit if there is proven to be no solution.
  Cost lower_bound = 0;
};

/// Finds the best detours and proves them so, or says how far it got within a fixed amount of work.
/// It keeps its workspace between calls, which must all be for one Ted.
class ExactSolver {
 public:
  /// Improves a solution, or makes one, by quicker means. It is called at most once, when the search
  /// turns out hard.
  using Heuristic = std::function<void(Solution&)>;

  ExactSolver();
  ~ExactSolver();

  void solve(const DetourProblem& problem, double effort, const Heuristic& heuristic, Solution& solution);
  /// What searches have used since the last call, in units of `effort`.
  double take_effort_spent();

 private:
  struct Searches;
  std::unique_ptr<Searches> searches_;
  std::int64_t work_ = 0;
};

}  // namespace byway
