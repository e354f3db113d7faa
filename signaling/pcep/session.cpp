#include "signaling/pcep/session.hpp"

#include <algorithm>
#include <utility>

#include "signaling/pcep/codec.hpp"

namespace byway::pcep {
namespace {

using std::chrono::seconds;

/// StartTLSWait, OpenWait and KeepWait.
constexpr seconds kWait{60};
/// In a minute (RFC 5440 section 6.9).
constexpr std::size_t kMaxUnknownMessages = 5;

/// Timers that would end a healthy session are not.
bool has_workable_timers(const Open& open) {
  return open.keepalive == 0 || open.dead_timer == 0 || open.dead_timer >= open.keepalive;
}

std::string first_error(const Message& message) {
  for (const Entry& entry : message.entries) {
    if (!entry.errors.empty()) return meaning_of(entry.errors.front());
  }
  return "a PCErr with no error in it";
}

}  // namespace

SessionActions Session::start(Time now) {
  wait_until_ = now + kWait;
  if (options_.tls == TlsMode::off) send_open(now);
  if (options_.tls == TlsMode::required) send({.type = MessageType::start_tls}, now);
  return std::exchange(actions_, {});
}

SessionActions Session::secured(Time now) {
  secure_ = true;
  if (state_ == State::handshake) send_open(now);
  return std::exchange(actions_, {});
}

SessionActions Session::receive(ByteView bytes, Time now) {
  if (state_ == State::closed) return {};
  buffer_.insert(buffer_.end(), bytes.begin(), bytes.end());
  ByteView rest = buffer_;
  try {
    while (state_ != State::closed && state_ != State::handshake) {
      const auto length = message_length(rest);
      if (!length || *length > rest.size()) break;
      last_received_ = now;
      handle(decode(rest.first(*length)), now);
      rest = rest.subspan(*length);
    }
  } catch (const DecodeError& error) {
    if (state_ == State::up) return close(CloseReason::malformed_message, error.what());
    fail(kInvalidOpen, error.what());
  }
  // A message that trickles in is not copied again with each byte.
  if (rest.size() < buffer_.size()) buffer_ = Bytes(rest.begin(), rest.end());
  if (actions_.start_tls) actions_.start_tls = std::exchange(buffer_, {});
  return std::exchange(actions_, {});
}

SessionActions Session::tick(Time now) {
  if (state_ == State::closed) return {};
  if (now >= dead_at()) return close(CloseReason::dead_timer, "the peer was silent for its dead timer");
  if (now >= wait_until_) {
    if (state_ == State::handshake) {
      end("the TLS handshake took too long");
    } else if (state_ == State::start_tls_wait) {
      fail(kStartTlsWaitExpired);
    } else {
      fail(peer_ ? kKeepWaitExpired : kOpenWaitExpired);
    }
  } else if (now >= keepalive_due()) {
    send({.type = MessageType::keepalive}, now);
  }
  return std::exchange(actions_, {});
}

SessionActions Session::close(CloseReason reason, std::string why) {
  if (state_ == State::up) send({.type = MessageType::close, .close_reason = reason}, last_sent_);
  if (state_ != State::closed) end(std::move(why));
  return std::exchange(actions_, {});
}

Time Session::deadline() const {
  return std::min({wait_until_, keepalive_due(), dead_at()});
}

Time Session::keepalive_due() const {
  const std::uint8_t interval = options_.open.keepalive;
  return state_ == State::up && interval != 0 ? last_sent_ + seconds(interval) : kNever;
}

Time Session::dead_at() const {
  // RFC 5440 section 7.3: without keepalives the dead timer does not count.
  if (state_ != State::up || peer_->keepalive == 0 || peer_->dead_timer == 0) return kNever;
  return last_received_ + seconds(peer_->dead_timer);
}

void Session::handle(Message message, Time now) {
  if (message.type == MessageType::close) {
    return end("the peer closed it: " + meaning_of(message.close_reason.value_or(CloseReason::unexplained)));
  }
  if (state_ == State::start_tls_wait) return handle_before_tls(message, now);
  if (message.type == MessageType::start_tls) {
    return fail(options_.tls == TlsMode::off && !peer_ ? kTlsUnavailable : kLateStartTls);
  }
  if (state_ == State::opening) return handle_opening(message, now);
  if (message_name(message.type).empty()) return handle_unknown(now);
  if (message.type == MessageType::open) return send(error_message(kSecondSession), now);
  if (message.type != MessageType::keepalive) actions_.received.push_back(std::move(message));
}

void Session::handle_before_tls(const Message& message, Time now) {
  if (message.type == MessageType::start_tls) {
    if (options_.tls == TlsMode::optional) send({.type = MessageType::start_tls}, now);
    state_ = State::handshake;
    wait_until_ = now + kWait;
    actions_.start_tls.emplace();
  } else if (message.type == MessageType::error) {
    end("the peer refused TLS: " + first_error(message));
  } else if (message.type != MessageType::open) {
    fail(kExpectedStartTls);
  } else if (options_.tls == TlsMode::required) {
    fail(kInvalidOpen, "TLS is required, and the peer does not use it");
  } else {
    send_open(now);
    handle_open(message, now);
  }
}

void Session::handle_opening(const Message& message, Time now) {
  if (message.type == MessageType::open && !peer_) {
    handle_open(message, now);
  } else if (message.type == MessageType::keepalive && (peer_ || refused_open_)) {
    acknowledged_ = true;
  } else if (message.type == MessageType::error) {
    handle_refusal(message, now);
  } else {
    fail(kInvalidOpen);
  }
  if (state_ == State::opening && peer_ && acknowledged_) {
    state_ = State::up;
    wait_until_ = kNever;
    actions_.came_up = true;
  }
}

void Session::handle_open(const Message& message, Time now) {
  if (!message.entries.empty() && message.entries.front().fault) {
    return fail(kInvalidOpen, message.entries.front().fault->text);
  }
  if (!message.open) return fail(kInvalidOpen, "no OPEN object");
  wait_until_ = now + kWait;
  if (!has_workable_timers(*message.open)) {
    if (std::exchange(refused_open_, true)) return fail(kSecondOpenUnacceptable);
    Message proposal = error_message(kNegotiableOpen);
    proposal.open = message.open;
    proposal.open->dead_timer = static_cast<std::uint8_t>(std::min(4 * message.open->keepalive, 255));
    return send(proposal, now);
  }
  if (options_.admit && !options_.admit(*message.open)) return fail(kSecondSession);
  peer_ = message.open;
  send({.type = MessageType::keepalive}, now);
}

void Session::handle_refusal(const Message& message, Time now) {
  const bool negotiable = std::ranges::any_of(message.entries, [](const Entry& entry) {
    return std::ranges::count(entry.errors, kNegotiableOpen) > 0;
  });
  if (!negotiable) return end("the peer refused it: " + first_error(message));
  if (!message.open || !has_workable_timers(*message.open) || std::exchange(changed_open_, true)) {
    return fail(kProposalUnacceptable);
  }
  options_.open.keepalive = message.open->keepalive;
  options_.open.dead_timer = message.open->dead_timer;
  send_open(now);
}

void Session::handle_unknown(Time now) {
  std::erase_if(unknown_messages_, [&](Time seen) { return now - seen >= std::chrono::minutes(1); });
  unknown_messages_.push_back(now);
  if (unknown_messages_.size() < kMaxUnknownMessages)
    return send(error_message(kCapabilityNotSupported), now);
  send({.type = MessageType::close, .close_reason = CloseReason::unknown_messages}, now);
  end(meaning_of(CloseReason::unknown_messages));
}

void Session::send_open(Time now) {
  state_ = State::opening;
  wait_until_ = now + kWait;
  send({.type = MessageType::open, .open = options_.open}, now);
}

void Session::send(const Message& message, Time now) {
  actions_.send.push_back(encode(message));
  last_sent_ = now;
}

void Session::fail(ErrorCode code, const std::string& detail) {
  send(error_message(code), last_sent_);
  end(detail.empty() ? meaning_of(code) : meaning_of(code) + ": " + detail);
}

void Session::end(std::string why) {
  state_ = State::closed;
  wait_until_ = kNever;
  actions_.closed = std::move(why);
}

}  // namespace byway::pcep
