#pragma once

// The inside of a Loop.

// Asio 1.74 uses std::exchange without its header.
#include <utility>

#include <boost/asio/io_context.hpp>
#include <future>
#include <mutex>
#include <thread>

#include "server/net/loop.hpp"

namespace byway::net {

namespace asio = boost::asio;
using ErrorCode = boost::system::error_code;

struct Loop::State {
  /// False once the loop is stopping.
  bool try_post(std::function<void()> job);
  void run();

  std::string name;
  /// Closed streams that still have bytes to write.
  std::size_t flushing = 0;
  asio::io_context io;
  std::mutex mutex;
  bool stopping = false;
  std::thread thread;
  std::shared_future<void> ended;
  /// Once the thread has ended, this makes calls take turns in its place.
  std::recursive_mutex after_stop;
};

}  // namespace byway::net
