#include "server/events.hpp"

namespace byway {

void Events::publish(std::string_view type, const JsonObject& fields) {
  Text text = std::make_shared<const std::string>(JsonObject{{"type", type}}.merge(fields).text());

  const std::scoped_lock lock(mutex_);
  backlog_bytes_ += text->size();
  backlog_.push_back(std::move(text));
  ++end_;
  while (backlog_.size() > kBacklogEvents || backlog_bytes_ > kBacklogBytes) {
    backlog_bytes_ -= backlog_.front()->size();
    backlog_.pop_front();
  }
  for (const auto& [reader, wake] : readers_) wake();
}

Events::Reader::Reader(Events& events, std::function<void()> wake) : events_(events) {
  const std::scoped_lock lock(events_.mutex_);
  position_ = events_.end_;
  events_.readers_.emplace(this, std::move(wake));
}

Events::Reader::~Reader() {
  const std::scoped_lock lock(events_.mutex_);
  events_.readers_.erase(this);
}

Events::Text Events::Reader::next() {
  const std::scoped_lock lock(events_.mutex_);
  if (position_ == events_.end_) return nullptr;
  const std::uint64_t first = events_.end_ - events_.backlog_.size();
  if (position_ >= first) return events_.backlog_[position_++ - first];
  // The reader must fetch the state anew in any case, so the backlog is of no use to it.
  const std::uint64_t missed = events_.end_ - position_;
  position_ = events_.end_;
  return std::make_shared<const std::string>(JsonObject{{"type", "overflow"}, {"missed", missed}}.text());
}

}  // namespace byway
