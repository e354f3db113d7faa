#include "topology/capture/packets.hpp"

#include <fmt/core.h>
#include <pcap/pcap.h>

#include <algorithm>
#include <array>
#include <map>
#include <memory>
#include <optional>

#include "base/text.hpp"

namespace byway {
namespace {

constexpr std::uint16_t kEtherIpv4 = 0x0800;
constexpr std::uint16_t kEtherIpv6 = 0x86dd;
constexpr std::uint16_t kEtherMpls = 0x8847;
constexpr std::uint16_t kEtherJumboLlc = 0x8870;
constexpr std::uint16_t kLongestEthernetPayload = 1500;
constexpr std::uint16_t kOsiSaps = 0xfefe;
constexpr std::uint8_t kProtocolGre = 47;
constexpr std::uint16_t kGreOsi = 0x00fe;
constexpr std::uint8_t kIsisDiscriminator = 0x83;

enum VlanTag : std::uint16_t { customer_tag = 0x8100, service_tag = 0x88a8, old_service_tag = 0x9100 };
enum PppProtocol : std::uint16_t {
  ppp_ipv4 = 0x0021,
  ppp_osi = 0x0023,
  ppp_ipv6 = 0x0057,
  ppp_mpls = 0x0281
};
enum SerialAddress : std::uint8_t { cisco_unicast = 0x0f, cisco_broadcast = 0x8f, all_stations = 0xff };
enum Ipv6Header : std::uint8_t {
  hop_by_hop = 0,
  routing_header = 43,
  fragment_header = 44,
  destination_options = 60
};

/// Collects the fragments of IP packets.
class Defragmenter {
 public:
  /// The whole payload, once this fragment completes it.
  std::optional<Bytes> add(const Packet& packet, std::uint32_t id, std::size_t offset, bool more) {
    constexpr std::size_t kMostUnfinished = 1024;
    if (pending_.size() > kMostUnfinished) pending_.clear();
    const auto entry = pending_.try_emplace({packet.source, packet.destination, id}).first;
    Pieces& pieces = entry->second;
    pieces.waiting[offset].assign(packet.payload.begin(), packet.payload.end());
    if (!more) pieces.size = offset + packet.payload.size();
    for (auto next = pieces.waiting.begin();
         next != pieces.waiting.end() && next->first <= pieces.joined.size();) {
      const std::size_t overlap = std::min(pieces.joined.size() - next->first, next->second.size());
      pieces.joined.insert(pieces.joined.end(), next->second.begin() + static_cast<std::ptrdiff_t>(overlap),
                           next->second.end());
      next = pieces.waiting.erase(next);
    }
    if (!pieces.size || pieces.joined.size() < *pieces.size) return std::nullopt;
    return std::move(pending_.extract(entry).mapped().joined);
  }

 private:
  struct Pieces {
    Bytes joined;
    std::map<std::size_t, Bytes> waiting;
    std::optional<std::size_t> size;
  };
  std::map<std::tuple<IpAddress, IpAddress, std::uint32_t>, Pieces> pending_;
};

/// Takes the headers off a frame, one layer in each function. They throw DecodeError if it is too short.
class Unwrapper {
 public:
  explicit Unwrapper(const std::function<void(const Packet&)>& visit) : visit_(visit) {}

  /// False for a link type that is not known.
  bool frame(int link_type, ByteView bytes, std::size_t number, double seconds) {
    packet_ = {number, seconds};
    tunnels_ = 0;
    ByteReader in(bytes, "frame");
    switch (link_type) {
      case DLT_EN10MB:
        in.skip(12);
        ether_type(in.u16(), in);
        break;
      case DLT_LINUX_SLL:
        in.skip(14);
        ether_type(in.u16(), in);
        break;
      case DLT_LINUX_SLL2: ether_type(in.part(20, "cooked header").u16(), in); break;
      case DLT_NULL:
      case DLT_LOOP:
        in.skip(4);
        ip(in);
        break;
      case DLT_RAW:
      case DLT_IPV4:
      case DLT_IPV6: ip(in); break;
      case DLT_PPP:
      case DLT_PPP_SERIAL:
      case DLT_C_HDLC: serial(in); break;
      default: return false;
    }
    return true;
  }

 private:
  static std::uint8_t peek(ByteReader in) { return in.u8(); }

  void serial(ByteReader& in) {
    if (peek(in) == cisco_unicast || peek(in) == cisco_broadcast) {
      in.skip(2);
      return ether_type(in.u16(), in);
    }
    if (peek(in) == all_stations) in.skip(2);
    switch (in.u16()) {
      case ppp_ipv4:
      case ppp_ipv6: return ip(in);
      case ppp_osi: return osi(in);
      case ppp_mpls: return ether_type(kEtherMpls, in);
      default: return;
    }
  }

  void ether_type(std::uint16_t type, ByteReader& in) {
    while (type == customer_tag || type == service_tag || type == old_service_tag) {
      in.skip(2);
      type = in.u16();
    }
    if (type == kEtherMpls) {
      for (bool bottom = false; !bottom;) bottom = (in.u32() & 0x100) != 0;
    }
    if (type == kEtherIpv4 || type == kEtherIpv6 || type == kEtherMpls) return ip(in);
    if (type == kOsiSaps) {  // Cisco HDLC may put a byte of padding first
      if (peek(in) != kIsisDiscriminator) in.skip(1);
      return osi(in);
    }
    if ((type <= kLongestEthernetPayload || type == kEtherJumboLlc) && in.u16() == kOsiSaps) {
      in.skip(1);
      osi(in);
    }
  }

  void osi(ByteReader& in) {
    visit_({packet_.frame, packet_.seconds, Packet::Layer::osi, {}, {}, 0, in.rest()});
  }

  void ip(ByteReader& in) {
    const int version = peek(in) >> 4;
    if (version == 4) ipv4(in);
    if (version == 6) ipv6(in);
  }

  /// A length of zero comes from segmentation offload.
  ByteView stated_payload(ByteReader& in, std::size_t length, std::size_t header) {
    if (length != 0 && length < header) in.fail("an IP packet is shorter than its header");
    packet_.cut = length > header + in.remaining();
    return length == 0 || packet_.cut ? in.rest() : in.take(length - header);
  }

  void ipv4(ByteReader& in) {
    const std::size_t header = std::size_t{4} * (in.u8() & 0x0f);
    in.skip(1);
    const std::uint16_t length = in.u16();
    const std::uint16_t id = in.u16();
    const std::uint16_t fragment = in.u16();
    in.skip(1);
    packet_.protocol = in.u8();
    in.skip(2);
    packet_.source = in.ipv4();
    packet_.destination = in.ipv4();
    in.body(header, 20, "IP options");
    packet_.payload = stated_payload(in, length, header);
    deliver(std::uint32_t{packet_.protocol} << 16 | id, std::size_t{8} * (fragment & 0x1fff),
            (fragment & 0x2000) != 0);
  }

  void ipv6(ByteReader& in) {
    in.skip(4);
    const std::uint16_t length = in.u16();
    std::uint8_t next = in.u8();
    in.skip(1);
    packet_.source = in.ipv6();
    packet_.destination = in.ipv6();
    ByteReader body(stated_payload(in, length, 0), "IPv6 payload");
    while (next == hop_by_hop || next == routing_header || next == destination_options) {
      next = body.u8();
      body.skip(std::size_t{8} * body.u8() + 6);
    }
    std::uint16_t fragment = 0;
    std::uint32_t id = 0;
    if (next == fragment_header) {
      next = body.u8();
      body.skip(1);
      fragment = body.u16();
      id = body.u32();
    }
    packet_.protocol = next;
    packet_.payload = body.rest();
    deliver(id, fragment & 0xfff8, (fragment & 1) != 0);
  }

  void deliver(std::uint32_t id, std::size_t offset, bool more) {
    constexpr int kMostTunnels = 4;
    std::optional<Bytes> whole;
    if (offset != 0 || more) {
      whole = fragments_.add(packet_, id, offset, more);
      if (!whole) return;
      packet_.payload = *whole;
    }
    if (packet_.protocol != kProtocolGre || ++tunnels_ > kMostTunnels) return visit_(packet_);
    ByteReader gre(packet_.payload, "GRE");
    const std::uint16_t flags = gre.u16();
    const std::uint16_t type = gre.u16();
    gre.skip(std::size_t{4} * std::popcount(flags & 0xb000U));  // checksum, key and sequence number
    if (type == kGreOsi) return osi(gre);
    ether_type(type, gre);
  }

  const std::function<void(const Packet&)>& visit_;
  Defragmenter fragments_;
  Packet packet_;
  int tunnels_ = 0;
};

using Capture = std::unique_ptr<pcap_t, void (*)(pcap_t*)>;

Capture open_capture(ByteView file, const std::string& name) {
  FILE* stream = file.empty() ? nullptr : fmemopen(const_cast<std::uint8_t*>(file.data()), file.size(), "rb");
  if (stream == nullptr) throw InputError(name, "the capture is empty");
  std::array<char, PCAP_ERRBUF_SIZE> error{};
  Capture capture(pcap_fopen_offline(stream, error.data()), pcap_close);
  if (capture) return capture;
  std::fclose(stream);
  throw InputError(name, std::string("not a readable capture: ") + error.data());
}

}  // namespace

bool is_capture(ByteView file) {
  constexpr std::array kMagics{"\xa1\xb2\xc3\xd4", "\xd4\xc3\xb2\xa1", "\xa1\xb2\x3c\x4d",
                               "\x4d\x3c\xb2\xa1"};
  const std::string_view text = text_of(file);
  const bool pcapng = text.size() >= 12 && text.starts_with("\n\r\r\n") &&
                      (text.substr(8, 4) == "\x1a\x2b\x3c\x4d" || text.substr(8, 4) == "\x4d\x3c\x2b\x1a");
  return pcapng || std::ranges::any_of(kMagics, [&](const char* magic) { return text.starts_with(magic); });
}

void read_packets(ByteView file, const std::string& name, const std::function<void(const Packet&)>& visit,
                  Warnings& warnings) {
  const Capture capture = open_capture(file, name);
  const int link_type = pcap_datalink(capture.get());
  bool visiting = false;
  const std::function<void(const Packet&)> marked_visit = [&](const Packet& packet) {
    visiting = true;
    visit(packet);
    visiting = false;
  };
  Unwrapper unwrapper(marked_visit);
  pcap_pkthdr* header = nullptr;
  const std::uint8_t* data = nullptr;
  for (std::size_t frame = 1;; ++frame) {
    const int result = pcap_next_ex(capture.get(), &header, &data);
    if (result == PCAP_ERROR) {
      warnings.push_back(fmt::format("{}: nothing from frame {} on can be read: {}", name, frame,
                                     pcap_geterr(capture.get())));
    }
    if (result != 1) return;
    const double seconds =
        static_cast<double>(header->ts.tv_sec) + static_cast<double>(header->ts.tv_usec) / 1e6;
    try {
      if (unwrapper.frame(link_type, {data, header->caplen}, frame, seconds)) continue;
    } catch (const DecodeError&) {
      if (visiting) throw;
      warn_once(warnings, fmt::format("{}: frame {}", name, frame),
                "its headers are cut or broken, so it is passed over");
      continue;
    }
    throw InputError(name, fmt::format("frames of link type {} ({}) cannot be read; convert them to Ethernet",
                                       link_type, pcap_datalink_val_to_description_or_dlt(link_type)));
  }
}

}  // namespace byway
