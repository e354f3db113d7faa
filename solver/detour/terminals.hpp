#pragma once

#include "solver/detour/problem.hpp"
#include "solver/search/backup_search.hpp"

namespace byway {

/// Works out what each PLR could have if it were the only one.
class TerminalFinder {
 public:
  TerminalFinder(const Ted& ted, BackupSearch& search) : ted_(ted), search_(search) {}

  /// Appends up to `most` of the demands that the PLR can meet, best first: by level (rule 5), then off
  /// what is draining, then with bandwidth.
  void list(const DetourProblem& problem, int plr, std::size_t most, std::vector<Terminal>& terminals);

  /// Adds the request's hint and the stretch limit, as far as they cost nothing of the above.
  void add_preferences(const DetourProblem& problem, const LspRequest& request,
                       std::optional<double> max_stretch, Terminal& terminal);

 private:
  bool can_reach(const DetourProblem& problem, const Terminal& terminal);
  std::optional<Cost> shortest_repair(const DetourProblem& problem, const Terminal& terminal);
  void apply(const DetourProblem& problem, const BackupHint& hint, Terminal& terminal);

  const Ted& ted_;
  BackupSearch& search_;
};

}  // namespace byway
