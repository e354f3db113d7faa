#pragma once

#include <functional>

#include "solver/detour/arc_table.hpp"

namespace byway {

/// The nodes from which each terminal reaches a merge point within an allowance of reduced cost. A plan
/// that exceeds the lower bound by no more than the allowance lies wholly inside.
template <typename Set>
class Corridor {
 public:
  Corridor(const Ted& ted, ArcTable<Set>& arcs) : ted_(ted), arcs_(arcs), nodes_(ted.node_count()) {}

  void build(const DetourProblem& problem, Cost allowance, std::int64_t& work) {
    nodes_.clear();
    steps_.clear();
    queue_.clear();
    level_.clear();
    for (int at = problem.terminals.front().plr + 1; at <= problem.path.hops(); ++at) {
      const NodeId node = problem.path.node(at);
      if (!arcs_.in_block(problem.path.arcs()[at - 1])) break;
      level_.push_back({0, arcs_.merging_at(node), node});
    }

    // Arcs without reduced cost are most of the work, and need no priority queue.
    while (!level_.empty() || !queue_.empty()) {
      if (level_.empty()) {
        std::ranges::pop_heap(queue_, std::greater<>(), &Offer::distance);
        level_.push_back(queue_.back());
        queue_.pop_back();
      }
      const Offer offer = level_.back();
      level_.pop_back();
      const Set arrived = record(offer);
      if (arrived.empty()) continue;
      work += static_cast<std::int64_t>(ted_.entering(offer.node).size());
      for (const Neighbour& before : ted_.entering(offer.node)) {
        const Cost distance = offer.distance + arcs_.reduced_cost(before.arc, before.metric);
        if (distance > allowance) continue;
        const Set group =
            (arrived & arcs_.at(before.arc, offer.node, before.metric).users) - reaching(before.node);
        if (group.empty()) continue;
        if (distance == offer.distance) {
          level_.push_back({distance, group, before.node});
        } else {
          queue_.push_back({distance, group, before.node});
          std::ranges::push_heap(queue_, std::greater<>(), &Offer::distance);
        }
      }
    }
  }

  Set reaching(NodeId node) const {
    const NodeEntry* entry = nodes_.find(node);
    return entry != nullptr ? entry->reaching : Set{};
  }

  /// The largest of the members' distances; all must be reaching(node).
  Cost distance(const Set& group, NodeId node) const {
    for (std::uint32_t at = nodes_.find(node)->last_step; at != kNoStep; at = steps_[at].before) {
      if (steps_[at].group.meets(group)) return steps_[at].distance;
    }
    return 0;
  }

 private:
  static constexpr std::uint32_t kNoStep = ~std::uint32_t{0};
  struct Offer {
    Cost distance;
    Set group;
    NodeId node;
  };
  /// Terminals that reach a node at a distance above zero.
  struct Step {
    Cost distance;
    Set group;
    std::uint32_t before;
  };
  struct NodeEntry {
    Set reaching;
    std::uint32_t last_step = kNoStep;
  };

  Set record(const Offer& offer) {
    NodeEntry& entry = nodes_[offer.node];
    const Set arrived = offer.group - entry.reaching;
    entry.reaching |= arrived;
    if (offer.distance > 0 && !arrived.empty()) {
      steps_.push_back({offer.distance, arrived, entry.last_step});
      entry.last_step = static_cast<std::uint32_t>(steps_.size() - 1);
    }
    return arrived;
  }

  const Ted& ted_;
  ArcTable<Set>& arcs_;
  Stamped<NodeId, NodeEntry> nodes_;
  std::vector<Step> steps_;
  std::vector<Offer> level_;
  std::vector<Offer> queue_;
};

}  // namespace byway
