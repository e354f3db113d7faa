#include "report/json/failure_json.hpp"

#include <ostream>
#include <utility>

#include "report/json/plan_json.hpp"

namespace byway {
namespace {

void write_load(JsonWriter& out, const Ted& ted, const LinkLoad& load) {
  write_arc(out.open('{'), ted, load.arc);
  out.member("load", load.load);
  if (load.bandwidth != kUnlimited)
    out.member("bandwidth", load.bandwidth).member("utilisation", load.utilisation());
  out.close('}');
}

void write_totals(JsonWriter& out, const Plan& plan, const FailureTotals& totals,
                  const FailureTotals* local) {
  const auto write = [&](const FailureTotals& of) {
    out.member("repaired", of.repaired).member("lost", of.lost).member("endpoint_lost", of.endpoint_lost);
    out.member("lost_bandwidth", of.lost_bandwidth).member("overloaded_links", of.overloaded_links);
    out.member("overload", of.overload).key("fullest_link");
    if (of.fullest) {
      write_load(out, *plan.ted, *of.fullest);
    } else {
      out.raw("null");
    }
    out.key("worst_stretch");
    if (of.worst_stretch) {
      out.value(of.worst_stretch->ratio);
    } else {
      out.raw("null");
    }
  };
  write(totals);
  if (totals.worst_stretch)
    out.member("worst_stretch_lsp", plan.lsps[totals.worst_stretch->lsp]->request->name);
  if (local == nullptr) return;
  out.key("local").open('{');
  write(*local);
  out.close('}');
}

const std::string& plr_name(const Plan& plan, std::size_t lsp, std::size_t hop) {
  return plan.ted->node(plan.ted->arc(plan.lsps[lsp]->path[hop]).tail).name;
}

/// Opens an object, and hands all so far to `stream` if there is one: after a brace no comma is owed.
JsonWriter& open_item(JsonWriter& out, std::ostream* stream) {
  out.open('{');
  if (stream != nullptr) *stream << std::exchange(out, {}).take();
  return out;
}

void write_losses(JsonWriter& out, const Plan& plan, std::span<const LostLsp> losses,
                  std::ostream* stream = nullptr) {
  out.key("lost_lsps").open('[');
  for (const LostLsp& lost : losses) {
    open_item(out, stream).member("name", plan.lsps[lost.lsp]->request->name);
    if (lost.loss != Loss::endpoint) out.member("plr", plr_name(plan, lost.lsp, lost.hop));
    out.member("reason_code", name_of(lost.loss)).member("reason", explain_loss(plan, lost)).close('}');
  }
  out.close(']');
}

/// Gives what has not gone to `stream`.
std::string write_impact(std::ostream* stream, const Plan& plan, std::span<const Failure> failures,
                         const Impact& impact, const FailureTotals* local) {
  const Ted& ted = *plan.ted;
  JsonWriter out;
  out.open('{').key("failures").open('[');
  for (const Failure failure : failures) {
    write_failure(out.open('{'), ted, failure);
    out.close('}');
  }
  write_totals(out.close(']'), plan, impact.totals, local);
  out.key("repaired_lsps").open('[');
  for (const RepairedLsp& repair : impact.repaired) {
    open_item(out, stream)
        .member("name", plan.lsps[repair.lsp]->request->name)
        .member("plr", plr_name(plan, repair.lsp, repair.hop));
    write_route(out.key("route"), ted, repair.route);
    out.member("stretch", repair.stretch)
        .member("bandwidth_guaranteed", repair.bandwidth_guaranteed)
        .close('}');
  }
  write_losses(out.close(']'), plan, impact.lost, stream);
  out.key("loads").open('[');
  for (const LinkLoad& load : impact.loads) write_load(out, ted, load);
  return out.close(']').close('}').take();
}

}  // namespace

std::string impact_to_json(const Plan& plan, std::span<const Failure> failures, const Impact& impact,
                           const FailureTotals* local) {
  return write_impact(nullptr, plan, failures, impact, local);
}

void write_impact_json(std::ostream& stream, const Plan& plan, std::span<const Failure> failures,
                       const Impact& impact, const FailureTotals* local) {
  const std::string rest = write_impact(&stream, plan, failures, impact, local);
  stream << rest;
}

std::string outcome_to_json(const Plan& plan, const FailureOutcome& outcome, const FailureTotals* local) {
  JsonWriter out;
  write_failure(out.open('{'), *plan.ted, outcome.failure);
  write_totals(out, plan, outcome.totals, local);
  out.key("repaired_lsps").open('[');
  for (const std::uint32_t lsp : outcome.repaired) out.value(plan.lsps[lsp]->request->name);
  write_losses(out.close(']'), plan, outcome.lost);
  return out.close('}').take();
}

}  // namespace byway
