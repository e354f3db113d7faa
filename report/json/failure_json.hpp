#pragma once

// Failure analysis as JSON (docs/failures.md), for the command line and the REST API.

#include "base/json_writer.hpp"
#include "solver/analysis/failures.hpp"

namespace byway {

/// {"worst_added_delay_ms", "delay_estimated"}, or nothing.
JsonObject worst_delay_json(const std::optional<RepairDelay>& delay);

/// One what-if, on one line: {"failures", totals..., "repaired_lsps", "lost_lsps", "loads"}.
void write_impact_json(std::ostream& out, const Plan& plan, std::span<const Failure> failures,
                       const Impact& impact, const FailureTotals* local = nullptr);

/// One row of a survey: {"kind", "name", totals..., "repaired_lsps", "lost_lsps"}, and the totals of `local`
/// if it is given.
JsonObject outcome_to_json(const Plan& plan, const FailureOutcome& outcome,
                           const FailureTotals* local = nullptr);

}  // namespace byway
