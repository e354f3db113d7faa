#pragma once

// The routes of a PLR's backups: the BERO's made strict and checked, its own (RFC 4090 section 6.2, and draft
// -02 section 5 for merging by BRRO), and what a recorded one really protects.

#include "signaling/lsr/recorded_route.hpp"
#include "signaling/lsr/router.hpp"

namespace byway::lsr {

/// What a PLR knows of an LSP that it protects, and what is asked of it.
struct LspView {
  LspView(const Router& plr, const Branch& protected_branch);

  const Router& router;
  const Ted& ted;
  const Branch& branch;
  const PathMessage& path;
  /// From the next hop to the egress: by the RRO, else by the ERO.
  std::vector<RecordedNode> downstream;
  std::optional<ArcId> protected_arc;

  Method method;
  Level asked;
  Affinities affinities;
  std::uint8_t hop_limit = kNoHopLimit;
  Bandwidth bandwidth;

  std::optional<std::size_t> position_of(const IpAddress& address) const;
  std::optional<std::size_t> position_of(const RecordedNode& node) const;
  /// The levels to try, best first.
  std::vector<Level> levels() const;
  /// The LSP's explicit route after the downstream node at this position.
  Hops route_after(std::size_t position) const;
  /// The same as arcs, from this router on, as far as the TED has them.
  Route downstream_arcs() const;
  /// A route that runs on along the LSP, without that part.
  Route up_to_merge_point(Route route) const;
};

struct BackupRoute {
  /// To the merge point; strict as far as the TED reaches.
  Hops hops;
  Route arcs;
  Level level;
};

/// Nothing if the TED shows that the route cannot work or would not protect.
std::optional<BackupRoute> follow_route(const LspView& view, const Hops& given);

struct BackupDemand {
  Level level;
  Bandwidth bandwidth = 0;
  std::span<const Obstacle> obstacles;
  /// Add the least to the LSP's detours, rather than take the shortest way to the egress.
  bool merging = false;
  /// The detours of downstream PLRs, whose links cost nothing and have the bandwidth.
  std::span<const Route> detours;
};
std::optional<BackupRoute> compute_route(const LspView& view, const BackupDemand& demand);

/// What a route adds to those detours, under the router's objective.
Cost added_cost(const LspView& view, const Route& route, std::span<const Route> detours);

/// What a backup protects that leaves by `out` and has this RRO; nothing if it takes the protected link.
std::optional<Level> level_of(const LspView& view, InterfaceId out, const Hops& recorded);

}  // namespace byway::lsr
