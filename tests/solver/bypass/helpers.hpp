#pragma once

#include <algorithm>
#include <catch2/catch.hpp>

#include "solver/planner.hpp"
#include "solver/verifier.hpp"
#include "tests/support/networks.hpp"

namespace byway::test {

inline PlanOptions bypass_options(Objective objective = Objective::links) {
  return {.method = Method::bypass, .objective = objective, .threads = 1};
}

/// A plan that the verifier has passed.
inline Plan sound_plan(const Scenario& scenario, const PlanOptions& options = bypass_options(),
                       const Plan* previous = nullptr) {
  Plan plan = make_plan(make_ted(scenario.network), scenario.lsps, options, previous);
  const VerifyOptions checks{.demand_best = true, .max_stretch = options.max_stretch};
  const std::vector<std::string> faults = verify_plan(plan, checks);
  CAPTURE(faults);
  REQUIRE(faults.empty());
  return plan;
}

/// The nodes of the tunnel that an LSP uses at a hop.
inline std::string tunnel_nodes(const Plan& plan, std::size_t lsp, std::size_t hop) {
  return nodes_of(*plan.ted, plan.lsps.at(lsp)->backups.at(hop).route);
}

inline const Bypass& tunnel_at(const Plan& plan, std::size_t lsp, std::size_t hop) {
  return plan.bypass(plan.lsps.at(lsp)->backups.at(hop).bypass.value());
}

inline Bandwidth sum_of(const Plan& plan, Bandwidth Spare::*field) {
  Bandwidth sum = 0;
  for (const Spare& spare : plan.spare) sum += spare.*field;
  return sum;
}

inline void limit_link(Network& network, std::string_view name, Bandwidth bandwidth) {
  Link& link = link_named(network, name);
  link.forward.bandwidth = link.reverse.bandwidth = bandwidth;
}

inline LspRef renamed(LspRequest request, std::string name) {
  request.name = std::move(name);
  return share(std::move(request));
}

}  // namespace byway::test
