#pragma once

// Dijkstra's algorithm for the annealer's inner loop, where nearly all time goes. A region is so small that
// mispredicted branches cost more than the work they save, so this has no heap and few branches.

#include <bit>
#include <utility>

#include "solver/bypass/region.hpp"

namespace byway::bypass {

class QuickSearch {
 public:
  static constexpr double kBarred = std::numeric_limits<double>::infinity();

  explicit QuickSearch(const Region& region)
      : region_(region),
        prices_(region.node_count()),
        arrivals_(region.node_count()),
        open_(region.node_count() + 1) {}

  /// Finds the cheapest route if that costs less than `bound`. `price_of(arc)` is not negative.
  template <typename PriceOf>
  bool find(NodeId from, NodeId to, double bound, PriceOf&& price_of, Route& route) {
    // The last arc is often the dear one, and knowing its least price ends the search much sooner.
    double last_step = kBarred;
    for (const ArcId arc : region_.entering(to)) last_step = std::min(last_step, price_of(region_.arc(arc)));
    std::ranges::fill(prices_, key(kBarred));
    prices_[from] = key(0);
    prices_[to] = key(bound);
    open_[0] = from;
    for (std::size_t open = 1; open > 0;) {
      const NodeId node = take_cheapest(open--);
      const auto price = std::bit_cast<double>(prices_[node]);
      if (key(price + last_step) >= prices_[to]) break;
      const auto neighbours = region_.leaving(node);
      work_ += neighbours.size();
      for (const Neighbour& next : neighbours) {
        const Key offered = key(price + price_of(next));
        const Key known = prices_[next.node];
        const auto better = static_cast<std::uint32_t>(offered < known);
        prices_[next.node] = std::min(offered, known);
        arrivals_[next.node] ^= (arrivals_[next.node] ^ index_of(next.arc)) & -better;
        open_[open] = next.node;
        open += better & static_cast<std::uint32_t>(known == key(kBarred));
      }
    }
    if (prices_[to] == key(bound)) return false;
    route.clear();
    for (NodeId node = to; node != from; node = region_.tail(route.back()))
      route.push_back(ArcId{arrivals_[node]});
    std::ranges::reverse(route);
    return true;
  }

  /// As RouteSearch::work.
  std::uint64_t work() const { return work_; }

 private:
  /// The bits of a price, which order as it does and which the compiler selects between without a branch.
  using Key = std::uint64_t;
  static Key key(double price) { return std::bit_cast<Key>(price); }

  NodeId take_cheapest(std::size_t open) {
    std::size_t best = 0;
    Key least = prices_[open_[0]];
    for (std::size_t i = 1; i < open; ++i) {
      const Key price = prices_[open_[i]];
      best = price < least ? i : best;
      least = std::min(least, price);
    }
    return std::exchange(open_[best], open_[open - 1]);
  }

  const Region& region_;
  IdVector<NodeId, Key> prices_;
  IdVector<NodeId, std::uint32_t> arrivals_;
  /// The nodes that are reached and not yet left.
  std::vector<NodeId> open_;
  std::uint64_t work_ = 0;
};

}  // namespace byway::bypass
