#pragma once

// One PCEP session, from the TCP connection to its end, for either role: RFC 5440 appendix A, and RFC 8253.
// Bytes and time go in, actions come out.

#include <chrono>
#include <deque>
#include <functional>

#include "signaling/pcep/message.hpp"

namespace byway::pcep {

/// On any steady clock.
using Time = std::chrono::milliseconds;
inline constexpr Time kNever = Time::max();

enum class TlsMode : std::uint8_t {
  off,
  /// For a PCE: wait and see whether the router starts with StartTLS or with Open.
  optional,
  required,
};
constexpr auto enum_names(TlsMode /*tag*/) {
  return names("off", "optional", "required");
}

struct SessionOptions {
  Open open;
  TlsMode tls = TlsMode::off;
  /// Asked about the peer's acceptable Open. False refuses it as a second session.
  std::function<bool(const Open&)> admit;
};

/// To be done in this order.
struct SessionActions {
  /// Whole messages, each for one write.
  std::vector<Bytes> send;
  /// Do the TLS handshake, beginning with these bytes from the peer, then call `secured`.
  std::optional<Bytes> start_tls;
  bool came_up = false;
  /// For the PCE or the client: all but the session's own messages.
  std::vector<Message> received;
  /// Why the session is over.
  std::optional<std::string> closed;
};

class Session {
 public:
  enum class State : std::uint8_t { start_tls_wait, handshake, opening, up, closed };

  explicit Session(SessionOptions options) : options_(std::move(options)) {}

  /// The TCP connection is there.
  SessionActions start(Time now);
  SessionActions secured(Time now);
  /// Any piece of the stream.
  SessionActions receive(ByteView bytes, Time now);
  /// To be called at `deadline`, or more often.
  SessionActions tick(Time now);
  SessionActions close(CloseReason reason, std::string why);
  /// A message of the layer above went out, which spares a keepalive.
  void note_sent(Time now) { last_sent_ = now; }
  /// The peer's silence is our doing, as its bytes are not being read.
  void excuse_silence(Time now) { last_received_ = now; }

  State state() const { return state_; }
  Time deadline() const;
  /// Once the session is up.
  const Open& peer() const { return *peer_; }
  bool is_secure() const { return secure_; }

 private:
  void handle(Message message, Time now);
  void handle_before_tls(const Message& message, Time now);
  void handle_opening(const Message& message, Time now);
  void handle_open(const Message& message, Time now);
  void handle_refusal(const Message& message, Time now);
  void handle_unknown(Time now);
  void send_open(Time now);
  void send(const Message& message, Time now);
  void fail(ErrorCode code, const std::string& detail = {});
  void end(std::string why);
  Time keepalive_due() const;
  Time dead_at() const;

  SessionOptions options_;
  State state_ = State::start_tls_wait;
  SessionActions actions_;
  /// The start of a message that is not whole yet.
  Bytes buffer_;
  /// RemoteOK and LocalOK of the RFC.
  std::optional<Open> peer_;
  bool acknowledged_ = false;
  bool refused_open_ = false;
  bool changed_open_ = false;
  bool secure_ = false;
  /// StartTLSWait, OpenWait or KeepWait.
  Time wait_until_ = kNever;
  Time last_sent_{};
  Time last_received_{};
  std::deque<Time> unknown_messages_;
};

}  // namespace byway::pcep
