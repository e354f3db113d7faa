#pragma once

// PlanOptions::max_added_delay, as the searches count it: in whole microseconds, and with a delay that is
// unknown as none.

#include "solver/options.hpp"

namespace byway {

/// Absent without the option.
std::optional<Cost> delay_bound(const PlanOptions& options);

/// From the PLR at `hop` to the egress through its backup, less the same along the LSP. It must have one.
Cost added_microseconds(const Ted& ted, const LspPlan& lsp, std::size_t hop);

/// Warns of links that have no delay, and of backups that are over the bound.
void warn_about_delay(Plan& plan, const PlanOptions& options);

}  // namespace byway
