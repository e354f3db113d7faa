#pragma once

// The head-end: it signals each tunnel, changes it by make-before-break (RFC 3209 section 4.6.4), tries again
// when it fails, and moves it off a local repair (RFC 4090 section 6.5.2).

#include "signaling/lsr/router.hpp"

namespace byway::lsr {

bool has_free_tunnel_id(const Router& router);
HeadEndTunnel& set_tunnel(Router& router, TunnelConfig config, bool automatic);
void remove_tunnel(Router& router, HeadEndTunnel& tunnel);
/// Takes the next step for a tunnel, and announces its status if that has changed.
void run_tunnel(Router& router, HeadEndTunnel& tunnel);

void note_head_end_error(Router& router, Lsp& lsp, const ErrorSpec& error);
/// The Path state with which this router starts an LSP, or null.
Upstream* head_end_path(Router& router, const LspKey& key);

}  // namespace byway::lsr
