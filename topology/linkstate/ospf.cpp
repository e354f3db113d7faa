#include "topology/linkstate/ospf.hpp"

#include "base/text.hpp"

namespace byway {
namespace {

constexpr std::uint8_t kRouterLsa = 1;
constexpr std::uint8_t kNetworkLsa = 2;
constexpr std::uint8_t kAreaOpaqueLsa = 10;
constexpr std::size_t kLsaHeader = 20;

constexpr std::uint16_t kRouterAddressTlv = 1;
constexpr std::uint16_t kLinkTlv = 2;
constexpr std::uint16_t kLinkTypeSubTlv = 1;
constexpr std::uint16_t kLinkIdSubTlv = 2;
/// In a Router Information LSA.
constexpr std::uint16_t kHostnameTlv = 7;

constexpr std::array kOspfLinkCodes{
    TeCode{3, TeField::local_ipv4},     TeCode{4, TeField::remote_ipv4},
    TeCode{5, TeField::te_metric},      TeCode{6, TeField::max_bandwidth},
    TeCode{7, TeField::reservable},     TeCode{8, TeField::unreserved},
    TeCode{9, TeField::admin_groups},   TeCode{11, TeField::link_ids},
    TeCode{16, TeField::srlgs},         TeCode{26, TeField::extended_admin_groups},
    TeCode{27, TeField::average_delay}, TeCode{28, TeField::min_max_delay},
};

/// RFC 3630 section 2.3.2: values are padded to four bytes.
template <typename Visit>
void each_ospf_tlv(ByteReader in, const Visit& visit) {
  while (!in.empty()) {
    const std::uint16_t type = in.u16();
    const std::uint16_t length = in.u16();
    visit(type, in.part(length, "OSPF TLV"));
    in.skip(std::min<std::size_t>(in.remaining(), (4 - length % 4) % 4));
  }
}

/// Reads the LSAs of one router in one area, which come in the order of their types.
class LsaReader {
 public:
  explicit LsaReader(LinkState& state) : state_(state) {}

  void read(const OspfDatabase::Key& key, ByteReader body) {
    constexpr std::uint32_t kOpaqueTe = 1;
    constexpr std::uint32_t kOpaqueRouterInformation = 4;
    if (key.router != key_.router || key.area != key_.area) costs_.clear();
    key_ = key;
    const std::uint32_t opaque_type = key.id.v4_value() >> 24;
    if (key.type == kRouterLsa) read_costs(body);
    if (key.type == kNetworkLsa) read_members(body);
    if (key.type == kAreaOpaqueLsa && opaque_type == kOpaqueTe) read_te(body);
    if (key.type == kAreaOpaqueLsa && opaque_type == kOpaqueRouterInformation) read_hostname(body);
  }

 private:
  /// RFC 2328 section A.4.2.
  void read_costs(ByteReader& in) {
    constexpr std::uint8_t kStubNetwork = 3;
    in.skip(2);
    for (std::uint16_t left = in.u16(); left > 0; --left) {
      const IpAddress neighbour = in.ipv4();
      const IpAddress interface = in.ipv4();
      const std::uint8_t type = in.u8();
      const std::size_t other_metrics = in.u8();
      const Metric cost = in.u16();
      in.skip(4 * other_metrics);
      if (type != kStubNetwork) costs_[{neighbour, interface}] = cost;
    }
  }

  void read_members(ByteReader& in) {
    in.skip(4);  // the mask
    while (!in.empty()) state_.add_link({ospf_vertex(key_.id, true), ospf_vertex(in.ipv4())});
  }

  void read_hostname(const ByteReader& in) {
    each_ospf_tlv(in, [&](std::uint16_t type, ByteReader value) {
      if (type == kHostnameTlv)
        state_.add_router({ospf_vertex(key_.router), clean_name(text_of(value.rest()))});
    });
  }

  void read_te(const ByteReader& in) {
    each_ospf_tlv(in, [&](std::uint16_t type, ByteReader value) {
      if (type == kRouterAddressTlv) state_.add_router({ospf_vertex(key_.router), "", value.ipv4()});
      if (type == kLinkTlv) read_link(value);
    });
  }

  void read_link(const ByteReader& in) {
    constexpr std::uint8_t kMultiAccess = 2;
    HalfLink link{ospf_vertex(key_.router)};
    link.area = key_.area.to_string();
    bool lan = false;
    std::optional<IpAddress> neighbour;
    each_ospf_tlv(in, [&](std::uint16_t type, ByteReader value) {
      if (type == kLinkTypeSubTlv) lan = value.u8() == kMultiAccess;
      if (type == kLinkIdSubTlv) neighbour = value.ipv4();
      read_te_field(kOspfLinkCodes, type, value, link);
    });
    if (!neighbour || neighbour->is_zero()) return;  // no adjacency yet
    link.remote = ospf_vertex(*neighbour, lan);
    for (const IpAddress& interface :
         {link.local_ids.ipv4.value_or(IpAddress()), IpAddress::v4(link.local_ids.index.value_or(0))}) {
      if (const auto cost = costs_.find({*neighbour, interface}); cost != costs_.end())
        link.igp_metric = cost->second;
    }
    state_.add_link(std::move(link));
  }

  LinkState& state_;
  OspfDatabase::Key key_;
  std::map<std::pair<IpAddress, IpAddress>, Metric> costs_;
};

}  // namespace

void OspfDatabase::add_packet(ByteView packet, double seconds, const std::string& place, Warnings& warnings) {
  constexpr std::uint8_t kLinkStateUpdate = 4;
  constexpr std::uint16_t kMaxAge = 3600;
  ByteReader in(packet, "OSPF packet");
  const std::uint8_t version = in.u8();
  if (in.u8() != kLinkStateUpdate) return;
  if (version != 2)
    return warn_once(warnings, place, "OSPFv3 is read from BGP-LS, but not from its own packets");
  in.skip(6);
  const IpAddress area = in.ipv4();
  in.skip(12);
  for (std::uint32_t left = in.u32(); left > 0; --left) {
    ByteReader whole = in;
    const bool flushed = (in.u16() & 0x7fff) >= kMaxAge;  // the top bit is DoNotAge
    in.skip(1);
    Key key{area};
    key.type = in.u8();
    key.id = in.ipv4();
    key.router = in.ipv4();
    FloodedInstance lsa{place, seconds, static_cast<std::int32_t>(in.u32()), in.u16(), flushed};
    const std::uint16_t length = in.u16();
    const ByteView body = in.body(length, kLsaHeader, "LSA").rest();
    if (key.type != kRouterLsa && key.type != kNetworkLsa && key.type != kAreaOpaqueLsa) continue;
    if (lsa.checksum != 0 && !fletcher_holds(whole.take(length).subspan(2))) {
      warn_once(warnings, place, "an LSA with a wrong checksum is passed over");
      continue;
    }
    lsa.body.assign(body.begin(), body.end());
    lsas_.offer(key, std::move(lsa));
  }
}

void OspfDatabase::describe(LinkState& state, Warnings& warnings) const {
  LsaReader reader(state);
  for (const auto& [key, lsa] : lsas_.newest()) {
    try {
      if (!lsa.withdrawn) reader.read(key, {lsa.body, "LSA"});
    } catch (const DecodeError& error) {
      warn_once(warnings, lsa.place, std::string("the rest of an LSA is passed over: ") + error.what());
    }
  }
}

}  // namespace byway
