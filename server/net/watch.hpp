#pragma once

// What Listener and Connector need of a loop: to wait for a socket, and to make a stream of it.

#include "server/descriptor.hpp"
#include "server/net/loop.hpp"

namespace byway::net {

/// Owns a socket, and waits for it. It belongs to the loop's thread, as a Timer does.
class Watch {
 public:
  enum class Until : std::uint8_t { readable, writable };

  Watch(Loop& loop, Descriptor socket);
  ~Watch();

  int socket() const;
  /// Runs the job once, unless this is destroyed first.
  void wait(Until ready, std::function<void()> job);
  /// Not while it waits.
  Descriptor release();

 private:
  struct State;
  std::shared_ptr<State> state_;
};

/// Takes over a connected socket.
std::unique_ptr<Stream> make_stream(Loop& loop, Descriptor socket);

}  // namespace byway::net
