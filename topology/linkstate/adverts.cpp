#include "topology/linkstate/adverts.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace byway {
namespace {

/// OSPF may list several IPv4 addresses in one TLV.
IpAddress first_address(ByteReader& value, bool v6) {
  if (value.remaining() % (v6 ? 16 : 4) != 0) value.fail("an address has a wrong length");
  return value.address(v6);
}

Bandwidth wire_bandwidth(ByteReader& value) {
  const Bandwidth bandwidth = bandwidth_from_wire(value.f32());
  value.expect_end();
  return bandwidth;
}

void check_room(std::size_t count) {
  if (count >= kMaxAdverts) throw InputError(fmt::format("more than {} advertisements", kMaxAdverts));
}

}  // namespace

Vertex ospf_vertex(const IpAddress& id, bool pseudonode) {
  return {Vertex::Igp::ospf, id.to_string(), pseudonode};
}

Vertex isis_vertex(ByteView id) {
  std::string text = to_hex(id.first(6)).insert(8, ".").insert(4, ".");
  const bool pseudonode = id.size() > 6 && id[6] != 0;
  if (pseudonode) text += "." + to_hex(id.subspan(6, 1));
  return {Vertex::Igp::isis, std::move(text), pseudonode};
}

void offer_router_id(std::optional<IpAddress>& router_id, const IpAddress& address) {
  if (!address.is_zero() && (!router_id || (router_id->is_v6() && !address.is_v6()))) router_id = address;
}

void InterfaceIds::offer(const IpAddress& address) {
  static const IpAddress link_local = IpAddress::parse("fe80::").value();
  if (address.is_zero() || address.in_prefix(link_local, 10)) return;
  if (address.is_v6()) {
    ipv6 = ipv6.value_or(address);
  } else if (address.v4_value() >> 24 == 0) {
    offer_index(address.v4_value());  // an unnumbered interface's index (RFC 2328 section 12.4.1.1)
  } else {
    ipv4 = ipv4.value_or(address);
  }
}

void InterfaceIds::offer_index(std::uint32_t value) {
  if (value != 0 && !index) index = value;
}

RouterAdvert& LinkState::add_router(RouterAdvert router) {
  check_room(routers.size());
  return routers.emplace_back(std::move(router));
}

HalfLink& LinkState::add_link(HalfLink link) {
  check_room(links.size());
  return links.emplace_back(std::move(link));
}

void read_te_field(std::span<const TeCode> codes, std::uint16_t type, ByteReader value, HalfLink& link) {
  const auto code = std::ranges::find(codes, type, &TeCode::first);
  if (code == codes.end()) return;
  switch (code->second) {
    case TeField::link_ids:
      link.local_ids.offer_index(value.u32());
      link.remote_ids.offer_index(value.u32());
      break;
    case TeField::local_ipv4: link.local_ids.offer(first_address(value, false)); break;
    case TeField::remote_ipv4: link.remote_ids.offer(first_address(value, false)); break;
    case TeField::local_ipv6: link.local_ids.offer(first_address(value, true)); break;
    case TeField::remote_ipv6: link.remote_ids.offer(first_address(value, true)); break;
    case TeField::te_metric:  // 3 bytes in IS-IS, and so in early BGP-LS
      link.te_metric = value.remaining() == 3 ? value.u24() : value.u32();
      value.expect_end();
      break;
    case TeField::admin_groups: link.admin_groups = value.u32(); break;
    case TeField::extended_admin_groups:  // RFC 7308 section 2.3.1
      link.admin_groups = link.admin_groups.value_or(value.u32());
      break;
    case TeField::max_bandwidth: link.max_bandwidth = wire_bandwidth(value); break;
    case TeField::reservable: link.reservable = wire_bandwidth(value); break;
    case TeField::unreserved:
      value.skip(28);  // priorities 0 to 6
      link.unreserved = wire_bandwidth(value);
      break;
    case TeField::srlgs:
      while (!value.empty()) link.srlgs.push_back(value.u32());
      break;
    // RFC 8570 and RFC 7471, sections 4.1 and 4.2. The A flag in the first byte says that the delay has
    // passed a threshold of the router's; it is the link's delay all the same.
    case TeField::average_delay:
      value.skip(1);
      link.average_delay = value.u24();
      break;
    case TeField::min_max_delay:
      value.skip(1);
      link.min_delay = value.u24();
      value.skip(4);  // the maximum
      break;
  }
}

}  // namespace byway
