#pragma once

// The subobjects of explicit and recorded routes (RFC 3209 sections 4.3 and 4.4, RFC 3477), which RSVP and
// PCEP share, and their relation to routes in a Ted.

#include <span>
#include <vector>

#include "signaling/rsvp/framing.hpp"
#include "topology/ted.hpp"

namespace byway::rsvp {

/// Flags of an RRO's address and unnumbered subobjects.
namespace rro_flag {
inline constexpr std::uint8_t kProtectionAvailable = 0x01;
inline constexpr std::uint8_t kProtectionInUse = 0x02;
inline constexpr std::uint8_t kBandwidthProtection = 0x04;
/// Draft -00 only, in a backup's RRO.
inline constexpr std::uint8_t kMerged = 0x04;
inline constexpr std::uint8_t kNodeProtection = 0x08;
/// Draft -02 only.
inline constexpr std::uint8_t kBrroCapable = 0x10;
inline constexpr std::uint8_t kNodeId = 0x20;
/// The one flag of a label subobject.
inline constexpr std::uint8_t kGlobalLabel = 0x01;
}  // namespace rro_flag

using Label = std::uint32_t;

struct Subobject {
  enum class Kind : std::uint8_t { address, unnumbered, label, unknown };

  Kind kind = Kind::address;
  /// Only in an explicit route.
  bool loose = false;
  std::uint8_t flags = 0;
  std::uint8_t prefix_length = 32;
  /// The prefix, or the router ID of an unnumbered interface.
  IpAddress address;
  /// The interface ID, or the label.
  std::uint32_t value = 0;
  /// A label's C-Type.
  std::uint8_t c_type = 1;
  UnknownSubobject unknown;

  static Subobject host(const IpAddress& address, std::uint8_t flags = 0);
  static Subobject unnumbered(const IpAddress& router_id, std::uint32_t interface_id, std::uint8_t flags = 0);
  static Subobject label(Label label, std::uint8_t flags = 0);

  /// Whether it names a node or one of its interfaces.
  bool is_hop() const { return kind == Kind::address || kind == Kind::unnumbered; }
  bool is_label() const { return kind == Kind::label; }
  bool is_node_id() const { return kind == Kind::address && (flags & rro_flag::kNodeId) != 0; }
  /// On the wire.
  std::size_t size() const;
  bool operator==(const Subobject&) const = default;
};

using Hops = std::vector<Subobject>;

/// In an ERO the top bit of a subobject's type means loose.
enum class RouteKind : std::uint8_t { ero, rro };

/// Reads subobjects up to the end of `in`.
Hops read_hops(ByteReader& in, RouteKind kind);
void write_hop(ByteWriter& out, const Subobject& hop);
void write_hops(ByteWriter& out, std::span<const Subobject> hops);
std::size_t wire_size(std::span<const Subobject> hops);

/// The strict hop for an arc: its far end's address, else its unnumbered interface, else its router ID.
Subobject hop_of(const Ted& ted, ArcId arc);
Hops hops_of(const Ted& ted, std::span<const ArcId> route);

/// Whether `hop` names this very interface, and not just its node.
bool names_interface(const Ted& ted, const Subobject& hop, const LinkEnd& end);

struct MappedRoute {
  /// As far as the hops could be followed.
  Route route;
  /// False if a hop is unknown, or is no neighbour of the one before.
  bool complete = true;
};

/// Maps an ERO or RRO that starts at or after `start` to arcs, including ones that are down. A node may
/// appear by its router ID, its incoming and its outgoing interface, in any order; other subobjects are
/// passed over. Between parallel links that the hops do not tell apart it takes one in `preferred`, else
/// the working one of least metric.
MappedRoute route_of(const Ted& ted, NodeId start, std::span<const Subobject> hops,
                     std::span<const ArcId> preferred = {});

}  // namespace byway::rsvp
