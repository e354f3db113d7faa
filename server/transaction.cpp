#include "server/transaction.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "server/lsp_status.hpp"
#include "server/narration.hpp"
#include "server/store/documents.hpp"
#include "solver/option_table.hpp"
#include "solver/planner.hpp"
#include "solver/stored_plan.hpp"
#include "topology/formats/limits.hpp"

namespace byway {
namespace {

constexpr std::size_t kMostPlanWarnings = 100;

Bandwidth weight_of(const LspRequest& lsp) {
  return std::max(lsp.bandwidth, lsp.backup_bandwidth());
}

std::vector<BypassId> changed_bypasses(const Plan& before, const Plan& after, const NetworkMatch& match) {
  std::vector<BypassId> changed;
  auto old = before.bypasses.begin();
  for (const Bypass& bypass : after.bypasses) {
    while (old != before.bypasses.end() && old->id < bypass.id) changed.push_back(old++->id);
    const bool existed = old != before.bypasses.end() && old->id == bypass.id;
    if (!existed || !match.same(*old, bypass)) changed.push_back(bypass.id);
    if (existed) ++old;
  }
  while (old != before.bypasses.end()) changed.push_back(old++->id);
  return changed;
}

Plan timed_plan(TedRef ted, std::span<const LspRef> requests, const PlanOptions& options,
                const Plan* previous) {
  const auto began = std::chrono::steady_clock::now();
  Plan plan = make_plan(std::move(ted), requests, options, previous);
  plan.solve_seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  if (plan.warnings.size() > kMostPlanWarnings) plan.warnings.resize(kMostPlanWarnings);
  return plan;
}

}  // namespace

SnapshotRef restored_under(const PlanOptions& options, Snapshot stored) {
  Plan plan = *stored.plan;
  restore_from_options(plan, options);
  stored.plan = std::make_shared<const Plan>(std::move(plan));
  const std::string earlier = std::exchange(stored.steered_by, steering_form(options));
  stored.is_outdated = stored.steered_by != earlier;
  return std::make_shared<const Snapshot>(std::move(stored));
}

void Transaction::apply(const std::function<void(Draft&)>& change) {
  const Draft::State state = draft_.state_;
  const std::size_t touched = draft_.touched_.size();
  const std::size_t records = draft_.records_.size();
  const std::size_t notes = draft_.history_.size();
  try {
    change(draft_);
    check_totals(state.lsps, std::span(draft_.touched_).subspan(touched));
  } catch (...) {
    draft_.state_ = state;
    draft_.touched_.resize(touched);
    draft_.records_.resize(records);
    draft_.history_.resize(notes);
    throw;
  }
}

/// As check_lsp_totals, but for each change by itself: one that is too much must not fail its whole burst.
void Transaction::check_totals(const SharedMap<LspEntry>& earlier, std::span<const std::string> touched) {
  if (touched.empty()) return;
  if (draft_.lsps().size() > kMaxLsps) throw InputError(fmt::format("more than {} LSPs", kMaxLsps));
  if (!total_bandwidth_) {
    total_bandwidth_ = 0;
    for (const LspPlanRef& lsp : draft_.committed().plan->lsps) *total_bandwidth_ += weight_of(*lsp->request);
  }
  Bandwidth total = *total_bandwidth_;
  const std::unordered_set<std::string_view> distinct(touched.begin(), touched.end());
  for (const std::string_view name : distinct) {
    if (const LspEntry* entry = earlier.find(name)) total -= weight_of(*entry->request);
  }
  for (const std::string_view name : distinct) {
    if (const LspEntry* entry = draft_.find_lsp(name)) total += weight_of(*entry->request);
    if (total >= kBandwidthSumLimit) {
      throw InputError("the LSPs' bandwidths add up to " + format_bandwidth(kBandwidthSumLimit) +
                       " or more; check their unit");
    }
  }
  total_bandwidth_ = total;
}

TedRef Transaction::shaped_ted(std::span<Extension* const> extensions) const {
  const Snapshot& before = draft_.committed();
  if (draft_.state_.base == before.base && !draft_.state_.reshape) return before.plan->ted;
  const Network& base = draft_.network();
  Network network = base;
  for (const Extension* extension : extensions) extension->shape_network(draft_, network);
  if (network.nodes.size() != base.nodes.size() || network.links.size() != base.links.size()) {
    throw std::logic_error("an extension added or removed nodes or links");
  }
  if (network == before.ted().network()) return before.plan->ted;
  check_storable(network, base);
  return make_ted(std::move(network));
}

Transaction::Worklist Transaction::list_requests(Commit& commit) const {
  const Snapshot& before = draft_.committed();
  std::unordered_map<const LspPlan*, const LspEntry*> replaced;
  std::vector<const LspEntry*> added;
  for (const std::string& name : draft_.touched_) {
    const LspEntry* entry = draft_.find_lsp(name);
    if (const LspEntry* old = before.lsps.find(name)) {
      replaced[old->plan.get()] = entry;
    } else if (entry) {
      added.push_back(entry);
    }
  }
  std::ranges::sort(added, {}, &LspEntry::id);
  added.erase(std::ranges::unique(added).begin(), added.end());

  Worklist work;
  const auto list = [&](const LspRef& request, const LspPlanRef* previous, bool touched) {
    work.requests.push_back(request);
    work.previous.push_back(previous);
    work.touched.push_back(touched);
  };
  for (const LspPlanRef& old : before.plan->lsps) {
    const auto found = replaced.find(old.get());
    if (found == replaced.end()) {
      list(old->request, &old, false);
    } else if (found->second) {
      list(found->second->request, &old, true);
    } else {
      commit.lsps.push_back({old, nullptr, true});
    }
  }
  for (const LspEntry* entry : added) list(entry->request, nullptr, true);
  return work;
}

void Transaction::compare_lsps(const Worklist& work, const NetworkMatch& match, Snapshot& next,
                               Commit& commit) const {
  const Snapshot& before = draft_.committed();
  for (std::size_t i = 0; i < work.requests.size(); ++i) {
    const LspPlanRef& plan = next.plan->lsps[i];
    const LspPlanRef* old = work.previous[i];
    // With no path, its plan stays the same while its old backups fail or come back.
    const bool new_state = old && commit.network_changed && plan->path.empty() &&
                           state_of(before, **old) != state_of(next, **old);
    if (old && *old == plan && !work.touched[i] && match.positions_kept() && !new_state) continue;

    const std::string& name = plan->request->name;
    LspEntry entry = *next.lsps.find(name);
    entry.plan = plan;
    if (!old) {
      commit.lsps.push_back({nullptr, plan, true});
    } else if (work.touched[i] || new_state || !match.same(**old, *plan)) {
      entry.broken = broken_path(before.ted(), *before.lsps.find(name), *plan);
      commit.lsps.push_back({*old, plan, !match.same_routes(**old, *plan)});
    }
    next.lsps.set(name, std::move(entry));
  }
}

Difference Transaction::finish(std::span<Extension* const> extensions, PlanOptions options) {
  const Snapshot& before = draft_.committed();
  const auto next = std::make_shared<Snapshot>(before);
  next->base = draft_.state_.base;
  next->lsps = draft_.state_.lsps;
  next->parts = draft_.state_.parts;
  options.objective = objective_after(*before.plan, options);
  next->planned_with = stored_form(options);
  next->is_outdated = false;

  const TedRef ted = shaped_ted(extensions);
  Difference difference{
      {draft_.committed_, next}, NetworkMatch(before.plan->ted, ted), std::move(draft_.records_)};
  Commit& commit = difference.commit;
  commit.history = std::move(draft_.history_);
  for (HistoryEntry& entry : commit.history) shorten_summary(entry);
  commit.network_changed = ted != before.plan->ted;

  const bool afresh = next->planned_with != before.planned_with ||
                      (!before.plan->bypasses.empty() && options.objective != before.plan->bypass_objective);
  const bool new_settings = afresh || before.is_outdated;
  const bool new_input = commit.network_changed || next->base != before.base || !draft_.touched_.empty();
  if (!new_input && !new_settings && !reoptimises()) return difference;

  const Worklist work = list_requests(commit);
  options.reoptimise = reoptimises();
  next->plan = std::make_shared<const Plan>(
      timed_plan(ted, work.requests, options, afresh ? nullptr : before.plan.get()));
  compare_lsps(work, difference.match, *next, commit);
  commit.bypasses = changed_bypasses(*before.plan, *next->plan, difference.match);

  // A new detour LSP gets the best there is, and frees nothing for the others.
  const auto may_help = [](const LspChange& change) { return change.before != nullptr; };
  const bool opened_chances = (commit.network_changed && !before.plan->lsps.empty()) ||
                              (before.is_outdated && !before.plan->bypasses.empty()) ||
                              (!commit.bypasses.empty() && !before.plan->bypasses.empty()) ||
                              std::ranges::any_of(commit.lsps, may_help);
  next->improvable = !reoptimises() && !afresh && (before.improvable || opened_chances);

  const bool replanned =
      !commit.lsps.empty() || !commit.bypasses.empty() || (new_settings && before.version > 0);
  if (new_input || replanned) {
    next->version = before.version + 1;
    if (new_input) next->input_version = next->version;
    narrate(commit, difference.match,
            {.new_settings = new_settings && before.version > 0, .reoptimised = reoptimises()});
  } else if (!new_settings) {
    next->plan = before.plan;
    next->lsps = before.lsps;
  }
  return difference;
}

}  // namespace byway
