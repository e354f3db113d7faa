#include "solver/bypass/results.hpp"

#include <fmt/core.h>

#include "solver/analysis/failure_names.hpp"
#include "solver/bypass/names.hpp"

namespace byway::bypass {
namespace {

std::string arc_text(const Ted& ted, ArcId arc) {
  return fmt::format("link {} from {}", ted.link(arc).name, ted.node(ted.arc(arc).tail).name);
}

Bypass bypass_of(const Ted& ted, const BypassDraft& tunnel, bool guaranteed) {
  const LinkId protected_link = link_of(tunnel.rules.protected_arc);
  const auto shares_srlg = [&](ArcId arc) { return ted.share_srlg(protected_link, link_of(arc)); };
  return {.id = tunnel.former ? tunnel.former->id : BypassId{},
          .name = tunnel.former ? tunnel.former->name : "",
          .protected_arc = tunnel.rules.protected_arc,
          .route = tunnel.route,
          .protects = tunnel.rules.level.node ? Protects::node : Protects::link,
          .srlg_disjoint = std::ranges::none_of(tunnel.route, shares_srlg),
          .bandwidth_guaranteed = guaranteed,
          .bandwidth = tunnel.size(),
          .protected_bandwidth = tunnel.demand,
          .lsp_count = tunnel.lsp_count};
}

/// Replaces the plan of each LSP whose backups are not those of its needs.
void write_backups(Plan& plan, const Needs& needs, const IdVector<NeedId, Backup>& backups) {
  const auto backup_of = [&](NeedId id) -> const Backup& { return backups[id]; };
  for (std::size_t position = 0; position < plan.lsps.size(); ++position) {
    const LspPlan& lsp = *plan.lsps[position];
    const auto hops = needs.of_lsp(position);
    if (hops.empty() || std::ranges::equal(lsp.backups, hops, {}, {}, backup_of)) continue;
    auto changed = std::make_shared<LspPlan>(lsp);
    changed->backups.resize(hops.size());
    std::ranges::transform(hops, changed->backups.begin(), backup_of);
    plan.lsps[position] = std::move(changed);
  }
}

}  // namespace

void write_tunnels(Plan& plan, const Needs& needs, const Tunnels& tunnels, const Overloads& overloads,
                   std::span<const Bypass> existing) {
  const Ted& ted = *plan.ted;
  const auto& congestion = overloads.tunnels;
  IdVector<TunnelId, bool> needed(tunnels.size());
  for (const Need& need : needs.all()) {
    if (need.tunnel) needed[*need.tunnel] = true;
  }

  IdVector<TunnelId, Bypass> bypasses(tunnels.size());
  std::vector<Bypass*> unnamed;
  for (const TunnelId id : tunnels.ids()) {
    if (!needed[id]) continue;
    bypasses[id] = bypass_of(ted, tunnels[id], !congestion[id]);
    if (!tunnels[id].former) unnamed.push_back(&bypasses[id]);
  }
  name_tunnels(ted, unnamed, existing);

  LevelFinder levels(ted);
  IdVector<NeedId, Backup> backups(needs.all().size());
  for (const NeedId id : backups.ids()) {
    const Need& need = needs.all()[id];
    if (need.lsp_count == 0) continue;
    Backup& backup = backups[id];
    if (need.tunnel) {
      const Bypass& bypass = bypasses[*need.tunnel];
      backup = {
          .route = bypass.route, .bypass = bypass.id, .bandwidth_guaranteed = bypass.bandwidth_guaranteed};
    }
    levels.describe(need.hop(ted), need.level, backup);
    if (!need.tunnel || !congestion[*need.tunnel]) continue;
    // The amount is left to Plan::spare: here, each change of it would change every LSP of the tunnel.
    const Congestion& where = *congestion[*need.tunnel];
    add_reason(backup, ReasonCode::bandwidth,
               fmt::format("{} is overloaded when {} fails", arc_text(ted, where.arc),
                           describe_failure(ted, where.failure)));
  }
  write_backups(plan, needs, backups);

  std::vector<std::pair<BypassId, TunnelId>> order;
  for (const TunnelId id : tunnels.ids()) {
    if (needed[id]) order.emplace_back(bypasses[id].id, id);
  }
  std::ranges::sort(order);
  plan.bypasses.clear();
  plan.bypasses.reserve(order.size());
  for (const auto& entry : order) plan.bypasses.push_back(std::move(bypasses[entry.second]));
}

void warn_about_bandwidth(Plan& plan, const Overloads& overloads, bool protect_all) {
  if (plan.bypasses.empty()) return;
  const auto& links = plan.ted->network().links;
  const auto unlimited =
      std::ranges::count_if(links, [](const Link& link) { return link.forward.bandwidth >= kUnlimited; });
  if (protect_all && unlimited > 0) {
    plan.warnings.push_back(
        fmt::format("--protect-all: the bypasses of links that state no bandwidth ({} of {}) are only as "
                    "large as their LSPs",
                    unlimited, links.size()));
  }
  const auto carries = [](const auto& lsp) {
    return lsp->method == Method::bypass && lsp->request->bandwidth > 0;
  };
  const bool weighs_traffic = plan.bypass_objective == Objective::headroom &&
                              (plan.traffic || std::ranges::any_of(plan.lsps, carries));
  if (plan.spare.empty() && !weighs_traffic) {
    plan.warnings.push_back(fmt::format(
        "all {} have zero bandwidth, so nothing is optimised: new bypasses take their shortest routes{}",
        protect_all ? "bypasses" : "LSPs with bypasses",
        protect_all ? "" : " (state bandwidths, or use --protect-all)"));
  }
  const auto overloaded =
      std::ranges::count_if(plan.spare, [](const Spare& spare) { return spare.overload > 0; });
  if (!overloads.worst) return;
  const Congestion& worst = *overloads.worst;
  plan.warnings.push_back(fmt::format("bypasses overload {} link direction{}; {} is {} short when {} fails",
                                      overloaded, overloaded == 1 ? "" : "s", arc_text(*plan.ted, worst.arc),
                                      format_bandwidth(std::ranges::max(overloads.pools)),
                                      describe_failure(*plan.ted, worst.failure)));
}

}  // namespace byway::bypass
