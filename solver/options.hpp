#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "solver/plan.hpp"

namespace byway {

/// Told the stage and how much of it is done. Calls come from any thread, one at a time. It may throw
/// to abandon the plan.
using Progress = std::function<void(std::string_view stage, std::size_t done, std::size_t total)>;

struct PlanOptions {
  /// Overrides every request's method.
  std::optional<Method> method;
  /// For requests that name none.
  Method default_method = Method::detour;
  Strategy strategy = Strategy::joint;
  /// Absent: that of the previous plan. Without one, `links` for detours, and for bypasses `headroom` unless
  /// no link has a bandwidth.
  std::optional<Objective> objective;
  /// The utilisation (1 is full) that `headroom` keeps links under.
  double ceiling = kDefaultCeiling;
  /// Plans for this share more traffic.
  double growth = 0;
  /// Null: the LSPs carry what they signal.
  std::shared_ptr<const TrafficMatrices> traffic;
  /// With `headroom`, in a first plan or with `reoptimise`: choose the paths that are not pinned as well.
  bool move_primaries = false;
  /// At least 1.
  std::optional<double> max_stretch;
  /// The most milliseconds that a backup may add to an LSP, unless none of its level adds so little.
  std::optional<double> max_added_delay;
  /// 0: as many as there are cores. The plan does not depend on it.
  unsigned threads = 0;
  /// Scales the work that searches may do before they settle for the best plan found.
  double effort = 1;
  /// Bypasses for every link, for this share (0 to 1) of its bandwidth, whatever the LSPs.
  std::optional<double> protect_all;

  // With a previous plan:
  /// Also move what still works, where that gives better protection or gains more than `min_gain`.
  bool reoptimise = false;
  /// The share of its cost that a working backup must save in order to move.
  double min_gain = 0.1;

  Progress progress;

  Objective detour_objective() const {
    return objective == Objective::metric ? Objective::metric : Objective::links;
  }
  Method method_for(const LspRequest& request) const {
    return method.value_or(request.protection.method.value_or(default_method));
  }
};

/// A plan without LSPs that has these options' aims and traffic.
Plan empty_plan(TedRef ted, const PlanOptions& options);

/// The objective to go on with after `previous`: the one that the options name, else the one it was made
/// with.
std::optional<Objective> objective_after(const Plan& previous, const PlanOptions& options);

}  // namespace byway
