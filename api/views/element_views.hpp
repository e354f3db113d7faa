#pragma once

// Nodes, links and SRLGs as the API shows them: with what the plan puts on them.

#include "api/views/insights.hpp"
#include "base/json_writer.hpp"
#include "solver/analysis/failures.hpp"

namespace byway::api {

/// All that is held on an arc, with what bypasses need under their worst failure.
LinkLoad booked_on(const Plan& plan, ArcId arc);

JsonObject node_view(const Plan& plan, const Usage& usage, NodeId id);
JsonObject link_view(const Plan& plan, const Usage& usage, LinkId id);
JsonObject srlg_view(const Plan& plan, const Usage& usage, Srlg srlg);

}  // namespace byway::api
