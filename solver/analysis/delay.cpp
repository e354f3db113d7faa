#include "solver/analysis/delay.hpp"

#include <algorithm>

namespace byway {
namespace {

struct AddedDelay {
  std::int64_t microseconds = 0;
  DelaySource weakest = DelaySource::given;
};

AddedDelay measure_delay(const Ted& ted, const LspPlan& lsp, std::size_t hop) {
  AddedDelay added;
  const auto count = [&](ArcId arc, std::int64_t sign) {
    added = {added.microseconds + sign * ted.delay(arc).microseconds,
             std::min(added.weakest, ted.delay(arc).source)};
  };
  const Route& backup = lsp.backups[hop].route;
  for (const ArcId arc : backup) count(arc, 1);
  for (; hop < lsp.path.size() && ted.arc(lsp.path[hop]).tail != ted.arc(backup.back()).head; ++hop)
    count(lsp.path[hop], -1);
  return added;
}

}  // namespace

std::optional<double> added_delay(const Ted& ted, const LspPlan& lsp, std::size_t hop) {
  if (hop >= lsp.backups.size() || lsp.backups[hop].route.empty()) return std::nullopt;
  const AddedDelay added = measure_delay(ted, lsp, hop);
  if (added.weakest == DelaySource::unknown) return std::nullopt;
  return static_cast<double>(added.microseconds) / 1000;
}

bool is_delay_estimated(const Ted& ted, const LspPlan& lsp, std::size_t hop) {
  return measure_delay(ted, lsp, hop).weakest == DelaySource::estimated;
}

std::optional<DelaySurvey> survey_delay(const Plan& plan) {
  DelaySurvey survey;
  double weights = 0;
  for (std::size_t position = 0; position < plan.lsps.size(); ++position) {
    const LspPlan& lsp = *plan.lsps[position];
    const auto weight = static_cast<double>(std::max<Bandwidth>(lsp.request->bandwidth, 1));
    for (std::size_t hop = 0; hop < lsp.backups.size(); ++hop) {
      if (lsp.backups[hop].route.empty()) continue;
      const AddedDelay added = measure_delay(*plan.ted, lsp, hop);
      if (added.weakest == DelaySource::unknown) {
        ++survey.unknown;
        continue;
      }
      const double milliseconds = static_cast<double>(added.microseconds) / 1000;
      if (weights == 0 || milliseconds > survey.worst)
        std::tie(survey.worst, survey.lsp, survey.hop) = std::tuple(milliseconds, position, hop);
      survey.estimated |= added.weakest == DelaySource::estimated;
      survey.mean += weight * milliseconds;
      weights += weight;
    }
  }
  if (weights == 0) return std::nullopt;
  survey.mean /= weights;
  return survey;
}

}  // namespace byway
