#pragma once

#include <iosfwd>

#include "solver/analysis/failures.hpp"

namespace byway {

/// Failures, worst first, each beside what it does when routers choose their backups themselves.
struct FailureSurvey {
  const Plan& plan;
  std::vector<FailureOutcome> outcomes;
  /// One for each outcome.
  std::vector<FailureTotals> local;
  /// The fullest link while nothing has failed, in this plan and in local.
  std::optional<LinkLoad> normal;
  std::optional<LinkLoad> local_normal;
};

/// These list the first `rows` failures; totals are of all.
void print_survey(std::ostream& out, const FailureSurvey& survey, std::size_t rows,
                  const std::string& input_name);
void write_survey_json(std::ostream& out, const FailureSurvey& survey, std::size_t rows);
void write_survey_csv(std::ostream& out, const FailureSurvey& survey, std::size_t rows);

void print_impact(std::ostream& out, const Plan& plan, std::span<const Failure> failures,
                  const Impact& impact, const FailureTotals& local);

/// Over a whole survey.
struct SurveyTotals {
  /// Numbers of failures.
  std::size_t losing = 0;
  std::size_t overloading = 0;
  /// Above a link's capacity, not just its reservable bandwidth.
  std::size_t congesting = 0;
  std::optional<LinkLoad> fullest;
  std::optional<double> worst_stretch;
  std::optional<RepairDelay> worst_added_delay;

  void add(const FailureTotals& totals);
};

/// This plan's, and local's.
std::pair<SurveyTotals, SurveyTotals> totals_of(const FailureSurvey& survey);

}  // namespace byway
