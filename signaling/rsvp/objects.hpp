#pragma once

// RSVP objects as plain values: RFC 2205, 2210, 3209, 3477 and 4090, and the drafts'.

#include <string>
#include <variant>

#include "signaling/rsvp/bero.hpp"
#include "signaling/rsvp/brro.hpp"
#include "signaling/rsvp/error_spec.hpp"

namespace byway::rsvp {

namespace object_class {
inline constexpr std::uint8_t kNull = 0;
inline constexpr std::uint8_t kSession = 1;
inline constexpr std::uint8_t kHop = 3;
inline constexpr std::uint8_t kTimeValues = 5;
inline constexpr std::uint8_t kErrorSpec = 6;
inline constexpr std::uint8_t kStyle = 8;
inline constexpr std::uint8_t kFlowspec = 9;
inline constexpr std::uint8_t kFilterSpec = 10;
inline constexpr std::uint8_t kSenderTemplate = 11;
inline constexpr std::uint8_t kSenderTspec = 12;
inline constexpr std::uint8_t kAdspec = 13;
inline constexpr std::uint8_t kPolicyData = 14;
inline constexpr std::uint8_t kResvConfirm = 15;
inline constexpr std::uint8_t kLabel = 16;
inline constexpr std::uint8_t kLabelRequest = 19;
inline constexpr std::uint8_t kExplicitRoute = 20;
inline constexpr std::uint8_t kRecordRoute = 21;
inline constexpr std::uint8_t kHello = 22;
inline constexpr std::uint8_t kDetour = 63;
inline constexpr std::uint8_t kFastReroute = 205;
inline constexpr std::uint8_t kSessionAttribute = 207;
}  // namespace object_class

/// An LSP tunnel's SESSION.
struct Session {
  IpAddress endpoint;
  std::uint16_t tunnel_id = 0;
  /// Of the endpoint's family.
  IpAddress extended_id;
  /// Zero outside GMPLS.
  std::uint16_t call_id = 0;
  auto operator<=>(const Session&) const = default;
};

/// The SESSION of an IntServ flow.
struct FlowSession {
  IpAddress destination;
  std::uint8_t protocol = 0;
  std::uint8_t flags = 0;
  std::uint16_t port = 0;
  bool operator==(const FlowSession&) const = default;
};

/// SENDER_TEMPLATE and FILTER_SPEC.
struct Sender {
  IpAddress address;
  /// For an IntServ flow, its port.
  std::uint16_t lsp_id = 0;
  std::uint16_t call_id = 0;
  bool is_tunnel = true;
  auto operator<=>(const Sender&) const = default;
};

struct RsvpHop {
  IpAddress address;
  /// The logical interface handle, which Resv gives back.
  std::uint32_t handle = 0;
  /// The TLVs of an IF_ID RSVP_HOP (RFC 3477 section 4.1).
  std::optional<Bytes> interface_tlvs;

  static RsvpHop unnumbered(const IpAddress& router_id, std::uint32_t handle, std::uint32_t interface_id);
  bool operator==(const RsvpHop&) const = default;
};

/// TIME_VALUES, STYLE, LABEL and LABEL_REQUEST are each one word.
struct Word {
  std::uint32_t value = 0;
  bool operator==(const Word&) const = default;
};

inline constexpr std::uint32_t kFixedFilterStyle = 0x0a;
inline constexpr std::uint32_t kSharedExplicitStyle = 0x12;
inline constexpr Label kImplicitNull = 3;

/// SENDER_TSPEC and FLOWSPEC: a token bucket (RFC 2210), in bytes and seconds.
struct TrafficSpec {
  static constexpr std::uint8_t kSenderService = 1;
  static constexpr std::uint8_t kControlledLoad = 5;

  std::uint8_t service = kSenderService;
  float rate = 0;
  float bucket = 1000;
  float peak = 0;
  std::uint32_t min_unit = 20;
  std::uint32_t max_packet = 1500;
  /// Further parameters, such as those of guaranteed service.
  Bytes more;

  static TrafficSpec of(Bandwidth bandwidth, std::uint8_t service = kSenderService);
  Bandwidth bandwidth() const { return bandwidth_from_wire(rate); }
  bool operator==(const TrafficSpec&) const = default;
};

struct Hello {
  bool is_ack = false;
  std::uint32_t source_instance = 0;
  std::uint32_t destination_instance = 0;
  bool operator==(const Hello&) const = default;
};

namespace session_flag {
inline constexpr std::uint8_t kLocalProtection = 0x01;
inline constexpr std::uint8_t kLabelRecording = 0x02;
inline constexpr std::uint8_t kSharedExplicit = 0x04;
inline constexpr std::uint8_t kBandwidthProtection = 0x08;
/// Draft -00 only.
inline constexpr std::uint8_t kRecordBackups = 0x08;
inline constexpr std::uint8_t kNodeProtection = 0x10;
}  // namespace session_flag

struct SessionAttribute {
  std::uint8_t setup_priority = kLowestPriority;
  std::uint8_t hold_priority = kLowestPriority;
  std::uint8_t flags = 0;
  /// Any bytes; only the first 255 are sent.
  std::string name;
  /// With them the C-Type is 1, else 7.
  std::optional<Affinities> affinities;
  bool operator==(const SessionAttribute&) const = default;
};

struct FastReroute {
  static constexpr std::uint8_t kOneToOne = 0x01;
  static constexpr std::uint8_t kFacility = 0x02;

  std::uint8_t setup_priority = kLowestPriority;
  std::uint8_t hold_priority = kLowestPriority;
  std::uint8_t hop_limit = kNoHopLimit;
  std::uint8_t flags = 0;
  /// Bytes/s.
  float rate = 0;
  Affinities affinities;
  /// C-Type 7, which has no `include_all` and gives the flags no meaning.
  bool legacy = false;

  Bandwidth bandwidth() const { return bandwidth_from_wire(rate); }
  bool operator==(const FastReroute&) const = default;
};

struct Detour {
  struct Pair {
    IpAddress plr;
    /// Zero if the detour protects only the link.
    IpAddress avoid_node;
    auto operator<=>(const Pair&) const = default;
  };
  /// At least one. All are written in the family of the first PLR.
  std::vector<Pair> pairs;
  bool operator==(const Detour&) const = default;
};

/// One LSP of a tunnel, as draft-weilian-mpls-fast-reroute-ext names it.
struct LspName {
  IpAddress sender;
  std::uint16_t tunnel_id = 0;
  std::uint16_t lsp_id = 0;
  auto operator<=>(const LspName&) const = default;
};

/// That draft's four objects, which a PLR and its merge point send each other.
struct RepairList {
  enum class Lists : std::uint8_t {
    /// MP_NOTIFY and its ACK. The sender of each is the PLR.
    bypasses,
    /// FRR_SWITCH and its ACK.
    protected_lsps,
  };
  Lists lists = Lists::bypasses;
  IpAddress plr;
  IpAddress merge_point;
  std::vector<LspName> lsps;
  std::vector<UnknownSubobject> unknown;
  bool operator==(const RepairList&) const = default;
};

/// An object that is kept as it came.
struct RawBody {
  std::uint8_t c_type = 0;
  Bytes bytes;
  /// Why it could not be read, if we know its class and C-Type.
  std::string fault;
  bool operator==(const RawBody&) const = default;
};

struct Object {
  std::uint8_t class_num = 0;
  /// RESV_CONFIRM is an IpAddress, and EXPLICIT_ROUTE and RECORD_ROUTE are Hops.
  std::variant<RawBody, Session, FlowSession, Sender, RsvpHop, Word, ErrorSpec, TrafficSpec, IpAddress, Hops,
               Hello, SessionAttribute, FastReroute, Detour, Bero, Brro, RepairList>
      body;

  template <typename Body>
  const Body* as() const {
    return std::get_if<Body>(&body);
  }
  bool operator==(const Object&) const = default;
};

/// Reads one object with its header. It throws DecodeError only for a wrong length: a body that cannot be
/// read becomes a RawBody with a fault. A code point of zero leaves that object unknown.
Object decode_object(ByteReader& in, const CodePoints& code_points = {});
/// Throws std::length_error if it is too long.
void encode_object(ByteWriter& out, const Object& object);

/// Such as "SESSION"; empty for an unknown class.
std::string_view class_name(std::uint8_t class_num, const CodePoints& code_points = {});

}  // namespace byway::rsvp
