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
  Seeker(SpareTable& table, Costs costs)
      : table_(table), ted_(table.ted()), costs_(costs), probe_(ted_), search_(ted_) {}

  /// A route on which a lifted tunnel is guaranteed, or an empty one.
  Route find(TunnelId id, std::size_t most_looks) {
    const RouteRules& rules = table_.tunnels()[id].rules;
    std::size_t looks = 0;
    if (!probe_.connects(rules, [&](ArcId arc) { return ++looks <= most_looks && fits(id, arc); })) return {};
    const RouteQuery query{ted_.arc(rules.protected_arc).tail, rules.merge_point, rules.limits};
    if (costs_.per_spare > 0) {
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
    return table_.tunnels()[id].may_use(ted_, arc) && table_.loads().overload_with(id, arc) <= 0;
  }

  SpareTable& table_;
  const Ted& ted_;
  Costs costs_;
  RouteProbe probe_;
  RouteSearch search_;
};

}  // namespace

void seek_guarantees(SpareTable& table, std::vector<TunnelId> tunnels, Costs costs) {
  if (!table.ted().has_rates()) return;
  const auto congestion = table.loads().overloads().tunnels;
  std::erase_if(tunnels, [&](TunnelId id) { return !congestion[id]; });
  if (tunnels.empty()) return;
  // A tunnel without an established route is the first to give way.
  std::ranges::stable_partition(tunnels, [&](TunnelId id) { return !table.tunnels()[id].established; });

  const std::size_t most_looks = std::max(kLeastLooks, kLooksPerPass / tunnels.size());
  Seeker seeker(table, costs);
  // A move makes room only for tunnels that share a failure with the one moved, so only they try again.
  IdVector<FailureId, int> retry_until(failure_count(table.ted()));
  for (int pass = 0, moves = 1; moves > 0; ++pass) {
    moves = 0;
    std::erase_if(tunnels, [&](TunnelId id) {
      const auto activations = table.loads().activations(id);
      if (std::ranges::all_of(activations,
                              [&](const Activation& one) { return retry_until[one.failure] < pass; }))
        return false;
      if (table.loads().is_guaranteed(id)) return true;
      table.loads().lift(id);
      const Route route = seeker.find(id, most_looks);
      table.loads().lay(id);
      if (route.empty()) return false;
      table.reroute(id, route);
      table.refresh();
      for (const Activation& activation : activations) retry_until[activation.failure] = pass + 1;
      ++moves;
      return true;
    });
  }
}

}  // namespace byway::bypass
