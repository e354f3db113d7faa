#include "topology/bgp/update.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "topology/bgp/faults.hpp"
#include "topology/formats/limits.hpp"

namespace byway::bgp {
namespace {

enum NlriType : std::uint8_t { node_nlri = 1, link_nlri = 2 };
enum Protocol : std::uint8_t { isis_level_1 = 1, isis_level_2 = 2, ospf_v2 = 3, ospf_v3 = 6 };
enum AttributeType : std::uint8_t {
  mp_reach = 14,
  mp_unreach = 15,
  link_state_attribute = 29,
  /// What routers used before RFC 7752 assigned 29.
  draft_link_state_attribute = 99,
};

enum Tlv : std::uint16_t {
  local_node = 256,
  remote_node = 257,
  multi_topology = 263,
  autonomous_system = 512,
  ospf_area = 514,
  igp_router_id = 515,
  node_flags = 1024,
  node_name = 1026,
  local_ipv4_router_id = 1028,
  local_ipv6_router_id = 1029,
  remote_ipv4_router_id = 1030,
  remote_ipv6_router_id = 1031,
  igp_metric = 1095,
  link_name = 1098,
};

constexpr std::uint8_t kExtendedLengthFlag = 0x10;
constexpr std::uint8_t kOverloadFlag = 0x80;
constexpr std::uint16_t kTopologyMask = 0x0fff;
constexpr Metric kNarrowMetricMask = 0x3f;

constexpr std::array kLinkCodes{
    TeCode{258, TeField::link_ids},       TeCode{259, TeField::local_ipv4},
    TeCode{260, TeField::remote_ipv4},    TeCode{261, TeField::local_ipv6},
    TeCode{262, TeField::remote_ipv6},    TeCode{1088, TeField::admin_groups},
    TeCode{1089, TeField::max_bandwidth}, TeCode{1090, TeField::reservable},
    TeCode{1091, TeField::unreserved},    TeCode{1092, TeField::te_metric},
    TeCode{1096, TeField::srlgs},         TeCode{1114, TeField::average_delay},
    TeCode{1115, TeField::min_max_delay}, TeCode{1173, TeField::extended_admin_groups},
};

template <typename Visit>
void each_tlv(ByteReader in, const Visit& visit) {
  while (!in.empty()) {
    const std::uint16_t type = in.u16();
    visit(type, in.part(in.u16(), "BGP-LS TLV"));
  }
}

/// RFC 9552 section 5.2.1.4.
Vertex vertex_of(ByteReader id, std::uint8_t protocol) {
  switch (id.remaining()) {
    case 4: return ospf_vertex(id.ipv4());
    case 6:
    case 7: return isis_vertex(id.rest());
    case 8: {
      const IpAddress router = id.ipv4();
      if (protocol != ospf_v3) return ospf_vertex(id.ipv4(), true);
      return {Vertex::Igp::ospf, fmt::format("{}-{}", router.to_string(), id.u32()), true};
    }
    case 16: return {Vertex::Igp::other, id.ipv6().to_string()};
    default: id.fail("an IGP router ID has a wrong length");
  }
}

/// A node's descriptors go into the link's `local`. The result has no `local` for what no IGP router ID
/// names, as with the BGP peerings of RFC 9086.
HalfLink read_descriptors(ByteReader in) {
  const std::uint8_t protocol = in.u8();
  const std::uint64_t instance = in.u64();
  HalfLink link;
  if (protocol == isis_level_1 || protocol == isis_level_2) link.area = fmt::format("level-{}", protocol);
  const auto read_node = [&](const ByteReader& descriptors) {
    Vertex vertex;
    std::uint32_t asn = 0;
    each_tlv(descriptors, [&](std::uint16_t type, ByteReader value) {
      if (type == autonomous_system) asn = value.u32();
      if (type == ospf_area && link.area.empty()) link.area = value.ipv4().to_string();
      if (type == igp_router_id) vertex = vertex_of(value, protocol);
    });
    vertex.asn = asn;
    vertex.instance = instance;
    return vertex;
  };
  each_tlv(in, [&](std::uint16_t type, ByteReader value) {
    if (type == local_node) link.local = read_node(value);
    if (type == remote_node) link.remote = read_node(value);
    if (type == multi_topology) link.topology = value.u16() & kTopologyMask;
    read_te_field(kLinkCodes, type, value, link);
  });
  return link;
}

std::string name_in(ByteReader& value) {
  if (value.remaining() > kMaxNameBytes) value.fail("a name is too long");
  std::string name = clean_name(text_of(value.rest()));
  return name.size() <= kMaxNameBytes ? name : "";
}

void read_attribute_tlv(std::uint16_t type, ByteReader value, RouterAdvert& router) {
  if (type == node_flags) router.overloaded = (value.u8() & kOverloadFlag) != 0;
  if (type == node_name) router.name = name_in(value);
  if (type == local_ipv4_router_id || type == local_ipv6_router_id) {
    offer_router_id(router.router_id, value.address(type == local_ipv6_router_id));
  }
}

void read_attribute_tlv(std::uint16_t type, ByteReader value, HalfLink& link) {
  if (type >= local_ipv4_router_id && type <= remote_ipv6_router_id) {
    offer_router_id(type < remote_ipv4_router_id ? link.local_router_id : link.remote_router_id,
                    value.address(type == local_ipv6_router_id || type == remote_ipv6_router_id));
  } else if (type == igp_metric) {
    const std::size_t size = value.remaining();
    if (size == 0 || size > 4) value.fail("an IGP metric has a wrong length");
    link.igp_metric = static_cast<Metric>(value.number(size)) & (size == 1 ? kNarrowMetricMask : ~0U);
  } else if (type == link_name) {
    link.name = name_in(value);
  } else {
    read_te_field(kLinkCodes, type, value, link);
    if (link.srlgs.size() > kMaxSrlgsPerLink) value.fail("too many SRLGs");
  }
}

/// All of the attribute, or none of it.
void describe(Announcement& route, ByteView attribute, Update& update) {
  Advert described = route.advert;
  try {
    each_tlv({attribute, "BGP-LS attribute"}, [&](std::uint16_t type, const ByteReader& value) {
      std::visit([&](auto& advert) { read_attribute_tlv(type, value, advert); }, described);
    });
    route.advert = std::move(described);
    route.described = true;
  } catch (const DecodeError& error) {
    update.faults.push_back(std::string("discarded an attribute: ") + error.what());
  }
}

template <typename Visit>
void each_node_or_link(ByteView nlris, const Visit& visit) {
  for (ByteReader in(nlris, "NLRIs"); !in.empty();) {
    const std::size_t start = in.offset();
    const std::uint16_t type = in.u16();
    const ByteReader value = in.part(in.u16(), "NLRI");
    if (type != node_nlri && type != link_nlri) continue;
    visit(type == link_nlri, value, std::string(text_of(nlris).substr(start, in.offset() - start)));
  }
}

/// The attributes that matter. Of a repeated one the first counts (RFC 7606 section 3).
struct Attributes {
  std::optional<ByteView> reach;
  std::optional<ByteView> unreach;
  std::optional<ByteView> link_state;
  std::optional<ByteView> draft_link_state;

  void read(ByteReader& in) {
    const bool long_length = (in.u8() & kExtendedLengthFlag) != 0;
    const std::uint8_t type = in.u8();
    const ByteView value = in.take(in.number(long_length ? 2 : 1));
    if (type == link_state_attribute && !link_state) link_state = value;
    if (type == draft_link_state_attribute && !draft_link_state) draft_link_state = value;
    if (type != mp_reach && type != mp_unreach) return;
    std::optional<ByteView>& routes = type == mp_reach ? reach : unreach;
    if (routes)
      throw SessionError(fault::kMalformedAttributes.with(), "an UPDATE repeats a multiprotocol attribute");
    routes = value;
  }
};

Attributes read_attributes(ByteView body, Update& update) {
  Attributes attributes;
  try {
    ByteReader in(body, "UPDATE");
    in.skip(in.u16());  // withdrawn IPv4 routes
    for (ByteReader list = in.part(in.u16(), "path attributes"); !list.empty();) attributes.read(list);
  } catch (const SessionError&) {
    throw;
  } catch (const DecodeError& error) {
    if (!attributes.reach && !attributes.unreach)
      throw SessionError(fault::kMalformedAttributes.with(), error.what());
    update.faults.push_back(std::string("discarded the last attributes: ") + error.what());
  }
  return attributes;
}

}  // namespace

void decode_announcements(ByteView nlris, std::optional<ByteView> attribute, Update& update) {
  each_node_or_link(nlris, [&](bool is_link, const ByteReader& value, std::string nlri) {
    try {
      HalfLink link = read_descriptors(value);
      if (link.local.id.empty() || (is_link && link.remote.id.empty())) return;
      Announcement route{std::move(nlri), is_link ? Advert(std::move(link)) : RouterAdvert{link.local}};
      if (attribute) describe(route, *attribute, update);
      update.announced.push_back(std::move(route));
    } catch (const DecodeError& error) {
      update.faults.push_back(std::string("discarded an NLRI: ") + error.what());
    }
  });
}

Update decode_update(ByteView body) {
  Update update;
  const Attributes attributes = read_attributes(body, update);
  try {
    if (ByteReader in(attributes.unreach.value_or(ByteView()), "MP_UNREACH_NLRI");
        attributes.unreach && in.u24() == kLinkStateFamily) {
      update.end_of_rib = in.empty() && !attributes.reach;
      each_node_or_link(in.rest(), [&](bool /*is_link*/, const ByteReader& /*value*/, std::string nlri) {
        update.withdrawn.push_back(std::move(nlri));
      });
    }
    if (ByteReader in(attributes.reach.value_or(ByteView()), "MP_REACH_NLRI");
        attributes.reach && in.u24() == kLinkStateFamily) {
      in.skip(in.u8() + std::size_t{1});  // the next hop, and a reserved byte
      decode_announcements(
          in.rest(), attributes.link_state ? attributes.link_state : attributes.draft_link_state, update);
    }
  } catch (const DecodeError& error) {
    throw SessionError(fault::kOptionalAttribute.with(), error.what());
  }
  return update;
}

std::size_t variable_bytes(const std::string& nlri, const Advert& advert) {
  const auto* link = std::get_if<HalfLink>(&advert);
  if (link == nullptr) return nlri.size() + std::get<RouterAdvert>(advert).name.size();
  return nlri.size() + link->name.size() + link->srlgs.size() * sizeof(Srlg);
}

void add_advert(LinkState& state, Advert advert) {
  if (auto* link = std::get_if<HalfLink>(&advert)) {
    state.add_link(std::move(*link));
  } else {
    state.add_router(std::get<RouterAdvert>(std::move(advert)));
  }
}

}  // namespace byway::bgp
