#pragma once

#include <functional>
#include <span>

#include "server/extension.hpp"
#include "server/network_match.hpp"
#include "solver/options.hpp"

namespace byway {

/// All that the store must write for one commit.
struct Difference {
  Commit commit;
  NetworkMatch match;
  std::vector<RecordWrite> records;
};

/// A state from the store, with what only the settings hold.
SnapshotRef restored_under(const PlanOptions& options, Snapshot stored);

/// Takes one burst of changes from a snapshot to the next. It does no I/O.
class Transaction {
 public:
  explicit Transaction(SnapshotRef committed) : draft_(std::move(committed)) {}

  /// If the change throws, the draft is as it was. So it is after InputError for a change that takes the LSPs
  /// beyond their limits.
  void apply(const std::function<void(Draft&)>& change);
  bool reoptimises() const { return draft_.state_.reoptimise; }

  /// Plans what the changes touch. Call it once.
  Difference finish(std::span<Extension* const> extensions, PlanOptions options);

 private:
  /// The requests to plan, each with its plan in the committed version, if it has one.
  struct Worklist {
    std::vector<LspRef> requests;
    std::vector<const LspPlanRef*> previous;
    /// Whether its entry differs from the committed one.
    std::vector<bool> touched;
  };

  /// After a change to `earlier` that touched these names.
  void check_totals(const SharedMap<LspEntry>& earlier, std::span<const std::string> touched);
  TedRef shaped_ted(std::span<Extension* const> extensions) const;
  Worklist list_requests(Commit& commit) const;
  void compare_lsps(const Worklist& work, const NetworkMatch& match, Snapshot& next, Commit& commit) const;

  Draft draft_;
  /// Of the draft's LSPs, once a change has touched one.
  std::optional<Bandwidth> total_bandwidth_;
};

}  // namespace byway
