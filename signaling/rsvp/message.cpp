#include "signaling/rsvp/message.hpp"

#include <fmt/core.h>

namespace byway::rsvp {
namespace {

constexpr int kVersion = 1;

/// Fills in all but the objects, and gives the stated length.
std::size_t read_header(ByteReader& in, Message& message) {
  const std::uint8_t first = in.u8();
  if (first >> 4 != kVersion) in.fail(fmt::format("its version is {}, not 1", first >> 4));
  message.flags = first & 0xf;
  message.type = static_cast<MessageType>(in.u8());
  if (in.u16() == 0) message.checksum = Message::Checksum::absent;
  message.ttl = in.u8();
  in.skip(1);
  return in.u16();
}

}  // namespace

std::string message_name(MessageType type) {
  constexpr auto kNames =
      names("", "Path", "Resv", "PathErr", "ResvErr", "PathTear", "ResvTear", "ResvConf", "", "",
            "ResvTearConfirm", "", "Bundle", "Ack", "", "Srefresh", "", "", "", "", "Hello", "Notify");
  const auto number = static_cast<std::size_t>(type);
  if (number < kNames.size() && !kNames[number].empty()) return std::string(kNames[number]);
  return fmt::format("type {}", number);
}

std::uint16_t internet_checksum(ByteView bytes) {
  std::uint64_t sum = 0;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) sum += bytes[i] << 8 | bytes[i + 1];
  if (bytes.size() % 2 != 0) sum += bytes.back() << 8;
  while (sum >> 16 != 0) sum = (sum & 0xffff) + (sum >> 16);
  return static_cast<std::uint16_t>(~sum);
}

Message decode_message(ByteView bytes, const CodePoints& code_points) {
  Message message;
  ByteReader in(bytes, "RSVP message");
  ByteReader body = in.body(read_header(in, message), kMessageHeaderSize, "RSVP message");
  in.expect_end();
  if (message.type == MessageType::bundle) body.fail("a Bundle holds messages, not objects");
  if (message.checksum == Message::Checksum::right && internet_checksum(bytes) != 0) {
    message.checksum = Message::Checksum::wrong;
  }
  message.objects.reserve(12);
  while (!body.empty()) message.objects.push_back(decode_object(body, code_points));
  return message;
}

Bytes encode_message(const Message& message) {
  ByteWriter out;
  out.u8(static_cast<std::uint8_t>(kVersion << 4 | message.flags));
  out.u8(static_cast<std::uint8_t>(message.type));
  out.u16(0);
  out.u8(message.ttl);
  out.zeros(3);
  for (const Object& object : message.objects) encode_object(out, object);
  out.patch(6, 2, out.size());
  if (message.checksum != Message::Checksum::absent) {
    // Zero would mean that there is none; all ones is the same number.
    const std::uint16_t checksum = internet_checksum(out.view());
    out.patch(2, 2, checksum == 0 ? 0xffff : checksum);
  }
  return out.finish();
}

std::vector<ByteView> split_messages(ByteView bytes) {
  std::vector<ByteView> messages;
  ByteReader in(bytes, "RSVP message");
  while (!in.empty()) {
    const std::size_t start = in.offset();
    Message header;
    const std::size_t length = read_header(in, header);
    if (header.type == MessageType::bundle) continue;
    in.body(length, kMessageHeaderSize, "RSVP message");
    messages.push_back(bytes.subspan(start, length));
  }
  return messages;
}

}  // namespace byway::rsvp
