#pragma once

// From Paths to branches: the merge point's rules (RFC 4090 sections 7.1 and 8.1), then admission.

#include "signaling/lsr/router.hpp"

namespace byway::lsr {

/// Gives every upstream a branch with bandwidth, and tears down the branches that are left without any. If it
/// has to refuse one, the LSP is unsettled again.
void merge_paths(Router& router, Lsp& lsp);

}  // namespace byway::lsr
