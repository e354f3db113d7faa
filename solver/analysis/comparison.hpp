#pragma once

// What other strategies would make of the same LSPs.

#include <span>

#include "solver/options.hpp"

namespace byway {

/// The positions of the routed LSPs of this method. If they have more than `most_hops` PLRs between them, a
/// random sample of about that size, the same each time.
std::vector<std::size_t> sample_lsps(const Plan& plan, Method method, std::size_t most_hops = SIZE_MAX);

/// The LSPs at these positions as a plan of their own, without bypasses or accounts.
Plan excerpt(const Plan& plan, std::span<const std::size_t> lsps);

/// Plans the backups of the LSPs at these ascending positions afresh with `strategy`. The other LSPs keep
/// their bandwidth, which the result's Ted shows as `reserved`; identifiers mean the same in both plans.
Plan replan(const Plan& plan, std::span<const std::size_t> lsps, Strategy strategy, PlanOptions options);

/// Whether these options let the planner choose this plan's primaries for headroom.
bool moves_primaries(const Plan& plan, const PlanOptions& options);

/// The whole network as `strategy` would protect it, with the same LSPs at the same positions. Primaries
/// stay, unless moves_primaries: then they take the paths that head-ends would choose. With `keep_detours`,
/// which is for when there are too many to plan again, detours stay on the primaries that do.
Plan replan_network(const Plan& plan, Strategy strategy, const PlanOptions& options,
                    bool keep_detours = false);

/// Of the LSPs that have a route in both plans.
struct PrimaryMoves {
  std::size_t moved = 0;
  /// The sum of the paths' metrics over that in the other plan: of those that moved, and of all.
  double moved_metric_ratio = 1;
  double metric_ratio = 1;
};

/// `other` is from replan_network.
PrimaryMoves compare_primaries(const Plan& plan, const Plan& other);

}  // namespace byway
