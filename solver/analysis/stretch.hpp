#pragma once

#include <map>
#include <tuple>

#include "solver/hop_rules.hpp"
#include "solver/options.hpp"

namespace byway {

/// A backup, by the position of its LSP in the plan and of its PLR on the path, with its stretch.
struct Stretch {
  double ratio = 1;
  std::size_t lsp = 0;
  std::size_t hop = 0;
};

/// Measures backups: the metric from PLR to egress through one, over that through the PLR's shortest backup
/// of the same level. Each costs a search. Use one meter for each thread.
class StretchMeter {
 public:
  explicit StretchMeter(const Plan& plan) : ted_(*plan.ted), finder_(ted_) {}

  /// The PLR must have a backup.
  double measure(const LspPlan& lsp, std::size_t hop);

 private:
  const Ted& ted_;
  LevelFinder finder_;
  /// The LSPs on one bypass mostly ask the same, and then share a search.
  std::map<std::tuple<BypassId, Level, Affinities, std::uint8_t>, Cost> shortest_bypass_;
};

/// For the LSPs at these positions, each backup's stretch; 1 where there is no backup. Uses the options'
/// threads and progress.
std::vector<std::vector<double>> measure_stretches(const Plan& plan, std::span<const std::size_t> lsps,
                                                   const PlanOptions& options);

struct StretchSurvey {
  std::optional<Stretch> worst;
  double mean = 1;
};

/// Over the backups of the LSPs at these positions.
StretchSurvey survey_stretch(const Plan& plan, std::span<const std::size_t> lsps,
                             const PlanOptions& options = {});

}  // namespace byway
