#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "topology/network.hpp"

namespace byway {

/// One direction of a link, with what searches need side by side.
struct Arc {
  NodeId tail{};
  NodeId head{};
  Metric metric = 1;
  AdminGroups admin_groups = 0;
  /// Reservable bandwidth less `reserved`: negative if that is overbooked, kUnlimited if there is no limit.
  Bandwidth available = kUnlimited;
  /// The arc under which its bandwidth is accounted: itself, or on a LAN its tail's first arc there.
  ArcId pool{};
  /// The direction exists, and the link and both its nodes are up.
  bool usable = false;
  /// The link, or one of its SRLGs, is draining.
  bool draining = false;
};

/// The more reliable is greater.
enum class DelaySource : std::uint8_t { unknown, estimated, given };

struct Delay {
  std::uint32_t microseconds = 0;
  DelaySource source = DelaySource::unknown;
};

/// A usable arc as seen from one of its ends.
struct Neighbour {
  ArcId arc{};
  /// The other end.
  NodeId node{};
  Metric metric = 1;
};

struct Blocks;   // topology/blocks.hpp
struct TeGraph;  // topology/te_graph.hpp

/// The traffic-engineering database: an immutable network, indexed for searching, and safe to share
/// between threads. A change makes a new one.
class Ted {
 public:
  explicit Ted(Network network);
  ~Ted();
  Ted(const Ted&) = delete;
  Ted& operator=(const Ted&) = delete;

  const Network& network() const { return network_; }
  const Node& node(NodeId id) const { return network_.nodes[id]; }
  const Link& link(LinkId id) const { return network_.links[id]; }
  const Link& link(ArcId id) const { return link(link_of(id)); }
  const Arc& arc(ArcId id) const { return arcs_[id]; }
  std::size_t node_count() const { return network_.nodes.size(); }
  std::size_t link_count() const { return network_.links.size(); }
  std::size_t arc_count() const { return arcs_.size(); }
  IdRange<NodeId> nodes() const { return network_.nodes.ids(); }
  IdRange<LinkId> links() const { return network_.links.ids(); }
  IdRange<ArcId> arcs() const { return arcs_.ids(); }

  const LinkDirection& direction(ArcId id) const {
    return is_forward(id) ? link(id).forward : link(id).reverse;
  }
  const LinkEnd& near_end(ArcId id) const { return is_forward(id) ? link(id).from : link(id).to; }
  const LinkEnd& far_end(ArcId id) const { return near_end(opposite(id)); }
  /// How an explicit route names this hop: the far end's address, else its router ID.
  IpAddress hop_address(ArcId id) const { return far_end(id).address.value_or(node(arc(id).head).router_id); }
  /// The direction of `id` that leaves `tail`, usable or not, if the link ends there.
  std::optional<ArcId> arc_from(LinkId id, NodeId tail) const;
  /// The link's own, else an estimate from the coordinates of its ends.
  Delay delay(ArcId id) const { return delays_[id]; }
  Cost metric_of(std::span<const ArcId> route) const;
  /// In microseconds. A delay that is unknown counts as none.
  Cost delay_of(std::span<const ArcId> route) const;
  std::vector<std::string> link_names(std::span<const ArcId> route) const;

  /// The usable arcs that leave or enter a node, in the order of their identifiers.
  std::span<const Neighbour> leaving(NodeId id) const { return leaving_[id]; }
  std::span<const Neighbour> entering(NodeId id) const { return entering_[id]; }
  /// The same arcs for Boost.Graph's algorithms.
  const TeGraph& graph() const;

  std::optional<NodeId> find_node(std::string_view name) const;
  std::optional<LinkId> find_link(std::string_view name) const;
  /// The node with this router ID or interface address.
  std::optional<NodeId> find_owner(const IpAddress& address) const;

  /// Every SRLG that some link is in, ascending.
  std::span<const Srlg> srlgs() const;
  std::span<const LinkId> links_in(Srlg srlg) const;
  bool share_srlg(LinkId first, LinkId second) const;

  /// The links that fail when this one does, ascending: itself, or all of its LAN.
  std::span<const LinkId> failing_with(LinkId id) const;
  bool fail_together(LinkId first, LinkId second) const { return medium_[first] == medium_[second]; }

  /// Whether losing this working link parts the network, whatever the arcs' directions.
  bool is_bridge(LinkId id) const;
  /// Whether some cycle holds both working links. If two links meet at a node and none does, every route
  /// between their other ends passes that node.
  bool on_common_cycle(LinkId first, LinkId second) const;

  const Blocks& blocks() const;

  /// No link is one-way or on a LAN, so that blocks() alone tell what can be reached.
  bool is_plain() const { return is_plain_; }
  bool has_draining() const { return has_draining_; }
  bool has_bandwidth_limits() const { return has_bandwidth_limits_; }
  /// Some link has a bandwidth or a capacity, and so a utilisation.
  bool has_rates() const { return has_rates_; }

 private:
  struct Indexes;

  void index_lans();
  void index_arcs();
  void index_delays();
  void index_graph();

  Network network_;
  IdVector<ArcId, Arc> arcs_;
  IdVector<ArcId, Delay> delays_;
  /// The first link of each link's LAN, or itself.
  IdVector<LinkId, LinkId> medium_;
  IdVector<NodeId, std::span<const Neighbour>> leaving_;
  IdVector<NodeId, std::span<const Neighbour>> entering_;
  bool is_plain_ = true;
  bool has_draining_ = false;
  bool has_bandwidth_limits_ = false;
  bool has_rates_ = false;
  std::unique_ptr<Indexes> indexes_;
};

using TedRef = std::shared_ptr<const Ted>;

inline TedRef make_ted(Network network) {
  return std::make_shared<const Ted>(std::move(network));
}

}  // namespace byway
