#include "solver/bypass/plan_loads.hpp"

#include <numeric>

namespace byway::bypass {

PlanLoads::PlanLoads(const Plan& plan)
    : tunnels_(list_tunnels(plan)), cases_(plan), table_(*plan.ted, cases_, tunnels_) {
  for (const auto& lsp : plan.lsps)
    table_.add({*lsp, lsp->path, tunnels_of(*lsp, [&](BypassId id) { return find(id); })});
  table_.lay_all();
}

std::optional<TunnelId> PlanLoads::find(BypassId id) const {
  const auto found = ids_.find(id);
  return found == ids_.end() ? std::nullopt : std::optional(found->second);
}

Tunnels PlanLoads::list_tunnels(const Plan& plan) {
  const Ted& ted = *plan.ted;
  const auto pool_at = [&](std::size_t position) {
    return ted.arc(plan.bypasses[position].protected_arc).pool;
  };
  positions_.resize(plan.bypasses.size());
  std::iota(positions_.begin(), positions_.end(), 0);
  std::ranges::stable_sort(positions_, {}, pool_at);
  // The tunnels of one link share what they are sized for beyond their LSPs.
  IdVector<ArcId, Bandwidth> allowances(ted.arc_count());
  for (const std::size_t position : positions_) {
    const Bypass& one = plan.bypasses[position];
    if (one.bandwidth > one.protected_bandwidth) allowances[pool_at(position)] = one.bandwidth;
  }

  Tunnels tunnels;
  for (const std::size_t position : positions_) {
    const Bypass& one = plan.bypasses[position];
    // Without LSPs, it is what one with no constraints would ask.
    const Level level{one.protects == Protects::node, one.lsp_count == 0 && one.srlg_disjoint};
    ids_[one.id] = tunnels.add({.rules = {one.protected_arc, ted.arc(one.route.back()).head, level},
                                .route = one.route,
                                .tolerated = one.route,
                                .demand = one.protected_bandwidth,
                                .allowance = allowances[pool_at(position)]});
  }
  for (const auto& lsp : plan.lsps) {
    for (std::size_t index = 0; index < lsp->backups.size(); ++index) {
      const Backup& backup = lsp->backups[index];
      const auto id = backup.bypass ? find(*backup.bypass) : std::nullopt;
      if (!id) continue;
      const Hop hop{ted, lsp->path, index, lsp->request->protection, Method::bypass};
      tunnels[*id].rules.merge(RouteRules::of(hop, hop.level_of(backup).value_or(Level())));
    }
  }
  return tunnels;
}

}  // namespace byway::bypass
