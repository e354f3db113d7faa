#pragma once

#include <limits>
#include <vector>

#include "base/ids.hpp"

namespace byway::bypass {

/// Items filed under keys, without an allocation for each key. An item may be filed once.
template <Identifier Key, Identifier Item>
class Buckets {
 public:
  explicit Buckets(std::size_t keys) : first_(keys, kEnd) {}

  void add(Key key, Item item) {
    if (next_.size() <= index_of(item)) next_.resize(std::size_t{index_of(item)} + 1);
    next_[item] = first_[key];
    first_[key] = item;
  }

  struct Iterator {
    const Buckets* buckets;
    Item at;
    Item operator*() const { return at; }
    void operator++() { at = buckets->next_[at]; }
    bool operator==(const Iterator&) const = default;
    Iterator begin() const { return *this; }
    Iterator end() const { return {buckets, kEnd}; }
  };
  /// The items under a key, the latest first.
  Iterator operator[](Key key) const { return {this, first_[key]}; }

 private:
  static constexpr Item kEnd{std::numeric_limits<std::uint32_t>::max()};

  IdVector<Key, Item> first_;
  IdVector<Item, Item> next_;
};

}  // namespace byway::bypass
