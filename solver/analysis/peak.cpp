#include "solver/analysis/peak.hpp"

#include <unordered_map>

#include "solver/headroom/peak_bound.hpp"

namespace byway {
namespace {

using bypass::CellId;
using bypass::LoadTable;
using bypass::TunnelId;

/// Arcs that the search for good prices may look at: some 50 ms.
constexpr double kProofWork = 3e6;

/// The plan's bypasses, in its order, with the rules that their LSPs put on them.
bypass::Tunnels tunnels_in(const Plan& plan, std::unordered_map<BypassId, TunnelId>& ids) {
  const Ted& ted = *plan.ted;
  bypass::Tunnels tunnels;
  // The tunnels of one link share what they are sized for beyond their LSPs.
  IdVector<ArcId, Bandwidth> allowances(ted.arc_count());
  for (const Bypass& one : plan.bypasses) {
    if (one.bandwidth > one.protected_bandwidth) allowances[ted.arc(one.protected_arc).pool] = one.bandwidth;
  }
  for (const Bypass& one : plan.bypasses) {
    // Without LSPs, it is what one with no constraints would ask.
    const Level level{one.protects == Protects::node, one.lsp_count == 0 && one.srlg_disjoint};
    ids[one.id] = tunnels.add({.rules = {one.protected_arc, ted.arc(one.route.back()).head, level},
                               .route = one.route,
                               .tolerated = one.route,
                               .demand = one.protected_bandwidth,
                               .allowance = allowances[ted.arc(one.protected_arc).pool]});
  }
  for (const auto& lsp : plan.lsps) {
    for (std::size_t index = 0; lsp->method == Method::bypass && index < lsp->backups.size(); ++index) {
      const Backup& backup = lsp->backups[index];
      const auto id = backup.bypass ? ids.find(*backup.bypass) : ids.end();
      if (id == ids.end()) continue;
      const Hop hop{ted, lsp->path, index, lsp->request->protection, Method::bypass};
      tunnels[id->second].rules.merge(bypass::RouteRules::of(hop, hop.level_of(backup).value_or(Level())));
    }
  }
  return tunnels;
}

void describe_fullest(const Plan& plan, const LoadTable& loads, Peak& peak) {
  CellId fullest{};
  for (const CellId id : loads.cells()) {
    if (loads.utilisation(id) > peak.utilisation) peak.utilisation = loads.utilisation(fullest = id);
  }
  std::size_t worst = 0;
  for (std::size_t index = 0; index < loads.cases().traffic().end; ++index)
    worst = loads.load(fullest, index) > loads.load(fullest, worst) ? index : worst;
  peak.arc = loads.pool_of(fullest);
  peak.matrix = loads.cases().name(worst);
  peak.load = whole_bits(loads.load(fullest, worst));
  peak.rate = loads.rate(fullest);
  if (loads.is_normal(fullest)) {
    if (plan.ted->direction(peak.arc).members > 1)
      peak.failure = {Failure::Kind::member, index_of(link_of(peak.arc))};
    return;
  }
  peak.failure = failure_at(*plan.ted, loads.failure_of(fullest));
  for (const bypass::Activation* activation : loads.activated_by(loads.failure_of(fullest))) {
    const Bypass& tunnel = plan.bypasses[index_of(activation->tunnel)];
    const Bandwidth load = whole_bits(loads.most_carried(*activation, {worst, worst + 1}));
    const auto is_fullest = [&](ArcId arc) { return plan.ted->arc(arc).pool == peak.arc; };
    if (load > 0 && std::ranges::any_of(loads.travelled(*activation, tunnel.route), is_fullest))
      peak.tunnels.emplace_back(tunnel.id, load);
  }
  std::ranges::stable_sort(peak.tunnels, std::greater{}, [](const auto& entry) { return entry.second; });
}

void count_congestion(const Plan& plan, const LoadTable& loads, Peak& peak) {
  const Ted& ted = *plan.ted;
  const auto normal_level = [&](ArcId pool) {
    return utilisation(loads.most_load(LoadTable::normal_cell(pool), loads.cases().traffic()),
                       ted.direction(pool).rate());
  };
  Route by_fullness;
  for (const ArcId arc : ted.arcs()) {
    if (normal_level(arc) > std::min(1.0, plan.ceiling)) by_fullness.push_back(arc);
  }
  std::ranges::stable_sort(by_fullness, std::greater{}, normal_level);

  for (const Failure failure : single_failures(ted)) {
    const std::optional<FailureId> id = failure_id(ted, failure);
    const auto is_down = [&](ArcId pool) { return takes_down(ted, failure, link_of(pool)); };
    const auto unchanged = std::ranges::find_if(by_fullness, [&](ArcId pool) {
      return !is_down(pool) && (!id || loads.is_normal(loads.cell(*id, pool)));
    });
    double level = unchanged == by_fullness.end() ? 0 : normal_level(*unchanged);
    if (id) {
      loads.row(*id).for_each([&](CellId cell) {
        // A LAN's pool outlives the link under which it is accounted.
        if (!is_down(loads.pool_of(cell)) || !ted.link(loads.pool_of(cell)).lan.empty())
          level = std::max(level, loads.utilisation(cell));
      });
    } else {
      const ArcId there = forward_arc(LinkId{failure.subject});
      for (const ArcId arc : {there, opposite(there)})
        level = std::max(level, loads.utilisation(LoadTable::normal_cell(arc)));
    }
    ++peak.failures;
    peak.congesting_failures += level > 1 ? 1 : 0;
    peak.failures_above_ceiling += level > plan.ceiling * (1 + 1e-14) ? 1 : 0;
  }
}

}  // namespace

std::optional<Peak> find_peak(const Plan& plan, bool prove) {
  const Ted& ted = *plan.ted;
  if (!ted.has_rates()) return std::nullopt;
  std::unordered_map<BypassId, TunnelId> ids;
  bypass::Tunnels tunnels = tunnels_in(plan, ids);
  const TrafficCases cases(plan);
  LoadTable loads(ted, cases, tunnels);
  const auto find_tunnel = [&](BypassId id) {
    const auto found = ids.find(id);
    return found == ids.end() ? std::nullopt : std::optional(found->second);
  };
  for (const auto& lsp : plan.lsps) loads.add({*lsp, lsp->path, bypass::tunnels_of(*lsp, find_tunnel)});
  loads.lay_all();

  Peak peak;
  describe_fullest(plan, loads, peak);
  count_congestion(plan, loads, peak);
  if (!prove) return peak;
  std::vector<TunnelId> all;
  for (const TunnelId id : tunnels.ids()) all.push_back(id);
  const bypass::PeakBound bound = bound_peak(loads, all, kProofWork);
  peak.lower_bound = std::min(bound.utilisation, peak.utilisation);
  peak.proof = bound.proof;
  peak.bound_failure = bound.failure;
  if (bound.proof == Peak::Proof::one_tunnel) peak.bound_tunnel = plan.bypasses[index_of(bound.tunnel)].id;
  return peak;
}

}  // namespace byway
