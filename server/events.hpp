#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "base/json_writer.hpp"

namespace byway {

/// The stream of changes, from any thread to any thread. All readers share one bounded backlog, so a slow
/// one misses events, and is told so, but holds no memory.
class Events {
 public:
  static constexpr std::size_t kBacklogEvents = 4096;
  static constexpr std::size_t kBacklogBytes = std::size_t{16} << 20;

  using Text = std::shared_ptr<const std::string>;

  /// Sends the object `fields` with a "type" put first. It is not stored: Draft::note does both.
  void publish(std::string_view type, const JsonObject& fields);

  class Reader {
   public:
    /// Gets what is published from now on. `wake` is called on the publisher's thread, and must not block.
    Reader(Events& events, std::function<void()> wake);
    ~Reader();
    Reader(const Reader&) = delete;
    Reader& operator=(const Reader&) = delete;

    /// The next event as JSON, or null. After a gap it is {"type": "overflow", "missed": N}.
    Text next();

   private:
    Events& events_;
    std::uint64_t position_;
  };

 private:
  std::mutex mutex_;
  std::deque<Text> backlog_;
  std::size_t backlog_bytes_ = 0;
  /// How many events were ever published.
  std::uint64_t end_ = 0;
  std::map<const Reader*, std::function<void()>> readers_;
};

}  // namespace byway
