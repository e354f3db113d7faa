// One more LSP on top of a plan. Of that plan's tunnels only those matter that work at the same time as the
// LSP's; for the rest, its spare bandwidths say enough.

#include <unordered_map>

#include "base/ranges.hpp"
#include "solver/bypass/formation.hpp"
#include "solver/bypass/objective.hpp"
#include "solver/bypass/planner.hpp"
#include "solver/bypass/results.hpp"
#include "solver/bypass/spare_table.hpp"

namespace byway::bypass {
namespace {

/// The bypasses that some failure activates together with one that protects an arc of `path`.
std::vector<const Bypass*> rivals_along(const Plan& base, const Route& path) {
  const Ted& ted = *base.ted;
  IdVector<ArcId, bool> involved(ted.arc_count());
  std::vector<FailureId> failures;
  for (const ArcId arc : path) list_failures(ted, arc, failures);
  for (const FailureId failure : failures) {
    for (const LinkId link : links_taken_down(ted, failure_at(ted, failure)))
      involved[forward_arc(link)] = involved[opposite(forward_arc(link))] = true;
  }
  std::vector<const Bypass*> rivals;
  for (const Bypass& bypass : base.bypasses) {
    if (involved[bypass.protected_arc]) rivals.push_back(&bypass);
  }
  return rivals;
}

const LspPlan* find_namesake(const Plan& base, const LspPlan& lsp) {
  const auto found = std::ranges::find_if(
      base.lsps, [&](const auto& other) { return other->request->name == lsp.request->name; });
  return found == base.lsps.end() ? nullptr : found->get();
}

/// Adds what a bypass of the base plan carries, but for `namesake`, to a tunnel.
void take_on(BypassDraft& tunnel, const Bypass& bypass, const LspPlan* namesake) {
  tunnel.demand += bypass.protected_bandwidth;
  tunnel.lsp_count += bypass.lsp_count;
  if (!namesake || std::ranges::count(namesake->backups, bypass.id, &Backup::bypass) == 0) return;
  tunnel.demand -= namesake->request->backup_bandwidth();
  --tunnel.lsp_count;
}

/// Restores the order that Tunnels must have.
void sort_tunnels(const Ted& ted, Tunnels& tunnels, Needs& needs) {
  std::vector<std::pair<ArcId, TunnelId>> order;
  for (const TunnelId id : tunnels.ids())
    order.emplace_back(ted.arc(tunnels[id].rules.protected_arc).pool, id);
  std::ranges::sort(order);
  Tunnels sorted;
  IdVector<TunnelId, TunnelId> new_ids(tunnels.size());
  for (const auto& [pool, id] : order) new_ids[id] = sorted.add(std::move(tunnels[id]));
  tunnels = std::move(sorted);
  for (Need& need : needs.all()) {
    if (need.tunnel) need.tunnel = new_ids[*need.tunnel];
  }
}

/// The plan's first LSP has the needs. The others matter only in the failures that set off its tunnels.
void fill_loads(LoadTable& loads, const Plan& plan, const Needs& needs) {
  const auto own = needs.tunnels_of(needs.of_lsp(0));
  std::vector<TunnelId> used;
  for (const auto tunnel : own) {
    if (tunnel) used.push_back(*tunnel);
  }
  loads.keep_to(used);
  loads.add({*plan.lsps[0], plan.lsps[0]->path, own});

  std::unordered_map<BypassId, TunnelId> rivals;
  for (const TunnelId id : loads.tunnels().ids()) {
    if (const Bypass* former = loads.tunnels()[id].former) rivals.emplace(former->id, id);
  }
  const auto find_rival = [&](BypassId id) {
    const auto found = rivals.find(id);
    return found == rivals.end() ? std::nullopt : std::optional(found->second);
  };
  for (const auto& lsp : std::span(plan.lsps).subspan(1))
    loads.add({*lsp, lsp->path, tunnels_of(*lsp, find_rival)});
  loads.lay_all();
}

}  // namespace
}  // namespace byway::bypass

namespace byway {

void plan_extra_bypasses(Plan& result, const Plan& base, const PlanOptions& options) {
  using namespace bypass;
  const Ted& ted = *base.ted;
  const std::shared_ptr<const LspPlan> lsp = result.lsps.at(0);
  if (lsp->method != Method::bypass || lsp->path.empty()) return;
  PlanOptions standing = options;
  standing.reoptimise = false;
  standing.progress = nullptr;

  const std::vector<const Bypass*> rivals = rivals_along(base, lsp->path);
  Incumbents incumbents(ted);
  for (const Bypass* rival : rivals) {
    incumbents.add(rival->protected_arc, {rival, ted.arc(rival->route.back()).head, rival->route});
  }
  Needs needs(result);
  Workers one_thread(1);
  Tunnels tunnels = form_tunnels(ted, needs, incumbents, standing, one_thread);
  // A tunnel that would have to move to take the LSP stays as it is, and the LSP gets one of its own.
  for (BypassDraft& tunnel : tunnels) {
    if (!tunnel.established) tunnel.former = nullptr;
  }

  const LspPlan* namesake = find_namesake(base, *lsp);
  const auto own_count = std::ssize(tunnels);
  for (const Bypass* rival : rivals) {
    const auto own_end = tunnels.begin() + own_count;
    if (const auto joined = std::ranges::find(tunnels.begin(), own_end, rival, &BypassDraft::former);
        joined != own_end) {
      take_on(*joined, *rival, namesake);
      continue;
    }
    tunnels.push_back({.rules = {rival->protected_arc},
                       .route = rival->route,
                       .allowance = allowance_for(ted, rival->protected_arc, options.protect_all),
                       .former = rival,
                       .established = &rival->route});
    take_on(tunnels.back(), *rival, namesake);
  }
  sort_tunnels(ted, tunnels, needs);

  // The base's LSPs stand beside the new one for as long as loads are worked out.
  Plan whole = result;
  if (ted.has_rates())
    std::ranges::copy_if(base.lsps, std::back_inserter(whole.lsps),
                         [&](const auto& other) { return other.get() != namesake; });
  const TrafficCases cases(whole);
  std::optional<LoadTable> loads;
  fill_loads(loads.emplace(ted, cases, tunnels), whole, needs);
  if (options.strategy == Strategy::joint)
    bypass_objective(result.bypass_objective).place({*loads, standing, one_thread, nullptr, base.spare});
  if (!loads->is_exact()) fill_loads(loads.emplace(ted, cases, tunnels), whole, needs);
  const Overloads overloads = loads->overloads();
  write_tunnels(result, needs, tunnels, overloads, base.bypasses);

  const SpareTable table(*loads, base.spare);
  Route pools;
  for (const ArcId arc : distinct_backup_arcs(*result.lsps[0])) pools.push_back(ted.arc(arc).pool);
  sort_unique(pools);
  for (const ArcId pool : pools) {
    if (table.spare(pool) > 0) result.spare.push_back(table.describe(pool, overloads.pools[pool]));
  }
}

}  // namespace byway
