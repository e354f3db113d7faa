#pragma once

// From placed tunnels to what a plan shows.

#include "solver/bypass/load_table.hpp"
#include "solver/bypass/needs.hpp"

namespace byway::bypass {

/// Sets the plan's bypasses to the tunnels for which there is a need, and the backups of its
/// LSPs to those. `existing` are the bypasses whose names and ids new tunnels must not take.
void write_tunnels(Plan& plan, const Needs& needs, const Tunnels& tunnels, const Overloads& overloads,
                   std::span<const Bypass> existing);

/// Adds to the plan's warnings if its tunnels do not fit, or if nothing gave them a size.
void warn_about_bandwidth(Plan& plan, const Overloads& overloads, bool protect_all);

}  // namespace byway::bypass
