#pragma once

#include "api/http/http.hpp"
#include "api/views/insights.hpp"
#include "server/lsp_status.hpp"

namespace byway::api {

/// The gravest thing that is wrong with an LSP, worst first.
enum class Attention : std::uint8_t { down, locally_repaired, unprotected, degraded, none };
constexpr auto enum_names(Attention /*tag*/) {
  return names("down", "locally-repaired", "unprotected", "degraded", "none");
}

Attention attention_of(const Snapshot& snapshot, const LspPlan& lsp);

/// Adds "state", and for one that is locally repaired, "repair".
void describe_state(const Snapshot& snapshot, const LspEntry& entry, Json& lsp);

/// Its planned form, with its state, its request and what the extensions add. `brief` leaves out the routes
/// and the request.
Json lsp_view(const Insights& insights, const Snapshot& snapshot, const LspEntry& entry, bool brief = false);

}  // namespace byway::api
