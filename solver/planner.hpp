#pragma once

// Snapshot and requests in, plan out: primaries first, then detours, then bypasses in what is left.

#include <span>

#include "solver/options.hpp"
#include "solver/plan.hpp"

namespace byway {

/// Plans every request; their names must be unique. One that cannot be routed (an unknown node, a pinned
/// path that is down, no bandwidth) gets an empty path and a reason.
///
/// With a `previous` plan, which may be of another Ted, an LSP whose name and request are unchanged keeps
/// every route that is still valid and not draining. If its plan is unchanged and links have kept their
/// positions, the new plan holds the same pointer.
Plan make_plan(TedRef ted, std::span<const LspRef> requests, const PlanOptions& asked = {},
               const Plan* previous = nullptr);

/// What one more LSP would get on top of `base`, whose other routes do not move. The result holds only that
/// LSP and the bypasses that it uses. An LSP of the same name in `base` gives its bandwidth back first.
Plan plan_extra_lsp(const Plan& base, const LspRef& request, const PlanOptions& asked = {});

}  // namespace byway
