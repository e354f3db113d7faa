#include "topology/linkstate/isis.hpp"

#include "base/text.hpp"
#include "topology/formats/limits.hpp"

namespace byway {
namespace {

constexpr std::array kIsisLinkCodes{
    TeCode{3, TeField::admin_groups},   TeCode{4, TeField::link_ids},
    TeCode{6, TeField::local_ipv4},     TeCode{8, TeField::remote_ipv4},
    TeCode{9, TeField::max_bandwidth},  TeCode{10, TeField::reservable},
    TeCode{11, TeField::unreserved},    TeCode{12, TeField::local_ipv6},
    TeCode{13, TeField::remote_ipv6},   TeCode{14, TeField::extended_admin_groups},
    TeCode{18, TeField::te_metric},     TeCode{33, TeField::average_delay},
    TeCode{34, TeField::min_max_delay},
};

enum IsisTlv : std::uint8_t {
  extended_reachability = 22,
  te_router_id = 134,
  hostname = 137,
  ipv4_srlgs = 138,
  ipv6_srlgs = 139,
  ipv6_te_router_id = 140,
  multi_topology_reachability = 222,
};

/// One list may serve many links, so the size of the capture is no bound on what they hold.
constexpr std::size_t kMostSrlgsGiven = 128 * kMaxAdverts;

/// Reads the fragments of one system's PDU in one level.
class SystemReader {
 public:
  /// `srlgs_given` counts over all systems.
  SystemReader(LinkState& state, const Vertex& origin, int level, std::size_t& srlgs_given)
      : state_(state), srlgs_given_(srlgs_given), router_{origin}, area_("level-" + std::to_string(level)) {}

  void set_overloaded() { router_.overloaded = true; }

  void read_tlv(std::uint8_t type, ByteReader value) {
    switch (type) {
      case extended_reachability: return read_neighbours(value, 0);
      case multi_topology_reachability: return read_neighbours(value, value.u16() & 0x0fff);
      case te_router_id: return offer_router_id(router_.router_id, value.ipv4());
      case ipv6_te_router_id: return offer_router_id(router_.router_id, value.ipv6());
      case hostname: router_.name = clean_name(text_of(value.rest())); return;
      case ipv4_srlgs:
      case ipv6_srlgs: return read_srlgs(value, type == ipv6_srlgs);
      default: return;
    }
  }

  void finish() {
    state_.add_router(router_);
    for (HalfLink& link : links_) {
      const InterfaceIds& ids = link.local_ids;
      for (const InterfaceIds& one :
           {InterfaceIds{ids.ipv4}, InterfaceIds{{}, ids.ipv6}, InterfaceIds{{}, {}, ids.index}}) {
        const auto found = srlgs_.find({link.remote, one});
        if (found == srlgs_.end()) continue;
        srlgs_given_ += found->second.size();
        if (srlgs_given_ > kMostSrlgsGiven) {
          throw InputError("IS-IS",
                           "the links are in more than " + std::to_string(kMostSrlgsGiven) + " SRLGs in all");
        }
        link.srlgs.insert(link.srlgs.end(), found->second.begin(), found->second.end());
      }
      state_.add_link(std::move(link));
    }
  }

 private:
  void read_neighbours(ByteReader& in, std::uint16_t topology) {
    while (!in.empty()) {
      HalfLink link{router_.vertex, isis_vertex(in.take(7))};
      link.area = area_;
      link.topology = topology;
      link.igp_metric = in.u24();
      for (ByteReader fields = in.part(in.u8(), "IS-IS neighbour"); !fields.empty();) {
        const std::uint8_t type = fields.u8();
        read_te_field(kIsisLinkCodes, type, fields.part(fields.u8(), "IS-IS sub-TLV"), link);
      }
      links_.push_back(std::move(link));
    }
  }

  /// RFC 5307 section 1.4 and RFC 6119 section 4.4.
  void read_srlgs(ByteReader& in, bool v6) {
    const Vertex neighbour = isis_vertex(in.take(7));
    const bool flag = (in.u8() & 1) != 0;  // for IPv4: numbered; for IPv6: the neighbour's address follows
    InterfaceIds interface;
    if (v6 || flag) {
      interface.offer(in.address(v6));
    } else {
      interface.offer_index(in.u32());
    }
    if (!v6 || flag) in.address(v6);  // the neighbour's address or identifier
    std::vector<Srlg>& srlgs = srlgs_[{neighbour, interface}];
    while (!in.empty()) {
      if (srlgs.size() > kMaxSrlgsPerLink) in.fail("too many SRLGs");
      srlgs.push_back(in.u32());
    }
  }

  LinkState& state_;
  std::size_t& srlgs_given_;
  RouterAdvert router_;
  std::string area_;
  std::vector<HalfLink> links_;
  std::map<std::pair<Vertex, InterfaceIds>, std::vector<Srlg>> srlgs_;
};

void read_fragment(const FloodedInstance& pdu, bool first, SystemReader& system, Warnings& warnings) {
  constexpr std::uint8_t kOverloadBit = 0x04;
  ByteReader in(pdu.body, "IS-IS PDU");
  if ((in.u8() & kOverloadBit) != 0 && first) system.set_overloaded();
  while (in.remaining() >= 2) {
    const std::uint8_t type = in.u8();
    const std::size_t length = in.u8();
    try {
      system.read_tlv(type, in.part(std::min(length, in.remaining()), "IS-IS TLV"));
    } catch (const DecodeError& error) {
      warn_once(warnings, pdu.place,
                "the rest of TLV " + std::to_string(type) + " is passed over: " + error.what());
    }
  }
}

}  // namespace

void IsisDatabase::add_pdu(ByteView pdu, double seconds, const std::string& place, Warnings& warnings) {
  constexpr std::uint8_t kIsis = 0x83;
  constexpr int kLevel1Pdu = 18;
  constexpr int kLevel2Pdu = 20;
  constexpr std::size_t kHeaderBeforeFlags = 26;
  constexpr std::size_t kChecksumStart = 12;
  ByteReader in(pdu, "IS-IS PDU");
  if (in.u8() != kIsis) return;
  in.skip(2);
  const std::uint8_t id_length = in.u8();
  const int type = in.u8() & 0x1f;
  if (type != kLevel1Pdu && type != kLevel2Pdu) return;
  if (id_length != 0 && id_length != 6) in.fail("system IDs must have 6 bytes");
  in.skip(3);
  const std::uint16_t length = in.u16();
  const bool purged = in.u16() == 0;
  const Key key{type == kLevel1Pdu ? 1 : 2, isis_vertex(in.take(7)), in.u8()};
  FloodedInstance instance{place, seconds, in.u32(), in.u16(), purged};
  const ByteView body = in.body(length, kHeaderBeforeFlags, "IS-IS PDU").rest();
  if (body.empty()) in.fail("it is shorter than its header");
  if (!purged && instance.checksum != 0 && !fletcher_holds(pdu.first(length).subspan(kChecksumStart))) {
    return warn_once(warnings, place, "a link-state PDU with a wrong checksum is passed over");
  }
  instance.body.assign(body.begin(), body.end());
  pdus_.offer(key, std::move(instance));
}

void IsisDatabase::describe(LinkState& state, Warnings& warnings) const {
  const auto pdus = pdus_.newest();
  std::size_t srlgs_given = 0;
  for (auto at = pdus.begin(); at != pdus.end();) {
    const auto end = pdus.upper_bound({at->first.level, at->first.origin, UINT8_MAX});
    // Without fragment 0 the others do not count (ISO 10589 section 7.2.5).
    if (at->first.fragment == 0 && at->second.withdrawn) at = end;
    std::optional<SystemReader> system;
    for (; at != end; ++at) {
      if (at->second.withdrawn) continue;
      if (!system) system.emplace(state, at->first.origin, at->first.level, srlgs_given);
      read_fragment(at->second, at->first.fragment == 0, *system, warnings);
    }
    if (system) system->finish();
  }
}

}  // namespace byway
