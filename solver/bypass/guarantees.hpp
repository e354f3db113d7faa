#pragma once

#include "solver/bypass/spare_table.hpp"

namespace byway::bypass {

/// Rule 5 of docs/rules.md: moves each of these tunnels that is not guaranteed to a route where it is, if the
/// network has one. That adds no overload, and costs no other tunnel its guarantee.
void seek_guarantees(SpareTable& table, std::vector<TunnelId> tunnels, Costs costs);

}  // namespace byway::bypass
