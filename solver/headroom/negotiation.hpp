#pragma once

// Lowers the peak by negotiation. Each pair of failure and link has a price for load above a target, which
// rises for as long as it stays above. Whatever loads it moves away once that is cheaper, if need be on to
// another link that is then above the target, and whose own tunnels move in turn.

#include "solver/headroom/layout.hpp"
#include "solver/options.hpp"

namespace byway::bypass {

/// Whether primaries are among what moves.
enum class Movers : std::uint8_t { tunnels, tunnels_and_primaries };

/// Goes on until no cell is above the target (true), or it has done this much work.
bool meet_target(Layout& layout, Movers movers, double work);

/// Leaves the layout at the lowest peak that it finds, down to `floor`, and with that peak as its target.
void lower_peak(Layout& layout, Movers movers, double floor, double work, const Progress& progress);

}  // namespace byway::bypass
