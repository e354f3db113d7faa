#include "signaling/lsr/ip_packet.hpp"

namespace byway::lsr {
namespace {

constexpr std::uint8_t kNetworkControl = 0xc0;
constexpr std::size_t kIpv4HeaderSize = 20;
constexpr std::uint8_t kIpv4RouterAlert = 0x94;
constexpr std::uint16_t kFragmentBits = 0x3fff;
constexpr std::uint8_t kHopByHopOptions = 0;
constexpr std::uint8_t kIpv6RouterAlert = 5;
constexpr std::size_t kSendTtlOffset = 4;

void write_as_ipv6(ByteWriter& out, const IpAddress& address) {
  if (!address.is_v6()) {
    out.zeros(10);
    out.u16(0xffff);
  }
  out.address(address);
}

void write_ipv6_header(ByteWriter& out, const Datagram& datagram) {
  out.u32(std::uint32_t{6} << 28 | std::uint32_t{kNetworkControl} << 20);
  out.u16(static_cast<std::uint16_t>(datagram.payload.size() + (datagram.router_alert ? 8 : 0)));
  out.u8(datagram.router_alert ? kHopByHopOptions : rsvp::kIpProtocol);
  out.u8(datagram.payload.at(kSendTtlOffset));
  write_as_ipv6(out, datagram.source);
  write_as_ipv6(out, datagram.destination);
  if (!datagram.router_alert) return;
  // The option with the value 1, for RSVP, then two bytes of padding.
  out.append(Bytes{rsvp::kIpProtocol, 0, kIpv6RouterAlert, 2, 0, 1, 1, 0});
}

void write_ipv4_header(ByteWriter& out, const Datagram& datagram) {
  const std::size_t header = kIpv4HeaderSize + (datagram.router_alert ? 4 : 0);
  out.u8(static_cast<std::uint8_t>(0x40 | header / 4));
  out.u8(kNetworkControl);
  out.u16(static_cast<std::uint16_t>(header + datagram.payload.size()));
  out.u32(0);
  out.u8(datagram.payload.at(kSendTtlOffset));
  out.u8(rsvp::kIpProtocol);
  out.u16(0);
  out.address(datagram.source);
  out.address(datagram.destination);
  if (datagram.router_alert) out.append(Bytes{kIpv4RouterAlert, 4, 0, 0});
  out.patch(10, 2, rsvp::internet_checksum(out.view()));
}

bool has_ipv4_alert(ByteReader options) {
  while (!options.empty()) {
    const std::uint8_t type = options.u8();
    if (type == 0 || type == kIpv4RouterAlert) return type != 0;
    if (type != 1) options.body(options.u8(), 2, "IPv4 option");
  }
  return false;
}

bool has_ipv6_alert(ByteReader options) {
  while (!options.empty()) {
    const std::uint8_t type = options.u8();
    if (type == kIpv6RouterAlert) return true;
    if (type != 0) options.skip(options.u8());
  }
  return false;
}

}  // namespace

Bytes ip_packet(const Datagram& datagram) {
  ByteWriter out;
  datagram.source.is_v6() || datagram.destination.is_v6() ? write_ipv6_header(out, datagram)
                                                          : write_ipv4_header(out, datagram);
  out.append(datagram.payload);
  return out.finish();
}

std::optional<Datagram> read_ip_packet(ByteView packet) {
  ByteReader in(packet, "IP packet");
  const std::uint8_t first = in.u8();
  Datagram datagram;
  std::uint8_t protocol = 0;
  if (first >> 4 == 6) {
    in.skip(5);
    protocol = in.u8();
    in.skip(1);
    datagram = {in.ipv6(), in.ipv6()};
    if (protocol == kHopByHopOptions) {
      protocol = in.u8();
      datagram.router_alert = has_ipv6_alert(in.part(std::size_t{8} * in.u8() + 6, "IPv6 options"));
    }
  } else {
    in.skip(5);
    if ((in.u16() & kFragmentBits) != 0) return std::nullopt;
    in.skip(1);
    protocol = in.u8();
    in.skip(2);
    datagram = {in.ipv4(), in.ipv4()};
    datagram.router_alert =
        has_ipv4_alert(in.body(std::size_t{4} * (first & 0xf), kIpv4HeaderSize, "IPv4 options"));
  }
  if (protocol != rsvp::kIpProtocol) return std::nullopt;
  const ByteView payload = in.rest();
  datagram.payload.assign(payload.begin(), payload.end());
  return datagram;
}

}  // namespace byway::lsr
