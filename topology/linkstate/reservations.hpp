#pragma once

// Routers advertise how much of a link is held, but not by whom. `reserved` must be only the part that
// Byway's own LSPs do not explain, as the planner adds those.

#include <span>

#include "topology/lsp.hpp"

namespace byway {

/// What known LSPs put on one direction of a link.
struct KnownLoad {
  /// Of LSPs that exist in the network: routers report them, or their paths were given.
  Bandwidth certain = 0;
  /// Also of paths and detours that Byway chose, which routers may or may not have signalled yet.
  Bandwidth planned = 0;
};

/// The part of `held` that belongs to unknown LSPs: the `earlier` estimate, moved no more than the facts
/// demand. So a planned LSP is counted once both before and after it is signalled.
Bandwidth foreign_share(Bandwidth held, KnownLoad load, std::optional<Bandwidth> earlier = {});

/// Takes the LSPs with given paths off `reserved`, on the links from position `first` up to `end`.
void discount_known_lsps(Network& network, std::size_t first, std::size_t end, std::span<const LspRef> lsps);

}  // namespace byway
