#pragma once

#include "topology/linkstate/flooded.hpp"

namespace byway {

/// The IS-IS link-state database that overheard PDUs add up to, with the TE extensions of RFC 5305, RFC 5307
/// and RFC 6119.
class IsisDatabase {
 public:
  /// Takes a link-state PDU and passes over others. Throws DecodeError.
  void add_pdu(ByteView pdu, double seconds, const std::string& place, Warnings& warnings);
  /// A TLV that cannot be decoded is left out, with a warning.
  void describe(LinkState& state, Warnings& warnings) const;

 private:
  struct Key {
    int level = 0;
    Vertex origin;
    std::uint8_t fragment = 0;
    auto operator<=>(const Key&) const = default;
  };
  FloodedSet<Key> pdus_;
};

}  // namespace byway
