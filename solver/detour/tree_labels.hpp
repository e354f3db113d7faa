#pragma once

#include <algorithm>

#include "solver/detour/problem.hpp"

namespace byway {

inline constexpr std::uint32_t kNoLabel = ~std::uint32_t{0};

/// What one terminal's use of an arc adds to the tie-break: hops in the high bits, metric in the low ones.
inline std::uint64_t tie_break_length(Metric metric) {
  return std::uint64_t{1} << 42 | std::min<Metric>(metric, 1U << 24);
}

/// Writes the routes of the tree that ends in a label. Each label came over `arc` from `parent`, or is
/// `parent` joined with `partner`, or has neither and is the PLR of its `group`. `trail` holds the arcs from
/// the merge point back to the label.
template <typename Label>
void read_tree(const std::vector<Label>& labels, std::uint32_t id, Route& trail, Detours& detours) {
  const std::size_t depth = trail.size();
  for (; labels[id].parent != kNoLabel; id = labels[id].parent) {
    if (labels[id].partner != kNoLabel) {
      read_tree(labels, labels[id].partner, trail, detours);
    } else {
      trail.push_back(labels[id].arc);
    }
  }
  detours[labels[id].group.first()].assign(trail.rbegin(), trail.rend());
  trail.resize(depth);
}

}  // namespace byway
