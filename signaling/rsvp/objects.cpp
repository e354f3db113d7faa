#include "signaling/rsvp/objects.hpp"

#include <algorithm>

namespace byway::rsvp {
namespace {

using Body = decltype(Object::body);

constexpr std::uint8_t kTunnelV4 = 7;
constexpr std::uint8_t kTunnelV6 = 8;
constexpr std::uint8_t kIntServ = 2;
constexpr std::uint8_t kLegacyCType = 7;
/// Parameter 127, no flags, five words.
constexpr std::uint32_t kTokenBucketHeader = 0x7f000005;
constexpr std::size_t kMaxSessionName = 255;

// A braced list is evaluated from left to right, so the readers below may fill one from the wire.

Session read_session(ByteReader& in, bool v6) {
  Session session{in.address(v6)};
  session.call_id = in.u16();
  session.tunnel_id = in.u16();
  session.extended_id = in.address(v6);
  return session;
}

Sender read_sender(ByteReader& in, bool v6, bool is_tunnel) {
  Sender sender{.address = in.address(v6), .is_tunnel = is_tunnel};
  sender.call_id = in.u16();
  sender.lsp_id = in.u16();
  return sender;
}

Bytes read_rest(ByteReader& in) {
  const ByteView rest = in.rest();
  return {rest.begin(), rest.end()};
}

std::optional<Body> read_traffic_spec(ByteReader& in) {
  const std::uint32_t words = in.u32();
  TrafficSpec spec{in.u8()};
  const std::uint32_t service_words = in.u24();
  const bool usual = words == service_words + 1 && in.remaining() == std::size_t{4} * service_words;
  if (!usual || in.u32() != kTokenBucketHeader) return std::nullopt;
  return TrafficSpec{spec.service, in.f32(), in.f32(), in.f32(), in.u32(), in.u32(), read_rest(in)};
}

SessionAttribute read_session_attribute(ByteReader& in, bool with_affinities) {
  std::optional<Affinities> affinities;
  if (with_affinities) affinities = Affinities{in.u32(), in.u32(), in.u32()};
  SessionAttribute attribute{in.u8(), in.u8(), in.u8(), std::string(text_of(in.take(in.u8()))), affinities};
  in.rest();
  return attribute;
}

FastReroute read_fast_reroute(ByteReader& in, bool legacy) {
  FastReroute wish{in.u8(), in.u8(), in.u8(), in.u8(), in.f32(), {}, legacy};
  wish.affinities.include_any = in.u32();
  wish.affinities.exclude_any = in.u32();
  if (!legacy) wish.affinities.include_all = in.u32();
  return wish;
}

Detour read_detour(ByteReader& in, bool v6) {
  Detour detour;
  do {
    detour.pairs.push_back({in.address(v6), in.address(v6)});
  } while (!in.empty());
  return detour;
}

RepairList read_repair_list(ByteReader& in, bool v6, RepairList::Lists lists) {
  RepairList list{lists, in.address(v6), in.address(v6)};
  const bool of_bypasses = lists == RepairList::Lists::bypasses;
  while (!in.empty()) {
    FramedSubobject framed = read_subobject(in, "tunnel subobject");
    if (of_bypasses ? framed.type != 1 : !is_address_subobject(framed.type)) {
      list.unknown.push_back(UnknownSubobject::read(framed));
      continue;
    }
    ByteReader& body = framed.body;
    body.skip(2);
    list.lsps.push_back(
        {of_bypasses ? list.plr : body.address(framed.type == kIpv6Subobject), body.u16(), body.u16()});
    body.expect_end();
  }
  return list;
}

std::optional<Body> read_draft_body(ByteReader& in, std::uint8_t class_num, std::uint8_t c_type,
                                    const CodePoints& points) {
  if (class_num == object_class::kNull) return std::nullopt;
  if (class_num == points.bero && c_type == 1) return read_bero_body(in, points.dialect);
  if (class_num == points.brro && c_type == 1) return read_brro_body(in);
  if (c_type != 1 && c_type != 2) return std::nullopt;
  if (class_num == points.mp_notify || class_num == points.mp_notify_ack) {
    return read_repair_list(in, c_type == 2, RepairList::Lists::bypasses);
  }
  if (class_num == points.frr_switch || class_num == points.frr_switch_ack) {
    return read_repair_list(in, c_type == 2, RepairList::Lists::protected_lsps);
  }
  return std::nullopt;
}

/// Nothing for an unknown class or C-Type.
std::optional<Body> read_body(ByteReader& in, std::uint8_t class_num, std::uint8_t c_type,
                              const CodePoints& points) {
  using namespace object_class;
  const bool plain = c_type == 1 || c_type == 2;
  const bool tunnel = c_type == kTunnelV4 || c_type == kTunnelV6;
  const bool v6 = c_type % 2 == 0;
  switch (class_num) {
    case kSession:
      if (tunnel) return read_session(in, v6);
      if (plain) return FlowSession{in.address(v6), in.u8(), in.u8(), in.u16()};
      break;
    case kHop:
      if (plain) return RsvpHop{in.address(v6), in.u32()};
      if (c_type == 3 || c_type == 4) return RsvpHop{in.address(v6), in.u32(), read_rest(in)};
      break;
    case kTimeValues:
    case kStyle:
    case kLabel:
    case kLabelRequest:
      if (c_type == 1) return Word{in.u32()};
      break;
    case kErrorSpec:
      if (plain) return ErrorSpec{in.address(v6), in.u8(), in.u8(), in.u16()};
      break;
    case kFlowspec:
    case kSenderTspec:
      if (c_type == kIntServ) return read_traffic_spec(in);
      break;
    case kFilterSpec:
    case kSenderTemplate:
      if (plain || tunnel) return read_sender(in, v6, tunnel);
      break;
    case kResvConfirm:
      if (plain) return in.address(v6);
      break;
    case kExplicitRoute:
    case kRecordRoute:
      if (c_type == 1) return read_hops(in, class_num == kExplicitRoute ? RouteKind::ero : RouteKind::rro);
      break;
    case kHello:
      if (plain) return Hello{c_type == 2, in.u32(), in.u32()};
      break;
    case kDetour:
      if (tunnel) return read_detour(in, v6);
      break;
    case kFastReroute:
      if (c_type == 1 || c_type == kLegacyCType) return read_fast_reroute(in, c_type == kLegacyCType);
      break;
    case kSessionAttribute:
      if (c_type == 1 || c_type == kLegacyCType) return read_session_attribute(in, c_type == 1);
      break;
    default: return read_draft_body(in, class_num, c_type, points);
  }
  return std::nullopt;
}

/// Writes a body and gives its C-Type.
class BodyWriter {
 public:
  explicit BodyWriter(ByteWriter& out) : out_(out) {}

  int operator()(const RawBody& raw) {
    out_.append(raw.bytes);
    return raw.c_type;
  }
  int operator()(const Session& session) {
    out_.address(session.endpoint);
    out_.u16(session.call_id);
    out_.u16(session.tunnel_id);
    address_like(session.extended_id, session.endpoint);
    return by_family(kTunnelV4, session.endpoint);
  }
  int operator()(const FlowSession& session) {
    out_.address(session.destination);
    out_.u8(session.protocol);
    out_.u8(session.flags);
    out_.u16(session.port);
    return by_family(1, session.destination);
  }
  int operator()(const Sender& sender) {
    out_.address(sender.address);
    out_.u16(sender.call_id);
    out_.u16(sender.lsp_id);
    return by_family(sender.is_tunnel ? kTunnelV4 : 1, sender.address);
  }
  int operator()(const RsvpHop& hop) {
    out_.address(hop.address);
    out_.u32(hop.handle);
    if (hop.interface_tlvs) out_.append(*hop.interface_tlvs);
    return by_family(hop.interface_tlvs ? 3 : 1, hop.address);
  }
  int operator()(const Word& word) {
    out_.u32(word.value);
    return 1;
  }
  int operator()(const ErrorSpec& error) {
    out_.address(error.node);
    out_.u8(error.flags);
    out_.u8(error.code);
    out_.u16(error.value);
    return by_family(1, error.node);
  }
  int operator()(const TrafficSpec& spec) {
    const auto service_words = static_cast<std::uint32_t>(6 + spec.more.size() / 4);
    out_.u32(service_words + 1);
    out_.u8(spec.service);
    out_.u24(service_words);
    out_.u32(kTokenBucketHeader);
    for (const float value : {spec.rate, spec.bucket, spec.peak}) out_.f32(value);
    out_.u32(spec.min_unit);
    out_.u32(spec.max_packet);
    out_.append(spec.more);
    return kIntServ;
  }
  int operator()(const IpAddress& receiver) {
    out_.address(receiver);
    return by_family(1, receiver);
  }
  int operator()(const Hops& hops) {
    write_hops(out_, hops);
    return 1;
  }
  int operator()(const Hello& hello) {
    out_.u32(hello.source_instance);
    out_.u32(hello.destination_instance);
    return hello.is_ack ? 2 : 1;
  }
  int operator()(const SessionAttribute& attribute) {
    if (const auto& masks = attribute.affinities) {
      for (const AdminGroups mask : {masks->exclude_any, masks->include_any, masks->include_all})
        out_.u32(mask);
    }
    const std::string_view name = std::string_view(attribute.name).substr(0, kMaxSessionName);
    out_.u8(attribute.setup_priority);
    out_.u8(attribute.hold_priority);
    out_.u8(attribute.flags);
    out_.u8(static_cast<std::uint8_t>(name.size()));
    out_.append(bytes_of(name));
    out_.zeros((4 - name.size() % 4) % 4);
    return attribute.affinities ? 1 : kLegacyCType;
  }
  int operator()(const FastReroute& wish) {
    for (const std::uint8_t byte : {wish.setup_priority, wish.hold_priority, wish.hop_limit, wish.flags})
      out_.u8(byte);
    out_.f32(wish.rate);
    out_.u32(wish.affinities.include_any);
    out_.u32(wish.affinities.exclude_any);
    if (!wish.legacy) out_.u32(wish.affinities.include_all);
    return wish.legacy ? kLegacyCType : 1;
  }
  int operator()(const Detour& detour) {
    const IpAddress& first = detour.pairs.at(0).plr;
    for (const Detour::Pair& pair : detour.pairs) {
      address_like(pair.plr, first);
      address_like(pair.avoid_node, first);
    }
    return by_family(kTunnelV4, first);
  }
  int operator()(const Bero& bero) {
    write_bero_body(out_, bero);
    return 1;
  }
  int operator()(const Brro& brro) {
    write_brro_body(out_, brro);
    return 1;
  }
  int operator()(const RepairList& list) {
    out_.address(list.plr);
    address_like(list.merge_point, list.plr);
    const bool with_sender = list.lists == RepairList::Lists::protected_lsps;
    for (const LspName& lsp : list.lsps) {
      write_subobject(out_, with_sender ? subobject_type(lsp.sender) : 1, [&] {
        out_.u16(0);
        if (with_sender) out_.address(lsp.sender);
        out_.u16(lsp.tunnel_id);
        out_.u16(lsp.lsp_id);
      });
    }
    for (const UnknownSubobject& subobject : list.unknown) subobject.write(out_);
    return by_family(1, list.plr);
  }

 private:
  static int by_family(int v4_c_type, const IpAddress& address) {
    return v4_c_type + (address.is_v6() ? 1 : 0);
  }

  /// An address of another family has no place in the object, and is written as zero.
  void address_like(const IpAddress& address, const IpAddress& model) {
    if (address.is_v6() == model.is_v6()) {
      out_.address(address);
    } else {
      out_.zeros(model.bytes().size());
    }
  }

  ByteWriter& out_;
};

}  // namespace

RsvpHop RsvpHop::unnumbered(const IpAddress& router_id, std::uint32_t handle, std::uint32_t interface_id) {
  constexpr std::uint32_t kIfIndexHeader = 0x0003000c;
  ByteWriter tlv;
  tlv.u32(kIfIndexHeader);
  tlv.u32(router_id.v4_value());
  tlv.u32(interface_id);
  return {router_id, handle, tlv.finish()};
}

TrafficSpec TrafficSpec::of(Bandwidth bandwidth, std::uint8_t service) {
  const float rate = bandwidth_to_wire(bandwidth);
  return {.service = service, .rate = rate, .peak = rate};
}

Object decode_object(ByteReader& in, const CodePoints& code_points) {
  FramedObject framed = read_object(in, "RSVP object");
  std::string fault;
  try {
    ByteReader reader = framed.body;
    if (auto body = read_body(reader, framed.class_num, framed.c_type, code_points)) {
      reader.expect_end();
      return {framed.class_num, std::move(*body)};
    }
  } catch (const DecodeError& error) {
    fault = error.what();
  }
  return {framed.class_num, RawBody{framed.c_type, read_rest(framed.body), fault}};
}

void encode_object(ByteWriter& out, const Object& object) {
  const std::size_t start = out.size();
  write_object(out, object.class_num, 0,
               [&] { out.patch(start + 3, 1, std::visit(BodyWriter(out), object.body)); });
}

std::string_view class_name(std::uint8_t class_num, const CodePoints& code_points) {
  const std::initializer_list<std::pair<int, std::string_view>> known{
      {0, "NULL"},
      {1, "SESSION"},
      {3, "RSVP_HOP"},
      {4, "INTEGRITY"},
      {5, "TIME_VALUES"},
      {6, "ERROR_SPEC"},
      {7, "SCOPE"},
      {8, "STYLE"},
      {9, "FLOWSPEC"},
      {10, "FILTER_SPEC"},
      {11, "SENDER_TEMPLATE"},
      {12, "SENDER_TSPEC"},
      {13, "ADSPEC"},
      {14, "POLICY_DATA"},
      {15, "RESV_CONFIRM"},
      {16, "LABEL"},
      {19, "LABEL_REQUEST"},
      {20, "EXPLICIT_ROUTE"},
      {21, "RECORD_ROUTE"},
      {22, "HELLO"},
      {23, "MESSAGE_ID"},
      {24, "MESSAGE_ID_ACK"},
      {25, "MESSAGE_ID_LIST"},
      {63, "DETOUR"},
      {66, "CLASSTYPE"},
      {131, "RESTART_CAP"},
      {134, "CAPABILITY"},
      {205, "FAST_REROUTE"},
      {207, "SESSION_ATTRIBUTE"},
      {code_points.bero, "BERO"},
      {code_points.brro, "BRRO"},
      {code_points.mp_notify, "MP_NOTIFY"},
      {code_points.mp_notify_ack, "MP_NOTIFY_ACK"},
      {code_points.frr_switch, "FRR_SWITCH"},
      {code_points.frr_switch_ack, "FRR_SWITCH_ACK"}};
  const auto* found = std::ranges::find(known, class_num, &std::pair<int, std::string_view>::first);
  return found == known.end() ? "" : found->second;
}

}  // namespace byway::rsvp
