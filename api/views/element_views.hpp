#pragma once

// Nodes, links and SRLGs as the API shows them: with what the plan puts on them.

#include "api/http/http.hpp"
#include "api/views/insights.hpp"
#include "solver/analysis/failures.hpp"

namespace byway::api {

/// All that is held on an arc, with what bypasses need under their worst failure.
LinkLoad booked_on(const Plan& plan, ArcId arc);

Json node_view(const Plan& plan, const Usage& usage, NodeId id);
Json link_view(const Plan& plan, const Usage& usage, LinkId id);
Json srlg_view(const Plan& plan, const Usage& usage, Srlg srlg);

}  // namespace byway::api
