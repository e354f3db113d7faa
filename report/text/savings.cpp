// What the plan's backups cost, beside what routers would choose by themselves.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <ostream>

#include "report/text/plan_report.hpp"
#include "report/text/progress_bar.hpp"
#include "report/text/terminal.hpp"
#include "solver/analysis/comparison.hpp"
#include "solver/analysis/stretch.hpp"

namespace byway {
namespace {

std::string strategy_label(Strategy strategy) {
  if (strategy == Strategy::joint) return "joint: all planned together";
  return strategy == Strategy::brro ? "brro:  routers, knowing those downstream"
                                    : "local: routers, each on its own";
}

std::string difference_text(double theirs, double ours) {
  if (theirs == ours || ours == 0) return theirs == ours ? "same" : "";
  if (theirs >= 2 * ours) return fmt::format("{:.1f} times", theirs / ours);
  const double percent = 100 * (theirs - ours) / ours;
  return std::abs(percent) < 10 ? fmt::format("{:+.1f}%", percent) : fmt::format("{:+.0f}%", percent);
}

PlanSummary summary_with(Strategy strategy, const Plan& plan, std::span<const std::size_t> lsps,
                         PlanOptions options) {
  ProgressBar bar;
  options.progress = bar.callback(fmt::format("to compare, {}: ", name_of(strategy)));
  return summarise(replan(plan, lsps, strategy, std::move(options)));
}

void print_stretch(std::ostream& out, const Plan& plan, std::span<const std::size_t> lsps, bool is_sample,
                   const PlanOptions& options) {
  const StretchSurvey survey = survey_stretch(plan, lsps, options);
  if (!survey.worst) return;
  const LspPlan& lsp = *plan.lsps[survey.worst->lsp];
  const std::string scope = is_sample ? fmt::format(" in a sample of {}", counted(lsps.size(), "LSP")) : "";
  if (survey.worst->ratio == 1) {
    print_paragraph(out, fmt::format("Stretch{}: none; every backup is its PLR's shortest.", scope));
    return;
  }
  std::string text = fmt::format(
      "Stretch over each PLR's shortest backup{}: {:.2f} on average, {:.2f} at worst (LSP {} at {}).", scope,
      survey.mean, survey.worst->ratio, lsp.request->name,
      plan.ted->node(plan.ted->arc(lsp.path[survey.worst->hop]).tail).name);
  if (!options.max_stretch) {
    text += " --max-stretch bounds it.";
  } else if (survey.worst->ratio > *options.max_stretch) {
    text += " That is over --max-stretch, which yields to protection and to guaranteed bandwidth.";
  }
  print_paragraph(out, text);
}

std::string optimality_text(const Plan& plan, const PlanSummary& sum) {
  const bool by_links = plan.objective == Objective::links;
  const std::string best = by_links ? "the fewest links possible" : "the least metric possible";
  if (sum.optimal == sum.detour_lsps) return fmt::format("Proven optimal: every LSP has {}.", best);
  Cost bound = 0;
  for (const auto& lsp : plan.lsps) bound += lsp->lower_bound.value_or(0);
  const Cost gap = (by_links ? static_cast<Cost>(sum.detour_links) : sum.detour_metric) - bound;
  return fmt::format("Proven optimal for {} of {}; the total is within {} of {}.", grouped(sum.optimal),
                     counted(sum.detour_lsps, "LSP"),
                     percentage(static_cast<double>(gap), static_cast<double>(bound + gap)), best);
}

void print_spare(std::ostream& out, const Plan& plan, const PlanSummary& sum, const PlanSummary& other) {
  const bool is_joint = plan.strategy == Strategy::joint;
  const PlanSummary& local = is_joint ? other : sum;
  TextTable table("lrr");
  table.add({"", "Spare bandwidth"});
  const auto row = [&](const char* label, const PlanSummary& of) {
    table.add({label, total_bandwidth_text(of.spare_bandwidth),
               &of == &sum ? "this plan" : difference_text(of.spare_bandwidth, sum.spare_bandwidth)});
  };
  row("joint: all planned together", is_joint ? sum : other);
  row("local: routers' shortest, shared", local);
  table.add({"local, each reserving its size", total_bandwidth_text(local.unshared_bandwidth),
             difference_text(local.unshared_bandwidth, sum.spare_bandwidth)});
  table.print(out << '\n');
  out << '\n';
}

}  // namespace

std::size_t affordable_hops(const Plan& plan) {
  // A search costs more on a large network, so fewer are afforded.
  constexpr std::size_t kHopsTimesLinks = 50'000'000;
  constexpr std::size_t kFewestHops = 3'000;
  constexpr std::size_t kMostHops = 40'000;
  return std::clamp(kHopsTimesLinks / std::max<std::size_t>(plan.ted->link_count(), 1), kFewestHops,
                    kMostHops);
}

void print_detours(std::ostream& out, const Plan& plan, const PlanSummary& sum, const PlanOptions& options) {
  if (sum.detour_lsps == 0) return;
  const std::vector<std::size_t> sample = sample_lsps(plan, Method::detour, affordable_hops(plan));
  const bool is_sample = sample.size() < sum.detour_lsps;
  PlanOptions detours_only = options;
  detours_only.protect_all.reset();
  const PlanSummary ours = summarise(excerpt(plan, sample));
  std::vector<std::pair<Strategy, PlanSummary>> rows{{plan.strategy, ours}};
  for (const Strategy other : {Strategy::joint, Strategy::brro, Strategy::local}) {
    if (other != plan.strategy) rows.emplace_back(other, summary_with(other, plan, sample, detours_only));
  }

  const bool by_links = plan.objective == Objective::links;
  const bool is_short =
      std::ranges::any_of(rows, [](const auto& row) { return row.second.not_guaranteed > 0; });
  const auto cost = [&](const PlanSummary& of) {
    return by_links ? of.detour_links : static_cast<std::uint64_t>(of.detour_metric);
  };
  TextTable table("lrrr");
  table.add({"", by_links ? "Links" : "Metric", "", is_short ? "Hops without bandwidth" : ""});
  for (const auto& [strategy, theirs] : rows) {
    table.add({strategy_label(strategy), grouped(cost(theirs)),
               strategy == plan.strategy
                   ? "this plan"
                   : difference_text(static_cast<double>(cost(theirs)), static_cast<double>(cost(ours))),
               is_short ? grouped(theirs.not_guaranteed) : ""});
  }
  print_heading(out << '\n', "Detours");
  if (is_sample) {
    print_paragraph(out, fmt::format("They use {} in all. The comparison is on a sample, {} of the {}.",
                                     counted(sum.detour_links, "link"), grouped(sample.size()),
                                     counted(sum.detour_lsps, "LSP")));
    out << '\n';
  }
  table.print(out);
  out << '\n';
  if (plan.strategy == Strategy::joint) print_paragraph(out, optimality_text(plan, sum));
  print_stretch(out, plan, sample, is_sample, options);
}

void print_bypasses(std::ostream& out, const Plan& plan, const PlanSummary& sum, const Plan& other,
                    const PlanOptions& options) {
  if (plan.bypasses.empty()) return;
  const auto nnhop =
      static_cast<std::size_t>(std::ranges::count(plan.bypasses, Protects::node, &Bypass::protects));
  const auto guaranteed =
      static_cast<std::size_t>(std::ranges::count(plan.bypasses, true, &Bypass::bandwidth_guaranteed));
  print_heading(out << '\n', "Bypasses");
  print_paragraph(out, fmt::format("{}: {} round a node (NNHOP) and {} round a link (NHOP). {}",
                                   counted(plan.bypasses.size(), "tunnel"), grouped(nnhop),
                                   grouped(plan.bypasses.size() - nnhop),
                                   guaranteed == plan.bypasses.size()
                                       ? "Each has its bandwidth guaranteed."
                                       : fmt::format("Without guaranteed bandwidth: {}.",
                                                     grouped(plan.bypasses.size() - guaranteed))));
  if (plan.bypass_objective != Objective::headroom) print_spare(out, plan, sum, summarise(other));
  const std::vector<std::size_t> sample = sample_lsps(plan, Method::bypass, affordable_hops(plan));
  if (!sample.empty()) print_stretch(out, plan, sample, sample.size() < sum.bypass_lsps, options);
}

}  // namespace byway
