#pragma once

// What the ranges of C++20 lack.

#include <algorithm>
#include <optional>

namespace byway {

template <typename Range, typename Value>
bool holds(const Range& range, const Value& value) {
  return std::ranges::find(range, value) != std::ranges::end(range);
}

template <typename Vector>
void sort_unique(Vector& values) {
  std::ranges::sort(values);
  values.erase(std::ranges::unique(values).begin(), values.end());
}

/// The first of the two that has a value.
template <typename Value>
std::optional<Value> either(const std::optional<Value>& first, const std::optional<Value>& second) {
  return first ? first : second;
}

}  // namespace byway
