#pragma once

#include "api/views/insights.hpp"
#include "base/json_writer.hpp"
#include "server/lsp_status.hpp"

namespace byway::api {

/// The gravest thing that is wrong with an LSP, worst first.
enum class Attention : std::uint8_t { down, locally_repaired, unprotected, degraded, none };
constexpr auto enum_names(Attention /*tag*/) {
  return names("down", "locally-repaired", "unprotected", "degraded", "none");
}

Attention attention_of(const Snapshot& snapshot, const LspPlan& lsp);

/// "state", and for one that is locally repaired, "repair".
JsonObject state_json(const Snapshot& snapshot, const LspEntry& entry);

/// Its planned form, with its state, its request and what the extensions add. `brief` leaves out the routes
/// and the request.
JsonObject lsp_view(const Insights& insights, const Snapshot& snapshot, const LspEntry& entry,
                    bool brief = false);

}  // namespace byway::api
