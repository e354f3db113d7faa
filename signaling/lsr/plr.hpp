#pragma once

// The point of local repair (RFC 4090 section 6): it finds a backup, watches it, and switches to it.
//
// It tries the BERO's route with bandwidth, then without, then routes of its own at each level of protection,
// each time avoiding what the last ran into. If all that fails it starts again later.

#include "signaling/lsr/router.hpp"

namespace byway::lsr {

/// Brings the branch's backup up to date, and repairs or gives up the branch if it is broken.
void protect(Router& router, Lsp& lsp, Branch& branch);
void stop_protecting(Router& router, Lsp& lsp, Branch& branch);

/// For this router's subobjects in the RRO.
std::uint8_t protection_flags(const Router& router, const Branch& branch);

}  // namespace byway::lsr
