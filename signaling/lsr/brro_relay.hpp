#pragma once

// BRROs at a PLR: those that it sends (draft -02 section 6, -00 section 5), and those that it merges by.

#include "signaling/lsr/backup_route.hpp"

namespace byway::lsr {

/// Whether this router reports its backup for the LSP, and merges by the reports of others.
bool uses_brros(const Router& router, const PathMessage& path);

/// Its own BRRO and those from downstream, nearest first, in at most `room` bytes where that is possible.
std::vector<Brro> brros_to_send(const Router& router, const Branch& branch, std::size_t room);
/// The same for the head-end, which sends no Resv and has no limit.
std::vector<Brro> all_brros(const Router& router, const Branch& branch);

/// Whether the nearest downstream PLR that has promised a BRRO has yet to send it.
bool awaits_brro(const LspView& view);
/// Notes which BRROs have changed, and which change so often that they are best ignored.
void watch_brros(Router& router, Lsp& lsp, const LspView& view, Plr& plr);
/// The downstream detours that are worth merging with, each up to its merge point.
std::vector<Route> downstream_detours(const LspView& view, const Plr& plr);

}  // namespace byway::lsr
