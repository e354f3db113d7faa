#include "report/json/plan_json.hpp"

#include <fmt/format.h>

#include <sstream>

#include "base/digest.hpp"
#include "report/json/resilience_json.hpp"
#include "solver/analysis/failure_names.hpp"
#include "solver/analysis/summary.hpp"

namespace byway {
namespace {

JsonObject backup_json(const Plan& plan, const LspPlan& lsp, std::size_t hop) {
  const Ted& ted = *plan.ted;
  const Backup& backup = lsp.backups[hop];
  JsonObject json{{"plr", ted.node(ted.arc(lsp.path[hop]).tail).name},
                  {"protects", backup.protects},
                  {"srlg_disjoint", backup.srlg_disjoint},
                  {"bandwidth_guaranteed", backup.bandwidth_guaranteed}};
  if (backup.bypass) {
    json.add("bypass", plan.bypass(*backup.bypass).name);
  } else {
    json.unless("detour", route_json(ted, backup.route));
  }
  if (const auto delay = added_delay(ted, lsp, hop))
    json.add("added_delay_ms", Rounded{*delay}).unless("delay_estimated", is_delay_estimated(ted, lsp, hop));
  if (backup.reason_code != ReasonCode::none)
    json.add({{"reason_code", backup.reason_code}, {"reason", backup.reason}});
  return json;
}

JsonObject spare_json(const Ted& ted, const Spare& spare) {
  return arc_json(ted, spare.arc)
      .add({{"bandwidth", spare.bandwidth}, {"overload", spare.overload}})
      .add("failure", failure_json(ted, spare.failure));
}

}  // namespace

std::optional<JsonObject> route_json(const Ted& ted, const Route& route) {
  if (route.empty()) return std::nullopt;
  JsonArray nodes;
  JsonArray links;
  nodes.add(ted.node(ted.arc(route.front()).tail).name);
  for (const ArcId arc : route) {
    nodes.add(ted.node(ted.arc(arc).head).name);
    links.add(ted.link(arc).name);
  }
  return JsonObject{{"nodes", nodes}, {"links", links}};
}

JsonObject failure_json(const Ted& ted, Failure failure) {
  return {{"kind", failure.kind}, {"name", subject_name(ted, failure)}};
}

JsonObject arc_json(const Ted& ted, ArcId arc) {
  return {{"link", ted.link(arc).name},
          {"from", ted.node(ted.arc(arc).tail).name},
          {"to", ted.node(ted.arc(arc).head).name}};
}

std::string request_digest(const LspRequest& request) {
  const Protection& wish = request.protection;
  const PathLimits& limits = request.limits;
  Digest digest;
  for (const auto* list : {&request.path.links, &request.path.nodes, &request.path.loose, &limits.avoid_nodes,
                           &limits.avoid_links}) {
    digest.add(list->size());
    for (const std::string& name : *list) digest.add(name);
  }
  for (const Affinities& masks : {request.affinities, wish.affinities}) {
    digest.add(masks.exclude_any).add(masks.include_any).add(masks.include_all);
  }
  digest.add(request.from).add(request.to).add(request.bandwidth).add(request.backup_bandwidth());
  digest.add(request.setup_priority)
      .add(request.hold_priority)
      .add(wish.node)
      .add(wish.srlg)
      .add(wish.hop_limit);
  digest.add(limits.max_hops.value_or(0)).add(limits.max_metric.value_or(-1)).add(limits.igp_metric);
  for (const Srlg srlg : limits.avoid_srlgs) digest.add(srlg);
  return fmt::format("{:016x}", digest.value());
}

JsonObject lsp_to_json(const Plan& plan, const LspPlan& lsp, const rsvp::BeroOptions& bero,
                       Warnings* warnings) {
  const LspRequest& request = *lsp.request;
  JsonArray backups;
  for (std::size_t hop = 0; hop < lsp.backups.size(); ++hop) backups.add(backup_json(plan, lsp, hop));
  JsonObject json{{"name", request.name}, {"from", request.from},
                  {"to", request.to},     {"bandwidth", request.bandwidth},
                  {"method", lsp.method}, {"path", route_json(*plan.ted, lsp.path)}};
  json.unless("reason", lsp.reason).add("backups", backups);
  if (lsp.method == Method::detour && !lsp.path.empty())
    json.add({{"detour_links", lsp.detour_links}, {"optimal", lsp.optimal}})
        .unless("lower_bound", lsp.lower_bound);
  json.unless("bero", to_hex(rsvp::encode_bero(*plan.ted, lsp, bero, warnings)))
      .add("request_digest", request_digest(request));
  return json;
}

JsonObject bypass_to_json(const Plan& plan, const Bypass& bypass) {
  const Ted& ted = *plan.ted;
  const Arc& guarded = ted.arc(bypass.protected_arc);
  JsonObject json{{"name", bypass.name},
                  {"id", index_of(bypass.id)},
                  {"plr", ted.node(guarded.tail).name},
                  {"protected_link", ted.link(bypass.protected_arc).name}};
  json.unless("protected_interface", ted.near_end(bypass.protected_arc).interface)
      .add({{"next_hop", ted.node(guarded.head).name},
            {"merge_point", ted.node(ted.arc(bypass.route.back()).head).name},
            {"protects", bypass.protects},
            {"path", route_json(ted, bypass.route)},
            {"bandwidth", bypass.bandwidth},
            {"protected_bandwidth", bypass.protected_bandwidth}});
  if (bypass.bandwidth > 0) {
    json.add("protected_ratio", Rounded{static_cast<double>(bypass.protected_bandwidth) /
                                        static_cast<double>(bypass.bandwidth)});
  }
  return json.add({{"lsp_count", bypass.lsp_count},
                   {"srlg_disjoint", bypass.srlg_disjoint},
                   {"bandwidth_guaranteed", bypass.bandwidth_guaranteed}});
}

JsonObject summary_to_json(const Plan& plan, const Resilience* resilience) {
  const PlanSummary sum = summarise(plan);
  JsonObject json{{"lsps", sum.lsps},
                  {"solve_seconds", Rounded{plan.solve_seconds}},
                  {"detour_links", sum.detour_links},
                  {"spare_bandwidth", Rounded{sum.spare_bandwidth}},
                  {"strategy", plan.strategy},
                  {"objective", plan.objective},
                  {"unrouted", sum.unrouted},
                  {"fully_protected", sum.fully_protected},
                  {"detour_lsps", sum.detour_lsps},
                  {"bypass_lsps", sum.bypass_lsps},
                  {"optimal", sum.optimal},
                  {"detour_metric", sum.detour_metric},
                  {"hops", sum.hops},
                  {"node_protected", sum.node_protected},
                  {"link_protected", sum.link_protected},
                  {"unprotected", sum.unprotected},
                  {"not_srlg_disjoint", sum.not_srlg_disjoint},
                  {"not_guaranteed", sum.not_guaranteed},
                  {"short_of_wish", sum.short_of_wish},
                  {"bypasses", plan.bypasses.size()},
                  {"overload", Rounded{sum.overload}},
                  {"overloaded_links", sum.overloaded_links}};
  if (!uses_bypasses(plan)) return json;
  json.add({{"bypass_objective", plan.bypass_objective},
            {"ceiling", Rounded{plan.ceiling}},
            {"growth", Rounded{plan.growth}}});
  if (resilience != nullptr)
    json.merge(resilience_json(plan, *resilience)).merge(peak_proof_json(plan, *resilience));
  return json;
}

JsonObject summary_to_json(const Plan& plan) {
  if (!uses_bypasses(plan)) return summary_to_json(plan, nullptr);
  const Resilience resilience = assess_resilience(plan);
  return summary_to_json(plan, &resilience);
}

Warnings write_plan_json(std::ostream& out, const Plan& plan, const rsvp::BeroOptions& bero,
                         const std::function<void(JsonStream&)>& more) {
  return write_plan_json(out, plan, summary_to_json(plan), bero, more);
}

Warnings write_plan_json(std::ostream& out, const Plan& plan, const JsonObject& summary,
                         const rsvp::BeroOptions& bero, const std::function<void(JsonStream&)>& more) {
  Warnings warnings;
  JsonStream json(out);
  json.add({{"summary", summary}});
  if (more) more(json);
  json.list("lsps", plan.lsps, [&](const auto& lsp) { return lsp_to_json(plan, *lsp, bero, &warnings); })
      .list("bypasses", plan.bypasses, [&](const Bypass& bypass) { return bypass_to_json(plan, bypass); })
      .list("spare", plan.spare, [&](const Spare& spare) { return spare_json(*plan.ted, spare); })
      .list("warnings", plan.warnings, std::identity())
      .close();
  return warnings;
}

std::string plan_to_json(const Plan& plan, const rsvp::BeroOptions& bero) {
  std::ostringstream out;
  write_plan_json(out, plan, bero);
  return std::move(out).str();
}

}  // namespace byway
