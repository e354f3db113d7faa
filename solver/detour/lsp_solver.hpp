#pragma once

#include "solver/carry_over.hpp"
#include "solver/detour/exact.hpp"
#include "solver/detour/forest.hpp"
#include "solver/detour/terminals.hpp"

namespace byway {

/// Plans the detours of one LSP. It keeps its workspace between calls, so use one for each thread.
class LspSolver {
 public:
  explicit LspSolver(const Ted& ted);

  /// Replaces the backups of a routed LSP. `full` and `held` are as in Room.
  void solve(LspPlan& lsp, const Ledger& ledger, std::span<const ArcId> full, const PlanOptions& options,
             std::span<const ArcId> held = {});

  /// Whether detours from before a change are untouched by it, and still of the best level and as quick as
  /// they must be.
  bool still_stands(const LspPlan& lsp, const NetworkChange& change, const PlanOptions& options);

 private:
  /// Fails only while the problem does not count hops, if that may be the cause.
  bool solve_block(DetourProblem& problem, int first, int end);
  bool solve_together(const DetourProblem& problem, double effort);
  bool solve_somehow(const DetourProblem& problem);
  /// Routes those that lack a route and moves no other. Returns the PLR that is shut out, if one is.
  std::vector<int> fit_in(const DetourProblem& problem);
  bool build_greedily(const DetourProblem& problem);
  void take_routes(const DetourProblem& problem, Detours& detours);
  void search_greedily(const DetourProblem& problem, Solution& solution);
  std::vector<Terminal> settle_conflict(const DetourProblem& problem);
  void describe(const DetourProblem& problem, int plr, const Terminal* best, const Terminal* given);
  /// Whether a detour is over the bound on added delay, and its PLR has a quicker one.
  bool is_needlessly_slow(const LspPlan& lsp, std::size_t plr, Cost most_added);
  void count_cost();
  void count_effort();
  /// Whether this share of the LSP's whole effort is gone.
  bool has_spent(double share);
  /// For the next search.
  double effort();

  const Ted& ted_;
  PathIndex path_;
  LevelFinder levels_;
  BackupSearch search_;
  TerminalFinder finder_;
  Forest forest_;
  ExactSolver exact_;
  Stamped<ArcId, bool> counted_;

  LspPlan* lsp_ = nullptr;
  const PlanOptions* options_ = nullptr;
  std::vector<Terminal> terminals_;
  Solution solution_;
  Cost block_bound_ = 0;
  double effort_spent_ = 0;
};

/// What the objective makes of an LSP's detours.
Cost detour_cost(const Ted& ted, const LspPlan& lsp, Objective objective);

}  // namespace byway
