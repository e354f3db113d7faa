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
  Objective objective = Objective::links;
  /// At least 1.
  std::optional<double> max_stretch;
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

  Method method_for(const LspRequest& request) const {
    return method.value_or(request.protection.method.value_or(default_method));
  }
};

}  // namespace byway
