#pragma once

// An RSVP message as a header and its objects in order (RFC 2205 section 3.1), which encodes back to the
// bytes that it came from. lsp_messages.hpp has the forms that a router works with.

#include "signaling/rsvp/objects.hpp"

namespace byway::rsvp {

inline constexpr std::uint8_t kIpProtocol = 46;
inline constexpr std::size_t kMessageHeaderSize = 8;

/// Other values may occur.
enum class MessageType : std::uint8_t {
  path = 1,
  resv = 2,
  path_err = 3,
  resv_err = 4,
  path_tear = 5,
  resv_tear = 6,
  resv_conf = 7,
  bundle = 12,
  hello = 20,
};

/// Such as "PathErr", or "type 99".
std::string message_name(MessageType type);

struct Message {
  enum class Checksum : std::uint8_t { right, absent, wrong };

  MessageType type = MessageType::path;
  std::vector<Object> objects;
  std::uint8_t flags = 0;
  std::uint8_t ttl = 255;
  /// As it was received. Unless it is absent, the right one is sent.
  Checksum checksum = Checksum::right;

  /// The body of the first object of this class, if it is of this type.
  template <typename Body>
  const Body* find(std::uint8_t class_num) const {
    for (const Object& object : objects) {
      if (object.class_num == class_num) return object.as<Body>();
    }
    return nullptr;
  }
  bool operator==(const Message&) const = default;
};

/// The Internet checksum (RFC 1071): zero over bytes that hold their own.
std::uint16_t internet_checksum(ByteView bytes);

/// Throws DecodeError if the header or an object's length is wrong.
Message decode_message(ByteView bytes, const CodePoints& code_points = {});
/// Throws std::length_error beyond 65,535 bytes.
Bytes encode_message(const Message& message);

/// Each message of several that stand end to end, or in a Bundle (RFC 2961). Throws DecodeError.
std::vector<ByteView> split_messages(ByteView bytes);

}  // namespace byway::rsvp
