#pragma once

#include <vector>

#include "base/ids.hpp"

namespace byway::bypass {

/// Values for a few of a network's arcs, in one open-addressed array. Searches look here for every arc that
/// they price, and std::unordered_map takes several times the time and the memory.
template <typename Value>
class SparseRow {
 public:
  const Value* find(ArcId arc) const {
    if (slots_.empty()) return nullptr;
    const Slot& slot = slots_[position(arc)];
    return slot.arc == arc ? &slot.value : nullptr;
  }

  /// Adds `fresh` if the arc has no value yet.
  Value& find_or_add(ArcId arc, const Value& fresh) {
    if (2 * (count_ + 1) > slots_.size()) grow();
    Slot& slot = slots_[position(arc)];
    if (slot.arc != arc) {
      slot = {arc, fresh};
      ++count_;
    }
    return slot.value;
  }

  template <typename Visit>
  void for_each(const Visit& visit) const {
    for (const Slot& slot : slots_) {
      if (slot.arc != kFree) visit(slot.value);
    }
  }

 private:
  static constexpr ArcId kFree{~std::uint32_t{0}};
  struct Slot {
    ArcId arc = kFree;
    Value value{};
  };

  std::size_t position(ArcId arc) const {
    // Fibonacci hashing spreads the runs of numbers that neighbouring arcs have.
    std::size_t at = static_cast<std::uint32_t>(index_of(arc) * 0x9e3779b9U) * slots_.size() >> 32;
    while (slots_[at].arc != arc && slots_[at].arc != kFree) at = (at + 1) & (slots_.size() - 1);
    return at;
  }

  void grow() {
    std::vector<Slot> old(std::max<std::size_t>(8, 2 * slots_.size()));
    old.swap(slots_);
    for (const Slot& slot : old) {
      if (slot.arc != kFree) slots_[position(slot.arc)] = slot;
    }
  }

  std::vector<Slot> slots_;
  std::size_t count_ = 0;
};

}  // namespace byway::bypass
