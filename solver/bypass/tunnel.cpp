#include "solver/bypass/tunnel.hpp"

#include <cmath>

#include "base/ranges.hpp"

namespace byway::bypass {
namespace {

template <typename Item>
void add_missing(std::vector<Item>& items, const std::vector<Item>& others) {
  for (const Item& other : others) {
    if (!holds(items, other)) items.push_back(other);
  }
}

Hop bare_hop(const Ted& ted, const ArcId& protected_arc) {
  static constexpr Protection kNoConstraints;
  return {ted, {&protected_arc, 1}, 0, kNoConstraints, Method::bypass};
}

}  // namespace

RouteRules RouteRules::of(const Hop& hop, Level level) {
  RouteRules rules{hop.protected_arc(), hop.ted.arc(hop.path[hop.index + (level.node ? 1 : 0)]).head, level};
  if (hop.wish.affinities != Affinities{}) rules.affinities = {hop.wish.affinities};
  rules.limits.max_arcs = Cost{hop.wish.hop_limit} + 1;
  return rules;
}

void RouteRules::merge(const RouteRules& other) {
  level.srlg = level.srlg || other.level.srlg;
  add_missing(affinities, other.affinities);
  add_missing(doubted, other.doubted);
  limits = {std::min(limits.max_arcs, other.limits.max_arcs),
            std::min(limits.max_metric, other.limits.max_metric),
            std::min(limits.max_delay, other.limits.max_delay)};
}

bool RouteRules::allows(const Ted& ted, ArcId arc) const {
  const auto admit = [&](const Affinities& masks) { return masks.admit(ted.arc(arc).admin_groups); };
  return bare_hop(ted, protected_arc).allows(arc, level) && std::ranges::all_of(affinities, admit);
}

bool RouteRules::met_by(const Ted& ted, const Route& route) const {
  return !route.empty() && std::ranges::all_of(route, [&](ArcId arc) { return allows(ted, arc); }) &&
         limits.admit(ted, route);
}

Price RouteRules::burden(const Ted& ted, ArcId arc) const {
  const bool drains = ted.has_draining() && bare_hop(ted, protected_arc).drains(arc);
  return {(drains ? std::ssize(doubted) + 1 : 0) + (holds(doubted, link_of(arc)) ? 1 : 0),
          ted.arc(arc).metric};
}

bool BypassDraft::may_use(const Ted& ted, ArcId arc) const {
  return rules.allows(ted, arc) && (!rules.shuns(ted, arc) || holds(tolerated, arc));
}

Bandwidth allowance_for(const Ted& ted, ArcId protected_arc, std::optional<double> protect_all) {
  if (!protect_all) return 0;
  const Bandwidth reservable = ted.direction(ted.arc(protected_arc).pool).bandwidth;
  return reservable >= kUnlimited ? 0 : std::llround(*protect_all * static_cast<double>(reservable));
}

}  // namespace byway::bypass
