#pragma once

#include <functional>

#include "solver/bypass/region.hpp"

namespace byway::bypass {

/// How long to search, in the units of RouteSearch::work.
using Work = double;

/// Moves a region's members to the best placement that it finds, which is never worse than the one they are
/// in. Its moves start from the first `focus` members. `report`, if set, is told now and then what share of
/// the work is done. `search` is only a workspace.
void anneal(Region& region, std::size_t focus, Work work, std::uint64_t seed, RouteSearch& search,
            const std::function<void(double done)>& report);

}  // namespace byway::bypass
