#pragma once

// Whether an LSP carries traffic. The solver gives no route to a pinned LSP whose path has broken, but its
// routers still hold the backups that they were given, and those may carry it.

#include "server/snapshot.hpp"

namespace byway {

struct LspStatus {
  LspState state = LspState::up;
  /// If it is locally repaired: the way that its traffic takes, and the PLRs that turn it aside.
  Route route;
  std::vector<NodeId> repaired_at;
};

LspStatus status_of(const Ted& ted, const LspEntry& entry);
/// Of one of the snapshot's LSPs; quick for one that has a path.
LspState state_of(const Snapshot& snapshot, const LspPlan& lsp);

/// What to remember for an LSP whose plan is now `after`, given its entry and Ted in the version before.
std::shared_ptr<const BrokenPath> broken_path(const Ted& former_ted, const LspEntry& before,
                                              const LspPlan& after);

}  // namespace byway
