#pragma once

// Dijkstra's algorithm from both ends. The dear arcs are often the first or the last, and a search from one
// end would then flood a large network before it paid for them.

#include <algorithm>
#include <array>
#include <limits>

#include "solver/search/stamped.hpp"
#include "topology/ted.hpp"

namespace byway::bypass {

inline constexpr double kBarred = std::numeric_limits<double>::infinity();

class TwoWaySearch {
 public:
  struct Result {
    /// The cheapest that was found below the bound, or empty.
    Route route;
    /// No route costs less.
    double least = 0;
  };

  explicit TwoWaySearch(const Ted& ted) : ted_(ted), sides_{Side(ted), Side(ted)} {}

  /// `price_of(arc)` is not negative. The search ends early once it has priced `patience` arcs.
  template <typename PriceOf>
  const Result& find(NodeId from, NodeId to, double bound, std::size_t patience, const PriceOf& price_of) {
    sides_[0].start(from);
    sides_[1].start(to);
    std::optional<NodeId> meeting;
    for (std::size_t priced = 0; priced < patience && sides_[0].nearest() + sides_[1].nearest() < bound;) {
      const bool forward = sides_[0].queue.size() <= sides_[1].queue.size();
      Side& side = sides_[forward ? 0 : 1];
      const Side& other = sides_[forward ? 1 : 0];
      const auto [price, node] = side.take();
      if (price > side.reached.find(node)->price) continue;
      for (const Neighbour& next : forward ? ted_.leaving(node) : ted_.entering(node)) {
        const Label* known = side.reached.find(next.node);
        if (known != nullptr && known->price <= price) continue;
        ++priced;
        ++work_;
        const double offered = price + price_of(next.arc);
        if (offered >= bound || (known != nullptr && known->price <= offered)) continue;
        side.reach(next.node, {offered, next.arc});
        if (const Label* met = other.reached.find(next.node);
            met != nullptr && offered + met->price < bound) {
          bound = offered + met->price;
          meeting = next.node;
        }
      }
    }
    result_.least = std::min(bound, sides_[0].nearest() + sides_[1].nearest());
    result_.route.clear();
    if (meeting) trace(from, *meeting, to);
    return result_;
  }

  /// The arcs priced by all searches so far.
  std::uint64_t work() const { return work_; }

 private:
  struct Label {
    double price = 0;
    ArcId arc{};
  };
  struct Side {
    explicit Side(const Ted& ted) : reached(ted.node_count()) {}

    void start(NodeId node) {
      reached.clear();
      queue.clear();
      reach(node, {});
    }
    void reach(NodeId node, Label label) {
      reached.set(node, label);
      queue.emplace_back(label.price, node);
      std::ranges::push_heap(queue, std::greater{});
    }
    double nearest() const { return queue.empty() ? kBarred : queue.front().first; }
    std::pair<double, NodeId> take() {
      std::ranges::pop_heap(queue, std::greater{});
      const auto entry = queue.back();
      queue.pop_back();
      return entry;
    }

    Stamped<NodeId, Label> reached;
    std::vector<std::pair<double, NodeId>> queue;
  };

  void trace(NodeId from, NodeId meeting, NodeId to) {
    Route& route = result_.route;
    for (NodeId node = meeting; node != from; node = ted_.arc(route.back()).tail)
      route.push_back(sides_[0].reached.find(node)->arc);
    std::ranges::reverse(route);
    for (NodeId node = meeting; node != to; node = ted_.arc(route.back()).head)
      route.push_back(sides_[1].reached.find(node)->arc);
  }

  const Ted& ted_;
  std::array<Side, 2> sides_;
  Result result_;
  std::uint64_t work_ = 0;
};

}  // namespace byway::bypass
