#pragma once

// An RRO as a list of routers, which a PLR must make out even where its TED ends (RFC 4561).

#include "signaling/rsvp/route.hpp"

namespace byway::lsr {

struct RecordedNode {
  /// If the TED knows it.
  std::optional<NodeId> node;
  std::optional<IpAddress> node_id;
  std::optional<rsvp::Subobject> interface;
  std::optional<rsvp::Subobject> label;
  /// Of all its subobjects together.
  std::uint8_t flags = 0;
  /// The position in the RRO after its last subobject.
  std::size_t end = 0;

  /// Its node-id, else its interface's address.
  IpAddress address() const { return node_id ? *node_id : interface->address; }
  bool has_address(const Ted& ted, const IpAddress& address) const;
  bool is_same_as(const RecordedNode& other) const;
};

/// Takes each router's node-id, interface and label in any of the usual orders. An ERO is read alike.
std::vector<RecordedNode> recorded_nodes(const Ted& ted, std::span<const rsvp::Subobject> hops);

}  // namespace byway::lsr
