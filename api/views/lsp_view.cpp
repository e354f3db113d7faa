#include "api/views/lsp_view.hpp"

#include <algorithm>

#include "api/views/resources.hpp"
#include "report/json/plan_json.hpp"
#include "topology/formats/network_json.hpp"

namespace byway::api {
namespace {

bool falls_short(const Backup& backup) {
  return backup.reason_code != ReasonCode::none;
}

Json coverage_json(const LspPlan& lsp) {
  const auto count = [&](Protects level) {
    return std::ranges::count(lsp.backups, level, &Backup::protects);
  };
  return {{"hops", lsp.path.size()},
          {"node_protected", count(Protects::node)},
          {"link_protected", count(Protects::link)},
          {"unprotected", count(Protects::none)},
          {"short_of_wish", std::ranges::count_if(lsp.backups, falls_short)}};
}

Json brief_json(const LspPlan& lsp) {
  const LspRequest& request = *lsp.request;
  return {{"name", request.name},
          {"from", request.from},
          {"to", request.to},
          {"bandwidth", request.bandwidth},
          {"method", name_of(lsp.method)}};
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

void describe_state(const Snapshot& snapshot, const LspEntry& entry, Json& lsp) {
  const LspStatus status = status_of(snapshot.ted(), entry);
  lsp["state"] = name_of(status.state);
  if (status.state != LspState::locally_repaired) return;
  Json repair = route_json(snapshot.ted(), status.route);
  for (const NodeId plr : status.repaired_at) repair["plrs"].push_back(snapshot.ted().node(plr).name);
  lsp["repair"] = std::move(repair);
}

Json lsp_view(const Insights& insights, const Snapshot& snapshot, const LspEntry& entry, bool brief) {
  const LspPlan& plan = *entry.plan;
  Json lsp = brief ? brief_json(plan) : Json::parse(lsp_to_json(*snapshot.plan, plan, insights.bero));
  describe_state(snapshot, entry, lsp);
  lsp["attention"] = name_of(attention_of(snapshot, plan));
  if (const std::string_view reason = gravest_reason(plan); !reason.empty()) lsp["attention_reason"] = reason;
  lsp["coverage"] = coverage_json(plan);
  lsp["owner"] = entry.owner.empty() ? "operator" : entry.owner;
  if (!brief) lsp["request"] = Json::parse(lsp_json(*entry.request));
  for (const auto& extension : insights.server.extensions()) extension->describe_lsp(snapshot, entry, lsp);
  return lsp;
}

}  // namespace byway::api
