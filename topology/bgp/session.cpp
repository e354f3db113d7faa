#include "topology/bgp/session.hpp"

#include <fmt/core.h>

#include <array>

#include "topology/bgp/faults.hpp"

namespace byway::bgp {

Actions Session::start(Time now) {
  constexpr std::chrono::seconds kWaitForOpen(60);
  hold_expiry_ = now + kWaitForOpen;
  return {{encode(Open{options_.asn, options_.hold_seconds, options_.identifier, true})}};
}

Actions Session::receive(ByteView bytes, Time now) {
  Actions actions;
  if (state_ == SessionState::closed) return actions;
  unread_.insert(unread_.end(), bytes.begin(), bytes.end());
  ByteView rest = unread_;
  try {
    while (state_ != SessionState::closed) {
      const auto message = next_message(rest);
      if (!message) break;
      rest = rest.subspan(kHeaderBytes + message->body.size());
      handle(*message, now, actions);
    }
  } catch (const SessionError& error) {
    fail(error.notification, error.what(), actions);
  }
  unread_.erase(unread_.begin(), unread_.end() - std::ssize(rest));
  return actions;
}

void Session::handle(const Message& message, Time now, Actions& actions) {
  if (message.type == Type::notification) {
    return close("the peer said: " + decode_notification(message.body).meaning(), actions);
  }
  if (state_ == SessionState::open_sent && message.type == Type::open) {
    accept_open(decode_open(message.body));
    state_ = SessionState::open_confirm;
    actions.opened = true;
    send_keepalive(now, actions);
  } else if (state_ == SessionState::open_confirm && message.type == Type::keepalive) {
    state_ = SessionState::established;
    actions.established = true;
  } else if (state_ != SessionState::established || message.type == Type::open) {
    constexpr std::array kByState{fault::kUnexpectedInOpenSent, fault::kUnexpectedInOpenConfirm,
                                  fault::kUnexpectedInEstablished};
    throw SessionError(
        kByState.at(static_cast<std::size_t>(state_)).with(),
        fmt::format("a message of type {} in state {}", static_cast<int>(message.type), name_of(state_)));
  } else if (message.type == Type::update) {
    actions.updates.push_back(decode_update(message.body));
  }
  hold_expiry_ =
      hold_seconds() == 0 ? std::nullopt : std::optional(now + std::chrono::seconds(hold_seconds()));
}

void Session::accept_open(const Open& open) {
  if (open.asn != options_.peer_asn) {
    throw SessionError(fault::kBadPeerAs.with(),
                       fmt::format("the peer is in AS {}, not AS {}", open.asn, options_.peer_asn));
  }
  if (open.hold_seconds == 1 || open.hold_seconds == 2)
    throw SessionError(fault::kBadHoldTime.with(), "the peer's hold time is below 3 s");
  if (open.identifier.is_zero() || (open.identifier == options_.identifier && open.asn == options_.asn)) {
    throw SessionError(fault::kBadIdentifier.with(),
                       "the peer's BGP identifier is zero or our own; set router_id");  // RFC 6286
  }
  if (!open.link_state) {
    const Bytes link_state_capability{1, 4, 0x40, 0x04, 0, 71};
    throw SessionError(fault::kUnsupportedCapability.with(link_state_capability),
                       "the peer does not offer the BGP-LS address family");
  }
  peer_ = open;
}

void Session::send_keepalive(Time now, Actions& actions) {
  actions.send.push_back(encode_keepalive());
  if (hold_seconds() != 0) keepalive_due_ = now + Duration(std::chrono::seconds(hold_seconds())) / 3;
}

Actions Session::tick(Time now) {
  Actions actions;
  if (hold_expiry_ && now >= *hold_expiry_)
    fail(fault::kHoldTimerExpired.with(), "the peer fell silent", actions);
  if (keepalive_due_ && now >= *keepalive_due_) send_keepalive(now, actions);
  return actions;
}

Actions Session::stop(const Notification& notification, const std::string& cause) {
  Actions actions;
  if (state_ != SessionState::closed) fail(notification, cause, actions);
  return actions;
}

std::optional<Time> Session::deadline() const {
  return keepalive_due_ ? std::min(keepalive_due_, hold_expiry_) : hold_expiry_;
}

void Session::fail(const Notification& notification, const std::string& cause, Actions& actions) {
  actions.send.push_back(encode(notification));
  close(cause + "; we sent " + notification.meaning(), actions);
}

void Session::close(std::string cause, Actions& actions) {
  state_ = SessionState::closed;
  hold_expiry_ = keepalive_due_ = std::nullopt;
  actions.closed = std::move(cause);
}

}  // namespace byway::bgp
