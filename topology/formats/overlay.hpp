#pragma once

// What an operator knows and the routers do not say. It names nodes and links, so it outlives their flaps.

#include <optional>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "topology/network.hpp"

namespace byway {

struct NodeOverlay {
  /// The node's name or router ID.
  std::string node;
  std::optional<Position> position;
  std::optional<std::string> vendor;
  std::optional<bool> up;
  std::optional<bool> draining;
  bool operator==(const NodeOverlay&) const = default;
};

struct DirectionOverlay {
  std::optional<Metric> metric;
  std::optional<Metric> igp_metric;
  std::optional<Bandwidth> bandwidth;
  std::optional<Bandwidth> reserved;
  std::optional<AdminGroups> admin_groups;
  std::optional<Bandwidth> capacity;
  std::optional<std::uint32_t> members;
  /// Only where the routers advertise none.
  std::optional<std::uint32_t> delay;
  bool operator==(const DirectionOverlay&) const = default;
};

struct LinkOverlay {
  /// Whichever of these are given must fit: the link's name, its ends (names or router IDs, either way
  /// round), and the address of either interface. With `address` and no ends, that interface is the `from`
  /// end.
  std::string name;
  std::string from;
  std::string to;
  std::optional<IpAddress> address;

  /// Added to those that the link has, or taken in their place.
  std::vector<Srlg> srlgs;
  bool replace_srlgs = false;
  std::optional<std::string> from_interface;
  std::optional<std::string> to_interface;
  std::optional<bool> up;
  std::optional<bool> draining;
  DirectionOverlay forward;
  DirectionOverlay reverse;
  bool operator==(const LinkOverlay&) const = default;
};

struct Overlay {
  std::vector<NodeOverlay> nodes;
  std::vector<LinkOverlay> links;
  std::vector<Srlg> draining_srlgs;
  bool operator==(const Overlay&) const = default;
};

/// From JSON or CSV in any encoding. Throws InputError.
Overlay read_overlay(std::string content, const std::string& name, Warnings& warnings);
/// The JSON form, which read_overlay reads back.
std::string overlay_json(const Overlay& overlay);

/// Later entries win, but none brings up what is down in `network`. One that fits nothing is only a warning,
/// as its link may come back.
void apply_overlay(const Overlay& overlay, Network& network, Warnings& warnings);

}  // namespace byway
