#pragma once

// Decides which tunnels may move and how much work they get, and has them moved. Work is counted in steps
// and never by the clock, so the same input gives the same plan.

#include "solver/bypass/load_table.hpp"
#include "solver/options.hpp"
#include "solver/parallel.hpp"

namespace byway::bypass {

/// Places the tunnels that have no established route, or with `reoptimise` all, for the least overload and
/// then the least cost. Others move only for overload that `earlier_overload`, by pool, does not already
/// have, or to become guaranteed.
void place_tunnels(LoadTable& table, const IdVector<ArcId, Bandwidth>& earlier_overload,
                   const PlanOptions& options, Workers& workers);

/// Quickly places the tunnels that have no established route, and moves no other.
void place_new_tunnels(LoadTable& table, const PlanOptions& options);

}  // namespace byway::bypass
