#include <fmt/core.h>

#include <algorithm>

#include "signaling/pcep/codec.hpp"
#include "signaling/pcep/wire.hpp"

namespace byway::pcep {
namespace {

using namespace wire;

/// More than any router sends. One list of errors may belong to thousands of requests.
constexpr std::size_t kMaxCodesPerEntry = 16;
/// RFC 5541 section 4.
constexpr std::uint16_t kMinimumCostPath = 1;

struct ObjectHeader {
  ObjectClass object_class{};
  std::uint8_t type = 0;
  bool mandatory = false;
};

Exclusion read_exclusion(ByteReader& list) {
  const std::uint8_t first = list.u8();
  ByteReader body = list.body(list.u8(), 2, "XRO subobject");
  const auto type = static_cast<std::uint8_t>(first & ~kExcludeBestEffort);
  const auto read_scope = [&] {
    const std::uint8_t attribute = body.u8();
    if (attribute > 2) body.fail(fmt::format("unknown attribute {}", attribute));
    return static_cast<Exclusion::Scope>(attribute);
  };
  Exclusion exclusion{.best_effort = (first & kExcludeBestEffort) != 0};
  if (type == kExcludeIpv4 || type == kExcludeIpv6) {
    exclusion.address = body.address(type == kExcludeIpv6);
    exclusion.prefix_length = body.u8();
    if (exclusion.prefix_length > exclusion.address.bits())
      body.fail("the prefix is longer than its address");
    exclusion.scope = read_scope();
  } else if (type == kExcludeUnnumbered) {
    exclusion.kind = Exclusion::Kind::unnumbered;
    body.skip(1);
    exclusion.scope = read_scope();
    exclusion.address = body.ipv4();
    exclusion.number = body.u32();
  } else if (type == kExcludeSrlg) {
    exclusion.kind = Exclusion::Kind::srlg;
    exclusion.number = body.u32();
  } else {
    exclusion.kind = Exclusion::Kind::other;
    exclusion.number = type;
  }
  return exclusion;
}

LspIdentifiers read_identifiers(ByteReader& value, bool v6) {
  LspIdentifiers identifiers;
  identifiers.sender = value.address(v6);
  identifiers.lsp_id = value.u16();
  identifiers.tunnel_id = value.u16();
  identifiers.extended_tunnel_id = value.address(v6);
  identifiers.endpoint = value.empty() ? IpAddress::from_bytes(Bytes(v6 ? 16 : 4)) : value.address(v6);
  return identifiers;
}

Bytes remaining_bytes(ByteReader& reader) {
  const ByteView rest = reader.rest();
  return {rest.begin(), rest.end()};
}

/// Some routers count the padding in a name's length.
std::string read_name(ByteReader& value) {
  const std::string_view text = text_of(value.rest());
  return std::string(text.substr(0, text.find_last_not_of('\0') + 1));
}

/// Sorts a message's objects into entries. Their order within an entry is free, as it differs between
/// routers.
class Decoder {
 public:
  explicit Decoder(MessageType type) : message_{.type = type} {}

  Message read(ByteReader objects) {
    try {
      while (!objects.empty()) read_next(objects);
    } catch (const DecodeError& error) {
      refuse(kMalformedObject, error.what());
    }
    share_codes();
    return std::move(message_);
  }

 private:
  Entry& entry() {
    return message_.entries.empty() ? message_.entries.emplace_back() : message_.entries.back();
  }
  bool is_request() const { return message_.type == MessageType::request; }

  void refuse(ErrorCode code, std::string text) {
    if (!entry().fault) entry().fault = Fault{code, std::move(text)};
  }

  /// The P flag counts only in requests (RFC 5440 section 7.2, RFC 8231 section 7).
  void pass_over(const ObjectHeader& header, ErrorCode code) {
    std::string name =
        fmt::format("object class {} type {}", static_cast<unsigned>(header.object_class), header.type);
    if (header.mandatory && is_request()) {
      if (message_.entries.empty()) {
        common_fault_ = Fault{code, name + " is mandatory for all requests"};
      } else {
        refuse(code, name + " is mandatory");
      }
    }
    message_.ignored.push_back(std::move(name));
  }

  void read_next(ByteReader& objects) {
    ObjectHeader header{.object_class = static_cast<ObjectClass>(objects.u8())};
    const std::uint8_t flags = objects.u8();
    header.type = flags >> 4;
    header.mandatory = (flags & kProcessingFlag) != 0;
    const std::uint16_t length = objects.u16();
    if (length % 4 != 0) objects.fail(fmt::format("an object's length of {} is no multiple of 4", length));
    ByteReader body = objects.body(length, kHeaderSize, "PCEP object");
    if (starts_entry(header.object_class)) message_.entries.push_back({.fault = common_fault_});
    try {
      read_object(header, body);
    } catch (const DecodeError& error) {
      refuse(kMalformedObject,
             fmt::format("class {}: {}", static_cast<unsigned>(header.object_class), error.what()));
    }
  }

  bool starts_entry(ObjectClass object_class) {
    if (object_class == ObjectClass::rp) return true;
    if (is_request() || message_.type == MessageType::reply) return false;
    if (object_class == ObjectClass::srp) return true;
    // A report need not have an SRP.
    return object_class == ObjectClass::lsp && !message_.entries.empty() && (entry().lsp || entry().ero);
  }

  /// Errors and notifications belong to all the RPs or SRPs listed before them.
  void share_codes() {
    for (std::size_t i = message_.entries.size(); i-- > 1;) {
      Entry& earlier = message_.entries[i - 1];
      if (!earlier.errors.empty() || !earlier.notifications.empty()) continue;
      earlier.errors = message_.entries[i].errors;
      earlier.notifications = message_.entries[i].notifications;
    }
  }

  /// `read_value` says whether it knows the TLV.
  template <typename Read>
  void read_tlvs(ByteReader& body, Read read_value) {
    while (!body.empty()) {
      const std::uint16_t type = body.u16();
      const std::uint16_t length = body.u16();
      ByteReader value = body.part(length, "TLV");
      body.skip((4 - length % 4) % 4);
      if (!read_value(static_cast<TlvType>(type), value))
        message_.ignored.push_back(fmt::format("TLV {}", type));
    }
  }

  void read_object(const ObjectHeader& header, ByteReader& body) {
    if (header.object_class == ObjectClass::end_points) return read_end_points(header, body);
    if (header.object_class == ObjectClass::bandwidth) return read_bandwidth(header, body);
    if (header.type != 1)
      return pass_over(header, is_known(header.object_class) ? kUnknownType : kUnknownClass);
    switch (header.object_class) {
      case ObjectClass::open: return read_open(body);
      case ObjectClass::rp: return read_rp(header, body);
      case ObjectClass::srp: return read_srp(body);
      case ObjectClass::lsp: return read_lsp(body);
      case ObjectClass::no_path: return read_no_path(body);
      case ObjectClass::lspa: return read_lspa(body);
      case ObjectClass::metric: return read_metric(header, body);
      case ObjectClass::ero: return keep_first(entry().ero, body);
      case ObjectClass::rro: return keep_first(entry().rro, body);
      case ObjectClass::iro: return keep_first(entry().iro, body);
      case ObjectClass::error: return read_error(body);
      case ObjectClass::xro:
        if (message_.entries.empty()) return pass_over(header, kUnsupportedClass);
        body.skip(4);
        while (!body.empty()) entry().xro.push_back(read_exclusion(body));
        return;
      case ObjectClass::notification:
        body.skip(2);
        if (entry().notifications.size() < kMaxCodesPerEntry)
          entry().notifications.push_back({body.u8(), body.u8()});
        return;
      case ObjectClass::close:
        body.skip(3);
        message_.close_reason = static_cast<CloseReason>(body.u8());
        return;
      case ObjectClass::vendor_information:
        if (message_.entries.empty()) return pass_over(header, kUnsupportedClass);
        entry().vendor.push_back({body.u32(), remaining_bytes(body), header.mandatory});
        return;
      case ObjectClass::objective_function:
        if (body.u16() != kMinimumCostPath) pass_over(header, kUnsupportedParameter);
        return;
      default: return pass_over(header, is_known(header.object_class) ? kUnsupportedClass : kUnknownClass);
    }
  }

  static bool is_known(ObjectClass object_class) {
    return (object_class >= ObjectClass::open && object_class <= ObjectClass::close) ||
           (object_class >= ObjectClass::lsp && object_class <= ObjectClass::vendor_information) ||
           object_class == ObjectClass::xro || object_class == ObjectClass::objective_function;
  }

  /// A reply may list further paths.
  static void keep_first(std::optional<Bytes>& route, ByteReader& body) {
    if (!route) route = remaining_bytes(body);
  }

  void read_open(ByteReader& body) {
    if (message_.open) body.fail("a second OPEN object");
    if (body.u8() >> 5 != kVersion) body.fail("the OPEN object is not of version 1");
    Open open{.keepalive = body.u8(), .dead_timer = body.u8(), .session_id = body.u8()};
    read_tlvs(body, [&](TlvType type, ByteReader& value) {
      if (type == TlvType::stateful_capability) {
        const std::uint32_t flags = value.u32();
        open.stateful = {.update = (flags & kCanUpdate) != 0, .initiate = (flags & kCanInitiate) != 0};
      } else if (type == TlvType::setup_types && open.setup_types.empty()) {
        value.skip(3);
        const ByteView types = value.take(value.u8());
        if (types.empty()) value.fail("no path setup type is listed");
        open.setup_types.assign(types.begin(), types.end());
      } else if (type == TlvType::speaker) {
        open.speaker = read_name(value);
      } else if (type == TlvType::vendor_information && value.remaining() == 4) {
        open.enterprises.push_back(value.u32());
      } else {
        return false;
      }
      return true;
    });
    message_.open = std::move(open);
  }

  std::uint8_t read_setup_type(ByteReader& body) {
    std::optional<std::uint8_t> setup_type;
    read_tlvs(body, [&](TlvType type, ByteReader& value) {
      if (type != TlvType::setup_type || setup_type) return false;
      value.skip(3);
      setup_type = value.u8();
      return true;
    });
    return setup_type.value_or(kRsvpTe);
  }

  void read_rp(const ObjectHeader& header, ByteReader& body) {
    const std::uint32_t flags = body.u32();
    entry().rp = {.id = body.u32(),
                  .priority = static_cast<std::uint8_t>(flags & kRpPriority),
                  .reoptimise = (flags & kRpReoptimise) != 0,
                  .bidirectional = (flags & kRpBidirectional) != 0,
                  .loose = (flags & kRpLoose) != 0};
    entry().rp->setup_type = read_setup_type(body);
    if (is_request() && !header.mandatory) refuse(kProcessingFlagClear, "the RP object is marked optional");
  }

  void read_srp(ByteReader& body) {
    const std::uint32_t flags = body.u32();
    entry().srp = {.id = body.u32(), .remove = (flags & kSrpRemove) != 0};
    entry().srp->setup_type = read_setup_type(body);
  }

  void read_lsp(ByteReader& body) {
    const std::uint32_t word = body.u32();
    const std::uint32_t state = word >> kLspStateShift & 7;
    Lsp& lsp = entry().lsp.emplace(Lsp{.plsp_id = word >> kPlspIdShift,
                                       .delegate = (word & kLspDelegate) != 0,
                                       .sync = (word & kLspSync) != 0,
                                       .remove = (word & kLspRemove) != 0,
                                       .administrative = (word & kLspAdministrative) != 0,
                                       .created = (word & kLspCreated) != 0,
                                       .state = state < enum_names(OperationalState{}).size()
                                                    ? static_cast<OperationalState>(state)
                                                    : OperationalState::down});
    read_tlvs(body, [&](TlvType type, ByteReader& value) {
      switch (type) {
        case TlvType::symbolic_name: lsp.name = read_name(value); return true;
        case TlvType::ipv4_identifiers: lsp.identifiers = read_identifiers(value, false); return true;
        case TlvType::ipv6_identifiers: lsp.identifiers = read_identifiers(value, true); return true;
        case TlvType::lsp_error:
          if (const std::uint32_t code = value.u32(); code != 0) lsp.error = static_cast<LspError>(code);
          return true;
        case TlvType::rsvp_error: lsp.rsvp_error = remaining_bytes(value); return true;
        default: return false;
      }
    });
  }

  void read_no_path(ByteReader& body) {
    body.skip(4);
    NoPath& no_path = entry().no_path.emplace();
    read_tlvs(body, [&](TlvType type, ByteReader& value) {
      if (type != TlvType::no_path_vector) return false;
      const std::uint32_t flags = value.u32();
      no_path = {.pce_unavailable = (flags & kPceUnavailable) != 0,
                 .unknown_destination = (flags & kUnknownDestination) != 0,
                 .unknown_source = (flags & kUnknownSource) != 0};
      return true;
    });
  }

  void read_end_points(const ObjectHeader& header, ByteReader& body) {
    if (header.type != 1 && header.type != 2) return pass_over(header, kUnsupportedType);
    const bool v6 = header.type == 2;
    entry().end_points = {body.address(v6), body.address(v6)};
    if (is_request() && !header.mandatory) refuse(kProcessingFlagClear, "the END-POINTS are marked optional");
  }

  void read_bandwidth(const ObjectHeader& header, ByteReader& body) {
    if (header.type == kBandwidthWanted) {
      // Where a report has two, the wanted one comes last (RFC 8231 section 6.1).
      if (entry().bandwidth && !entry().actual_bandwidth) entry().actual_bandwidth = entry().bandwidth;
      entry().bandwidth = bandwidth_from_wire(body.f32());
    } else if (header.type == kBandwidthActual) {
      entry().actual_bandwidth = bandwidth_from_wire(body.f32());
    } else if (header.type == kBandwidthMeasured) {
      std::optional<Bandwidth>& largest = entry().measured_bandwidth;
      while (!body.empty()) largest = std::max(largest.value_or(0), bandwidth_from_wire(body.f32()));
    } else {
      pass_over(header, kUnknownType);
    }
  }

  void read_metric(const ObjectHeader& header, ByteReader& body) {
    // Before the first RP it bounds a set of requests (RFC 5541 section 3.2).
    if (message_.entries.empty()) return pass_over(header, kUnsupportedClass);
    body.skip(2);
    const std::uint8_t flags = body.u8();
    entry().metrics.push_back({.type = static_cast<MetricType>(body.u8()),
                               .bound = (flags & kMetricBound) != 0,
                               .wants_value = (flags & kMetricWantsValue) != 0,
                               .value = body.f32(),
                               .mandatory = header.mandatory});
  }

  void read_lspa(ByteReader& body) {
    const Lspa lspa{.affinities = {body.u32(), body.u32(), body.u32()},
                    .setup_priority = std::min(body.u8(), kLowestPriority),
                    .hold_priority = std::min(body.u8(), kLowestPriority),
                    .local_protection = (body.u8() & kLocalProtection) != 0};
    entry().lspa = lspa;
    body.skip(1);
    read_tlvs(body, [](TlvType /*type*/, ByteReader& /*value*/) { return false; });
  }

  void read_error(ByteReader& body) {
    body.skip(2);
    const ErrorCode code{body.u8(), body.u8()};
    if (entry().errors.size() < kMaxCodesPerEntry) entry().errors.push_back(code);
    read_tlvs(body, [&](TlvType type, ByteReader& value) {
      if (type == TlvType::rsvp_error) entry().rsvp_error = remaining_bytes(value);
      return type == TlvType::rsvp_error;
    });
  }

  Message message_;
  /// From an object before the first request, such as a mandatory SVEC.
  std::optional<Fault> common_fault_;
};

}  // namespace

std::optional<std::size_t> message_length(ByteView stream) {
  if (stream.size() < kHeaderSize) return std::nullopt;
  ByteReader header(stream, "PCEP header");
  if (const unsigned version = header.u8() >> 5; version != kVersion) {
    header.fail(fmt::format("version {} is not 1", version));
  }
  header.skip(1);
  const std::size_t length = header.u16();
  if (length < kHeaderSize) header.fail(fmt::format("a length of {} is less than the header's", length));
  return length;
}

Message decode(ByteView bytes) {
  ByteReader reader(bytes, "PCEP message");
  const ByteView header = reader.take(kHeaderSize);
  if (const std::size_t length = *message_length(header); length != bytes.size()) {
    reader.fail(fmt::format("its header says {} bytes, but there are {}", length, bytes.size()));
  }
  return Decoder(static_cast<MessageType>(header[1])).read(reader);
}

}  // namespace byway::pcep
