#pragma once

#include "solver/detour/problem.hpp"
#include "solver/search/backup_search.hpp"

namespace byway {

/// Detours built one PLR at a time, each taking the others as given. This is what routers do, and what the
/// joint solver falls back on.
class Forest {
 public:
  /// What a PLR minimises.
  enum class Aim : std::uint8_t {
    /// The cost of the arcs that it adds.
    share,
    /// Its own metric to the egress.
    shortest,
  };

  Forest(const Ted& ted, BackupSearch& guide) : guide_(guide), labels_(ted), uses_(ted.arc_count()) {}

  void reset(const DetourProblem& problem);
  const Detours& detours() const { return detours_; }
  /// Over distinct arcs.
  Cost cost() const { return cost_; }

  void add(std::size_t terminal, Route route);
  Route remove(std::size_t terminal);
  /// Adds the best route that obeys rule 7, if there is one.
  bool insert(std::size_t terminal, Aim aim);

  /// Routes all terminals, from the last to the first. One that the others shut out goes to the front for
  /// another try. Returns those that were shut out, the last of them for good, or nothing on success.
  std::vector<std::size_t> build(const DetourProblem& problem, Aim aim);

  /// Takes the routes of `backups`, which obey rule 7, where they suit, and routes the other terminals.
  /// If that fails, the last without a route is the one that was shut out.
  bool complete(const DetourProblem& problem, std::span<const Backup> backups);

  /// The arcs that searches have looked at since the last call.
  std::int64_t take_work() { return std::exchange(work_, 0); }

  /// Lowers the cost of a complete forest by routing runs of neighbouring PLRs again.
  void improve(std::size_t max_insertions);

 private:
  struct Use {
    std::uint32_t detours = 0;
    /// Nothing at the merge point.
    std::optional<ArcId> next;
  };

  bool is_used(ArcId arc) const {
    const Use* use = uses_.find(arc);
    return use != nullptr && use->detours > 0;
  }
  bool reroute(std::size_t first, std::size_t count, std::size_t leader);

  const DetourProblem* problem_ = nullptr;
  BackupSearch& guide_;
  LabelSearch labels_;
  Stamped<ArcId, Use> uses_;
  Detours detours_;
  Cost cost_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace byway
