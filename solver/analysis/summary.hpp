#pragma once

#include "solver/plan.hpp"

namespace byway {

/// A plan's totals.
struct PlanSummary {
  std::size_t lsps = 0;
  std::size_t unrouted = 0;
  /// Routed LSPs by their method.
  std::size_t detour_lsps = 0;
  std::size_t bypass_lsps = 0;
  /// Those of them with a backup at every PLR.
  std::size_t fully_protected = 0;
  /// Detour LSPs whose detours are proven best.
  std::size_t optimal = 0;

  /// PLRs of LSPs that ask for protection.
  std::size_t hops = 0;
  std::size_t node_protected = 0;
  std::size_t link_protected = 0;
  /// Those of `link_protected` that asked for node protection and are not their LSP's last PLR.
  std::size_t node_denied = 0;
  std::size_t unprotected = 0;
  /// Of the protected hops.
  std::size_t not_srlg_disjoint = 0;
  std::size_t not_guaranteed = 0;
  /// Hops with a reason.
  std::size_t short_of_wish = 0;

  std::uint64_t detour_links = 0;
  Cost detour_metric = 0;
  /// Sums over the links, in bit/s; a large network's may pass 2^63.
  double spare_bandwidth = 0;
  double overload = 0;
  std::size_t overloaded_links = 0;
  /// What bypasses would take if each reserved its size on each of its links.
  double unshared_bandwidth = 0;
};

PlanSummary summarise(const Plan& plan);

/// It has bypasses, or LSPs that ask for them.
bool uses_bypasses(const Plan& plan);

}  // namespace byway
