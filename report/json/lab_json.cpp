#include "report/json/plan_json.hpp"
#include "report/lab_results.hpp"
#include "solver/analysis/failure_names.hpp"

namespace byway {
namespace {

void write_counters(JsonWriter& out, const lsr::Counters& counters) {
  out.key("messages").open('{').member("total", counters.total_sent()).member("bytes", counters.sent_bytes);
  out.member("refreshes", counters.refreshes).member("malformed", counters.malformed);
  for (const auto& [type, count] : counters.sent) out.member(message_name(type), count);
  out.close('}')
      .key("state")
      .open('{')
      .member("path", counters.path_states)
      .member("resv", counters.resv_states);
  out.member("labels", counters.labels).close('}');
}

void write_trial(JsonWriter& out, const Plan& plan, const lab::FailureTrial& trial) {
  out.key("failure").open('{').key("failed").open('[');
  for (const Failure failure : trial.failures) {
    write_failure(out.open('{'), *plan.ted, failure);
    out.close('}');
  }
  out.close(']')
      .member("refreshes_per_period_before", trial.refreshes_before)
      .member("refreshes_per_period_after", trial.refreshes_after);
  write_counters(out, trial.counters);
  out.key("lsps").open('[');
  for (const lab::HitLsp& lsp : trial.hit) {
    out.open('{').member("name", plan.lsps[lsp.lsp]->request->name).member("protected", lsp.is_protected);
    out.member("delivered_at_once", lsp.at_once.delivered).member("delivered", lsp.later.delivered);
    write_route(out.key("route"), *plan.ted, lsp.later.route);
    out.close('}');
  }
  out.close(']').close('}');
}

void write_sweep(JsonWriter& out, const Plan& plan, const lab::FailureSweep& sweep) {
  out.key("all_failures").open('{').member("failures", sweep.failures).member("hits", sweep.hits);
  out.member("protected", sweep.protected_hits)
      .member("delivered", sweep.delivered)
      .key("protected_but_lost")
      .open('[');
  for (const auto& [failure, lsp] : sweep.broken_promises) {
    write_failure(out.open('{').member("lsp", plan.lsps[lsp]->request->name), *plan.ted, failure);
    out.close('}');
  }
  out.close(']').close('}');
}

}  // namespace

std::string lab_json(const LabResults& results) {
  const Ted& ted = *results.signalled.ted;
  JsonWriter out;
  out.open('{').member("settled", results.settled.has_value());
  if (results.settled) out.member("settled_seconds", in_seconds(*results.settled));
  write_counters(out, results.counters);
  out.member("lost_messages", results.lost_messages)
      .member("cut_beros", results.cut_beros)
      .key("deviations")
      .open('[');
  for (const Deviation& one : deviations_of(results)) {
    out.open('{').member("lsp", one.planned->request->name);
    if (one.hop) out.member("plr", ted.node(ted.arc(one.planned->path[*one.hop]).tail).name);
    write_route(out.key("planned"), ted, one.hop ? one.planned->backups[*one.hop].route : one.planned->path);
    out.close('}');
  }
  out.close(']');
  if (results.trial) write_trial(out, results.signalled, *results.trial);
  if (results.sweep) write_sweep(out, results.signalled, *results.sweep);
  return "\"lab\":" + out.close('}').take();
}

}  // namespace byway
