#pragma once

#include <optional>

#include "solver/search/stamped.hpp"
#include "topology/ted.hpp"

namespace byway {

/// A cheapest-route search that the caller steps, for routes that are also limited in hops, length or delay.
/// A node may be reached again by a dearer route if that has used less of a limited resource.
class LabelSearch {
 public:
  /// Compared in this order.
  struct Price {
    Cost first = 0;
    Cost second = 0;
    auto operator<=>(const Price&) const = default;
    Price operator+(const Price& other) const { return {first + other.first, second + other.second}; }
  };
  /// A route from the start.
  struct Label {
    Price price;
    /// Its metric.
    Cost length = 0;
    /// As far as the caller counts it.
    Cost delay = 0;
    NodeId node{};
    ArcId arc{};
    std::uint32_t hops = 0;
    std::uint32_t id = 0;
    std::uint32_t parent = 0;
    std::uint32_t settled_before = 0;
  };
  struct Limited {
    bool hops = false;
    bool length = false;
    bool delay = false;
  };

  explicit LabelSearch(const Ted& ted) : nodes_(ted.node_count()) {}

  void start(NodeId node, Limited limited, Price price);
  /// The cheapest route that has not been given yet and that no earlier one makes useless.
  std::optional<Label> next();
  /// Offers `from` continued by one arc. No part of `price` that decides the order may be negative.
  void extend(const Label& from, const Neighbour& step, Price price, Cost delay = 0);
  Route route(const Label& label) const;

 private:
  static constexpr std::uint32_t kNoLabel = ~std::uint32_t{0};
  struct NodeLabels {
    std::uint32_t cheapest = kNoLabel;
    std::uint32_t last_settled = kNoLabel;
  };

  bool uses_no_more(const Label& first, const Label& second) const {
    return (!limited_.hops || first.hops <= second.hops) &&
           (!limited_.length || first.length <= second.length) &&
           (!limited_.delay || first.delay <= second.delay);
  }
  bool is_useless(const Label& label, const NodeLabels& at) const;
  void push(const Label& label);

  Limited limited_;
  std::vector<Label> labels_;
  std::vector<std::pair<Price, std::uint32_t>> queue_;
  Stamped<NodeId, NodeLabels> nodes_;
};

}  // namespace byway
