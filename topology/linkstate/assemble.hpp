#pragma once

#include "topology/linkstate/adverts.hpp"

namespace byway {

inline constexpr std::size_t kMaxLanMembers = 256;
/// From one router to one neighbour, copies included.
inline constexpr std::size_t kMaxParallelAdverts = 1'024;

/// What becomes of a link that only one end advertises, which routers do not use (RFC 9552 section 5.2.2).
enum class LoneHalves : std::uint8_t { shown_as_down, left_out };

struct Assembly {
  Network network;
  /// For each router, one of its identities in an IGP.
  IdVector<NodeId, Vertex> vertices;
};

/// The network that the advertisements describe, the same in whatever order they came. A LAN becomes links
/// between its members. Each direction's `reserved` is all that is held there, known LSPs included
/// (reservations.hpp). Throws InputError if the network is beyond the limits.
Assembly assemble(LinkState state, LoneHalves lone_halves, Warnings& warnings);

}  // namespace byway
