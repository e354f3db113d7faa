#pragma once

#include "solver/bypass/tunnel.hpp"
#include "solver/search/backup_search.hpp"

namespace byway::bypass {

/// Tells whether a tunnel has any route. It searches from both ends, so where there is none it is done far
/// sooner than a search for the best one.
class RouteProbe {
 public:
  explicit RouteProbe(const Ted& ted) : ted_(ted), path_(ted), search_(ted) {}

  /// Over the arcs that `allows`, within the rules' hop limit. Their limit on metric is not looked at.
  template <typename Allows>
  bool connects(const RouteRules& rules, const Allows& allows) {
    bypassed_.assign(1, rules.protected_arc);
    if (rules.level.node) {
      const auto onward = ted_.leaving(ted_.arc(rules.protected_arc).head);
      bypassed_.push_back(std::ranges::find(onward, rules.merge_point, &Neighbour::node)->arc);
    }
    path_.assign(bypassed_);
    const BackupEnds ends{0, path_.hops(), path_.hops(), static_cast<std::uint32_t>(rules.limits.max_arcs)};
    return search_.fewest_arcs(path_, ends, [&](ArcId arc, NodeId /*head*/) { return allows(arc); })
        .has_value();
  }

 private:
  const Ted& ted_;
  Route bypassed_;
  PathIndex path_;
  BackupSearch search_;
};

}  // namespace byway::bypass
