#pragma once

// An objective is one way to place tunnels. Work is counted in steps and never by the clock, so the same
// input gives the same plan.

#include "solver/bypass/load_table.hpp"
#include "solver/options.hpp"
#include "solver/parallel.hpp"

namespace byway::bypass {

/// Tunnels that had no guarantee before a change look for one again only if their number times the network's
/// nodes is below this. Else they wait for `reoptimise`.
inline constexpr std::size_t kMostRetryVisits = 50'000;

/// Tunnels on their first routes, and all that bears on moving them.
struct Task {
  LoadTable& loads;
  const PlanOptions& options;
  Workers& workers;
  /// By pool. Overload that an earlier search could not lift is not tried again, so that a plan at rest stays
  /// so. Null for one more LSP on top of a plan: then only its new tunnels move, and quickly.
  const IdVector<ArcId, Bandwidth>* earlier_overload = nullptr;
  /// What tunnels outside the table need; they share no failure with those that move.
  std::span<const Spare> other_spare;
};

class BypassObjective {
 public:
  virtual ~BypassObjective() = default;

  /// Places the tunnels that have no established route, or with `reoptimise` all. Others move only where
  /// overload has grown, or to become guaranteed.
  virtual void place(const Task& task) const = 0;
};

const BypassObjective& bypass_objective(Objective objective);

}  // namespace byway::bypass
