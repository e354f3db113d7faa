#pragma once

// What other strategies would make of the same LSPs, on the same primary paths.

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
/// The same for every LSP that has a route.
Plan replan(const Plan& plan, Strategy strategy, PlanOptions options);

}  // namespace byway
