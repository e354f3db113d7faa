#pragma once

// The Path and Resv messages that an LSP's state calls for.

#include "signaling/lsr/router.hpp"

namespace byway::lsr {

/// What goes on from a branch's leader: this router's hop added, and what was meant for it taken out.
PathMessage onward_path(const Router& router, const Branch& branch);

/// Sends each message that differs from the last one, and with `refresh` all of them.
void send_messages(Router& router, Lsp& lsp, bool refresh);
/// The same for one Path, which is also repeated early while it has no answer. Says whether it was new.
bool send_path(Router& router, Lsp& lsp, Downstream& downstream, Datagram datagram, Bytes path, bool refresh);
/// Sends a PathTear, ResvErr or ResvConf on: during a repair by bypass, through that.
void pass_downstream(Router& router, const Branch& branch, Notice notice);
void tear_branch(Router& router, const Lsp& lsp, Branch& branch);

/// The Path of a backup, as far as detours and bypasses make it alike (RFC 4090 sections 6.3 and 6.4.3).
PathMessage backup_path(PathMessage path);

}  // namespace byway::lsr
