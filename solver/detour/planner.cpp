#include "solver/detour/planner.hpp"

#include <algorithm>

#include "solver/detour/lsp_solver.hpp"
#include "solver/per_worker.hpp"

namespace byway {
namespace {

/// How many LSPs are solved side by side against the same bandwidth. It is fixed, so that the plan does not
/// depend on the number of threads.
constexpr std::size_t kBatch = 256;

/// Greater is better, PLR by PLR.
auto quality(const Backup& backup) {
  return std::tuple(backup.protects, backup.reason_code == ReasonCode::none || backup.srlg_disjoint,
                    backup.bandwidth_guaranteed);
}

class DetourPlanner {
 public:
  DetourPlanner(const Ted& ted, const PlanOptions& options, const NetworkChange* change, Workers& workers,
                Ledger& ledger)
      : ted_(ted),
        options_(options),
        change_(change),
        workers_(workers),
        ledger_(ledger),
        solvers_(ted, workers),
        listed_(ted.arc_count()) {}

  void run(std::span<LspDraft> drafts) {
    std::vector<LspDraft*> lsps;
    for (LspDraft& draft : drafts) {
      if (draft->method == Method::detour && !draft->path.empty()) lsps.push_back(&draft);
    }
    const auto priority = [](const LspDraft* draft) { return draft->request().setup_priority; };
    if (!std::ranges::is_sorted(lsps, {}, priority)) std::ranges::stable_sort(lsps, {}, priority);
    if (change_ != nullptr && !change_->altered.empty()) {
      workers_.for_each(lsps.size(), [&](std::size_t item, std::size_t worker) {
        if (!solvers_[worker].still_stands(**lsps[item], *change_, options_)) lsps[item]->drop_backups();
      });
    }

    // Detours that stay hold their bandwidth first, so that they need not move for a newcomer.
    std::vector<LspDraft*> open;
    std::vector<LspDraft*> kept;
    for (LspDraft* draft : lsps) {
      const bool stays = !(*draft)->backups.empty() && try_hold(**draft);
      if (!stays) draft->drop_backups();
      (stays ? kept : open).push_back(draft);
    }
    solve_all(open);
    if (options_.reoptimise) reoptimise(kept);
  }

 private:
  const Route& guaranteed_arcs(const LspPlan& lsp) {
    listed_.clear();
    arcs_.clear();
    for (const Backup& backup : lsp.backups) {
      if (!backup.bandwidth_guaranteed) continue;
      for (const ArcId arc : backup.route) {
        // Rule 7: from a shared arc on, the rest is shared too.
        if (std::exchange(listed_[arc], true)) break;
        arcs_.push_back(arc);
      }
    }
    return arcs_;
  }

  bool try_hold(const LspPlan& lsp) {
    return ledger_.try_hold(guaranteed_arcs(lsp), lsp.request->backup_bandwidth());
  }
  void release(const LspPlan& lsp) { ledger_.release(guaranteed_arcs(lsp), lsp.request->backup_bandwidth()); }

  void solve_and_hold(LspPlan& lsp) {
    Route full;
    solvers_[0].solve(lsp, ledger_, full, options_);
    // Two arcs of one LAN may each have room and yet not both.
    while (!try_hold(lsp)) {
      Ledger trial = ledger_;
      for (const ArcId arc : guaranteed_arcs(lsp)) {
        if (!trial.try_hold({&arc, 1}, lsp.request->backup_bandwidth())) full.push_back(arc);
      }
      solvers_[0].solve(lsp, ledger_, full, options_);
    }
  }

  /// Bandwidth only dwindles, so a batch's result that still fits when its turn comes is still the best.
  void solve_all(std::span<LspDraft* const> lsps) {
    Stage stage(options_, "detours", lsps.size());
    const std::size_t size = ted_.has_bandwidth_limits() ? kBatch : lsps.size();
    for (std::size_t first = 0; first < lsps.size(); first += size) {
      const auto batch = lsps.subspan(first, std::min(size, lsps.size() - first));
      workers_.for_each(batch.size(), [&](std::size_t item, std::size_t worker) {
        solvers_[worker].solve(batch[item]->edit(), ledger_, {}, options_);
        stage.advance();
      });
      for (LspDraft* draft : batch) {
        if (!try_hold(**draft)) solve_and_hold(draft->edit());
      }
    }
  }

  bool is_improvement(const LspPlan& before, const LspPlan& after) const {
    bool protects_better = false;
    for (std::size_t i = 0; i < before.backups.size(); ++i) {
      if (quality(after.backups[i]) < quality(before.backups[i])) return false;
      protects_better |= quality(after.backups[i]) > quality(before.backups[i]);
    }
    return protects_better || static_cast<double>(detour_cost(ted_, after, options_.detour_objective())) <
                                  (1 - options_.min_gain) * static_cast<double>(detour_cost(
                                                                ted_, before, options_.detour_objective()));
  }

  /// Keeps the routes, but says truly how far they now are from the best.
  void renew_bound(LspDraft& draft, const LspPlan& best) const {
    if (!std::ranges::equal(draft->backups, best.backups, {}, quality, quality)) return;
    const bool optimal = best.lower_bound == detour_cost(ted_, *draft, options_.detour_objective());
    if (draft->lower_bound == best.lower_bound && draft->optimal == optimal) return;
    draft.edit().lower_bound = best.lower_bound;
    draft.edit().optimal = optimal;
  }

  void reoptimise(std::span<LspDraft* const> lsps) {
    Stage stage(options_, "better detours", lsps.size());
    std::vector<LspPlan> found(kBatch);
    for (std::size_t first = 0; first < lsps.size(); first += kBatch) {
      const auto batch = lsps.subspan(first, std::min(kBatch, lsps.size() - first));
      workers_.for_each(batch.size(), [&](std::size_t item, std::size_t worker) {
        found[item] = **batch[item];
        solvers_[worker].solve(found[item], ledger_, {}, options_, distinct_backup_arcs(found[item], true));
        stage.advance();
      });
      for (std::size_t item = 0; item < batch.size(); ++item) {
        LspDraft& draft = *batch[item];
        if (is_improvement(*draft, found[item])) {
          release(*draft);
          if (try_hold(found[item])) {
            draft.edit() = std::move(found[item]);
            continue;
          }
          ledger_.hold(guaranteed_arcs(*draft), draft.request().backup_bandwidth());
        }
        renew_bound(draft, found[item]);
      }
    }
  }

  const Ted& ted_;
  const PlanOptions& options_;
  const NetworkChange* change_;
  Workers& workers_;
  Ledger& ledger_;
  PerWorker<LspSolver> solvers_;
  Stamped<ArcId, bool> listed_;
  Route arcs_;
};

}  // namespace

void plan_detours(const Ted& ted, std::span<LspDraft> drafts, const PlanOptions& options,
                  const NetworkChange* change, Workers& workers, Ledger& ledger) {
  DetourPlanner(ted, options, change, workers, ledger).run(drafts);
}

}  // namespace byway
