#pragma once

// With the peak held, lessens the load above the ceiling and then the metric that traffic travels.

#include "solver/headroom/layout.hpp"
#include "solver/options.hpp"

namespace byway::bypass {

/// A bit/s above the ceiling outweighs any metric that a tunnel could have.
inline double kExcessPrice = getenv("HL") ? atof(getenv("HL")) : 1e4;

/// Ruin and recreate: lifts a tunnel with some that are in its way, and lays them again in another order.
/// Only `seeds` start a move, and only movable tunnels are lifted.
void shorten(Layout& layout, std::span<const TunnelId> seeds, double work, const Progress& progress);

}  // namespace byway::bypass
