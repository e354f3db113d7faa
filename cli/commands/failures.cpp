#include "cli/commands/commands.hpp"
#include "report/failure_survey.hpp"

#include <algorithm>
#include <iostream>

#include "cli/named_failures.hpp"
#include "cli/planning.hpp"
#include "report/json/failure_json.hpp"
#include "report/text/progress_bar.hpp"
#include "report/text/terminal.hpp"
#include "solver/analysis/comparison.hpp"
#include "solver/analysis/requirements.hpp"

namespace byway::cli {
namespace {

class FailuresCommand : public Command {
  void define(Options& options) override {
    planning_.define(options);
    options.flag("--csv", csv_, "Write CSV in place of the report").excludes("--json");
    options.value("--top", "N", top_, "List only the N worst failures");
    options
        .value("--fail", "KIND:NAME", failed_,
               "In detail, what happens when link:NAME, node:NAME, srlg:N or member:LINK (one of a bundle) "
               "fails. Repeat it for several at once")
        .excludes("--csv")
        .excludes("--top")
        .excludes("--require");
    options.value("--require", "WHAT", required_,
                  "Exit 1 if a link's failure (or also a node's or an SRLG's) loses an LSP, or if bandwidth "
                  "is not guaranteed. May be repeated");
    options.example("byway failures backbone --method bypass --top 10");
    options.example("byway failures network.json --require node --require bandwidth --csv > failures.csv");
    options.example("byway failures backbone --fail node:Paris --fail srlg:101");
  }

  Exit run() override {
    Scenario scenario = planning_.load();
    const std::vector<Failure> chosen = named_failures(scenario.network, failed_);
    const Plan plan = planning_.plan(std::move(scenario));
    if (!chosen.empty()) return examine(plan, chosen);
    const FailureSurvey survey = survey_of(plan);
    const std::size_t rows = std::min(top_, survey.outcomes.size());
    if (planning_.json) {
      write_survey_json(std::cout, survey, rows);
    } else if (csv_) {
      write_survey_csv(std::cout, survey, rows);
    } else {
      print_survey(std::cout, survey, rows, planning_.input_name());
    }
    Exit status = Exit::ok;
    for (const Requirement requirement : required_) {
      for (const std::string& breach :
           breaches_of(requirement, plan, survey.outcomes, planning_.solver.protect_all.has_value())) {
        std::cerr << "--require " << name_of(requirement) << " is not met: " << printable(breach) << '\n';
        status = Exit::unmet;
      }
    }
    return status;
  }

  PlanOptions options_with(Progress progress) const {
    PlanOptions options = planning_.solver;
    options.progress = std::move(progress);
    return options;
  }

  FailureSurvey survey_of(const Plan& plan) const {
    ProgressBar bar;
    const std::vector<Failure> failures = single_failures(*plan.ted);
    const FailureAnalysis analysis(plan);
    FailureSurvey survey{plan, analysis.survey(failures, options_with(bar.callback()))};
    survey.normal = analysis.examine({}).totals.fullest;
    std::ranges::sort(survey.outcomes, [](const FailureOutcome& first, const FailureOutcome& second) {
      return is_worse(first.totals, second.totals) ||
             (!is_worse(second.totals, first.totals) && first.failure < second.failure);
    });

    std::vector<Failure> worst_first(failures.size());
    std::ranges::transform(survey.outcomes, worst_first.begin(), &FailureOutcome::failure);
    const PlanOptions options = options_with(bar.callback("to compare, local: "));
    const Plan local = replan_network(plan, Strategy::local, options);
    const FailureAnalysis local_analysis(local);
    survey.local_normal = local_analysis.examine({}).totals.fullest;
    for (const FailureOutcome& outcome : local_analysis.survey(worst_first, options))
      survey.local.push_back(outcome.totals);
    return survey;
  }

  Exit examine(const Plan& plan, std::span<const Failure> failures) const {
    ProgressBar bar;
    const Plan local =
        replan_network(plan, Strategy::local, options_with(bar.callback("to compare, local: ")));
    bar.clear();
    const Impact impact = FailureAnalysis(plan).examine(failures);
    const FailureTotals local_totals = FailureAnalysis(local).examine(failures).totals;
    if (planning_.json) {
      write_impact_json(std::cout, plan, failures, impact, &local_totals);
    } else {
      print_impact(std::cout, plan, failures, impact, local_totals);
    }
    return Exit::ok;
  }

  Planning planning_;
  bool csv_ = false;
  std::size_t top_ = SIZE_MAX;
  std::vector<std::string> failed_;
  std::vector<Requirement> required_;
};

}  // namespace

std::unique_ptr<Command> failures_command() {
  return std::make_unique<FailuresCommand>();
}

}  // namespace byway::cli
