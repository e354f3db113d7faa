#pragma once

// The detours of one LSP are a directed Steiner forest: each PLR is a terminal with arcs of its own that it
// may not use, and routes that share an arc stay together to their end (rule 7). docs/detours.md has the
// method.

#include <limits>
#include <utility>

#include "base/ranges.hpp"
#include "solver/hop_rules.hpp"
#include "solver/ledger.hpp"
#include "solver/search/path_index.hpp"

namespace byway {

inline constexpr Cost kNoLimit = std::numeric_limits<Cost>::max() / 4;

/// What one PLR's detour must meet.
struct Terminal {
  /// Positions on the LSP.
  int plr = 0;
  int first_merge = 0;
  Level level;
  bool needs_room = false;
  bool avoids_draining = false;
  /// The most metric from the PLR to the egress, from --max-stretch.
  Cost max_repair = kNoLimit;
  /// The most microseconds over the same way, from --max-added-delay.
  Cost max_delay = kNoLimit;
  /// From a hint: links to stay off, or the one route to take.
  std::vector<LinkId> avoided;
  Route pinned;

  void set_level(Level wanted) {
    level = wanted;
    first_merge = plr + (wanted.node ? 2 : 1);
  }
  bool is_bounded() const { return max_repair != kNoLimit || max_delay != kNoLimit; }
  bool has_preferences() const { return is_bounded() || !avoided.empty() || !pinned.empty(); }
  void drop_preferences() {
    max_repair = max_delay = kNoLimit;
    avoided.clear();
    pinned.clear();
    set_level(level);
  }
};

/// Where one LSP's detours can have their bandwidth.
struct Room {
  const Ledger* ledger = nullptr;
  Bandwidth bandwidth = 0;
  /// Exceptions: arcs that count as full, and (ascending) arcs on which the LSP holds it already.
  std::span<const ArcId> full;
  std::span<const ArcId> held;

  bool on(ArcId arc) const {
    if (ledger->has_room(arc, bandwidth)) return !holds(full, arc);
    return std::ranges::binary_search(held, arc);
  }
};

/// The PLRs of one LSP, or of one stretch of it.
struct DetourProblem {
  const Ted& ted;
  const PathIndex& path;
  const Protection& wish;
  Room room;
  Objective objective = Objective::links;
  /// Whether searches count hops. They need not while the limit is far away.
  bool counts_hops = false;
  /// Whether detours stay in their PLR's block of the network, which makes each block a problem of its own.
  /// Leaving it never saves a link, but may shorten the way to the egress.
  bool by_blocks = true;
  /// Ascending by position; PLRs that cannot be protected are left out.
  std::span<Terminal> terminals;

  Hop hop(int plr) const { return {ted, path.arcs(), static_cast<std::size_t>(plr), wish, Method::detour}; }
  std::uint32_t max_arcs() const { return wish.hop_limit + 1U; }
  Cost cost(Metric metric) const { return objective == Objective::links ? 1 : metric; }

  bool allows(const Terminal& terminal, ArcId arc, NodeId head) const {
    if (!terminal.pinned.empty()) return holds(terminal.pinned, arc);
    const Hop at = hop(terminal.plr);
    return !path.carries(arc, head) && at.allows(arc, terminal.level) &&
           (!terminal.needs_room || room.on(arc)) && !(terminal.avoids_draining && at.drains(arc)) &&
           !holds(terminal.avoided, link_of(arc));
  }

  /// Whether a route from the terminal's PLR meets everything but rule 7.
  bool accepts(const Terminal& terminal, std::span<const ArcId> route) const;
};

/// A route for each terminal, in their order.
using Detours = std::vector<Route>;

}  // namespace byway
