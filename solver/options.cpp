#include "solver/options.hpp"

namespace byway {

Plan empty_plan(TedRef ted, const PlanOptions& options) {
  const Objective usual = ted->has_rates() ? Objective::headroom : Objective::links;
  return {.ted = std::move(ted),
          .strategy = options.strategy,
          .objective = options.detour_objective(),
          .bypass_objective = options.objective.value_or(usual),
          .ceiling = options.ceiling,
          .growth = options.growth,
          .traffic = options.traffic};
}

std::optional<Objective> objective_after(const Plan& previous, const PlanOptions& options) {
  if (options.objective) return options.objective;
  if (!previous.bypasses.empty()) return previous.bypass_objective;
  // A plan without bypasses has made no choice for them.
  return previous.objective == Objective::metric ? std::optional(Objective::metric) : std::nullopt;
}

}  // namespace byway
