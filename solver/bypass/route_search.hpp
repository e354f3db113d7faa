#pragma once

// The cheapest route between two nodes under limits on hops, metric and delay.

#include <limits>

#include "solver/search/label_search.hpp"

namespace byway::bypass {

using Price = LabelSearch::Price;

struct RouteLimits {
  static constexpr Cost kNone = std::numeric_limits<Cost>::max();
  Cost max_arcs = kNone;
  Cost max_metric = kNone;
  /// In microseconds.
  Cost max_delay = kNone;

  bool admit(Cost arcs, Cost metric, Cost delay) const {
    return arcs <= max_arcs && metric <= max_metric && delay <= max_delay;
  }
  template <typename Graph>
  bool admit(const Graph& graph, const Route& route) const {
    return admit(std::ssize(route), static_cast<Cost>(graph.metric_of(route)),
                 max_delay == kNone ? 0 : graph.delay_of(route));
  }
};

struct RouteQuery {
  NodeId from{};
  NodeId to{};
  RouteLimits limits;
  /// How many routes the search may extend before it gives up.
  std::size_t patience = std::numeric_limits<std::size_t>::max();
};

/// Searches a Ted, or any graph with `leaving`, `metric_of` and `delay_of` like its own and no more nodes.
/// `price_of(neighbour)` is not negative, and absent for an arc that may not be used. A search gives an empty
/// route if it finds none.
class RouteSearch {
 public:
  explicit RouteSearch(const Ted& ted) : labels_(ted) {}

  template <typename Graph, typename PriceOf>
  Route find(const Graph& graph, const RouteQuery& query, const PriceOf& price_of) {
    // Limits seldom bind, and a search that ignores them needs only one label for each node.
    const auto label = search(graph, {query.from, query.to, {}, query.patience}, price_of);
    if (!label) return {};
    Route route = labels_.route(*label);
    if (!query.limits.admit(graph, route)) route = find_at_limits(graph, query, price_of);
    return route;
  }

  /// The same where the cheapest route of all is known to break a limit.
  template <typename Graph, typename PriceOf>
  Route find_at_limits(const Graph& graph, const RouteQuery& query, const PriceOf& price_of) {
    const auto label = search(graph, query, price_of);
    return label ? labels_.route(*label) : Route{};
  }

  /// The arcs looked at by all searches so far: a measure of time that is the same on every run.
  std::uint64_t work() const { return work_; }

 private:
  template <typename Graph, typename PriceOf>
  std::optional<LabelSearch::Label> search(const Graph& graph, const RouteQuery& query,
                                           const PriceOf& price_of) {
    const RouteLimits& limits = query.limits;
    const bool limits_delay = limits.max_delay != RouteLimits::kNone;
    labels_.start(
        query.from,
        {limits.max_arcs != RouteLimits::kNone, limits.max_metric != RouteLimits::kNone, limits_delay}, {});
    for (std::size_t extended = 0; extended < query.patience; ++extended) {
      const auto label = labels_.next();
      if (!label || label->node == query.to) return label;
      for (const Neighbour& next : graph.leaving(label->node)) {
        ++work_;
        const Cost delay = limits_delay ? graph.delay_of({&next.arc, 1}) : 0;
        if (!limits.admit(Cost{label->hops} + 1, label->length + next.metric, label->delay + delay)) continue;
        if (const std::optional<Price> price = price_of(next)) labels_.extend(*label, next, *price, delay);
      }
    }
    return std::nullopt;
  }

  LabelSearch labels_;
  std::uint64_t work_ = 0;
};

}  // namespace byway::bypass
