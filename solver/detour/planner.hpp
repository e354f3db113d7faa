#pragma once

#include "solver/carry_over.hpp"
#include "solver/ledger.hpp"
#include "solver/parallel.hpp"

namespace byway {

/// Plans the detours of every routed draft whose method is `detour`, in order of priority, and holds the
/// guaranteed ones' bandwidth in `ledger`, which has the primaries'. A draft that has detours keeps them
/// all, unless `change` or a lack of room breaks one, or a better level has come within reach.
void plan_detours(const Ted& ted, std::span<LspDraft> drafts, const PlanOptions& options,
                  const NetworkChange* change, Workers& workers, Ledger& ledger);

}  // namespace byway
