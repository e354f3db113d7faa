#pragma once

// What routers say about the network, in one form for OSPF, IS-IS, BGP-LS and show commands. assemble.hpp
// makes a Network of it.

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "base/bytes.hpp"
#include "topology/network.hpp"

namespace byway {

/// A router, or a LAN's pseudonode, as one IGP knows it.
struct Vertex {
  enum class Igp : std::uint8_t { ospf, isis, other };

  Igp igp = Igp::other;
  /// Such as "10.255.0.1" or "0000.0000.0001".
  std::string id;
  bool pseudonode = false;
  /// These tell IGP domains apart (RFC 9552 section 5.2.1.1).
  std::uint32_t asn = 0;
  std::uint64_t instance = 0;

  auto operator<=>(const Vertex&) const = default;
};

/// An OSPF router by its router ID, or an OSPFv2 LAN by its designated router's interface address.
Vertex ospf_vertex(const IpAddress& id, bool pseudonode = false);
/// From a system ID of 6 bytes, or of 7 with a pseudonode number.
Vertex isis_vertex(ByteView id);

struct RouterAdvert {
  Vertex vertex;
  std::string name;
  /// The TE router ID.
  std::optional<IpAddress> router_id;
  /// It asks not to be used for transit.
  bool overloaded = false;
  bool operator==(const RouterAdvert&) const = default;
};

/// Keeps the first IPv4 router ID that is offered, or else the first.
void offer_router_id(std::optional<IpAddress>& router_id, const IpAddress& address);

/// Whatever identifies one interface.
struct InterfaceIds {
  std::optional<IpAddress> ipv4;
  std::optional<IpAddress> ipv6;
  std::optional<std::uint32_t> index;

  /// These keep the first of each kind, and pass over zeros and link-local addresses, which identify nothing.
  void offer(const IpAddress& address);
  void offer_index(std::uint32_t value);
  bool empty() const { return !ipv4 && !ipv6 && !index; }
  auto operator<=>(const InterfaceIds&) const = default;
};

/// One direction of a link, as its near end advertises it.
struct HalfLink {
  Vertex local;
  Vertex remote;
  InterfaceIds local_ids;
  InterfaceIds remote_ids;
  /// The OSPF area, or "level-1" or "level-2".
  std::string area;
  /// Of multi-topology routing.
  std::uint16_t topology = 0;
  std::string name;
  std::optional<IpAddress> local_router_id;
  std::optional<IpAddress> remote_router_id;

  std::optional<Metric> te_metric;
  std::optional<Metric> igp_metric;
  std::optional<AdminGroups> admin_groups;
  std::optional<Bandwidth> max_bandwidth;
  std::optional<Bandwidth> reservable;
  /// At the lowest priority, which every reservation lessens.
  std::optional<Bandwidth> unreserved;
  std::vector<Srlg> srlgs;
  /// One way, in microseconds.
  std::optional<std::uint32_t> average_delay;
  std::optional<std::uint32_t> min_delay;

  bool operator==(const HalfLink&) const = default;
};

struct LinkState {
  std::vector<RouterAdvert> routers;
  std::vector<HalfLink> links;

  bool empty() const { return routers.empty() && links.empty(); }
  /// These throw InputError past kMaxAdverts.
  RouterAdvert& add_router(RouterAdvert router);
  HalfLink& add_link(HalfLink link);
};

/// Of each kind, from files or from one peer.
inline constexpr std::size_t kMaxAdverts = 1'000'000;
/// Of each protocol in captures, repeats included.
inline constexpr std::size_t kMaxCaptured = 4'000'000;

/// The link attributes that OSPF, IS-IS and BGP-LS encode alike, each under its own numbers.
enum class TeField : std::uint8_t {
  link_ids,
  local_ipv4,
  remote_ipv4,
  local_ipv6,
  remote_ipv6,
  te_metric,
  admin_groups,
  extended_admin_groups,
  max_bandwidth,
  reservable,
  unreserved,
  srlgs,
  average_delay,
  min_max_delay,
};
using TeCode = std::pair<std::uint16_t, TeField>;

/// Reads a TLV's value into `link` if `codes` has its type. Throws DecodeError.
void read_te_field(std::span<const TeCode> codes, std::uint16_t type, ByteReader value, HalfLink& link);

}  // namespace byway
