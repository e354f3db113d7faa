#pragma once

// How bad news travels upstream.

#include "signaling/lsr/router.hpp"

namespace byway::lsr {

/// A notice about one upstream's LSP, addressed as from this router.
Notice notice_for(const Router& router, MessageType type, const Upstream& upstream);

/// A PathErr to whoever sent the Path, which may be this router's own head-end or PLR.
void report_error(Router& router, Lsp& lsp, Upstream& upstream, const ErrorSpec& error,
                  const std::vector<Object>& passed = {});
/// To each member of a branch that the error concerns.
void report_to_members(Router& router, Lsp& lsp, const Branch& branch, const ErrorSpec& error,
                       const std::vector<Object>& passed = {});
/// A ResvTear, if it was sent a Resv.
void withdraw_resv(Router& router, Upstream& upstream);
/// Reports the error, withdraws the Resv and forgets the Path. Its next refresh is judged afresh.
void refuse(Router& router, Lsp& lsp, Upstream& upstream, const ErrorSpec& error);

/// Whether the error says that there was not enough bandwidth.
inline bool is_about_bandwidth(const ErrorSpec& error) {
  return error.code == errors::kNoBandwidth.code || error.kind() == errors::kPreempted;
}

}  // namespace byway::lsr
