#include "signaling/rsvp/route.hpp"

#include <algorithm>
#include <tuple>

#include "base/ranges.hpp"

namespace byway::rsvp {
namespace {

constexpr std::uint8_t kLabelSubobject = 3;
constexpr std::uint8_t kUnnumberedSubobject = 4;
constexpr std::uint8_t kLooseBit = 0x80;
/// Flags, C-Type and a 32-bit label. Generalised labels of other sizes stay unknown subobjects.
constexpr std::size_t kLabelBodySize = 6;

Subobject read_hop(ByteReader& in, RouteKind kind) {
  FramedSubobject framed = read_subobject(in, kind == RouteKind::ero ? "ERO subobject" : "RRO subobject");
  ByteReader& body = framed.body;
  Subobject hop;
  if (kind == RouteKind::ero) {
    hop.loose = (framed.type & kLooseBit) != 0;
    framed.type &= kLooseBit - 1;
  }
  if (is_address_subobject(framed.type)) {
    hop.address = body.address(framed.type == kIpv6Subobject);
    hop.prefix_length = read_prefix_length(body, hop.address);
    hop.flags = body.u8();
  } else if (framed.type == kUnnumberedSubobject) {
    hop.kind = Subobject::Kind::unnumbered;
    hop.flags = body.u8();
    body.skip(1);
    hop.address = body.ipv4();
    hop.value = body.u32();
  } else if (framed.type == kLabelSubobject && body.remaining() == kLabelBodySize) {
    hop.kind = Subobject::Kind::label;
    hop.flags = body.u8();
    hop.c_type = body.u8();
    hop.value = body.u32();
  } else {
    hop.kind = Subobject::Kind::unknown;
    hop.unknown = UnknownSubobject::read(framed);
  }
  body.expect_end();
  return hop;
}

/// The subobjects that one node put in a route.
struct Visit {
  NodeId node;
  std::span<const Subobject> hops;
};

std::optional<ArcId> arc_between(const Ted& ted, const Visit& from, const Visit& to,
                                 std::span<const ArcId> preferred) {
  const auto named = [&](const Visit& visit, const LinkEnd& end) {
    return std::ranges::any_of(visit.hops, [&](const auto& hop) { return names_interface(ted, hop, end); });
  };
  const auto rank = [&](ArcId arc) {
    return std::tuple(!named(to, ted.far_end(arc)), !named(from, ted.near_end(arc)), !holds(preferred, arc),
                      !ted.arc(arc).usable, ted.arc(arc).metric);
  };
  std::optional<ArcId> best;
  const auto consider = [&](ArcId arc) {
    if (ted.arc(arc).tail != from.node || ted.arc(arc).head != to.node) return;
    if (!best || rank(arc) < rank(*best)) best = arc;
  };
  for (const Neighbour& next : ted.leaving(from.node)) consider(next.arc);
  for (const ArcId arc : preferred) consider(arc);

  // Only working arcs are indexed, so look through the rest only if the hops point to another.
  const auto is_interface = [&](const Subobject& hop) {
    return hop.kind == Subobject::Kind::unnumbered ||
           (hop.is_hop() && hop.address != ted.node(to.node).router_id);
  };
  const bool settled = best && (named(to, ted.far_end(*best)) || named(from, ted.near_end(*best)) ||
                                std::ranges::none_of(to.hops, is_interface));
  if (!settled) {
    for (const ArcId arc : ted.arcs()) consider(arc);
  }
  return best;
}

}  // namespace

Subobject Subobject::host(const IpAddress& address, std::uint8_t flags) {
  return {.flags = flags, .prefix_length = address.bits(), .address = address};
}

Subobject Subobject::unnumbered(const IpAddress& router_id, std::uint32_t interface_id, std::uint8_t flags) {
  return {.kind = Kind::unnumbered, .flags = flags, .address = router_id, .value = interface_id};
}

Subobject Subobject::label(Label label, std::uint8_t flags) {
  return {.kind = Kind::label, .flags = flags, .value = label};
}

std::size_t Subobject::size() const {
  switch (kind) {
    case Kind::address: return 4 + address.bytes().size();
    case Kind::unnumbered: return 12;
    case Kind::label: return 2 + kLabelBodySize;
    case Kind::unknown: break;
  }
  return unknown.size();
}

Hops read_hops(ByteReader& in, RouteKind kind) {
  Hops hops;
  hops.reserve(in.remaining() / 8);
  while (!in.empty()) hops.push_back(read_hop(in, kind));
  return hops;
}

void write_hop(ByteWriter& out, const Subobject& hop) {
  const auto begin = [&](std::uint8_t type) {
    out.u8(hop.loose ? type | kLooseBit : type);
    out.u8(static_cast<std::uint8_t>(hop.size()));
  };
  switch (hop.kind) {
    case Subobject::Kind::address:
      begin(subobject_type(hop.address));
      out.address(hop.address);
      out.u8(hop.prefix_length);
      out.u8(hop.flags);
      break;
    case Subobject::Kind::unnumbered:
      begin(kUnnumberedSubobject);
      out.u8(hop.flags);
      out.u8(0);
      out.u32(hop.address.v4_value());
      out.u32(hop.value);
      break;
    case Subobject::Kind::label:
      begin(kLabelSubobject);
      out.u8(hop.flags);
      out.u8(hop.c_type);
      out.u32(hop.value);
      break;
    case Subobject::Kind::unknown:
      begin(hop.unknown.type);
      out.append(hop.unknown.body);
      break;
  }
}

void write_hops(ByteWriter& out, std::span<const Subobject> hops) {
  for (const Subobject& hop : hops) write_hop(out, hop);
}

std::size_t wire_size(std::span<const Subobject> hops) {
  std::size_t size = 0;
  for (const Subobject& hop : hops) size += hop.size();
  return size;
}

Subobject hop_of(const Ted& ted, ArcId arc) {
  const LinkEnd& end = ted.far_end(arc);
  const IpAddress address = ted.hop_address(arc);
  // RFC 3477 has room only for a 32-bit router ID.
  if (!end.address && end.id && !address.is_v6()) return Subobject::unnumbered(address, *end.id);
  return Subobject::host(address);
}

Hops hops_of(const Ted& ted, std::span<const ArcId> route) {
  Hops hops;
  hops.reserve(route.size());
  for (const ArcId arc : route) hops.push_back(hop_of(ted, arc));
  return hops;
}

bool names_interface(const Ted& ted, const Subobject& hop, const LinkEnd& end) {
  if (hop.kind == Subobject::Kind::address) return end.address == hop.address;
  return hop.kind == Subobject::Kind::unnumbered && end.id == hop.value &&
         ted.node(end.node).router_id == hop.address;
}

MappedRoute route_of(const Ted& ted, NodeId start, std::span<const Subobject> hops,
                     std::span<const ArcId> preferred) {
  MappedRoute mapped;
  std::vector<Visit> visits{{start, hops.first(0)}};
  for (const Subobject& hop : hops) {
    if (!hop.is_hop()) continue;
    const auto owner = ted.find_owner(hop.address);
    if (!owner) {
      mapped.complete = false;
      break;
    }
    if (*owner != visits.back().node) visits.push_back({*owner, {&hop, 1}});
    visits.back().hops = {visits.back().hops.data(), &hop + 1};
  }
  for (std::size_t i = 1; i < visits.size(); ++i) {
    const auto arc = arc_between(ted, visits[i - 1], visits[i], preferred);
    if (!arc) return {std::move(mapped.route), false};
    mapped.route.push_back(*arc);
  }
  return mapped;
}

}  // namespace byway::rsvp
