#include "solver/analysis/comparison.hpp"

#include <algorithm>

#include "base/random.hpp"
#include "solver/planner.hpp"

namespace byway {
namespace {

LspRef pinned_request(const Ted& ted, const LspPlan& lsp) {
  LspRequest request = *lsp.request;
  request.path = {ted.link_names(lsp.path)};
  request.protection.method = lsp.method;
  request.hints.clear();
  return std::make_shared<const LspRequest>(std::move(request));
}

/// The plan's network with all that is reserved by LSPs outside `part`.
TedRef with_others_reserved(const Plan& plan, const Plan& part) {
  const auto own = total_reservations(part);
  if (own == plan.reserved) return plan.ted;
  Network network = plan.ted->network();
  for (const ArcId arc : plan.ted->arcs()) {
    Link& link = network.links[link_of(arc)];
    (is_forward(arc) ? link.forward : link.reverse).reserved += plan.reserved[arc] - own[arc];
  }
  return make_ted(std::move(network));
}

}  // namespace

std::vector<std::size_t> sample_lsps(const Plan& plan, Method method, std::size_t most_hops) {
  std::vector<std::size_t> chosen;
  for (std::size_t i = 0; i < plan.lsps.size(); ++i) {
    if (plan.lsps[i]->method == method && !plan.lsps[i]->path.empty()) chosen.push_back(i);
  }
  Random random(1);
  std::size_t count = 0;
  for (std::size_t hops = 0; count < chosen.size() && hops < most_hops; ++count) {
    std::swap(chosen[count], chosen[count + random.below(chosen.size() - count)]);
    hops += plan.lsps[chosen[count]]->path.size();
  }
  chosen.resize(count);
  std::ranges::sort(chosen);
  return chosen;
}

Plan excerpt(const Plan& plan, std::span<const std::size_t> lsps) {
  Plan part{plan.ted,     plan.strategy, plan.objective, plan.bypass_objective,
            plan.ceiling, plan.growth,   plan.traffic};
  for (const std::size_t position : lsps) part.lsps.push_back(plan.lsps[position]);
  return part;
}

Plan replan(const Plan& plan, std::span<const std::size_t> lsps, Strategy strategy, PlanOptions options) {
  const Plan part = excerpt(plan, lsps);
  std::vector<LspRef> requests;
  requests.reserve(lsps.size());
  for (const auto& lsp : part.lsps) requests.push_back(pinned_request(*plan.ted, *lsp));
  options.strategy = strategy;
  options.objective = objective_after(plan, options);
  options.ceiling = plan.ceiling;
  options.growth = plan.growth;
  options.traffic = plan.traffic;
  options.move_primaries = false;
  // Routers that choose alone know no such bounds.
  if (strategy != Strategy::joint) options.max_stretch = options.max_added_delay = std::nullopt;
  return make_plan(with_others_reserved(plan, part), requests, options);
}

Plan replan(const Plan& plan, Strategy strategy, PlanOptions options) {
  std::vector<std::size_t> routed;
  for (std::size_t i = 0; i < plan.lsps.size(); ++i) {
    if (!plan.lsps[i]->path.empty()) routed.push_back(i);
  }
  return replan(plan, routed, strategy, std::move(options));
}

}  // namespace byway
