// The report's lead: what single failures do to the traffic, beside what they do when routers choose alone.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <ostream>

#include "report/text/peak_text.hpp"
#include "report/text/plan_report.hpp"
#include "report/text/terminal.hpp"
#include "solver/analysis/comparison.hpp"

namespace byway {
namespace {

std::string growth_text(std::optional<double> factor) {
  if (!factor) return "";
  return *factor < 1 ? "none" : fmt::format("{:.0f}%", std::floor(100 * (*factor - 1) + 1e-9));
}

void print_figures(std::ostream& out, const Plan& plan, const Resilience& ours, const Resilience& theirs) {
  TextTable table("lrr");
  const auto row = [&](const std::string& label, const auto& cell) {
    table.add({label, cell(ours), cell(theirs)});
  };
  table.add({"", "This plan", plan.strategy == Strategy::joint ? "Routers alone" : "Planned jointly"});
  if (ours.peak) {
    row("Fullest link, in the worst failure",
        [](const Resilience& of) { return utilisation_text(of.utilisation()); });
    row("Failures that congest a link",
        [](const Resilience& of) { return grouped(of.peak->congesting_failures); });
    if (plan.ceiling != 1) {
      row(fmt::format("Failures that take a link above {:g}%", 100 * plan.ceiling),
          [](const Resilience& of) { return grouped(of.peak->failures_above_ceiling); });
    }
  }
  row("Failures that lose LSPs", [](const Resilience& of) { return grouped(of.losing_failures); });
  if (ours.unrouted + theirs.unrouted > 0)
    row("LSPs without a route", [](const Resilience& of) { return grouped(of.unrouted); });
  if (ours.utilisation() > 0) {
    row("Traffic growth before congestion",
        [&](const Resilience& of) { return growth_text(growth_until(plan, of, 1)); });
  }
  if (ours.delay) {
    for (const auto figure : {&DelaySurvey::mean, &DelaySurvey::worst}) {
      row(figure == &DelaySurvey::mean ? "Delay that a repair adds, mean" : "Delay that a repair adds, worst",
          [&](const Resilience& of) {
            return of.delay ? delay_text((*of.delay).*figure, of.delay->estimated) : "";
          });
    }
  }
  table.print(out);
}

void print_delay_notes(std::ostream& out, const Resilience& ours, const Resilience& theirs) {
  if (!ours.delay) return;
  if (ours.delay->estimated || (theirs.delay && theirs.delay->estimated)) print_paragraph(out, kEstimateNote);
  if (ours.delay->unknown > 0) {
    print_paragraph(out, fmt::format("Added delay leaves out {} over links of unknown delay.",
                                     counted(ours.delay->unknown, "backup")));
  }
}

void print_moves(std::ostream& out, const Plan& plan, const Plan& other) {
  const PrimaryMoves moves = compare_primaries(plan, other);
  if (moves.moved == 0) return print_paragraph(out, "No primary leaves the path that routers would choose.");
  print_paragraph(out, fmt::format("Primaries moved off the paths that routers would choose: {} of {}. Their "
                                   "metric changes by {:+.1f}%, and that of all primaries by {:+.1f}%.",
                                   grouped(moves.moved), grouped(plan.lsps.size()),
                                   100 * (moves.moved_metric_ratio - 1), 100 * (moves.metric_ratio - 1)));
}

/// The option that may still lower the peak, if there is one.
std::string_view next_step(const Plan& plan, const PlanOptions& options) {
  if (plan.strategy != Strategy::joint) return "";
  if (!uses_bypasses(plan)) return "Detours are not placed for headroom; --method bypass plans for it.";
  if (plan.bypass_objective != Objective::headroom)
    return "These bypasses are not placed for headroom; --objective headroom plans for it.";
  const bool may_move = std::ranges::any_of(plan.lsps, [](const auto& lsp) {
    return lsp->method == Method::bypass && !lsp->path.empty() && !lsp->request->path.pinned();
  });
  return may_move && !options.move_primaries
             ? "Before you buy capacity, try --move-primaries: it also moves the LSPs that are not pinned."
             : "";
}

}  // namespace

void print_resilience(std::ostream& out, const Plan& plan, const Plan& other, const PlanOptions& options) {
  const Resilience ours = assess_resilience(plan, !plan.bypasses.empty());
  if (!ours.peak && !ours.delay) return;
  const Resilience theirs = assess_resilience(other, false);
  const std::size_t matrices = plan.traffic ? plan.traffic->size() : 0;
  print_heading(
      out << '\n',
      fmt::format("Through {}{}{}", counted(ours.failures, "single failure"),
                  matrices > 1 ? fmt::format(", in {} traffic matrices", grouped(matrices)) : "",
                  plan.growth > 0 ? fmt::format(", with {:g}% more traffic", 100 * plan.growth) : ""));
  print_figures(out, plan, ours, theirs);
  print_delay_notes(out, ours, theirs);
  if (ours.utilisation() == 0) return;
  print_paragraph(out << '\n', explain_peak(plan, ours));
  if (moves_primaries(plan, options)) print_moves(out, plan, other);
  const std::string_view advice = next_step(plan, options);
  if (ours.peak->failures_above_ceiling > 0 && !advice.empty()) print_paragraph(out, advice);
}

}  // namespace byway
