#pragma once

#include <functional>
#include <optional>

#include "topology/ted.hpp"

namespace byway {

/// Boost.Graph's Dijkstra on a Ted. Among routes of equal metric it takes one with the fewest hops.
class ShortestPaths {
 public:
  struct Query {
    NodeId root{};
    /// Find routes that end at the root, not that start there.
    bool toward_root = false;
    /// Stop once this node is reached; only it may be asked about then.
    std::optional<NodeId> goal;
    bool igp_metric = false;
    /// Distances are microseconds, in place of any metric.
    bool by_delay = false;
    /// Empty: every usable arc.
    std::function<bool(ArcId)> admits;
  };

  explicit ShortestPaths(const Ted& ted) : ted_(ted) {}

  void run(const Query& query);
  bool reached(NodeId node) const { return weights_[index_of(node)] != kUnreached; }
  Cost distance(NodeId node) const { return static_cast<Cost>(weights_[index_of(node)] >> kHopBits); }
  /// From the root to a node that was reached; not for `toward_root`.
  Route route_to(NodeId node) const;

 private:
  /// A weight holds the metric above, and the hops below, this many bits.
  static constexpr int kHopBits = 16;
  static constexpr std::uint64_t kUnreached = ~std::uint64_t{0};

  const Ted& ted_;
  NodeId root_{};
  std::vector<std::uint64_t> weights_;
  std::vector<ArcId> arrival_;
};

/// The IGP metric if `igp` is set and the link has one, else the TE metric.
inline Metric routing_metric(const Ted& ted, ArcId arc, bool igp) {
  return igp ? ted.direction(arc).igp_metric.value_or(ted.arc(arc).metric) : ted.arc(arc).metric;
}

}  // namespace byway
