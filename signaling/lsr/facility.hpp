#pragma once

// Facility backup at the PLR (RFC 4090 section 6.4), with the merge point found by node-id (RFC 4561 section
// 4).

#include "signaling/lsr/backup_route.hpp"

namespace byway::lsr {

/// The bypass with this route: one that was configured, else one that the router makes. Null if it cannot.
HeadEndTunnel* bypass_along(Router& router, const BackupRoute& route);
/// Whether a bypass that is up has this route.
bool has_bypass_along(const Router& router, const BackupRoute& route);
/// A configured bypass that is up and gives the LSP at least this level.
HeadEndTunnel* configured_bypass(const LspView& view, Level level);

void use_bypass(Lsp& lsp, const LspView& view, HeadEndTunnel& bypass);
/// With `lsp_ends`, the merge point is told so.
void leave_bypass(Router& router, Lsp& lsp, Branch& branch, bool lsp_ends);

/// Sets the PLR's standby, or its failure, from the state of its bypass.
void inspect_bypass(Router& router, const LspView& view, Plr& plr);
/// Starts or stops the Path through the bypass, or the FRR_SWITCH that takes its place.
void signal_over_bypass(Router& router, Lsp& lsp, const LspView& view, Branch& branch);
void send_tunnelled_path(Router& router, Lsp& lsp, Branch& branch, bool refresh);
/// False if the branch has no bypass that is up.
bool send_through_bypass(Router& router, const Branch& branch, Notice notice);

}  // namespace byway::lsr
