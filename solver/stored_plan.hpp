#pragma once

#include "solver/options.hpp"

namespace byway {

/// What a file or a database does not hold: the ceiling, the growth and the traffic.
void restore_from_options(Plan& plan, const PlanOptions& options);

/// Makes a plan that was read from a file fit to be make_plan's `previous`.
///
/// The planner re-examines only routes over links that differ between two Teds, and a plan file does not say
/// what its network was like. So detours that no longer hold are taken out here.
Plan as_starting_point(Plan previous, const PlanOptions& options);

}  // namespace byway
