#pragma once

// The plan as JSON (docs/plan-format.md).

#include <functional>

#include "base/json_writer.hpp"
#include "signaling/rsvp/bero.hpp"
#include "solver/analysis/resilience.hpp"

namespace byway {

/// {"nodes": [...], "links": [...]}, or nothing for no route.
std::optional<JsonObject> route_json(const Ted& ted, const Route& route);
/// {"kind", "name"}
JsonObject failure_json(const Ted& ted, Failure failure);
/// {"link", "from", "to"}
JsonObject arc_json(const Ted& ted, ArcId arc);

/// `warnings` hears of a BERO that had to be cut.
JsonObject lsp_to_json(const Plan& plan, const LspPlan& lsp, const rsvp::BeroOptions& bero = {},
                       Warnings* warnings = nullptr);
JsonObject bypass_to_json(const Plan& plan, const Bypass& bypass);
/// With bypasses it tells `resilience`, which is null for a plan that is only part of a network's.
JsonObject summary_to_json(const Plan& plan, const Resilience* resilience);
/// Of a whole network's plan, which it assesses if there are bypasses.
JsonObject summary_to_json(const Plan& plan);

/// The whole document, streamed; `more` adds members after the summary. Gives the warnings of BEROs that had
/// to be cut.
Warnings write_plan_json(std::ostream& out, const Plan& plan, const rsvp::BeroOptions& bero = {},
                         const std::function<void(JsonStream&)>& more = {});
/// The same with a summary that is at hand.
Warnings write_plan_json(std::ostream& out, const Plan& plan, const JsonObject& summary,
                         const rsvp::BeroOptions& bero, const std::function<void(JsonStream&)>& more);
std::string plan_to_json(const Plan& plan, const rsvp::BeroOptions& bero = {});

/// Changes with anything in a request that bears on its routes, but for its hints.
std::string request_digest(const LspRequest& request);

}  // namespace byway
