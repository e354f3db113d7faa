#pragma once

// Failure analysis as JSON (docs/failures.md), for the command line and the REST API.

#include <iosfwd>

#include "solver/analysis/failures.hpp"

namespace byway {

/// One what-if: {"failures", totals..., "repaired_lsps", "lost_lsps", "loads"}.
std::string impact_to_json(const Plan& plan, std::span<const Failure> failures, const Impact& impact);

/// One row of a survey: {"kind", "name", totals..., "lost_lsps"}, and the totals of `local` if it is given.
std::string outcome_to_json(const Plan& plan, const FailureOutcome& outcome,
                            const FailureTotals* local = nullptr);

/// Why the LSP is lost, in the operator's terms.
std::string explain_loss(const Plan& plan, const LostLsp& lost);

}  // namespace byway
