#pragma once

// What coordinates say about a link.

#include "topology/network.hpp"

namespace byway {

double great_circle_km(const Position& first, const Position& second);

/// In microseconds, for a fibre between two nodes. Absent unless both have a position.
std::optional<std::uint32_t> estimate_delay(const Node& first, const Node& second);

}  // namespace byway
