#pragma once

#include "solver/ledger.hpp"
#include "solver/lsp_draft.hpp"
#include "solver/parallel.hpp"

namespace byway {

/// Gives every draft its path, or the reason why it has none, and holds their bandwidth in `ledger`.
/// Pinned paths come first, as they are facts; then the others, by priority. A draft that has a path keeps
/// it while that works, unless an LSP of higher priority finds no other room.
void route_primaries(const Ted& ted, std::span<LspDraft> drafts, const PlanOptions& options, Workers& workers,
                     Ledger& ledger);

/// Names the links that primaries overbook, which only pinned ones can.
void warn_of_overbooking(const Ted& ted, const Ledger& ledger, Warnings& warnings);

}  // namespace byway
