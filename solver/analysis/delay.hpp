#pragma once

// The milliseconds that repairs add.

#include "solver/plan.hpp"

namespace byway {

/// What the backup at `hop` adds to the LSP's delay, in ms; negative if it is quicker than what it replaces.
/// Absent if there is no backup, or one of the links has no delay.
std::optional<double> added_delay(const Ted& ted, const LspPlan& lsp, std::size_t hop);
/// Whether that figure, where there is one, rests on a delay that was estimated from coordinates.
bool is_delay_estimated(const Ted& ted, const LspPlan& lsp, std::size_t hop);

struct DelaySurvey {
  /// In ms, over the backups whose delay is known. The mean is weighted by the LSPs' bandwidths, if they have
  /// any.
  double worst = 0;
  double mean = 0;
  /// Of the worst: the position of its LSP in the plan, and of its PLR on the path.
  std::size_t lsp = 0;
  std::size_t hop = 0;
  /// Backups that are left out because one of their links has no delay.
  std::size_t unknown = 0;
  /// Some delay in it was estimated from coordinates.
  bool estimated = false;
};

/// Absent if no backup's delay is known.
std::optional<DelaySurvey> survey_delay(const Plan& plan);

}  // namespace byway
