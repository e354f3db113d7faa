#pragma once

// How full the links get (rule 14 of docs/rules.md), what makes them so, and whether that could be helped.

#include "solver/plan.hpp"

namespace byway {

struct Peak {
  /// Of the fullest link in the worst failure and case. 1 is full.
  double utilisation = 0;
  ArcId arc{};
  /// Absent if it is no fuller in any failure than it is without.
  std::optional<Failure> failure;
  /// The name of the traffic matrix, if there are any.
  std::string matrix;
  /// In bit/s. `rate` is what the failure leaves of the link's capacity.
  Bandwidth load = 0;
  Bandwidth rate = 0;
  /// The tunnels that are part of that load, each with its bit/s, the largest first.
  std::vector<std::pair<BypassId, Bandwidth>> tunnels;

  /// No placement of the bypasses, at their levels of protection and on these primaries, has a lower peak.
  double lower_bound = 0;
  enum class Proof : std::uint8_t {
    /// The load that no bypass has a part in.
    fixed_load,
    /// `bound_tunnel` cannot be split, and has no emptier route.
    one_tunnel,
    /// The tunnels of `bound_failure` would not fit below it even if they could be split.
    all_tunnels,
    /// The largest tunnels of `bound_failure` have been tried in every way, and do not fit below it together.
    largest_tunnels,
  };
  Proof proof = Proof::fixed_load;
  std::optional<Failure> bound_failure;
  BypassId bound_tunnel{};

  /// Of `failures` single failures, those that leave a link above its capacity, and above the plan's ceiling.
  std::size_t failures = 0;
  std::size_t congesting_failures = 0;
  std::size_t failures_above_ceiling = 0;

  bool is_proven() const { return utilisation <= lower_bound * (1 + 1e-9); }
};

/// Absent if no link has a bandwidth or a capacity. It replays every failure, and with `prove` searches for
/// the bound, so keep the result. Without `prove` the bound is 0.
std::optional<Peak> find_peak(const Plan& plan, bool prove = true);

}  // namespace byway
