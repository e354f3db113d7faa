#include "api/views/lsp_view.hpp"

#include <algorithm>

#include "report/json/plan_json.hpp"
#include "topology/formats/network_json.hpp"

namespace byway::api {
namespace {

bool falls_short(const Backup& backup) {
  return backup.reason_code != ReasonCode::none;
}

JsonObject coverage_json(const LspPlan& lsp) {
  const auto count = [&](Protects level) {
    return std::ranges::count(lsp.backups, level, &Backup::protects);
  };
  return {{"hops", lsp.path.size()},
          {"node_protected", count(Protects::node)},
          {"link_protected", count(Protects::link)},
          {"unprotected", count(Protects::none)},
          {"short_of_wish", std::ranges::count_if(lsp.backups, falls_short)}};
}

JsonObject brief_json(const LspPlan& lsp) {
  const LspRequest& request = *lsp.request;
  return {{"name", request.name},
          {"from", request.from},
          {"to", request.to},
          {"bandwidth", request.bandwidth},
          {"method", lsp.method}};
}

/// The LSP's own, else that of its least protected hop that has one.
std::string_view gravest_reason(const LspPlan& lsp) {
  const Backup* worst = nullptr;
  for (const Backup& backup : lsp.backups) {
    if (falls_short(backup) && (!worst || backup.protects < worst->protects)) worst = &backup;
  }
  return worst ? worst->reason : lsp.reason;
}

}  // namespace

Attention attention_of(const Snapshot& snapshot, const LspPlan& lsp) {
  if (lsp.path.empty())
    return state_of(snapshot, lsp) == LspState::down ? Attention::down : Attention::locally_repaired;
  if (std::ranges::count(lsp.backups, Protects::none, &Backup::protects) > 0) return Attention::unprotected;
  return std::ranges::any_of(lsp.backups, falls_short) ? Attention::degraded : Attention::none;
}

JsonObject state_json(const Snapshot& snapshot, const LspEntry& entry) {
  const LspStatus status = status_of(snapshot.ted(), entry);
  JsonObject state{{"state", status.state}};
  if (status.state != LspState::locally_repaired) return state;
  const JsonArray plrs(status.repaired_at, [&](NodeId plr) { return snapshot.ted().node(plr).name; });
  return state.add("repair",
                   route_json(snapshot.ted(), status.route).value_or(JsonObject()).unless("plrs", plrs));
}

JsonObject lsp_view(const Insights& insights, const Snapshot& snapshot, const LspEntry& entry, bool brief) {
  const LspPlan& plan = *entry.plan;
  JsonObject lsp = brief ? brief_json(plan) : lsp_to_json(*snapshot.plan, plan, insights.bero);
  lsp.merge(state_json(snapshot, entry))
      .add("attention", attention_of(snapshot, plan))
      .unless("attention_reason", gravest_reason(plan))
      .add("coverage", coverage_json(plan))
      .add("owner", entry.owner.empty() ? "operator" : entry.owner);
  if (!brief) lsp.add("request", lsp_json(*entry.request));
  for (const auto& extension : insights.server.extensions()) extension->describe_lsp(snapshot, entry, lsp);
  return lsp;
}

}  // namespace byway::api
