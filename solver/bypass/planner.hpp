#pragma once

// Facility backup (RFC 4090 section 3.2). The LSPs' hops become needs, needs become tunnels, and the tunnels
// are placed so that they share spare bandwidth. docs/bypasses.md describes the method.

#include "solver/options.hpp"
#include "solver/parallel.hpp"
#include "solver/plan.hpp"

namespace byway {

/// Fills in the bypasses, the spare bandwidth and the backups of the LSPs whose method is `bypass`, given
/// their paths and Plan::reserved. An LSP's pointer is replaced only if its backups change.
///
/// A tunnel of `previous`, which may be of another Ted, keeps its name and id for as long as it is needed. It
/// keeps its route unless that breaks, drains or is overloaded, or `reoptimise` finds the gain worth a move.
///
/// With `move_primaries` it also changes paths, and Plan::reserved. `roundabout` are the positions of the
/// LSPs that have a much shorter path than the one that they are on.
void plan_bypasses(Plan& plan, const PlanOptions& options, const Plan* previous, Workers& workers,
                   std::span<const std::size_t> roundabout = {});

/// The same for the one LSP in `result`, on top of `base`, whose tunnels stay where they are. `result` gets
/// the tunnels that the LSP uses, sized with it, and the spare bandwidth of their arcs.
void plan_extra_bypasses(Plan& result, const Plan& base, const PlanOptions& options);

}  // namespace byway
