#include "report/lab_results.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ostream>

#include "report/text/plan_report.hpp"
#include "report/text/terminal.hpp"
#include "solver/analysis/failure_names.hpp"

namespace byway {
namespace {

constexpr std::size_t kMostLabRows = 10;

std::string route_or_none(const Ted& ted, const Route& route) {
  return route.empty() ? "none" : route_text(ted, route);
}

/// The first rows of a list, and how many more there are.
void print_some(std::ostream& out, const auto& items, const auto& line_of) {
  for (std::size_t i = 0; i < std::min(items.size(), kMostLabRows); ++i) print_item(out, line_of(items[i]));
  if (items.size() > kMostLabRows)
    print_item(out, fmt::format("and {} more; --json lists all", grouped(items.size() - kMostLabRows)));
}

void print_signalled(std::ostream& out, const LabResults& results) {
  const Ted& ted = *results.signalled.ted;
  const PlanSummary sum = summarise(results.signalled);
  const PlanSummary planned = summarise(results.intended);
  print_heading(out, "Signalled");
  TextTable table("lrr");
  table.add({"", "routers", fmt::format("plan ({})", name_of(results.intended.strategy))});
  const auto row = [&](const char* name, auto of) {
    table.add({name, grouped(of(sum)), grouped(of(planned))});
  };
  row("LSPs up", [](const PlanSummary& s) { return s.lsps - s.unrouted; });
  row("Hops with node protection", std::mem_fn(&PlanSummary::node_protected));
  row("Hops with link protection", std::mem_fn(&PlanSummary::link_protected));
  row("Hops unprotected", std::mem_fn(&PlanSummary::unprotected));
  row("Backups without bandwidth", std::mem_fn(&PlanSummary::not_guaranteed));
  if (planned.detour_lsps > 0) row("Detour links", std::mem_fn(&PlanSummary::detour_links));
  if (!results.intended.bypasses.empty()) {
    table.add(
        {"Bypasses", grouped(results.signalled.bypasses.size()), grouped(results.intended.bypasses.size())});
    table.add({"Spare bandwidth", total_bandwidth_text(sum.spare_bandwidth),
               total_bandwidth_text(planned.spare_bandwidth)});
  }
  table.print(out);
  if (results.cut_beros > 0)
    print_paragraph(out, counted(results.cut_beros, "BERO") + " had to be cut to fit; see --mtu.");
  if (results.intended.strategy != Strategy::joint)
    return print_paragraph(out, "No BERO was sent: the routers decided.");

  const auto deviations = deviations_of(results);
  print_paragraph(out, deviations.empty() ? "Every route is the planned one."
                                          : "Not as planned: " + counted(deviations.size(), "route") + ".");
  print_some(out, deviations, [&](const Deviation& one) {
    const std::string& name = one.planned->request->name;
    if (!one.hop)
      return fmt::format(
          "{}: {}", name,
          one.signalled->path.empty() ? one.signalled->reason : route_text(ted, one.signalled->path));
    return fmt::format("{} at {}: {}, not {}", name, ted.node(ted.arc(one.planned->path[*one.hop]).tail).name,
                       route_or_none(ted, one.signalled->backups[*one.hop].route),
                       route_or_none(ted, one.planned->backups[*one.hop].route));
  });
}

void print_counters(std::ostream& out, const LabResults& results) {
  const lsr::Counters& counters = results.counters;
  std::vector<std::string> kinds;
  kinds.reserve(counters.sent.size());
  for (const auto& [type, count] : counters.sent) kinds.push_back(grouped(count) + " " + message_name(type));
  print_heading(out, "Messages and state");
  print_paragraph(out, results.settled ? fmt::format("At rest after {:.2f} s of simulated time.",
                                                     in_seconds(*results.settled))
                                       : "The routers did not come to rest.");
  print_paragraph(out, fmt::format("{} ({}), of which {} refreshes and {} lost.",
                                   counted(counters.total_sent(), "message"),
                                   kinds.empty() ? "none" : fmt::to_string(fmt::join(kinds, ", ")),
                                   grouped(counters.refreshes), grouped(results.lost_messages)));
  print_paragraph(
      out, fmt::format("{}, {} and {}.", counted(counters.path_states, "Path state"),
                       counted(counters.resv_states, "Resv state"), counted(counters.labels, "label")));
}

std::string failures_text(const Ted& ted, const std::vector<Failure>& failures) {
  std::string text;
  for (const Failure failure : failures)
    text += (text.empty() ? "" : " and ") + describe_failure(ted, failure);
  return text;
}

void print_trial(std::ostream& out, const Plan& plan, const lab::FailureTrial& trial) {
  const Ted& ted = *plan.ted;
  const auto count = [&](auto test) { return grouped(std::ranges::count_if(trial.hit, test)); };
  print_heading(out, "Failure of " + failures_text(ted, trial.failures));
  TextTable table("lr");
  table.add({"LSPs hit", grouped(trial.hit.size())});
  table.add({"Protected against it", count(std::mem_fn(&lab::HitLsp::is_protected))});
  table.add({"Delivered at once", count([](const lab::HitLsp& lsp) { return lsp.at_once.delivered; })});
  table.add({"Delivered once stale state has expired",
             count([](const lab::HitLsp& lsp) { return lsp.later.delivered; })});
  table.add({"Refresh messages in a period, before", fmt::format("{:.0f}", trial.refreshes_before)});
  table.add({"Refresh messages in a period, after", fmt::format("{:.0f}", trial.refreshes_after)});
  table.print(out);
  std::vector<lab::HitLsp> worst_first = trial.hit;
  std::ranges::stable_sort(worst_first, {}, [](const lab::HitLsp& lsp) {
    return std::pair(lsp.later.delivered, !lsp.is_protected);
  });
  print_some(out, worst_first, [&](const lab::HitLsp& lsp) {
    const std::string& name = plan.lsps[lsp.lsp]->request->name;
    if (lsp.later.delivered) return fmt::format("{}: {}", name, route_text(ted, lsp.later.route));
    return fmt::format("{}: lost{}", name,
                       lsp.is_protected ? ", though it was protected" : "; no backup covers this failure");
  });
}

void print_sweep(std::ostream& out, const Plan& plan, const lab::FailureSweep& sweep) {
  print_heading(out, "Every single failure");
  print_paragraph(out, fmt::format("{} hit an LSP {}. It was protected {}, and its packet was delivered {}.",
                                   counted(sweep.failures, "failure"), counted(sweep.hits, "time"),
                                   counted(sweep.protected_hits, "time"), counted(sweep.delivered, "time")));
  print_some(out, sweep.broken_promises, [&](const auto& broken) {
    return fmt::format("{} is lost when {} fails, though it was protected",
                       plan.lsps[broken.second]->request->name, describe_failure(*plan.ted, broken.first));
  });
}

}  // namespace

void print_lab_report(std::ostream& out, const LabResults& results, const std::string& input_name) {
  const Plan& plan = results.signalled;
  out << printable(fmt::format("{}: {}, {}, {}", input_name, counted(plan.ted->node_count(), "router"),
                               counted(plan.ted->link_count(), "link"), counted(plan.lsps.size(), "LSP")))
      << '\n';
  print_signalled(out, results);
  print_counters(out, results);
  if (results.trial) print_trial(out, plan, *results.trial);
  if (results.sweep) print_sweep(out, plan, *results.sweep);
}

std::vector<Deviation> deviations_of(const LabResults& results) {
  std::vector<Deviation> found;
  for (std::size_t i = 0; i < results.signalled.lsps.size(); ++i) {
    const LspPlan& planned = *results.intended.lsps[i];
    const LspPlan& signalled = *results.signalled.lsps[i];
    if (planned.path != signalled.path) {
      found.push_back({&planned, &signalled});
      continue;
    }
    for (std::size_t hop = 0; hop < signalled.backups.size(); ++hop) {
      if (planned.backups[hop].route != signalled.backups[hop].route)
        found.push_back({&planned, &signalled, hop});
    }
  }
  return found;
}

}  // namespace byway
