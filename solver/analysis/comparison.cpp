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

/// An LSP whose path changes is left without backups.
void take_head_end_paths(Plan& plan, PlanOptions options) {
  std::vector<LspRef> requests;
  requests.reserve(plan.lsps.size());
  for (const auto& lsp : plan.lsps) requests.push_back(lsp->request);
  options.method = Method::none;
  options.move_primaries = false;
  options.protect_all.reset();
  const Plan routed = make_plan(plan.ted, requests, options);
  for (std::size_t i = 0; i < plan.lsps.size(); ++i) {
    if (routed.lsps[i]->path == plan.lsps[i]->path) continue;
    auto lsp = std::make_shared<LspPlan>(*routed.lsps[i]);
    lsp->method = plan.lsps[i]->method;
    plan.lsps[i] = std::move(lsp);
  }
  plan.reserved = total_reservations(plan);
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

bool moves_primaries(const Plan& plan, const PlanOptions& options) {
  return options.move_primaries && plan.strategy == Strategy::joint &&
         plan.bypass_objective == Objective::headroom && !plan.bypasses.empty();
}

Plan replan_network(const Plan& plan, Strategy strategy, const PlanOptions& options, bool keep_detours) {
  Plan whole = plan;
  if (moves_primaries(plan, options)) take_head_end_paths(whole, options);
  std::vector<std::size_t> positions;
  for (std::size_t i = 0; i < whole.lsps.size(); ++i) {
    const LspPlan& lsp = *whole.lsps[i];
    const bool is_kept = keep_detours && lsp.method == Method::detour && !lsp.backups.empty();
    if (!lsp.path.empty() && !is_kept) positions.push_back(i);
  }
  Plan part = replan(whole, positions, strategy, options);
  for (std::size_t i = 0; i < positions.size(); ++i) whole.lsps[positions[i]] = part.lsps[i];
  whole.strategy = strategy;
  whole.bypasses = std::move(part.bypasses);
  whole.spare = std::move(part.spare);
  whole.reserved = total_reservations(whole);
  return whole;
}

PrimaryMoves compare_primaries(const Plan& plan, const Plan& other) {
  PrimaryMoves moves;
  Cost added = 0;
  Cost of_moved = 0;
  Cost of_all = 0;
  for (std::size_t i = 0; i < plan.lsps.size(); ++i) {
    const Route& ours = plan.lsps[i]->path;
    const Route& theirs = other.lsps[i]->path;
    if (ours.empty() || theirs.empty()) continue;
    const Cost metric = plan.ted->metric_of(theirs);
    of_all += metric;
    if (ours == theirs) continue;
    ++moves.moved;
    of_moved += metric;
    added += plan.ted->metric_of(ours) - metric;
  }
  if (of_moved == 0) return moves;
  moves.moved_metric_ratio += static_cast<double>(added) / static_cast<double>(of_moved);
  moves.metric_ratio += static_cast<double>(added) / static_cast<double>(of_all);
  return moves;
}

}  // namespace byway
