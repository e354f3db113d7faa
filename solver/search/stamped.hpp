#pragma once

#include <algorithm>

#include "base/ids.hpp"

namespace byway {

/// A table over all nodes or arcs that is emptied in constant time, so that a search pays only for what
/// it touches.
template <Identifier Id, typename Value>
class Stamped {
 public:
  explicit Stamped(std::size_t size) : slots_(size) {}

  void clear() {
    if (++now_ != 0) return;
    std::ranges::fill(slots_, Slot{});
    now_ = 1;
  }

  const Value* find(Id id) const { return slots_[id].stamp == now_ ? &slots_[id].value : nullptr; }
  Value* find(Id id) { return slots_[id].stamp == now_ ? &slots_[id].value : nullptr; }
  Value& set(Id id, const Value& value) {
    slots_[id] = {value, now_};
    return slots_[id].value;
  }
  /// Adds a default value if there is none.
  Value& operator[](Id id) { return slots_[id].stamp == now_ ? slots_[id].value : set(id, Value{}); }

 private:
  struct Slot {
    Value value{};
    std::uint32_t stamp = 0;
  };
  IdVector<Id, Slot> slots_;
  std::uint32_t now_ = 1;
};

}  // namespace byway
