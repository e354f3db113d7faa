#pragma once

// PCEP messages as plain values: RFC 5440, with the stateful extensions of RFC 8231 and RFC 8281.

#include <optional>
#include <string>
#include <vector>

#include "base/bytes.hpp"
#include "signaling/pcep/errors.hpp"
#include "topology/lsp.hpp"

namespace byway::pcep {

inline constexpr std::uint16_t kPort = 4189;

enum class MessageType : std::uint8_t {
  open = 1,
  keepalive = 2,
  request = 3,
  reply = 4,
  notification = 5,
  error = 6,
  close = 7,
  report = 10,
  update = 11,
  initiate = 12,
  start_tls = 13,
};

/// The RFCs' name, such as "PCRpt"; empty for an unknown type.
std::string_view message_name(MessageType type);

/// Path setup types (RFC 8408, RFC 8664).
inline constexpr std::uint8_t kRsvpTe = 0;
inline constexpr std::uint8_t kSegmentRouting = 1;
/// "rsvp-te", "segment-routing", or the number.
std::string setup_type_name(std::uint8_t setup_type);

struct StatefulCapability {
  bool update = false;
  bool initiate = false;
  bool operator==(const StatefulCapability&) const = default;
};

struct Open {
  /// Seconds; 0 is never.
  std::uint8_t keepalive = 30;
  std::uint8_t dead_timer = 120;
  std::uint8_t session_id = 0;
  std::optional<StatefulCapability> stateful;
  /// Empty: RSVP-TE alone.
  std::vector<std::uint8_t> setup_types;
  /// SPEAKER-ENTITY-ID (RFC 8232 section 3.3.2).
  std::string speaker;
  /// The numbers of its VENDOR-INFORMATION TLVs (RFC 7470).
  std::vector<std::uint32_t> enterprises;
  bool operator==(const Open&) const = default;
};

/// The RP object.
struct RequestParameters {
  std::uint32_t id = 0;
  std::uint8_t priority = 0;
  bool reoptimise = false;
  bool bidirectional = false;
  bool loose = false;
  std::uint8_t setup_type = kRsvpTe;
  bool operator==(const RequestParameters&) const = default;
};

struct Srp {
  /// 0: not in answer to the PCE.
  std::uint32_t id = 0;
  bool remove = false;
  std::uint8_t setup_type = kRsvpTe;
  bool operator==(const Srp&) const = default;
};

struct EndPoints {
  IpAddress source;
  IpAddress destination;
  bool operator==(const EndPoints&) const = default;
};

struct LspIdentifiers {
  IpAddress sender;
  std::uint16_t lsp_id = 0;
  std::uint16_t tunnel_id = 0;
  IpAddress extended_tunnel_id;
  /// Zero from routers older than RFC 8231, which leave it out.
  IpAddress endpoint;
  bool operator==(const LspIdentifiers&) const = default;
};

enum class OperationalState : std::uint8_t { down, up, active, going_down, going_up };
constexpr auto enum_names(OperationalState /*tag*/) {
  return names("down", "up", "active", "going-down", "going-up");
}
constexpr bool is_up(OperationalState state) {
  return state == OperationalState::up || state == OperationalState::active;
}

inline constexpr std::uint32_t kMaxPlspId = 0xffffe;

/// The LSP object.
struct Lsp {
  std::uint32_t plsp_id = 0;
  bool delegate = false;
  bool sync = false;
  bool remove = false;
  bool administrative = false;
  /// By a PCInitiate.
  bool created = false;
  OperationalState state = OperationalState::down;
  std::string name;
  std::optional<LspIdentifiers> identifiers;
  std::optional<LspError> error;
  /// An RSVP ERROR_SPEC object, or nothing.
  Bytes rsvp_error;
  bool operator==(const Lsp&) const = default;
};

struct Lspa {
  Affinities affinities;
  std::uint8_t setup_priority = kLowestPriority;
  std::uint8_t hold_priority = kLowestPriority;
  bool local_protection = false;
  bool operator==(const Lspa&) const = default;
};

enum class MetricType : std::uint8_t { igp = 1, te = 2, hops = 3 };

struct PathMetric {
  MetricType type = MetricType::te;
  /// An upper bound; otherwise the metric to minimise, or in a reply the path's.
  bool bound = false;
  bool wants_value = false;
  float value = 0;
  /// The P flag.
  bool mandatory = false;
  bool operator==(const PathMetric&) const = default;
};

struct NoPath {
  bool pce_unavailable = false;
  bool unknown_destination = false;
  bool unknown_source = false;
  bool operator==(const NoPath&) const = default;
};

/// A subobject of the XRO (RFC 5521 section 2.1.1).
struct Exclusion {
  enum class Kind : std::uint8_t { prefix, unnumbered, srlg, other };
  /// What a prefix or an unnumbered interface stands for.
  enum class Scope : std::uint8_t { interface, node, srlgs };
  Kind kind = Kind::prefix;
  Scope scope = Scope::node;
  /// May be used where there is no other path.
  bool best_effort = false;
  IpAddress address;
  std::uint8_t prefix_length = 32;
  /// The interface's identifier or the SRLG; for `other`, the subobject's type.
  std::uint32_t number = 0;
  bool operator==(const Exclusion&) const = default;
};

/// RFC 7470.
struct VendorInformation {
  std::uint32_t enterprise = 0;
  Bytes data;
  bool mandatory = false;
  bool operator==(const VendorInformation&) const = default;
};

/// Why part of a message cannot be used, and the error that answers it.
struct Fault {
  ErrorCode code;
  std::string text;
  bool operator==(const Fault&) const = default;
};

/// One request, reply, report, update, initiation, error or notification; a message may hold several.
struct Entry {
  std::optional<RequestParameters> rp;
  std::optional<Srp> srp;
  std::optional<Lsp> lsp;
  std::optional<EndPoints> end_points;
  std::optional<NoPath> no_path;
  /// Routes are RSVP's subobjects, as signaling/rsvp/route.hpp reads them.
  std::optional<Bytes> ero;
  std::optional<Bytes> rro;
  std::optional<Bytes> iro;
  std::vector<Exclusion> xro;
  std::optional<Lspa> lspa;
  /// BANDWIDTH type 1 (wanted), type 2 (held now), and the largest sample of type 5 (traffic).
  std::optional<Bandwidth> bandwidth;
  std::optional<Bandwidth> actual_bandwidth;
  std::optional<Bandwidth> measured_bandwidth;
  std::vector<PathMetric> metrics;
  std::vector<VendorInformation> vendor;
  std::vector<ErrorCode> errors;
  /// An RSVP ERROR_SPEC object that came with `errors`, or nothing.
  Bytes rsvp_error;
  std::vector<Notification> notifications;
  /// The first thing wrong with it. Other entries of the message are still good.
  std::optional<Fault> fault;
  bool operator==(const Entry&) const = default;
};

struct Message {
  MessageType type = MessageType::keepalive;
  /// Of an Open, or proposed in a PCErr.
  std::optional<Open> open;
  std::optional<CloseReason> close_reason;
  std::vector<Entry> entries;
  /// The objects and TLVs that were passed over, such as "TLV 26".
  std::vector<std::string> ignored;
  bool operator==(const Message&) const = default;
};

Message message_of(MessageType type, Entry entry);
/// A PCErr, which names the request, update or LSP of `cause` if that has one.
Message error_message(ErrorCode code, const Entry& cause = {});

}  // namespace byway::pcep
