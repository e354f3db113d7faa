#include "topology/bgp/message.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "topology/bgp/faults.hpp"

namespace byway::bgp {
namespace {

constexpr std::uint8_t kVersion = 4;
constexpr std::uint8_t kCapabilitiesParameter = 2;
constexpr std::uint16_t kAsTrans = 23456;

enum Capability : std::uint8_t {
  multiprotocol = 1,
  extended_messages = 6,
  graceful_restart = 64,
  four_byte_as = 65
};

struct Lengths {
  std::size_t least;
  std::size_t most;
};

/// In the order of Type (RFC 4271 section 6.1, RFC 2918, RFC 8654).
constexpr std::array kLengths{Lengths{29, 4096}, Lengths{23, UINT16_MAX}, Lengths{21, UINT16_MAX},
                              Lengths{kHeaderBytes, kHeaderBytes}, Lengths{23, UINT16_MAX}};

struct Meaning {
  std::uint8_t code;
  std::uint8_t subcode;
  std::string_view text;
};

constexpr std::array kMeanings{
    Meaning{1, 0, "message header error"},
    Meaning{2, 0, "OPEN message error"},
    Meaning{2, 1, "unsupported version"},
    Meaning{2, 2, "bad peer AS"},
    Meaning{2, 3, "bad BGP identifier"},
    Meaning{2, 4, "unsupported optional parameter"},
    Meaning{2, 6, "unacceptable hold time"},
    Meaning{2, 7, "unsupported capability"},
    Meaning{3, 0, "UPDATE message error"},
    Meaning{4, 0, "hold timer expired"},
    Meaning{5, 0, "unexpected message"},
    Meaning{6, 0, "cease"},
    Meaning{6, 1, "too many routes"},
    Meaning{6, 2, "administrative shutdown"},
    Meaning{6, 3, "peer deconfigured"},
    Meaning{6, 4, "administrative reset"},
    Meaning{6, 5, "connection rejected"},
    Meaning{6, 6, "configuration change"},
    Meaning{6, 7, "connection collision"},
    Meaning{6, 8, "out of resources"},
    Meaning{6, 9, "hard reset"},
};

void read_capabilities(ByteReader in, Open& open) {
  while (!in.empty()) {
    const std::uint8_t code = in.u8();
    ByteReader value = in.part(in.u8(), "capability");
    if (code == four_byte_as) open.asn = value.u32();
    if (code != multiprotocol) continue;
    const std::uint32_t afi = value.u16();
    value.skip(1);
    if ((afi << 8 | value.u8()) == kLinkStateFamily) open.link_state = true;
  }
}

void read_parameters(ByteReader& in, Open& open) {
  std::size_t length = in.u8();
  const bool extended = length != 0 && ByteReader(in).u8() == 255;  // RFC 9072
  if (extended) length = in.u24() & 0xffff;
  for (ByteReader parameters = in.part(length, "optional parameters"); !parameters.empty();) {
    const std::uint8_t type = parameters.u8();
    if (type != kCapabilitiesParameter)
      throw SessionError(fault::kUnsupportedParameter.with(),
                         fmt::format("unknown optional parameter {}", type));
    read_capabilities(parameters.part(parameters.number(extended ? 2 : 1), "capabilities"), open);
  }
  in.expect_end();
}

}  // namespace

std::string Notification::meaning() const {
  std::string_view words = "unknown error";
  for (const Meaning& known : kMeanings) {
    if (known.code == code && (known.subcode == subcode || known.subcode == 0)) words = known.text;
  }
  std::string text = fmt::format("{} ({}/{})", words, code, subcode);
  const bool may_have_message =
      fault::kAdministrativeShutdown.is_in(*this) || fault::kAdministrativeReset.is_in(*this);
  if (may_have_message && data.size() > 1) {
    text += ": " + in_quotes(text_of(data).substr(1, data[0]));
  }
  return text;
}

std::optional<Message> next_message(ByteView bytes) {
  if (!kMarker.starts_with(text_of(bytes).substr(0, kMarker.size())))
    throw SessionError(fault::kNotSynchronised.with(), "no BGP marker");
  if (bytes.size() < kHeaderBytes) return std::nullopt;
  ByteReader in(bytes.subspan(kMarker.size()), "BGP header");
  const std::size_t length = in.u16();
  const std::uint8_t type = in.u8();
  if (type == 0 || type > kLengths.size())
    throw SessionError(fault::kBadType.with({type}), fmt::format("unknown message type {}", type));
  if (const Lengths& allowed = kLengths.at(type - 1); length < allowed.least || length > allowed.most) {
    throw SessionError(fault::kBadLength.with({bytes[kMarker.size()], bytes[kMarker.size() + 1]}),
                       fmt::format("a message of type {} cannot have {} bytes", type, length));
  }
  if (bytes.size() < length) return std::nullopt;
  return Message{Type{type}, in.take(length - kHeaderBytes)};
}

Open decode_open(ByteView body) try {
  ByteReader in(body, "OPEN");
  if (const std::uint8_t version = in.u8(); version != kVersion) {
    throw SessionError(fault::kUnsupportedVersion.with({0, kVersion}),
                       fmt::format("the peer speaks BGP version {}", version));
  }
  Open open{in.u16(), in.u16(), in.ipv4()};
  read_parameters(in, open);
  return open;
} catch (const SessionError&) {
  throw;
} catch (const DecodeError& error) {
  throw SessionError(fault::kBadOpen.with(), error.what());
}

Notification decode_notification(ByteView body) {
  ByteReader in(body, "NOTIFICATION");
  Notification notification{in.u8(), in.u8()};
  notification.data.assign(body.begin() + 2, body.end());
  return notification;
}

Bytes encode_message(Type type, ByteView body) {
  ByteWriter out;
  out.append(bytes_of(kMarker));
  out.u16(0);
  out.u8(static_cast<std::uint8_t>(type));
  out.append(body);
  out.patch(kMarker.size(), 2, out.size());
  return out.finish();
}

Bytes encode(const Open& open) {
  ByteWriter capabilities;
  const auto offer = [&](Capability code, std::uint8_t size, std::uint64_t value) {
    capabilities.u8(code);
    capabilities.u8(size);
    capabilities.number(value, size);
  };
  if (open.link_state) offer(multiprotocol, 4, (kLinkStateFamily >> 8) << 16 | (kLinkStateFamily & 0xff));
  offer(extended_messages, 0, 0);
  offer(graceful_restart, 2, 0);  // with no families: we keep no forwarding state (RFC 4724 section 4)
  offer(four_byte_as, 4, open.asn);
  ByteWriter out;
  out.u8(kVersion);
  out.u16(open.asn > UINT16_MAX ? kAsTrans : static_cast<std::uint16_t>(open.asn));
  out.u16(open.hold_seconds);
  out.address(open.identifier);
  out.number(capabilities.size() + 2, 1);
  out.u8(kCapabilitiesParameter);
  out.number(capabilities.size(), 1);
  out.append(capabilities.view());
  return encode_message(Type::open, out.view());
}

Bytes encode(const Notification& notification) {
  ByteWriter out;
  out.u8(notification.code);
  out.u8(notification.subcode);
  out.append(notification.data);
  return encode_message(Type::notification, out.view());
}

Bytes encode_keepalive() {
  return encode_message(Type::keepalive, {});
}

}  // namespace byway::bgp
