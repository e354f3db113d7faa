#pragma once

// The lab's physical network: which interface is which arc, what has failed, and what each router is told of
// it.

#include <set>

#include "signaling/lsr/lsr.hpp"

namespace byway::lab {

class Wiring {
 public:
  explicit Wiring(const TedRef& given);

  const TedRef& ted() const { return ted_; }
  /// A router's interfaces are its arcs, in order.
  lsr::InterfaceId interface_of(ArcId arc) const { return interfaces_[arc]; }
  std::span<const ArcId> arcs_of(NodeId node) const { return arcs_[node]; }

  void set_failed(Failure failure, bool failed);
  bool is_up(NodeId node) const { return !failures_.contains({Failure::Kind::node, index_of(node)}); }
  /// With both its nodes.
  bool is_up(LinkId link) const { return link_up_[link]; }

  /// The fewest links between two nodes, if any join them.
  std::optional<std::size_t> hops_between(NodeId from, NodeId to);
  /// The network as an IGP would now show it.
  Network flooded() const;

 private:
  void update_links();

  TedRef ted_;
  IdVector<ArcId, lsr::InterfaceId> interfaces_;
  IdVector<NodeId, std::vector<ArcId>> arcs_;
  std::set<Failure> failures_;
  /// Links that the network has as down, which unlike a failure does not take their LAN along.
  std::set<LinkId> shut_;
  IdVector<LinkId, bool> link_up_;
  std::map<NodeId, IdVector<NodeId, int>> distances_;
};

/// Without the links of areas that `node` is not in, and the nodes that only those reach.
Network seen_from(const Network& network, NodeId node);

}  // namespace byway::lab
