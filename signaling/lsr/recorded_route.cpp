#include "signaling/lsr/recorded_route.hpp"

namespace byway::lsr {
namespace {

/// Whether `hops[at]` belongs to the router before it. Where the TED cannot say, a router records one node-id
/// and one interface at most, and if it records its label twice, the same one.
bool continues(const RecordedNode& last, std::optional<NodeId> owner, std::span<const rsvp::Subobject> hops,
               std::size_t at) {
  const rsvp::Subobject& hop = hops[at];
  if (last.node && owner) return last.node == owner;
  if (hop.is_node_id() ? last.node_id.has_value() : last.interface.has_value()) return false;
  const bool labelled = at + 1 < hops.size() && hops[at + 1].is_label();
  return !last.label || !labelled || last.label->value == hops[at + 1].value;
}

}  // namespace

bool RecordedNode::has_address(const Ted& ted, const IpAddress& address) const {
  return node_id == address || (interface && interface->address == address) ||
         (node && node == ted.find_owner(address));
}

bool RecordedNode::is_same_as(const RecordedNode& other) const {
  return (node && node == other.node) || address() == other.address() ||
         (interface && other.interface && interface->address == other.interface->address);
}

std::vector<RecordedNode> recorded_nodes(const Ted& ted, std::span<const rsvp::Subobject> hops) {
  std::vector<RecordedNode> nodes;
  for (std::size_t at = 0; at < hops.size(); ++at) {
    const rsvp::Subobject& hop = hops[at];
    if (hop.is_hop()) {
      const auto owner = ted.find_owner(hop.address);
      if (nodes.empty() || !continues(nodes.back(), owner, hops, at)) nodes.emplace_back();
      RecordedNode& node = nodes.back();
      if (owner) node.node = owner;
      if (hop.is_node_id()) {
        node.node_id = hop.address;
      } else if (!node.interface) {
        node.interface = hop;
      }
      node.flags |= hop.flags;
    } else if (hop.is_label() && !nodes.empty()) {
      nodes.back().label = hop;
    }
    if (!nodes.empty()) nodes.back().end = at + 1;
  }
  return nodes;
}

}  // namespace byway::lsr
