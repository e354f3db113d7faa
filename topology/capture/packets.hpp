#pragma once

// The packets of a pcap or pcapng file, with their link layers taken off.

#include <functional>
#include <string>

#include "base/bytes.hpp"

namespace byway {

struct Packet {
  enum class Layer : std::uint8_t { ip, osi };

  /// The frame's number in its file, from 1, as Wireshark shows it.
  std::size_t frame = 0;
  /// Since 1970.
  double seconds = 0;
  Layer layer = Layer::ip;
  /// These three are for IP only.
  IpAddress source;
  IpAddress destination;
  std::uint8_t protocol = 0;
  /// What follows the IP headers, or a whole OSI PDU. It lasts only during the visit.
  ByteView payload;
  /// The capture kept less than the whole payload.
  bool cut = false;
};

bool is_capture(ByteView file);

/// Visits each IPv4, IPv6 and OSI packet, with IP fragments put together. It reads Ethernet, VLAN tags, MPLS,
/// GRE, Linux cooked captures, loopback, PPP, Cisco HDLC and raw IP. A file that ends within a frame gives a
/// warning; one that cannot be read throws InputError.
void read_packets(ByteView file, const std::string& name, const std::function<void(const Packet&)>& visit,
                  Warnings& warnings);

}  // namespace byway
