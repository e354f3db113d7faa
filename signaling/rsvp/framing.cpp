#include "signaling/rsvp/framing.hpp"

#include <fmt/core.h>

namespace byway::rsvp {
namespace {

ByteReader aligned_body(ByteReader& in, std::size_t length, std::size_t header, std::string_view what) {
  if (length % 4 != 0) in.part(0, what).fail(fmt::format("its length of {} is no multiple of 4", length));
  return in.body(length, header, what);
}

}  // namespace

FramedObject read_object(ByteReader& in, std::string_view what) {
  const std::size_t length = in.u16();
  const std::uint8_t class_num = in.u8();
  const std::uint8_t c_type = in.u8();
  return {class_num, c_type, aligned_body(in, length, kObjectHeaderSize, what)};
}

ByteReader read_sole_object(ByteView object, std::string_view what) {
  ByteReader in(object, what);
  const FramedObject framed = read_object(in, what);
  in.expect_end();
  if (framed.c_type != 1) framed.body.fail(fmt::format("its C-Type is {}, not 1", framed.c_type));
  return framed.body;
}

FramedSubobject read_subobject(ByteReader& in, std::string_view what) {
  const std::uint8_t type = in.u8();
  const std::size_t length = in.u8();
  return {type, aligned_body(in, length, 2, what)};
}

UnknownSubobject UnknownSubobject::read(FramedSubobject& framed) {
  const ByteView rest = framed.body.rest();
  return {framed.type, Bytes(rest.begin(), rest.end())};
}

void UnknownSubobject::write(ByteWriter& out) const {
  write_subobject(out, type, [&] { out.append(body); });
}

std::uint8_t read_prefix_length(ByteReader& in, const IpAddress& address) {
  const std::uint8_t length = in.u8();
  if (length > address.bits()) in.fail(fmt::format("a prefix cannot have {} bits", length));
  return length;
}

}  // namespace byway::rsvp
