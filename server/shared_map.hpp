#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace byway {

/// A map from names whose copies share what they have in common: copying is one pointer, and a change copies
/// one path of a shallow hash trie. So each version of the state can hold its own. It has no useful order.
template <typename Value>
class SharedMap {
 public:
  std::size_t size() const { return size_; }

  /// Valid until this copy is changed or destroyed.
  const Value* find(std::string_view key) const {
    const std::size_t hash = hash_of(key);
    const Branch* branch = root_.get();
    for (unsigned depth = 0; branch && depth < kDepth; ++depth)
      branch = branch->below[slot(hash, depth)].get();
    if (!branch) return nullptr;
    for (const Item& item : branch->items) {
      if (item.matches(hash, key)) return &item.pair->second;
    }
    return nullptr;
  }

  void set(const std::string& key, Value value) {
    root_ =
        rewritten(root_.get(), 0, key, {hash_of(key), std::make_shared<const Pair>(key, std::move(value))});
  }
  void erase(std::string_view key) { root_ = rewritten(root_.get(), 0, key, {hash_of(key), nullptr}); }

  /// Calls `visit(key, value)` for each.
  template <typename Visit>
  void for_each(const Visit& visit) const {
    walk(root_.get(), visit);
  }

 private:
  static constexpr unsigned kBits = 4;
  static constexpr unsigned kDepth = 3;
  static constexpr std::size_t kWidth = std::size_t{1} << kBits;

  using Pair = std::pair<std::string, Value>;
  struct Item {
    std::size_t hash;
    std::shared_ptr<const Pair> pair;
    bool matches(std::size_t other, std::string_view key) const {
      return hash == other && pair->first == key;
    }
  };
  struct Branch {
    std::array<std::shared_ptr<const Branch>, kWidth> below;
    /// Only at the last depth.
    std::vector<Item> items;
  };

  static std::size_t hash_of(std::string_view key) { return std::hash<std::string_view>{}(key); }
  static std::size_t slot(std::size_t hash, unsigned depth) { return (hash >> (kBits * depth)) % kWidth; }

  std::shared_ptr<const Branch> rewritten(const Branch* old, unsigned depth, std::string_view key,
                                          Item item) {
    auto copy = old ? std::make_shared<Branch>(*old) : std::make_shared<Branch>();
    if (depth < kDepth) {
      auto& next = copy->below[slot(item.hash, depth)];
      next = rewritten(next.get(), depth + 1, key, std::move(item));
      return copy;
    }
    size_ -= std::erase_if(copy->items, [&](const Item& held) { return held.matches(item.hash, key); });
    if (item.pair) {
      copy->items.push_back(std::move(item));
      ++size_;
    }
    return copy;
  }

  template <typename Visit>
  static void walk(const Branch* branch, const Visit& visit) {
    if (!branch) return;
    for (const auto& next : branch->below) walk(next.get(), visit);
    for (const Item& item : branch->items) visit(item.pair->first, item.pair->second);
  }

  std::shared_ptr<const Branch> root_;
  std::size_t size_ = 0;
};

}  // namespace byway
