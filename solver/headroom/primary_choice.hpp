#pragma once

// Chooses the paths of LSPs together with the bypasses, where those alone cannot keep to the ceiling.

#include "solver/bypass/formation.hpp"

namespace byway::bypass {

/// Changes the paths of some of the plan's bypass LSPs, and Plan::reserved with them. `roundabout` are as for
/// plan_bypasses. Gives the tunnels on the routes that go with those paths; none if it had nothing to weigh.
Tunnels choose_primaries(Plan& plan, const Incumbents& incumbents, std::span<const std::size_t> roundabout,
                         const PlanOptions& options, Workers& workers);

}  // namespace byway::bypass
