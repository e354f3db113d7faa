#pragma once

// BGP-4 messages (RFC 4271), as far as a speaker that only receives BGP-LS needs them.

#include <optional>
#include <string>
#include <vector>

#include "base/bytes.hpp"

namespace byway::bgp {

inline constexpr std::uint16_t kPort = 179;
inline constexpr std::size_t kHeaderBytes = 19;
inline constexpr std::string_view kMarker =
    "\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff";
/// The address family of BGP-LS (RFC 9552 section 5.2): AFI 16388, then SAFI 71.
inline constexpr std::uint32_t kLinkStateFamily = 16388U << 8 | 71;

enum class Type : std::uint8_t { open = 1, update, notification, keepalive, route_refresh };

struct Notification {
  std::uint8_t code = 0;
  std::uint8_t subcode = 0;
  Bytes data;

  /// In words, with the operator's message of RFC 9003 if there is one.
  std::string meaning() const;
  bool operator==(const Notification&) const = default;
};

/// A fault that ends the session, with what the peer is told.
class SessionError : public DecodeError {
 public:
  SessionError(Notification answer, const std::string& cause)
      : DecodeError(cause), notification(std::move(answer)) {}
  Notification notification;
};

struct Open {
  std::uint32_t asn = 0;
  std::uint16_t hold_seconds = 0;
  IpAddress identifier;
  /// It offers the BGP-LS family.
  bool link_state = false;
  bool operator==(const Open&) const = default;
};

struct Message {
  Type type{};
  ByteView body;
};

/// The message at the start of `bytes`, or nothing until it is whole. Up to 65,535 bytes are allowed, as our
/// OPEN offers RFC 8654. Throws SessionError.
std::optional<Message> next_message(ByteView bytes);

/// Throws SessionError.
Open decode_open(ByteView body);
Notification decode_notification(ByteView body);

/// With 4-byte AS numbers, extended messages, and the graceful restart capability that asks for an
/// End-of-RIB.
Bytes encode(const Open& open);
Bytes encode(const Notification& notification);
Bytes encode_keepalive();
Bytes encode_message(Type type, ByteView body);

}  // namespace byway::bgp
