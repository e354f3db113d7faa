#pragma once

#include <chrono>
#include <memory>
#include <span>
#include <stdexcept>
#include <string_view>

#include "server/descriptor.hpp"
#include "server/net/tls.hpp"

struct ssl_st;

namespace byway::api {

/// An eventfd, with which one thread wakes another from poll().
class Doorbell {
 public:
  Doorbell();
  void ring() const;
  void clear() const;
  bool is_rung() const;
  int descriptor() const { return event_.get(); }

 private:
  Descriptor event_;
};

class ConnectionLost : public std::runtime_error {
 public:
  explicit ConnectionLost(bool by_timeout) : runtime_error("the connection is lost"), timed_out(by_timeout) {}
  bool timed_out;
};

/// One client's socket, plain or under TLS, for a thread that waits on it. Reads and writes throw
/// ConnectionLost when the peer closes, is too slow, or the server stops.
class Transport {
 public:
  using Clock = std::chrono::steady_clock;

  Transport(Descriptor socket, const net::TlsContext& tls, const Doorbell& stopping);

  /// From now on, each 64 KiB must pass within this time, so that a trickle cannot hold the connection.
  void set_patience(Clock::duration patience);

  std::size_t read_some(std::span<char> buffer);
  void write(std::string_view bytes);
  /// Until there is something to read (true), `bell` rings, or that time.
  bool wait_for_input(const Doorbell* bell, Clock::time_point until);
  /// Ends our side, and passes over what the peer still sends for a moment: closing with unread bytes would
  /// reset the connection, and lose the reply.
  void finish();

  bool stopping() const { return stopping_.is_rung(); }

 private:
  /// The bytes that an attempt moved, or 0 once it has waited for the socket.
  std::size_t settle(long result, short wanted);
  bool poll_socket(short events, const Doorbell* bell, Clock::time_point until) const;

  Descriptor socket_;
  std::shared_ptr<ssl_st> tls_;
  const Doorbell& stopping_;
  Clock::duration patience_{};
  Clock::time_point deadline_;
  std::size_t moved_ = 0;
};

}  // namespace byway::api
