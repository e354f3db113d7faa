#pragma once

// Where an LSP's traffic goes in a failure (rule 13 of docs/rules.md).

#include <algorithm>
#include <span>

#include "topology/ted.hpp"

namespace byway {

/// What one PLR does with traffic that reaches it and finds the next link down.
struct Diversion {
  std::size_t hop = 0;
  /// The part of its backup that the traffic gets through.
  std::span<const ArcId> travelled;
  /// Whether that is all of a backup, so that the traffic is on its path again.
  bool merges = false;
  /// The arcs of the path that no longer carry it: up to the merge point, or else to the egress.
  std::span<const ArcId> relieved;
};

template <typename IsDown>
std::span<const ArcId> surviving_start(std::span<const ArcId> route, const IsDown& is_down) {
  return {route.begin(), std::ranges::find_if(route, is_down)};
}

/// Calls `visit` with each diversion in turn; the rest of the path carries what it did. `down_hops` are the
/// positions of the path's arcs that are down, ascending. `backup_at(hop)` is empty where there is none.
template <typename Hops, typename BackupAt, typename IsDown, typename Visit>
void follow(const Ted& ted, std::span<const ArcId> path, const Hops& down_hops, const BackupAt& backup_at,
            const IsDown& is_down, const Visit& visit) {
  std::size_t reached = 0;
  for (const std::size_t hop : down_hops) {
    if (hop < reached) continue;
    const std::span<const ArcId> backup = backup_at(hop);
    const auto travelled = surviving_start(backup, is_down);
    const bool merges = !backup.empty() && travelled.size() == backup.size();
    reached = merges ? hop + 1 : path.size();
    while (reached < path.size() && ted.arc(path[reached]).tail != ted.arc(backup.back()).head) ++reached;
    visit(Diversion{hop, travelled, merges, path.subspan(hop, reached - hop)});
  }
}

}  // namespace byway
