#include "solver/planner.hpp"

#include "solver/bypass/planner.hpp"
#include "solver/carry_over.hpp"
#include "solver/delay_bound.hpp"
#include "solver/detour/planner.hpp"
#include "solver/primary/primaries.hpp"

namespace byway {
namespace {

void finish(std::span<LspDraft> drafts, const Ledger& ledger, Plan& plan) {
  plan.lsps.reserve(drafts.size());
  for (LspDraft& draft : drafts) plan.lsps.push_back(draft.finish());
  plan.reserved = ledger.held();
}

}  // namespace

Plan make_plan(TedRef ted, std::span<const LspRef> requests, const PlanOptions& asked, const Plan* previous) {
  PlanOptions options = asked;
  if (previous != nullptr) options.objective = objective_after(*previous, asked);
  Plan plan = empty_plan(std::move(ted), options);
  const bool seeks_headroom =
      plan.bypass_objective == Objective::headroom && plan.strategy == Strategy::joint;
  if (options.move_primaries && !seeks_headroom && plan.strategy == Strategy::joint)
    plan.warnings.emplace_back(
        "primaries move only for the objective headroom, on links that have a bandwidth");
  options.move_primaries &=
      seeks_headroom && (previous == nullptr || previous->lsps.empty() || options.reoptimise);
  std::vector<LspDraft> drafts;
  std::optional<NetworkChange> change;
  if (previous != nullptr && previous->ted) {
    const ArcTranslator translate(*previous->ted, *plan.ted);
    change.emplace(*previous->ted, *plan.ted, translate);
    drafts = carry_over(requests, options, *previous, translate);
  } else {
    previous = nullptr;
    drafts.reserve(requests.size());
    for (const LspRef& request : requests) drafts.emplace_back(request, options.method_for(*request));
  }

  Workers workers(options.threads);
  Ledger ledger(*plan.ted);
  route_primaries(*plan.ted, drafts, options, workers, ledger);
  warn_of_overbooking(*plan.ted, ledger, plan.warnings);
  plan_detours(*plan.ted, drafts, options, change ? &*change : nullptr, workers, ledger);
  std::vector<std::size_t> roundabout;
  for (std::size_t position = 0; position < drafts.size(); ++position) {
    if (drafts[position].roundabout) roundabout.push_back(position);
  }
  finish(drafts, ledger, plan);
  plan_bypasses(plan, options, previous, workers, roundabout);
  warn_about_delay(plan, options);
  return plan;
}

Plan plan_extra_lsp(const Plan& base, const LspRef& request, const PlanOptions& asked) {
  PlanOptions options = asked;
  options.objective = objective_after(base, asked);
  const Ted& ted = *base.ted;
  Ledger ledger(ted, base.reserved);
  if (ted.has_bandwidth_limits()) {
    for (const auto& lsp : base.lsps) {
      if (lsp->request->name != request->name) continue;
      ledger.release(lsp->path, lsp->request->bandwidth);
      if (lsp->method == Method::detour) {
        ledger.release(distinct_backup_arcs(*lsp, true), lsp->request->backup_bandwidth());
      }
    }
  }

  Plan plan = empty_plan(base.ted, options);
  std::array drafts{LspDraft(request, options.method_for(*request))};
  Workers workers(1);
  route_primaries(ted, drafts, options, workers, ledger);
  plan_detours(ted, drafts, options, nullptr, workers, ledger);
  finish(drafts, ledger, plan);
  plan_extra_bypasses(plan, base, options);
  warn_about_delay(plan, options);
  return plan;
}

}  // namespace byway
