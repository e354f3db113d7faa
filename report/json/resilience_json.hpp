#pragma once

// Congestion, loss and delay as members of a plan's summary (docs/plan-format.md).

#include "base/json_writer.hpp"
#include "solver/analysis/resilience.hpp"

namespace byway {

/// The figures by which two plans compare.
JsonObject resilience_json(const Plan& plan, const Resilience& resilience);
/// {"peak_lower_bound", "peak"}, of a proven Resilience.
JsonObject peak_proof_json(const Plan& plan, const Resilience& resilience);

}  // namespace byway
