#pragma once

// One-to-one backup at the PLR (RFC 4090 section 6.3). A detour is one more Path of the LSP, which this
// router sends itself and which merges like any other.

#include "signaling/lsr/backup_route.hpp"

namespace byway::lsr {

void start_detour(Router& router, const LspView& view, Branch& branch, const BackupRoute& route,
                  Bandwidth bandwidth);
void stop_detour(Router& router, Lsp& lsp, const Branch& branch);

struct DetourState {
  /// It has a Resv, though merging may have led it over the protected link.
  bool answered = false;
  Hops recorded;
  std::optional<Standby> standby;
};
DetourState inspect_detour(const LspView& view, const Lsp& lsp);

}  // namespace byway::lsr
