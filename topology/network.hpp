#pragma once

// The network as plain values, which readers and feeds build. Ted indexes one for searching.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/address.hpp"
#include "base/bandwidth.hpp"
#include "base/ids.hpp"

namespace byway {

using Metric = std::uint32_t;
/// A sum of metrics.
using Cost = std::int64_t;
using AdminGroups = std::uint32_t;
using Srlg = std::uint32_t;

struct Position {
  double lat = 0;
  double lon = 0;
  bool operator==(const Position&) const = default;
};

struct Node {
  std::string name;
  IpAddress router_id;
  bool router_id_made_up = false;
  std::optional<Position> position;
  std::string vendor;
  bool up = true;
  /// About to be taken down: routes avoid it where they can.
  bool draining = false;
  bool operator==(const Node&) const = default;
};

/// What may differ between the two directions of a link.
struct LinkDirection {
  Metric metric = 1;
  std::optional<Metric> igp_metric;
  /// Reservable.
  Bandwidth bandwidth = kUnlimited;
  /// Held by LSPs that Byway does not know.
  Bandwidth reserved = 0;
  AdminGroups admin_groups = 0;
  /// Physical, where that is not `bandwidth`.
  std::optional<Bandwidth> capacity;
  /// The equal links of a bundle.
  std::uint32_t members = 1;
  /// One way, in microseconds.
  std::optional<std::uint32_t> delay;
  /// `delay` is the routers' own, which goes before an overlay's.
  bool delay_advertised = false;

  /// What utilisation is measured against.
  Bandwidth rate() const { return capacity.value_or(bandwidth); }
  bool operator==(const LinkDirection&) const = default;
};

struct LinkEnd {
  NodeId node{};
  std::optional<IpAddress> address;
  /// The identifier of an unnumbered interface (RFC 3477).
  std::optional<std::uint32_t> id;
  std::string interface;
  bool operator==(const LinkEnd&) const = default;
};

struct Link {
  std::string name;
  LinkEnd from;
  LinkEnd to;
  LinkDirection forward;
  LinkDirection reverse;
  /// Sorted, without repeats.
  std::vector<Srlg> srlgs;
  std::string area;
  /// Links that name the same LAN fail together and share each member's outgoing bandwidth.
  std::string lan;
  bool one_way = false;
  bool up = true;
  bool draining = false;

  bool is_bundle() const { return forward.members > 1 || reverse.members > 1; }
  bool operator==(const Link&) const = default;
};

/// Names are unique among nodes and among links, and no link joins a node to itself.
struct Network {
  IdVector<NodeId, Node> nodes;
  IdVector<LinkId, Link> links;
  /// Sorted, without repeats.
  std::vector<Srlg> draining_srlgs;
  bool operator==(const Network&) const = default;
};

}  // namespace byway
