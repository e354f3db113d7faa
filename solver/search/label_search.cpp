#include "solver/search/label_search.hpp"

#include <functional>

namespace byway {

void LabelSearch::start(NodeId node, Limited limited, Price price) {
  limited_ = limited;
  labels_.clear();
  queue_.clear();
  nodes_.clear();
  push({.price = price, .node = node});
}

std::optional<LabelSearch::Label> LabelSearch::next() {
  while (!queue_.empty()) {
    std::ranges::pop_heap(queue_, std::greater<>());
    Label& label = labels_[queue_.back().second];
    queue_.pop_back();
    NodeLabels& at = nodes_[label.node];
    if (is_useless(label, at)) continue;
    label.settled_before = at.last_settled;
    at.last_settled = label.id;
    return label;
  }
  return std::nullopt;
}

void LabelSearch::extend(const Label& from, const Neighbour& step, Price price, Cost delay) {
  push({.price = from.price + price,
        .length = from.length + step.metric,
        .delay = from.delay + delay,
        .node = step.node,
        .arc = step.arc,
        .hops = from.hops + 1,
        .id = static_cast<std::uint32_t>(labels_.size()),
        .parent = from.id});
}

Route LabelSearch::route(const Label& label) const {
  Route arcs(label.hops);
  for (const Label* at = &label; at->hops > 0; at = &labels_[at->parent]) arcs[at->hops - 1] = at->arc;
  return arcs;
}

bool LabelSearch::is_useless(const Label& label, const NodeLabels& at) const {
  for (std::uint32_t id = at.last_settled; id != kNoLabel; id = labels_[id].settled_before) {
    if (uses_no_more(labels_[id], label)) return true;
  }
  return false;
}

void LabelSearch::push(const Label& label) {
  NodeLabels& at = nodes_[label.node];
  if (is_useless(label, at)) return;
  if (at.cheapest == kNoLabel || label.price < labels_[at.cheapest].price) {
    at.cheapest = label.id;
  } else if (uses_no_more(labels_[at.cheapest], label)) {
    return;
  }
  labels_.push_back(label);
  queue_.emplace_back(label.price, label.id);
  std::ranges::push_heap(queue_, std::greater<>());
}

}  // namespace byway
