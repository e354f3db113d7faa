#include "solver/detour/exact.hpp"

#include "solver/detour/branch_and_bound.hpp"
#include "solver/detour/shortcut.hpp"

namespace byway {
namespace {

/// For one problem at effort 1, in comparisons: about a quarter of a second.
constexpr double kMaxWork = 2e7;
/// Whatever the effort: this bounds the labels' memory to about 1 GB.
constexpr double kWorkCeiling = 2e8;

/// Each PLR must at least buy a way out of its own node.
Cost first_arcs_bound(const DetourProblem& problem) {
  Cost sum = 0;
  for (const Terminal& terminal : problem.terminals) {
    Cost cheapest = kNoLimit;
    for (const Neighbour& next : problem.ted.leaving(problem.path.node(terminal.plr))) {
      if (problem.allows(terminal, next.arc, next.node))
        cheapest = std::min(cheapest, problem.cost(next.metric));
    }
    sum = std::min(sum + cheapest, kNoLimit);
  }
  return sum;
}

}  // namespace

struct ExactSolver::Searches {
  std::optional<Shortcut> shortcut;
  std::optional<BranchAndBound<1>> narrow;
  std::optional<BranchAndBound<4>> wide;
};

ExactSolver::ExactSolver() : searches_(std::make_unique<Searches>()) {}

ExactSolver::~ExactSolver() = default;

double ExactSolver::take_effort_spent() {
  return static_cast<double>(std::exchange(work_, 0)) / kMaxWork;
}

void ExactSolver::solve(const DetourProblem& problem, double effort, const Heuristic& heuristic,
                        Solution& solution) {
  solution.cost = kNoLimit;
  const auto use = [&](auto& search) {
    if (!search) search.emplace(problem.ted);
    const auto max_work = static_cast<std::int64_t>(std::min(kMaxWork * effort, kWorkCeiling));
    work_ += search->solve(problem, max_work, heuristic, solution);
  };
  if (problem.terminals.size() <= PlrSet<1>::kCapacity) {
    if (problem.objective == Objective::links) {
      if (!searches_->shortcut) searches_->shortcut.emplace(problem.ted);
      if (searches_->shortcut->solve(problem, solution)) return;
    }
    use(searches_->narrow);
  } else if (problem.terminals.size() <= PlrSet<4>::kCapacity) {
    use(searches_->wide);
  } else {
    // Longer than any TTL lets an LSP be.
    heuristic(solution);
    solution.lower_bound = first_arcs_bound(problem);
  }
}

}  // namespace byway
