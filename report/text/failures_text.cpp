#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <ostream>

#include "report/failure_survey.hpp"
#include "report/text/peak_text.hpp"
#include "report/text/plan_report.hpp"
#include "report/text/terminal.hpp"

namespace byway {
namespace {

std::string fullness_text(const std::optional<LinkLoad>& load) {
  if (!load) return "";
  return load->rate() == kUnlimited ? format_bandwidth(load->load) : utilisation_text(load->utilisation());
}

std::string repair_delay_text(const std::optional<RepairDelay>& delay) {
  return delay ? delay_text(delay->milliseconds, delay->estimated) : "";
}

/// What qualifies the totals of this plan and of local.
template <typename Totals>
void print_caveats(std::ostream& out, const Plan& plan, const Totals& ours, const Totals& local) {
  const auto is_estimate = [](const Totals& of) {
    return of.worst_added_delay && of.worst_added_delay->estimated;
  };
  if (is_estimate(ours) || is_estimate(local)) print_paragraph(out, kEstimateNote);
  if (const std::size_t unrouted = summarise(plan).unrouted; unrouted > 0)
    print_paragraph(out, fmt::format("Down already, and in none of these figures: {} without a route.",
                                     counted(unrouted, "LSP")));
}

std::string stretch_text(const std::optional<Stretch>& stretch) {
  return stretch ? fmt::format("{:.2f}", stretch->ratio) : "";
}

/// One line for each reason, with the first few names.
std::vector<std::string> loss_lines(const Plan& plan, std::span<const LostLsp> losses,
                                    std::size_t most_names) {
  std::map<std::string, std::vector<std::string_view>> by_reason;
  for (const LostLsp& lost : losses) {
    if (lost.loss != Loss::endpoint)
      by_reason[explain_loss(plan, lost)].emplace_back(plan.lsps[lost.lsp]->request->name);
  }
  std::vector<std::string> lines;
  for (const auto& [reason, lsps] : by_reason) {
    const std::size_t shown = std::min(lsps.size(), most_names);
    lines.push_back(fmt::format("{}{}: {}", fmt::join(std::span(lsps).first(shown), ", "),
                                shown < lsps.size() ? fmt::format(" and {} more", lsps.size() - shown) : "",
                                reason));
  }
  return lines;
}

void print_overview(std::ostream& out, const FailureSurvey& survey) {
  const auto [ours, local] = totals_of(survey);
  const auto ratio = [](const SurveyTotals& of) {
    return of.worst_stretch ? fmt::format("{:.2f}", *of.worst_stretch) : "";
  };
  TextTable table("lrr");
  table.add({"", "This plan", "local"});
  table.add({"Failures that lose LSPs", grouped(ours.losing), grouped(local.losing)});
  table.add({"Failures that overload a link", grouped(ours.overloading), grouped(local.overloading)});
  if (ours.congesting != ours.overloading || local.congesting != local.overloading)
    table.add({"Of those, beyond its capacity", grouped(ours.congesting), grouped(local.congesting)});
  table.add({"Fullest link", fullness_text(ours.fullest), fullness_text(local.fullest)});
  if (ours.worst_stretch) table.add({"Worst stretch", ratio(ours), ratio(local)});
  if (ours.worst_added_delay) {
    table.add({"Worst added delay", repair_delay_text(ours.worst_added_delay),
               repair_delay_text(local.worst_added_delay)});
  }
  table.print(out << '\n');
  print_paragraph(out << '\n',
                  "local: each router takes its own shortest backup. LSPs that begin or end at a failed node "
                  "are not counted as lost.");
  print_caveats(out, survey.plan, ours, local);
}

void print_loads(std::ostream& out, const Ted& ted, std::vector<LinkLoad> loads) {
  constexpr std::size_t kShown = 10;
  if (loads.empty()) return;
  std::ranges::sort(
      loads, {}, [](const LinkLoad& load) { return std::tuple(-load.utilisation(), -load.load, load.arc); });
  TextTable table("lrrrl");
  for (const LinkLoad& load : std::span(loads).first(std::min(kShown, loads.size()))) {
    const bool is_limited = load.rate() != kUnlimited;
    const bool differs = load.bandwidth != load.rate() && load.bandwidth != kUnlimited;
    table.add({arc_text(ted, load.arc), format_bandwidth(load.load),
               is_limited ? "of " + format_bandwidth(load.rate()) : "", is_limited ? fullness_text(load) : "",
               differs ? format_bandwidth(load.bandwidth) + " reservable" : ""});
  }
  print_heading(out << '\n', loads.size() > kShown
                                 ? fmt::format("The fullest {} of the {} links whose load changes", kShown,
                                               grouped(loads.size()))
                                 : "Links whose load changes");
  table.print(out);
}

}  // namespace

void SurveyTotals::add(const FailureTotals& totals) {
  losing += totals.lost > 0;
  overloading += totals.overloaded_links > 0;
  congesting += totals.fullest && totals.fullest->utilisation() > 1;
  worst_added_delay = std::max(worst_added_delay, totals.worst_added_delay);
  const auto fullness = [](const LinkLoad& load) { return std::pair(load.utilisation(), load.load); };
  if (totals.fullest && (!fullest || fullness(*totals.fullest) > fullness(*fullest)))
    fullest = totals.fullest;
  if (totals.worst_stretch) worst_stretch = std::max(worst_stretch.value_or(1), totals.worst_stretch->ratio);
}

std::pair<SurveyTotals, SurveyTotals> totals_of(const FailureSurvey& survey) {
  std::pair<SurveyTotals, SurveyTotals> both;
  both.first.fullest = survey.normal;
  both.second.fullest = survey.local_normal;
  for (const FailureOutcome& outcome : survey.outcomes) both.first.add(outcome.totals);
  for (const FailureTotals& totals : survey.local) both.second.add(totals);
  return both;
}

void print_survey(std::ostream& out, const FailureSurvey& survey, std::size_t rows,
                  const std::string& input_name) {
  constexpr std::size_t kNamesShown = 3;
  const Ted& ted = *survey.plan.ted;
  const auto count = [&](Failure::Kind kind, std::string_view noun) {
    return counted(
        std::ranges::count(survey.outcomes, kind, [](const FailureOutcome& one) { return one.failure.kind; }),
        noun);
  };
  const bool has_bundles = std::ranges::any_of(ted.network().links, &Link::is_bundle);
  print_heading(
      out,
      fmt::format("{}: {} through {} ({}, {}, {}{})", input_name, counted(survey.plan.lsps.size(), "LSP"),
                  counted(survey.outcomes.size(), "single failure"), count(Failure::Kind::link, "link"),
                  count(Failure::Kind::node, "node"), count(Failure::Kind::srlg, "SRLG"),
                  has_bundles ? ", " + count(Failure::Kind::member, "bundle member") : ""));
  print_overview(out, survey);

  // Milliseconds say more than a ratio of metrics, and there is room for only one.
  const bool by_delay = totals_of(survey).first.worst_added_delay.has_value();
  const auto length_text = [&](const FailureTotals& of) {
    return by_delay ? repair_delay_text(of.worst_added_delay) : stretch_text(of.worst_stretch);
  };
  const char* length = by_delay ? "Adds" : "Stretch";
  TextTable table("lrrrlrlrrr");
  table.add(
      {"Failure", "Repaired", "Lost", "Fullest", "link", length, "| local:", "Lost", "Fullest", length});
  for (std::size_t i = 0; i < rows; ++i) {
    const FailureTotals& ours = survey.outcomes[i].totals;
    const FailureTotals& local = survey.local[i];
    table.add({describe_failure(ted, survey.outcomes[i].failure), grouped(ours.repaired), grouped(ours.lost),
               fullness_text(ours.fullest), ours.fullest ? arc_text(ted, ours.fullest->arc) : "",
               length_text(ours), "|", grouped(local.lost), fullness_text(local.fullest),
               length_text(local)});
    for (const std::string& line : loss_lines(survey.plan, survey.outcomes[i].lost, kNamesShown))
      table.add_note("lost " + line);
  }
  print_heading(out << '\n',
                rows < survey.outcomes.size() ? fmt::format("The worst {}", rows) : "Worst first");
  table.print(out);
  out << "\nAdd --fail link:NAME, node:NAME, srlg:N or member:LINK to see each LSP's fate under one "
         "failure.\n";
}

void print_impact(std::ostream& out, const Plan& plan, std::span<const Failure> failures,
                  const Impact& impact, const FailureTotals& local) {
  const Ted& ted = *plan.ted;
  const FailureTotals& ours = impact.totals;
  std::vector<std::string> names;
  for (const Failure failure : failures) names.push_back(describe_failure(ted, failure));
  print_heading(out, fmt::format("When {} fail{}", fmt::join(names, " and "), names.size() == 1 ? "s" : ""));
  TextTable totals("lrr");
  totals.add({"", "This plan", "local"});
  totals.add({"LSPs repaired", grouped(ours.repaired), grouped(local.repaired)});
  totals.add({"LSPs lost", grouped(ours.lost), grouped(local.lost)});
  if (ours.endpoint_lost > 0)
    totals.add({"LSPs that begin or end there", grouped(ours.endpoint_lost), grouped(local.endpoint_lost)});
  totals.add({"Overloaded links", grouped(ours.overloaded_links), grouped(local.overloaded_links)});
  totals.add({"Fullest link", fullness_text(ours.fullest), fullness_text(local.fullest)});
  if (ours.worst_stretch)
    totals.add({"Worst stretch", stretch_text(ours.worst_stretch), stretch_text(local.worst_stretch)});
  if (ours.worst_added_delay) {
    totals.add({"Worst added delay", repair_delay_text(ours.worst_added_delay),
                repair_delay_text(local.worst_added_delay)});
  }
  totals.print(out);
  print_caveats(out, plan, ours, local);

  if (ours.lost > 0) print_heading(out << '\n', "Lost");
  for (const std::string& line : loss_lines(plan, impact.lost, SIZE_MAX)) print_item(out, line);
  if (ours.repaired > 0) {
    TextTable table("llrrl");
    table.add({"LSP", "PLR", "Stretch", ours.worst_added_delay ? "Adds" : "", "Route"});
    for (const RepairedLsp& repair : impact.repaired) {
      const LspPlan& lsp = *plan.lsps[repair.lsp];
      table.add({lsp.request->name, ted.node(ted.arc(lsp.path[repair.hop]).tail).name,
                 fmt::format("{:.2f}", repair.stretch), repair_delay_text(repair.added_delay),
                 route_text(ted, repair.route) + (repair.bandwidth_guaranteed ? "" : " (not guaranteed)")});
    }
    print_heading(out << '\n', "Repaired");
    table.print(out);
  }
  print_loads(out, ted, impact.loads);
}

}  // namespace byway
