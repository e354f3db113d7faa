#pragma once

#include <deque>
#include <utility>

#include "server/pce/lsp_db.hpp"

namespace byway::pce {

/// The LSPs that are due a turn. Each is queued once at most, and has one timer at most: its earliest.
class WorkQueue {
 public:
  explicit WorkQueue(LspDb& db) : db_(db) {}

  Time now() const { return now_; }
  void set_now(Time now) { now_ = now; }

  LspRecord& add(LspRecord& record) {
    if (!std::exchange(record.queued_, true)) keys_.push_back(record.key);
    return record;
  }
  /// Makes the record if there is none.
  LspRecord& add(LspKind kind, const std::string& head, const std::string& name) {
    return add(db_.find_or_add(kind, head, name));
  }
  void add(const std::string& key) {
    if (LspRecord* record = db_.find(key)) add(*record);
  }
  void add_head_end(const std::string& head) {
    for (const auto& [key, record] : db_.at_head_end(head)) add(*record);
  }
  /// Whether `time` has come; if not, the LSP gets a turn then.
  bool reached(LspRecord& record, Time time) {
    if (time > now_ && time < record.wake_at_) set_timer(record, time);
    return time <= now_;
  }
  void cancel_timer(LspRecord& record) { set_timer(record, kNever); }

  /// Takes the LSP off the queue and its timer. Nothing that `prepare` does queues it again.
  void begin_turn(LspRecord& record, const auto& prepare) {
    cancel_timer(record);
    record.queued_ = true;
    prepare();
    record.queued_ = false;
  }
  /// Gives at most `budget` turns, and returns when more are due.
  Time run(std::size_t budget, const auto& take_turn) {
    while (!timers_.empty() && timers_.begin()->first <= now_)
      cancel_timer(add(*db_.find(timers_.begin()->second)));
    for (; budget > 0 && !keys_.empty(); --budget) {
      LspRecord* record = db_.find(keys_.front());
      keys_.pop_front();
      if (record != nullptr && record->queued_) take_turn(*record);
    }
    if (!keys_.empty()) return now_;
    return timers_.empty() ? kNever : timers_.begin()->first;
  }

 private:
  void set_timer(LspRecord& record, Time time) {
    if (record.wake_at_ != kNever) timers_.erase({record.wake_at_, record.key});
    record.wake_at_ = time;
    if (time != kNever) timers_.emplace(time, record.key);
  }

  LspDb& db_;
  Time now_{};
  std::deque<std::string> keys_;
  std::set<std::pair<Time, std::string>> timers_;
};

}  // namespace byway::pce
