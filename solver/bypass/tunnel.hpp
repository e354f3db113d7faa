#pragma once

// A bypass while it is being planned.

#include "solver/bypass/route_search.hpp"
#include "solver/hop_rules.hpp"

namespace byway::bypass {

enum class TunnelId : std::uint32_t {};

/// What a tunnel's route must meet: the strictest of what its LSPs ask.
struct RouteRules {
  ArcId protected_arc{};
  NodeId merge_point{};
  Level level;
  /// Two `include_any` masks cannot be made one, so each LSP's are kept.
  std::vector<Affinities> affinities;
  RouteLimits limits;
  /// Links that feedback has put in doubt. Like draining ones, they are used only where they must be.
  std::vector<LinkId> doubted;

  /// The rules for the backup of a hop at this level, stretch, delay and feedback aside.
  static RouteRules of(const Hop& hop, Level level);

  /// Takes on the rules of other LSPs with the same protected arc and merge point.
  void merge(const RouteRules& other);

  bool allows(const Ted& ted, ArcId arc) const;
  /// `route` leads from the PLR to the merge point, or is empty and then meets nothing.
  bool met_by(const Ted& ted, const Route& route) const;

  /// How much an arc is shunned, draining being worse than any doubt; then its metric.
  Price burden(const Ted& ted, ArcId arc) const;
  bool shuns(const Ted& ted, ArcId arc) const { return burden(ted, arc).first > 0; }
};

struct BypassDraft {
  RouteRules rules;
  Route route;
  /// Shunned arcs that it cannot do without.
  Route tolerated;
  /// The sum over its LSPs, and their number.
  Bandwidth demand = 0;
  std::uint32_t lsp_count = 0;
  /// Its LSPs carry traffic, whatever they ask to have protected.
  bool carries_traffic = false;
  /// With `protect_all`: what the tunnels of its protected link hold between them, whatever their LSPs.
  Bandwidth allowance = 0;
  /// The tunnel of the previous plan that it succeeds, and that one's route if it could be kept.
  const Bypass* former = nullptr;
  const Route* established = nullptr;
  /// Known to be on its lowest-metric route.
  bool shortest = false;

  Bandwidth size() const { return std::max(demand, allowance); }
  bool may_use(const Ted& ted, ArcId arc) const;
};

/// Ascending by the pool of the protected arc, so that tunnels that share an allowance stand together.
using Tunnels = IdVector<TunnelId, BypassDraft>;

/// BypassDraft::allowance for the tunnels that protect this arc.
Bandwidth allowance_for(const Ted& ted, ArcId protected_arc, std::optional<double> protect_all);

}  // namespace byway::bypass
