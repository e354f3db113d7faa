#pragma once

// A second opinion on a plan. It shares no search and no rule with the solver, so that a mistake there is
// not repeated here. The numbers of rules are those of docs/rules.md.

#include <string>
#include <vector>

#include "solver/plan.hpp"

namespace byway {

struct VerifyOptions {
  /// Rule 5: look for better protection, or for guaranteed bandwidth, wherever a backup has less than it
  /// asked. Turn it off for a plan that kept the routes of a previous one, since those stay though better
  /// ones appear.
  bool demand_best = true;
  /// The bounds that the plan was made with.
  std::optional<double> max_stretch;
  std::optional<double> max_added_delay;
  std::size_t most_faults = 100;
};

/// Checks primaries, rules 1 to 12 and the plan's own accounts, and walks a packet through every backup under
/// each failure that it claims to survive. Gives one line for each fault, and nothing for a sound plan.
std::vector<std::string> verify_plan(const Plan& plan, const VerifyOptions& options = {});

/// Whether one LSP's routes keep the rules that need no search and no accounts.
bool has_sound_routes(const Plan& plan, const LspPlan& lsp);

}  // namespace byway
