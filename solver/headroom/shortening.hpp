#pragma once

// With the peak held, lessens the load above the ceiling and then the metric that traffic travels.

#include "solver/headroom/layout.hpp"
#include "solver/options.hpp"

namespace byway::bypass {

/// Steps of Tariff::excess. At the last, a bit/s above the ceiling outweighs any metric that a tunnel could
/// have.
inline constexpr std::array kExcessPrices{3.0, 6.0, 12.0, 40.0, 1e5};
/// Up to this many tunnels are always placed at the last.
inline constexpr std::size_t kFewTunnels = 50;

/// Moves the movable tunnels, which are `tunnels`, and gives the step at which it has left them.
std::size_t shorten(Layout& layout, std::span<const TunnelId> tunnels, double work, const Progress& progress);

}  // namespace byway::bypass
