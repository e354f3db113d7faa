#pragma once

// One BGP connection from the moment that TCP is up (RFC 4271 section 8): bytes and time in, actions out.
// It announces nothing.

#include <chrono>

#include "base/enum_names.hpp"
#include "topology/bgp/update.hpp"

namespace byway::bgp {

using Time = std::chrono::steady_clock::time_point;
using Duration = std::chrono::milliseconds;

struct SessionOptions {
  std::uint32_t asn = 0;
  std::uint32_t peer_asn = 0;
  IpAddress identifier;
  std::uint16_t hold_seconds = 90;
};

enum class SessionState : std::uint8_t { open_sent, open_confirm, established, closed };
constexpr auto enum_names(SessionState /*tag*/) {
  return names("open-sent", "open-confirm", "established", "closed");
}

/// To be carried out in the order of the members.
struct Actions {
  std::vector<Bytes> send;
  /// The peer's OPEN was accepted: the time to look for a collision.
  bool opened = false;
  bool established = false;
  std::vector<Update> updates;
  /// Why the session has ended. Close the connection once `send` is out.
  std::optional<std::string> closed;
};

class Session {
 public:
  explicit Session(const SessionOptions& options) : options_(options) {}

  Actions start(Time now);
  /// Any part of the stream.
  Actions receive(ByteView bytes, Time now);
  /// Call it at deadline().
  Actions tick(Time now);
  Actions stop(const Notification& notification, const std::string& cause);

  std::optional<Time> deadline() const;
  SessionState state() const { return state_; }
  /// These two hold once the peer's OPEN is accepted.
  const Open& peer() const { return peer_; }
  std::uint16_t hold_seconds() const { return std::min(options_.hold_seconds, peer_.hold_seconds); }

 private:
  void handle(const Message& message, Time now, Actions& actions);
  void accept_open(const Open& open);
  void send_keepalive(Time now, Actions& actions);
  void fail(const Notification& notification, const std::string& cause, Actions& actions);
  void close(std::string cause, Actions& actions);

  SessionOptions options_;
  SessionState state_ = SessionState::open_sent;
  Open peer_;
  Bytes unread_;
  std::optional<Time> hold_expiry_;
  std::optional<Time> keepalive_due_;
};

}  // namespace byway::bgp
