#pragma once

#include <span>

#include "topology/ted.hpp"

namespace byway {

/// Where nodes stand on one LSP.
class PathIndex {
 public:
  /// The position of a node that is not on the LSP: before every merge point.
  static constexpr int kOffPath = -1;

  explicit PathIndex(const Ted& ted) : ted_(ted), positions_(ted.node_count(), kOffPath) {}

  /// `path` must not be empty, and must stay alive while this is used.
  void assign(std::span<const ArcId> path) {
    for (const NodeId node : nodes_) positions_[node] = kOffPath;
    path_ = path;
    nodes_.assign(1, ted_.arc(path.front()).tail);
    for (const ArcId arc : path) nodes_.push_back(ted_.arc(arc).head);
    for (int at = 0; at <= hops(); ++at) positions_[nodes_[at]] = at;
    rest_.assign(nodes_.size(), 0);
    for (int at = hops() - 1; at >= 0; --at) rest_[at] = rest_[at + 1] + ted_.arc(path[at]).metric;
  }

  std::span<const ArcId> arcs() const { return path_; }
  int hops() const { return static_cast<int>(path_.size()); }
  NodeId node(int position) const { return nodes_[position]; }
  /// From 0 at the head-end.
  int position(NodeId node) const { return positions_[node]; }
  /// The LSP's metric from there to the egress.
  Cost rest(int position) const { return rest_[position]; }
  /// The same in microseconds.
  Cost rest_delay(int position) const { return ted_.delay_of(path_.subspan(position)); }
  /// Whether the LSP itself uses `arc`, which leads to `head`.
  bool carries(ArcId arc, NodeId head) const {
    const int at = positions_[head];
    return at > 0 && path_[at - 1] == arc;
  }

 private:
  const Ted& ted_;
  std::span<const ArcId> path_;
  std::vector<NodeId> nodes_;
  IdVector<NodeId, int> positions_;
  std::vector<Cost> rest_;
};

}  // namespace byway
