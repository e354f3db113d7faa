#include "report/json/resilience_json.hpp"

#include "report/json/plan_json.hpp"
#include "report/text/peak_text.hpp"

namespace byway {
namespace {

JsonObject delay_survey_json(const Plan& plan, const DelaySurvey& delay) {
  const LspPlan& lsp = *plan.lsps[delay.lsp];
  return {{"mean_ms", Rounded{delay.mean}},
          {"worst_ms", Rounded{delay.worst}},
          {"worst_lsp", lsp.request->name},
          {"worst_plr", plan.ted->node(plan.ted->arc(lsp.path[delay.hop]).tail).name},
          {"unknown", delay.unknown},
          {"estimated", delay.estimated}};
}

JsonObject bound_json(const Plan& plan, const Peak& peak) {
  switch (peak.proof) {
    case Peak::Proof::one_tunnel:
      return {{"kind", "one-bypass"}, {"bypass", plan.bypass(peak.bound_tunnel).name}};
    case Peak::Proof::all_tunnels:
      return {{"kind", "all-bypasses"}, {"failure", failure_json(*plan.ted, *peak.bound_failure)}};
    case Peak::Proof::largest_tunnels:
      return {{"kind", "largest-bypasses"}, {"failure", failure_json(*plan.ted, *peak.bound_failure)}};
    case Peak::Proof::fixed_load: break;
  }
  return {{"kind", "fixed-load"}};
}

}  // namespace

JsonObject resilience_json(const Plan& plan, const Resilience& resilience) {
  const auto& peak = resilience.peak;
  JsonObject json{{"peak_utilisation", Rounded{resilience.utilisation()}},
                  {"failures", resilience.failures},
                  {"congesting_failures", peak ? peak->congesting_failures : 0},
                  {"failures_above_ceiling", peak ? peak->failures_above_ceiling : 0},
                  {"losing_failures", resilience.losing_failures}};
  if (const auto factor = growth_until(plan, resilience, 1))
    json.add({{"growth_to_full", Rounded{*factor}}, {"growth_to_ceiling", Rounded{*factor * plan.ceiling}}});
  if (resilience.delay) json.add("added_delay", delay_survey_json(plan, *resilience.delay));
  return json;
}

JsonObject peak_proof_json(const Plan& plan, const Resilience& resilience) {
  if (resilience.utilisation() == 0) return {{"peak_lower_bound", 0}};
  const Peak& peak = *resilience.peak;
  const auto tunnel_json = [&](const auto& tunnel) {
    return JsonObject{{"name", plan.bypass(tunnel.first).name}, {"load", tunnel.second}};
  };
  JsonObject json = arc_json(*plan.ted, peak.arc).add({{"load", peak.load}, {"capacity", peak.rate}});
  if (peak.failure) json.add("failure", failure_json(*plan.ted, *peak.failure));
  json.unless("matrix", peak.matrix)
      .add({{"bypasses", JsonArray(peak.tunnels, tunnel_json)},
            {"optimal", peak.is_proven()},
            {"bound", bound_json(plan, peak)},
            {"explanation", explain_peak(plan, resilience)}});
  return {{"peak_lower_bound", Rounded{peak.lower_bound}}, {"peak", json}};
}

}  // namespace byway
