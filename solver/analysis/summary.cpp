#include "solver/analysis/summary.hpp"

#include <algorithm>

namespace byway {
namespace {

void count_backups(const LspPlan& lsp, PlanSummary& sum) {
  const std::size_t unprotected_before = sum.unprotected;
  for (const Backup& backup : lsp.backups) {
    ++sum.hops;
    sum.short_of_wish += backup.reason_code != ReasonCode::none;
    if (backup.protects == Protects::none) {
      ++sum.unprotected;
      continue;
    }
    const bool node = backup.protects == Protects::node;
    ++(node ? sum.node_protected : sum.link_protected);
    sum.node_denied += !node && lsp.request->protection.node && &backup != &lsp.backups.back();
    sum.not_srlg_disjoint += !backup.srlg_disjoint;
    sum.not_guaranteed += !backup.bandwidth_guaranteed;
  }
  sum.fully_protected += sum.unprotected == unprotected_before;
}

}  // namespace

PlanSummary summarise(const Plan& plan) {
  PlanSummary sum{.lsps = plan.lsps.size()};
  for (const auto& lsp : plan.lsps) {
    sum.unrouted += lsp->path.empty();
    if (lsp->path.empty() || lsp->method == Method::none) continue;
    count_backups(*lsp, sum);
    if (lsp->method == Method::bypass) {
      ++sum.bypass_lsps;
      continue;
    }
    ++sum.detour_lsps;
    sum.optimal += lsp->optimal;
    sum.detour_links += lsp->detour_links;
    sum.detour_metric += plan.ted->metric_of(distinct_backup_arcs(*lsp));
  }
  for (const Spare& spare : plan.spare) {
    sum.spare_bandwidth += static_cast<double>(spare.bandwidth);
    sum.overload += static_cast<double>(spare.overload);
    sum.overloaded_links += spare.overload > 0;
  }
  for (const Bypass& bypass : plan.bypasses) {
    sum.unshared_bandwidth +=
        static_cast<double>(bypass.bandwidth) * static_cast<double>(bypass.route.size());
  }
  return sum;
}

bool uses_bypasses(const Plan& plan) {
  return !plan.bypasses.empty() ||
         std::ranges::any_of(plan.lsps, [](const auto& lsp) { return lsp->method == Method::bypass; });
}

}  // namespace byway
