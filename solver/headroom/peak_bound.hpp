#pragma once

// Proves that no placement of some tunnels has a peak below a bound.

#include "solver/analysis/peak.hpp"
#include "solver/bypass/load_table.hpp"

namespace byway::bypass {

struct PeakBound {
  double utilisation = 0;
  Peak::Proof proof = Peak::Proof::fixed_load;
  std::optional<Failure> failure;
  TunnelId tunnel{};
};

/// The table's other tunnels stay where they are. `work`, in arcs priced, is what it may spend on prices; the
/// other two proofs always run. It leaves the table as it was.
PeakBound bound_peak(LoadTable& loads, std::span<const TunnelId> movable, double work);

}  // namespace byway::bypass
