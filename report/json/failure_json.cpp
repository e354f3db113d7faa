#include "report/json/failure_json.hpp"

#include "report/json/plan_json.hpp"

namespace byway {
namespace {

JsonObject load_json(const Ted& ted, const LinkLoad& load) {
  JsonObject json = arc_json(ted, load.arc).add("load", load.load);
  json.unless("bandwidth", load.bandwidth, kUnlimited).unless("capacity", load.capacity);
  if (load.rate() != kUnlimited) json.add("utilisation", Rounded{load.utilisation()});
  return json;
}

JsonObject repair_delay_json(std::string_view key, const std::optional<RepairDelay>& delay) {
  if (!delay) return {};
  return JsonObject{{key, Rounded{delay->milliseconds}}}.unless("delay_estimated", delay->estimated);
}

JsonObject totals_json(const Ted& ted, const FailureTotals& totals) {
  const auto& stretch = totals.worst_stretch;
  JsonObject json{
      {"repaired", totals.repaired},
      {"lost", totals.lost},
      {"endpoint_lost", totals.endpoint_lost},
      {"lost_bandwidth", Rounded{totals.lost_bandwidth}},
      {"overloaded_links", totals.overloaded_links},
      {"overload", Rounded{totals.overload}},
      {"fullest_link", totals.fullest ? std::optional(load_json(ted, *totals.fullest)) : std::nullopt},
      {"worst_stretch", stretch ? std::optional(Rounded{stretch->ratio}) : std::nullopt}};
  return json.merge(worst_delay_json(totals.worst_added_delay));
}

JsonObject compared_totals(const Plan& plan, const FailureTotals& totals, const FailureTotals* local) {
  JsonObject json = totals_json(*plan.ted, totals);
  if (totals.worst_stretch)
    json.add("worst_stretch_lsp", plan.lsps[totals.worst_stretch->lsp]->request->name);
  if (local != nullptr) json.add("local", totals_json(*plan.ted, *local));
  return json;
}

const std::string& plr_name(const Plan& plan, std::size_t lsp, std::size_t hop) {
  return plan.ted->node(plan.ted->arc(plan.lsps[lsp]->path[hop]).tail).name;
}

JsonObject repair_json(const Plan& plan, const RepairedLsp& repair) {
  JsonObject json{{"name", plan.lsps[repair.lsp]->request->name},
                  {"plr", plr_name(plan, repair.lsp, repair.hop)},
                  {"route", route_json(*plan.ted, repair.route)},
                  {"stretch", Rounded{repair.stretch}},
                  {"bandwidth_guaranteed", repair.bandwidth_guaranteed}};
  return json.merge(repair_delay_json("added_delay_ms", repair.added_delay));
}

JsonObject loss_json(const Plan& plan, const LostLsp& lost) {
  JsonObject json{{"name", plan.lsps[lost.lsp]->request->name}};
  if (lost.loss != Loss::endpoint) json.add("plr", plr_name(plan, lost.lsp, lost.hop));
  return json.add({{"reason_code", lost.loss}, {"reason", explain_loss(plan, lost)}});
}

}  // namespace

JsonObject worst_delay_json(const std::optional<RepairDelay>& delay) {
  return repair_delay_json("worst_added_delay_ms", delay);
}

void write_impact_json(std::ostream& out, const Plan& plan, std::span<const Failure> failures,
                       const Impact& impact, const FailureTotals* local) {
  JsonStream(out, JsonStream::Layout::one_line)
      .list("failures", failures, [&](Failure failure) { return failure_json(*plan.ted, failure); })
      .add(compared_totals(plan, impact.totals, local))
      .list("repaired_lsps", impact.repaired, [&](const RepairedLsp& lsp) { return repair_json(plan, lsp); })
      .list("lost_lsps", impact.lost, [&](const LostLsp& lsp) { return loss_json(plan, lsp); })
      .list("loads", impact.loads, [&](const LinkLoad& load) { return load_json(*plan.ted, load); })
      .close();
}

JsonObject outcome_to_json(const Plan& plan, const FailureOutcome& outcome, const FailureTotals* local) {
  const auto name = [&](std::uint32_t lsp) -> std::string_view { return plan.lsps[lsp]->request->name; };
  return failure_json(*plan.ted, outcome.failure)
      .merge(compared_totals(plan, outcome.totals, local))
      .add("repaired_lsps", JsonArray(outcome.repaired, name))
      .add("lost_lsps", JsonArray(outcome.lost, [&](const LostLsp& lsp) { return loss_json(plan, lsp); }));
}

}  // namespace byway
