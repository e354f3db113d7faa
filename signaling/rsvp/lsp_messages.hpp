#pragma once

// The messages of an LSP tunnel with their objects by name (RFC 3209 sections 3.1 and 3.2).

#include <chrono>

#include "signaling/rsvp/message.hpp"

namespace byway::rsvp {

inline constexpr std::uint32_t kIpv4L3pid = 0x0800;
inline constexpr std::uint32_t kIpv6L3pid = 0x86dd;

struct PathMessage {
  Session session;
  RsvpHop hop;
  std::chrono::milliseconds refresh{};
  std::optional<Hops> ero;
  std::uint32_t l3pid = kIpv4L3pid;
  std::optional<SessionAttribute> attribute;
  std::optional<FastReroute> fast_reroute;
  std::optional<Detour> detour;
  std::optional<Bero> bero;
  std::vector<RepairList> mp_notifies;
  std::vector<RepairList> frr_switches;
  /// Objects that go on unexamined.
  std::vector<Object> passed;
  Sender sender;
  TrafficSpec traffic;
  std::optional<Hops> rro;

  bool has_flag(std::uint8_t flag) const { return attribute && (attribute->flags & flag) != 0; }
  /// RFC 4090 section 6.
  bool wants_protection() const {
    return !detour && (fast_reroute || has_flag(session_flag::kLocalProtection));
  }
  bool operator==(const PathMessage&) const = default;
};

/// What a Resv says about one sender.
struct Reservation {
  TrafficSpec traffic;
  Sender sender;
  Label label = 0;
  std::optional<Hops> rro;
  std::vector<Brro> brros;
  std::vector<RepairList> mp_notify_acks;
  std::vector<RepairList> frr_switch_acks;
  std::vector<Object> passed;
  bool operator==(const Reservation&) const = default;
};

struct ResvMessage {
  Session session;
  RsvpHop hop;
  std::chrono::milliseconds refresh{};
  /// The receiver that asks for a ResvConf.
  std::optional<IpAddress> confirm;
  std::uint32_t style = kSharedExplicitStyle;
  std::vector<Reservation> reservations;
};

/// The messages that set no state: PathErr, ResvErr, PathTear, ResvTear and ResvConf.
struct Notice {
  MessageType type = MessageType::path_err;
  Session session;
  std::vector<Sender> senders;
  /// Each of the rest is sent only in the types that have it.
  RsvpHop hop;
  ErrorSpec error;
  IpAddress confirm;
  std::uint32_t style = kSharedExplicitStyle;
  TrafficSpec traffic;
  std::vector<Object> passed;
};

/// Why a router must reject the message for one of its objects (RFC 2205 section 3.10), if it must. Unknown
/// classes from 128 are dropped by the functions below, and those from 192 passed on.
std::optional<ErrorKind> rejection_of(const Message& message);

// These throw DecodeError if a required object is missing.
PathMessage to_path(Message message, const CodePoints& code_points);
ResvMessage to_resv(Message message, const CodePoints& code_points);
Notice to_notice(Message message);

Message to_message(PathMessage path, const CodePoints& code_points);
Message to_message(ResvMessage resv, const CodePoints& code_points);
Message to_message(Notice notice);

}  // namespace byway::rsvp
