#include "solver/analysis/stretch.hpp"

#include <algorithm>

#include "solver/per_worker.hpp"
#include "solver/stage.hpp"

namespace byway {

double StretchMeter::measure(const LspPlan& lsp, std::size_t hop) {
  const Backup& backup = lsp.backups[hop];
  const Protection& wish = lsp.request->protection;
  const Hop place{ted_, lsp.path, hop, wish, lsp.method};
  const Level level{place.asked().node && backup.protects == Protects::node,
                    place.asked().srlg && backup.srlg_disjoint};
  const Cost actual = ted_.metric_of(repaired_route(ted_, lsp, hop));
  const auto search = [&] { return finder_.shortest_repair(place, level).value_or(actual); };

  Cost shortest = 0;
  if (backup.bypass) {
    const Cost after_merge = actual - ted_.metric_of(backup.route);
    const auto [known, is_new] =
        shortest_bypass_.try_emplace({*backup.bypass, level, wish.affinities, wish.hop_limit});
    if (is_new) known->second = search() - after_merge;
    shortest = known->second + after_merge;
  } else {
    shortest = search();
  }
  return actual <= shortest ? 1
                            : static_cast<double>(actual) / static_cast<double>(std::max<Cost>(shortest, 1));
}

std::vector<std::vector<double>> measure_stretches(const Plan& plan, std::span<const std::size_t> lsps,
                                                   const PlanOptions& options) {
  // A meter's searches are guided by distances to the egress, which it keeps from one LSP to the next.
  std::map<NodeId, std::vector<std::size_t>> by_egress;
  std::vector<std::vector<double>> ratios(lsps.size());
  for (std::size_t i = 0; i < lsps.size(); ++i) {
    const LspPlan& lsp = *plan.lsps[lsps[i]];
    ratios[i].assign(lsp.backups.size(), 1);
    if (!lsp.backups.empty()) by_egress[plan.ted->arc(lsp.path.back()).head].push_back(i);
  }
  std::vector<std::vector<std::size_t>> batches;
  batches.reserve(by_egress.size());
  for (auto& [egress, batch] : by_egress) batches.push_back(std::move(batch));

  Workers workers(options.threads);
  PerWorker<StretchMeter> meters(plan, workers);
  Stage stage(options, "stretch", batches.size());
  workers.for_each(batches.size(), [&](std::size_t batch, std::size_t worker) {
    for (const std::size_t i : batches[batch]) {
      const LspPlan& lsp = *plan.lsps[lsps[i]];
      for (std::size_t hop = 0; hop < lsp.backups.size(); ++hop) {
        if (!lsp.backups[hop].route.empty()) ratios[i][hop] = meters[worker].measure(lsp, hop);
      }
    }
    stage.advance();
  });
  return ratios;
}

StretchSurvey survey_stretch(const Plan& plan, std::span<const std::size_t> lsps,
                             const PlanOptions& options) {
  const auto ratios = measure_stretches(plan, lsps, options);
  StretchSurvey survey;
  double sum = 0;
  double count = 0;
  for (std::size_t i = 0; i < lsps.size(); ++i) {
    for (std::size_t hop = 0; hop < ratios[i].size(); ++hop) {
      if (plan.lsps[lsps[i]]->backups[hop].route.empty()) continue;
      if (!survey.worst || ratios[i][hop] > survey.worst->ratio)
        survey.worst = {ratios[i][hop], lsps[i], hop};
      sum += ratios[i][hop];
      ++count;
    }
  }
  if (count > 0) survey.mean = sum / count;
  return survey;
}

}  // namespace byway
