#pragma once

#include "solver/detour/problem.hpp"
#include "solver/options.hpp"
#include "solver/search/backup_search.hpp"

namespace byway {

/// Works out what each PLR could have if it were the only one.
class TerminalFinder {
 public:
  TerminalFinder(const Ted& ted, BackupSearch& search) : ted_(ted), search_(search) {}

  /// Appends up to `most` of the demands that the PLR can meet, best first: by level (rule 5), then off
  /// what is draining, then with bandwidth.
  void list(const DetourProblem& problem, int plr, std::size_t most, std::vector<Terminal>& terminals);

  /// Adds the request's hint, then the bounds on stretch and on added delay, each as far as it costs nothing
  /// of what comes before.
  void add_preferences(const DetourProblem& problem, const LspRequest& request, const PlanOptions& options,
                       Terminal& terminal);

 private:
  bool can_reach(const DetourProblem& problem, const Terminal& terminal);
  std::optional<Cost> shortest_repair(const DetourProblem& problem, const Terminal& terminal);
  void bound_stretch(const DetourProblem& problem, double max_stretch, Terminal& terminal);
  void bound_delay(const DetourProblem& problem, Cost most_added, Terminal& terminal);
  void apply(const DetourProblem& problem, const BackupHint& hint, Terminal& terminal);

  const Ted& ted_;
  BackupSearch& search_;
};

}  // namespace byway
