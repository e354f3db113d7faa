#include "report/json/plan_json.hpp"
#include "report/lab_results.hpp"

namespace byway {
namespace {

JsonObject counters_json(const lsr::Counters& counters) {
  JsonObject messages{{"total", counters.total_sent()},
                      {"bytes", counters.sent_bytes},
                      {"refreshes", counters.refreshes},
                      {"malformed", counters.malformed}};
  for (const auto& [type, count] : counters.sent) messages.add(message_name(type), count);
  const JsonObject state{
      {"path", counters.path_states}, {"resv", counters.resv_states}, {"labels", counters.labels}};
  return {{"messages", messages}, {"state", state}};
}

JsonObject trial_json(const Plan& plan, const lab::FailureTrial& trial) {
  const auto failed = [&](Failure failure) { return failure_json(*plan.ted, failure); };
  const auto hit = [&](const lab::HitLsp& lsp) {
    return JsonObject{{"name", plan.lsps[lsp.lsp]->request->name},
                      {"protected", lsp.is_protected},
                      {"delivered_at_once", lsp.at_once.delivered},
                      {"delivered", lsp.later.delivered},
                      {"route", route_json(*plan.ted, lsp.later.route)}};
  };
  JsonObject json{{"failed", JsonArray(trial.failures, failed)},
                  {"refreshes_per_period_before", Rounded{trial.refreshes_before}},
                  {"refreshes_per_period_after", Rounded{trial.refreshes_after}}};
  return json.merge(counters_json(trial.counters)).add("lsps", JsonArray(trial.hit, hit));
}

JsonObject sweep_json(const Plan& plan, const lab::FailureSweep& sweep) {
  JsonArray lost;
  for (const auto& [failure, lsp] : sweep.broken_promises)
    lost.add(JsonObject{{"lsp", plan.lsps[lsp]->request->name}}.merge(failure_json(*plan.ted, failure)));
  return {{"failures", sweep.failures},
          {"hits", sweep.hits},
          {"protected", sweep.protected_hits},
          {"delivered", sweep.delivered},
          {"protected_but_lost", lost}};
}

}  // namespace

JsonObject lab_json(const LabResults& results) {
  const Ted& ted = *results.signalled.ted;
  const auto deviation_json = [&](const Deviation& one) {
    JsonObject json{{"lsp", one.planned->request->name}};
    if (one.hop) json.add("plr", ted.node(ted.arc(one.planned->path[*one.hop]).tail).name);
    return json.add("planned",
                    route_json(ted, one.hop ? one.planned->backups[*one.hop].route : one.planned->path));
  };
  JsonObject json{{"settled", results.settled.has_value()}};
  if (results.settled) json.add("settled_seconds", Rounded{in_seconds(*results.settled)});
  json.merge(counters_json(results.counters))
      .add({{"lost_messages", results.lost_messages}, {"cut_beros", results.cut_beros}})
      .add("deviations", JsonArray(deviations_of(results), deviation_json));
  if (results.trial) json.add("failure", trial_json(results.signalled, *results.trial));
  if (results.sweep) json.add("all_failures", sweep_json(results.signalled, *results.sweep));
  return json;
}

}  // namespace byway
