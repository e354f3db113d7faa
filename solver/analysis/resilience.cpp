#include "solver/analysis/resilience.hpp"

#include <map>

#include "solver/bypass/plan_loads.hpp"

namespace byway {
namespace {

bool is_lost_in(const Ted& ted, const LspPlan& lsp, Failure failure) {
  if (failure == Failure{Failure::Kind::node, index_of(ted.arc(lsp.path.back()).head)}) return false;
  const auto is_down = [&](ArcId arc) { return takes_down(ted, failure, link_of(arc)); };
  const auto backup_at = [&](std::size_t hop) {
    return lsp.backups.empty() ? std::span<const ArcId>() : lsp.backups[hop].route;
  };
  std::vector<std::size_t> down_hops;
  for (std::size_t hop = 0; hop < lsp.path.size(); ++hop) {
    if (is_down(lsp.path[hop])) down_hops.push_back(hop);
  }
  bool lost = false;
  follow(ted, lsp.path, down_hops, backup_at, is_down,
         [&](const Diversion& diversion) { lost |= !diversion.merges; });
  return lost;
}

bool outlives_every_failure(const LspPlan& lsp, std::size_t hop) {
  if (lsp.backups.empty() || !lsp.backups[hop].srlg_disjoint) return false;
  return lsp.backups[hop].protects == (hop + 1 == lsp.path.size() ? Protects::link : Protects::node);
}

IdVector<FailureId, bool> find_losing_failures(const Plan& plan) {
  const Ted& ted = *plan.ted;
  IdVector<FailureId, bool> loses(failure_count(ted));
  std::vector<FailureId> threats;
  for (const auto& lsp : plan.lsps) {
    threats.clear();
    for (std::size_t hop = 0; hop < lsp->path.size(); ++hop) {
      if (!outlives_every_failure(*lsp, hop)) list_failures(ted, lsp->path[hop], threats);
    }
    for (const FailureId id : threats) loses[id] = loses[id] || is_lost_in(ted, *lsp, failure_at(ted, id));
  }
  return loses;
}

Shortage shortage_in(const bypass::LoadTable& loads, bypass::CellId cell) {
  const ArcId pool = loads.pool_of(cell);
  const LinkDirection& direction = loads.ted().direction(pool);
  Shortage shortage{.arc = pool, .has = loads.limit(pool)};
  if (!loads.is_normal(cell)) {
    shortage.failure = failure_at(loads.ted(), loads.failure_of(cell));
  } else if (direction.members > 1) {
    shortage.failure = {Failure::Kind::member, index_of(link_of(pool))};
    shortage.has = without_member(shortage.has, direction.members);
  }
  shortage.lacks = whole_bits(loads.most_load(cell, loads.cases().traffic())) - shortage.has;
  return shortage;
}

}  // namespace

Resilience assess_resilience(const Plan& plan, bool prove) {
  Resilience resilience{find_peak(plan, prove), survey_delay(plan)};
  const auto loses = find_losing_failures(plan);
  for (const Failure failure : single_failures(*plan.ted)) {
    const std::optional<FailureId> id = failure_id(*plan.ted, failure);
    ++resilience.failures;
    resilience.losing_failures += id && loses[*id] ? 1 : 0;
  }
  for (const auto& lsp : plan.lsps) resilience.unrouted += lsp->path.empty() ? 1 : 0;
  return resilience;
}

std::optional<double> growth_until(const Plan& plan, const Resilience& resilience, double utilisation) {
  if (resilience.utilisation() == 0) return std::nullopt;
  return (1 + plan.growth) * utilisation / resilience.utilisation();
}

std::vector<Shortage> list_shortages(const Plan& plan) {
  bypass::PlanLoads whole(plan);
  std::map<ArcId, Shortage> worst;
  for (const bypass::CellId cell : whole.table().cells()) {
    const Shortage shortage = shortage_in(whole.table(), cell);
    if (shortage.lacks > 0 && shortage.lacks > worst[shortage.arc].lacks) worst[shortage.arc] = shortage;
  }
  std::vector<Shortage> shortages;
  shortages.reserve(worst.size());
  for (const auto& entry : worst) shortages.push_back(entry.second);
  std::ranges::stable_sort(shortages, std::greater{}, &Shortage::lacks);
  return shortages;
}

}  // namespace byway
