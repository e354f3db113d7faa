#pragma once

// RSVP datagrams in IPv4 and IPv6 packets, with Router Alert (RFC 2113, RFC 2711).

#include "signaling/lsr/lsr.hpp"

namespace byway::lsr {

/// The TTL is the message's Send_TTL. If only one address is IPv6, the other is mapped to it.
Bytes ip_packet(const Datagram& datagram);
/// Nothing if it is a packet of another protocol, or a fragment. Throws DecodeError.
std::optional<Datagram> read_ip_packet(ByteView packet);

}  // namespace byway::lsr
