#pragma once

#include <map>

#include "signaling/lsr/config.hpp"

namespace byway::lsr {

/// An item's place in an Agenda: when, and its turn among those of that time.
using Alarm = std::pair<Time, std::uint64_t>;
inline constexpr Alarm kNoAlarm{kNever, 0};

/// When each item, which has an `alarm`, next needs a look. Only the earliest time is kept, so an item that
/// is looked at must ask again for every later one.
template <typename Item>
class Agenda {
 public:
  void wake(Item& item, Time when) {
    if (when >= item.alarm.first) return;
    cancel(item);
    item.alarm = {when, ++turns_};
    queue_.emplace(item.alarm, &item);
  }
  void cancel(Item& item) {
    if (item.alarm != kNoAlarm) queue_.erase(item.alarm);
    item.alarm = kNoAlarm;
  }
  Time next() const { return queue_.empty() ? kNever : queue_.begin()->first.first; }
  Item* take_due(Time now) {
    if (next() > now) return nullptr;
    Item* item = queue_.begin()->second;
    cancel(*item);
    return item;
  }

 private:
  std::map<Alarm, Item*> queue_;
  std::uint64_t turns_ = 0;
};

/// A wait that doubles with each use, up to a limit.
class Backoff {
 public:
  Time next(Time first, Time most) { return last_ = std::min(most, std::max(first, 2 * last_)); }
  void reset() { last_ = Time{0}; }

 private:
  Time last_{0};
};

}  // namespace byway::lsr
