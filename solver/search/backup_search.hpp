#pragma once

#include <limits>

#include "solver/search/label_search.hpp"
#include "solver/search/path_index.hpp"
#include "solver/search/shortest_paths.hpp"

namespace byway {

/// Where on its LSP one backup starts and may end.
struct BackupEnds {
  int plr = 0;
  int first_merge = 0;
  int last_merge = 0;
  std::uint32_t max_arcs = kAnyLength;

  static constexpr std::uint32_t kAnyLength = std::numeric_limits<std::uint32_t>::max();
};

/// Searches for one PLR's backup, on its own. `allows(arc, head)` says which arcs it may use.
class BackupSearch {
 public:
  explicit BackupSearch(const Ted& ted)
      : ted_(ted), sides_(ted.node_count()), labels_(ted), to_egress_(ted), delay_to_egress_(ted) {}

  /// The fewest arcs of any backup. It searches from both ends, as a PLR or merge point that is walled in
  /// would else cost a walk over the whole network.
  template <typename Allows>
  std::optional<std::uint32_t> fewest_arcs(const PathIndex& path, const BackupEnds& ends,
                                           const Allows& allows) {
    sides_.clear();
    for (auto& frontier : frontiers_) frontier.clear();
    reach(path.node(ends.plr), kPlrSide, frontiers_[kPlrSide]);
    for (int at = ends.first_merge; at <= ends.last_merge; ++at) {
      reach(path.node(at), kMergeSide, frontiers_[kMergeSide]);
    }
    for (std::uint32_t arcs = 1; arcs <= ends.max_arcs; ++arcs) {
      const int side = frontiers_[kPlrSide].size() <= frontiers_[kMergeSide].size() ? kPlrSide : kMergeSide;
      if (frontiers_[side].empty()) break;
      grown_.clear();
      for (const NodeId node : frontiers_[side]) {
        for (const Neighbour& next : side == kPlrSide ? ted_.leaving(node) : ted_.entering(node)) {
          const int* seen = sides_.find(next.node);
          if ((seen != nullptr && *seen == side) || !allows(next.arc, side == kPlrSide ? next.node : node))
            continue;
          if (seen != nullptr) return arcs;
          reach(next.node, side, grown_);
        }
      }
      frontiers_[side].swap(grown_);
    }
    return std::nullopt;
  }

  /// The least metric from the PLR to the egress through any backup.
  template <typename Allows>
  std::optional<Cost> shortest_repair(const PathIndex& path, const BackupEnds& ends, const Allows& allows) {
    // A single merge point is near, and not worth a search from the egress.
    const bool guided = ends.first_merge < ends.last_merge;
    if (guided) aim_at(path.node(path.hops()));
    const auto ahead = [&](NodeId node) {
      return guided ? distance_to_egress(node) : path.rest(ends.last_merge);
    };
    // Most hop limits do not bind, and then each node needs one label only.
    for (const bool count_hops : {false, true}) {
      std::optional<Cost> best;
      std::uint32_t best_hops = 0;
      labels_.start(path.node(ends.plr), {.hops = count_hops}, {ahead(path.node(ends.plr)), 0});
      for (auto label = labels_.next(); label && (!best || label->price.first < *best);
           label = labels_.next()) {
        const int at = path.position(label->node);
        if (at >= ends.first_merge && at <= ends.last_merge &&
            (!best || label->length + path.rest(at) < *best)) {
          best = label->length + path.rest(at);
          best_hops = label->hops;
        }
        if (count_hops && label->hops == ends.max_arcs) continue;
        for (const Neighbour& next : ted_.leaving(label->node)) {
          if (!allows(next.arc, next.node)) continue;
          labels_.extend(*label, next, {next.metric + ahead(next.node) - ahead(label->node), 1});
        }
      }
      if (best_hops <= ends.max_arcs) return best;
    }
    return std::nullopt;
  }

  /// The least delay from the PLR to the egress through any backup with at most `max_repair` of metric to
  /// there.
  template <typename Allows>
  std::optional<Cost> quickest_repair(const PathIndex& path, const BackupEnds& ends, const Allows& allows,
                                      std::optional<Cost> max_repair) {
    time_to(path.node(path.hops()));
    if (max_repair) aim_at(path.node(path.hops()));
    for (const bool count_hops : {false, true}) {
      std::optional<Cost> best;
      std::uint32_t best_hops = 0;
      const NodeId plr = path.node(ends.plr);
      labels_.start(plr, {count_hops, max_repair.has_value()}, {delay_to_egress(plr), 0});
      for (auto label = labels_.next(); label && (!best || label->price.first < *best);
           label = labels_.next()) {
        const int at = path.position(label->node);
        if (at >= ends.first_merge && at <= ends.last_merge &&
            (!max_repair || label->length + path.rest(at) <= *max_repair) &&
            (!best || label->delay + path.rest_delay(at) < *best)) {
          best = label->delay + path.rest_delay(at);
          best_hops = label->hops;
        }
        if (count_hops && label->hops == ends.max_arcs) continue;
        for (const Neighbour& next : ted_.leaving(label->node)) {
          if (!allows(next.arc, next.node) ||
              (max_repair && label->length + next.metric + distance_to_egress(next.node) > *max_repair))
            continue;
          const Cost delay = ted_.delay(next.arc).microseconds;
          labels_.extend(*label, next, {delay + delay_to_egress(next.node) - delay_to_egress(label->node), 1},
                         delay);
        }
      }
      if (best_hops <= ends.max_arcs) return best;
    }
    return std::nullopt;
  }

  /// Prepares distance_to_egress, unless that is done already.
  void aim_at(NodeId egress) {
    if (egress_ != egress) to_egress_.run({.root = egress, .toward_root = true});
    egress_ = egress;
  }
  /// Over any usable arcs, so a lower bound for every repair. Huge if there is no route.
  Cost distance_to_egress(NodeId node) const { return to_egress_.distance(node); }

  /// The same two for delay.
  void time_to(NodeId egress) {
    if (timed_egress_ != egress)
      delay_to_egress_.run({.root = egress, .toward_root = true, .by_delay = true});
    timed_egress_ = egress;
  }
  Cost delay_to_egress(NodeId node) const { return delay_to_egress_.distance(node); }

 private:
  static constexpr int kPlrSide = 0;
  static constexpr int kMergeSide = 1;

  void reach(NodeId node, int side, std::vector<NodeId>& frontier) {
    sides_.set(node, side);
    frontier.push_back(node);
  }

  const Ted& ted_;
  Stamped<NodeId, int> sides_;
  std::array<std::vector<NodeId>, 2> frontiers_;
  std::vector<NodeId> grown_;
  LabelSearch labels_;
  ShortestPaths to_egress_;
  std::optional<NodeId> egress_;
  ShortestPaths delay_to_egress_;
  std::optional<NodeId> timed_egress_;
};

}  // namespace byway
