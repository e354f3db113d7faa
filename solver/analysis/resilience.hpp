#pragma once

// What a plan's users would feel of single failures: congestion, loss and delay.

#include "solver/analysis/delay.hpp"
#include "solver/analysis/peak.hpp"

namespace byway {

struct Resilience {
  /// Absent if no link has a bandwidth.
  std::optional<Peak> peak;
  std::optional<DelaySurvey> delay;
  std::size_t failures = 0;
  /// Those that lose an LSP which does not begin or end at what failed.
  std::size_t losing_failures = 0;
  /// These LSPs load no link, which flatters the peak.
  std::size_t unrouted = 0;

  double utilisation() const { return peak ? peak->utilisation : 0; }
};

/// Of a whole network's plan, never of a part. It costs what find_peak does, so keep the result.
Resilience assess_resilience(const Plan& plan, bool prove = true);

/// The factor on the traffic, as it is before Plan::growth, at which the fullest link reaches this
/// utilisation. Absent if no link with a bandwidth carries any.
std::optional<double> growth_until(const Plan& plan, const Resilience& resilience, double utilisation);

/// A link that gets more traffic than it has bandwidth or capacity, in the failure that leaves it most short.
struct Shortage {
  ArcId arc{};
  /// Absent if it needs no failure for that.
  std::optional<Failure> failure;
  /// What that failure leaves it, and what it then lacks.
  Bandwidth has = 0;
  Bandwidth lacks = 0;
};

/// The largest first.
std::vector<Shortage> list_shortages(const Plan& plan);

}  // namespace byway
