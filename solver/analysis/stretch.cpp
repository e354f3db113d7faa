#include "solver/analysis/stretch.hpp"

#include <algorithm>

#include "solver/parallel.hpp"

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

StretchSurvey survey_stretch(const Plan& plan, std::span<const std::size_t> lsps, unsigned threads) {
  Workers workers(threads);
  std::vector<std::optional<StretchMeter>> meters(workers.size());
  std::vector<std::vector<Stretch>> measured(lsps.size());
  workers.for_each(lsps.size(), [&](std::size_t item, std::size_t worker) {
    if (!meters[worker]) meters[worker].emplace(plan);
    const LspPlan& lsp = *plan.lsps[lsps[item]];
    for (std::size_t hop = 0; hop < lsp.backups.size(); ++hop) {
      if (!lsp.backups[hop].route.empty()) {
        measured[item].push_back({meters[worker]->measure(lsp, hop), lsps[item], hop});
      }
    }
  });

  StretchSurvey survey;
  double sum = 0;
  double count = 0;
  for (const auto& of_lsp : measured) {
    for (const Stretch& stretch : of_lsp) {
      if (!survey.worst || stretch.ratio > survey.worst->ratio) survey.worst = stretch;
      sum += stretch.ratio;
      ++count;
    }
  }
  if (count > 0) survey.mean = sum / count;
  return survey;
}

}  // namespace byway
