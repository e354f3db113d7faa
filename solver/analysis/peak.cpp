#include "solver/analysis/peak.hpp"

#include "solver/bypass/plan_loads.hpp"
#include "solver/headroom/peak_bound.hpp"

namespace byway {
namespace {

using bypass::CellId;
using bypass::LoadTable;
using bypass::TunnelId;

/// Arcs that the search for good prices may look at: some 50 ms.
constexpr double kProofWork = 3e6;

void describe_fullest(const Plan& plan, bypass::PlanLoads& whole, Peak& peak) {
  const LoadTable& loads = whole.table();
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
    const Bypass& tunnel = plan.bypasses[whole.position(activation->tunnel)];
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
  bypass::PlanLoads whole(plan);
  LoadTable& loads = whole.table();
  Peak peak;
  describe_fullest(plan, whole, peak);
  count_congestion(plan, loads, peak);
  if (!prove) return peak;
  std::vector<TunnelId> all;
  for (const TunnelId id : loads.tunnels().ids()) all.push_back(id);
  const bypass::PeakBound bound = bound_peak(loads, all, kProofWork);
  peak.lower_bound = std::min(bound.utilisation, peak.utilisation);
  peak.proof = bound.proof;
  peak.bound_failure = bound.failure;
  if (bound.proof == Peak::Proof::one_tunnel)
    peak.bound_tunnel = plan.bypasses[whole.position(bound.tunnel)].id;
  return peak;
}

}  // namespace byway
