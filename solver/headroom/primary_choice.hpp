#pragma once

// Chooses the paths of LSPs together with the bypasses, where those alone cannot keep to the ceiling.

#include "solver/bypass/formation.hpp"

namespace byway::bypass {

struct PrimaryChoice {
  /// With some bypass LSPs on other paths and without backups, and Plan::reserved to match.
  Plan plan;
  /// On the routes that go with those paths. Each has had to suit every LSP that might have come to it.
  Tunnels tunnels;
  /// What tunnels reach with no primary moved, or the ceiling if that is more.
  double peak_unmoved = 0;
};

/// Absent if no primary should move. `roundabout` are as for plan_bypasses.
std::optional<PrimaryChoice> choose_primaries(const Plan& plan, const Incumbents& incumbents,
                                              std::span<const std::size_t> roundabout,
                                              const PlanOptions& options, Workers& workers);

}  // namespace byway::bypass
