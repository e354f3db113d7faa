#pragma once

// The headers of RSVP objects (RFC 2205 section 3.1.2) and of their subobjects (RFC 3209 section 4.3.3).

#include "base/bytes.hpp"
#include "signaling/rsvp/code_points.hpp"

namespace byway::rsvp {

/// Writes the header, then whatever `write_body` writes. Throws std::length_error if that is too long.
void write_object(ByteWriter& out, std::uint8_t class_num, std::uint8_t c_type, auto&& write_body) {
  const std::size_t start = out.size();
  out.u16(0);
  out.u8(class_num);
  out.u8(c_type);
  write_body();
  out.patch(start, 2, out.size() - start);
}

void write_subobject(ByteWriter& out, std::uint8_t type, auto&& write_body) {
  const std::size_t start = out.size();
  out.u8(type);
  out.u8(0);
  write_body();
  out.patch(start + 1, 1, out.size() - start);
}

struct FramedObject {
  std::uint8_t class_num;
  std::uint8_t c_type;
  ByteReader body;
};
FramedObject read_object(ByteReader& in, std::string_view what);

/// The body of the one object, of C-Type 1 and any class, that `object` holds.
ByteReader read_sole_object(ByteView object, std::string_view what);

struct FramedSubobject {
  std::uint8_t type;
  ByteReader body;
};
FramedSubobject read_subobject(ByteReader& in, std::string_view what);

/// A subobject of a type that we do not know, kept to be passed on.
struct UnknownSubobject {
  std::uint8_t type = 0;
  Bytes body;

  static UnknownSubobject read(FramedSubobject& framed);
  void write(ByteWriter& out) const;
  std::size_t size() const { return 2 + body.size(); }
  bool operator==(const UnknownSubobject&) const = default;
};

// The ERO, RRO, BERO and BRRO all number their address subobjects alike.
inline constexpr std::uint8_t kIpv4Subobject = 1;
inline constexpr std::uint8_t kIpv6Subobject = 2;

inline std::uint8_t subobject_type(const IpAddress& address) {
  return address.is_v6() ? kIpv6Subobject : kIpv4Subobject;
}
inline bool is_address_subobject(std::uint8_t type) {
  return type == kIpv4Subobject || type == kIpv6Subobject;
}

/// Reads the length of a prefix of `address`.
std::uint8_t read_prefix_length(ByteReader& in, const IpAddress& address);

}  // namespace byway::rsvp
