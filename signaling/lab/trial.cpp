#include "signaling/lab/trial.hpp"

#include <map>

#include "solver/analysis/failure_names.hpp"
#include "solver/analysis/failures.hpp"

namespace byway::lab {
namespace {

/// Refreshes are jittered, so their rate is taken over several periods.
constexpr int kMeasuredPeriods = 8;

/// The LSPs that the failures hit, and whether each should survive.
std::map<std::size_t, bool> expected_fates(const FailureAnalysis& analysis,
                                           std::span<const Failure> failures) {
  const Impact impact = analysis.examine(failures);
  std::map<std::size_t, bool> survives;
  for (const RepairedLsp& repaired : impact.repaired) survives[repaired.lsp] = true;
  for (const LostLsp& lost : impact.lost) survives[lost.lsp] = false;
  return survives;
}

Walk send_packet(const Lab& lab, const LspPlan& lsp, std::span<const Failure> what_if = {}) {
  return lab.walk(lab.ted()->arc(lsp.path.front()).tail, lsp.request->name, what_if);
}

double measure_refreshes(Lab& lab) {
  const std::uint64_t before = lab.counters().refreshes;
  lab.run_for(kMeasuredPeriods * lab.options().config.refresh);
  return static_cast<double>(lab.counters().refreshes - before) / kMeasuredPeriods;
}

}  // namespace

FailureTrial try_failure(Lab& lab, const Plan& signalled, const std::vector<Failure>& failures) {
  FailureTrial trial{.failures = failures, .refreshes_before = measure_refreshes(lab)};
  for (const Failure failure : failures) lab.fail(failure);
  std::vector<Walk> at_once;
  at_once.reserve(signalled.lsps.size());
  for (const auto& lsp : signalled.lsps)
    at_once.push_back(lsp->path.empty() ? Walk{} : send_packet(lab, *lsp));
  lab.settle();
  trial.refreshes_after = measure_refreshes(lab);
  trial.counters = lab.counters();

  const auto fates = expected_fates(FailureAnalysis(signalled), failures);
  for (std::size_t i = 0; i < signalled.lsps.size(); ++i) {
    if (signalled.lsps[i]->path.empty()) continue;
    const auto fate = fates.find(i);
    HitLsp lsp{i, fate == fates.end() || fate->second, std::move(at_once[i]),
               send_packet(lab, *signalled.lsps[i])};
    if (fate != fates.end() || !lsp.at_once.delivered || !lsp.later.delivered)
      trial.hit.push_back(std::move(lsp));
  }
  return trial;
}

FailureSweep sweep_failures(const Lab& lab, const Plan& signalled) {
  const FailureAnalysis analysis(signalled);
  FailureSweep sweep;
  for (const Failure failure : single_failures(*signalled.ted)) {
    ++sweep.failures;
    for (const auto& [lsp, survives] : expected_fates(analysis, {&failure, 1})) {
      const bool delivered = send_packet(lab, *signalled.lsps[lsp], {&failure, 1}).delivered;
      ++sweep.hits;
      sweep.protected_hits += survives;
      sweep.delivered += delivered;
      if (survives && !delivered) sweep.broken_promises.emplace_back(failure, lsp);
    }
  }
  return sweep;
}

}  // namespace byway::lab
