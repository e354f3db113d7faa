#pragma once

#include "topology/linkstate/flooded.hpp"

namespace byway {

/// The OSPFv2 link-state database that overheard packets add up to. TE LSAs (RFC 3630, RFC 4203) give the
/// links, Router-LSAs their IGP costs, Network-LSAs the members of LANs, and RFC 5642 the hostnames.
class OspfDatabase {
 public:
  /// Takes the LSAs of a Link State Update and passes over other packets. Throws DecodeError.
  void add_packet(ByteView packet, double seconds, const std::string& place, Warnings& warnings);
  /// An LSA that cannot be decoded is left out, with a warning.
  void describe(LinkState& state, Warnings& warnings) const;

  struct Key {
    IpAddress area;
    IpAddress router;
    std::uint8_t type = 0;
    IpAddress id;
    auto operator<=>(const Key&) const = default;
  };

 private:
  FloodedSet<Key> lsas_;
};

}  // namespace byway
