#include "solver/bypass/guarantees.hpp"

#include "solver/bypass/route_probe.hpp"

namespace byway::bypass {
namespace {

/// Spare bandwidth that is there already costs nothing, so a search by it could roam the whole network.
constexpr std::size_t kSharingPatience = 300;

/// The arcs that all tunnels together may look at in one pass, and that each may however many they are.
constexpr std::size_t kLooksPerPass = 20'000'000;
constexpr std::size_t kLeastLooks = 200;

class Seeker {
 public:
  Seeker(LoadTable& table, Objective objective)
      : table_(table), ted_(table.ted()), objective_(objective), probe_(ted_), search_(ted_) {}

  bool is_guaranteed(TunnelId id) {
    return std::ranges::all_of(table_.tunnels()[id].route, [&](ArcId arc) { return fits(id, arc); });
  }

  /// A route on which the tunnel is guaranteed, or an empty one.
  Route find(TunnelId id, std::size_t most_looks) {
    const RouteRules& rules = table_.tunnels()[id].rules;
    std::size_t looks = 0;
    if (!probe_.connects(rules, [&](ArcId arc) { return ++looks <= most_looks && fits(id, arc); })) return {};
    const RouteQuery query{ted_.arc(rules.protected_arc).tail, rules.merge_point, rules.limits};
    if (objective_ == Objective::links) {
      const auto by_spare = [&](const Neighbour& next) -> std::optional<Price> {
        if (!fits(id, next.arc)) return std::nullopt;
        const Bandwidth added = table_.peak_with(id, next.arc) - table_.spare(ted_.arc(next.arc).pool);
        return Price{std::max<Bandwidth>(0, added), next.metric};
      };
      Route route = search_.find(ted_, {query.from, query.to, query.limits, kSharingPatience}, by_spare);
      if (!route.empty()) return route;
    }
    return search_.find(ted_, query, [&](const Neighbour& next) {
      return fits(id, next.arc) ? std::optional(Price{0, next.metric}) : std::nullopt;
    });
  }

 private:
  bool fits(TunnelId id, ArcId arc) {
    const BypassDraft& tunnel = table_.tunnels()[id];
    const ArcId pool = ted_.arc(arc).pool;
    const Bandwidth room = table_.room(pool);
    return tunnel.size() <= room && tunnel.may_use(ted_, arc) &&
           (table_.spare(pool) + tunnel.size() <= room || table_.peak_with(id, arc) <= room);
  }

  LoadTable& table_;
  const Ted& ted_;
  Objective objective_;
  RouteProbe probe_;
  RouteSearch search_;
};

}  // namespace

void seek_guarantees(LoadTable& table, std::vector<TunnelId> tunnels, Objective objective) {
  if (!table.ted().has_bandwidth_limits()) return;
  const auto congestion = table.congestion();
  std::erase_if(tunnels, [&](TunnelId id) { return !congestion[id]; });
  if (tunnels.empty()) return;
  // A tunnel without an established route is the first to give way.
  std::ranges::stable_partition(tunnels, [&](TunnelId id) { return !table.tunnels()[id].established; });

  const std::size_t most_looks = std::max(kLeastLooks, kLooksPerPass / tunnels.size());
  Seeker seeker(table, objective);
  // A move makes room only for tunnels that share a failure with the one moved, so only they try again.
  IdVector<FailureId, int> retry_until(table.failure_count());
  for (int pass = 0, moves = 1; moves > 0; ++pass) {
    moves = 0;
    std::erase_if(tunnels, [&](TunnelId id) {
      const auto failures = table.failures_of(id);
      if (std::ranges::all_of(failures, [&](FailureId failure) { return retry_until[failure] < pass; }))
        return false;
      if (seeker.is_guaranteed(id)) return true;
      Route route = seeker.find(id, most_looks);
      if (route.empty()) return false;
      table.reroute(id, std::move(route));
      table.refresh();
      for (const FailureId failure : failures) retry_until[failure] = pass + 1;
      ++moves;
      return true;
    });
  }
}

}  // namespace byway::bypass
