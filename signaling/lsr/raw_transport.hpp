#pragma once

// An LSR on Linux raw sockets, with the real clock and the carrier of real interfaces.

#include <array>
#include <utility>

#include "base/descriptor.hpp"
#include "signaling/lsr/lsr.hpp"

namespace byway::lsr {

class RawTransport {
 public:
  /// Finds each of the router's links among the host's interfaces, by its address or else by the interface
  /// name in `ted`. One that is not there counts as down until it is. Throws InputError without CAP_NET_RAW.
  RawTransport(Lsr& lsr, const Ted& ted);

  /// Since it was made.
  Time now() const;
  /// Waits for a packet, a change of carrier, a timer or a signal, for `longest` at most, and handles it.
  void step(Time longest);
  /// What the operator should know, since the last call.
  Warnings take_warnings() { return std::exchange(warnings_, {}); }

 private:
  enum Socket : std::uint8_t { ipv4, ipv6_local, ipv6_transit, netlink, socket_count };
  struct Port {
    std::string name;
    /// Zero while the host does not have it.
    unsigned index = 0;
  };

  void open_sockets(bool v4, bool v6);
  void read_interfaces();
  bool receive(Socket socket);
  void send(const Datagram& datagram);
  void flush();

  Lsr& lsr_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  IdVector<InterfaceId, Port> ports_;
  std::array<Descriptor, socket_count> sockets_;
  Bytes buffer_ = Bytes(65'536);
  Warnings warnings_;
  Time quiet_until_{};
};

}  // namespace byway::lsr
