#pragma once

// draft-weilian-mpls-fast-reroute-ext: the PLR names its bypasses to the merge point beforehand, and after a
// failure the bypass's own refreshes keep the protected LSPs alive.

#include "signaling/lsr/router.hpp"

namespace byway::lsr {

/// In one MP_NOTIFY; the head-end leaves room for them.
inline constexpr std::size_t kMaxNotifiedBypasses = 4;

/// Of a bypass that is up.
LspName name_of(const Router& router, const HeadEndTunnel& bypass);

// At the PLR.

/// Lists a repaired LSP in the FRR_SWITCH of its bypass. False if RFC 4090's way must be taken: the merge
/// point has not acknowledged the bypass or the listing, or the list is full.
bool keep_switch(Router& router, Lsp& lsp, Branch& branch, const HeadEndTunnel& bypass);
void stop_switch(Router& router, const Lsp& lsp, Branch& branch);

// At the merge point.

/// After each Path of an LSP that ends here: refreshes the LSPs that it lists, and lets the others go.
void receive_frr_switch(Router& router, Lsp& lsp, Upstream& bypass);
/// Adds this router's acknowledgements to a Resv, and those from downstream that are for others.
void add_repair_acks(const Router& router, const Upstream& upstream, Reservation& reservation);

}  // namespace byway::lsr
