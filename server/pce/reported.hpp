#pragma once

// One LSP as its router reports it (RFC 8231 section 6.1).

#include "signaling/pcep/attributes.hpp"
#include "signaling/quota.hpp"

namespace byway::pce {

using SessionId = std::uint64_t;
inline constexpr SessionId kNoSession = 0;

/// One LSP ID. Make-before-break has two for a while. Routes stay as bytes, which take an eighth of the room.
struct Instance {
  std::uint16_t lsp_id = 0;
  pcep::OperationalState state = pcep::OperationalState::down;
  Bytes ero;
  Bytes rro;
  /// The subobjects of all its BRROs.
  Bytes brros;
  /// The whole object that it was signalled with, if known.
  Bytes bero;
  /// Changes with the LSP ID and with the BERO.
  std::uint64_t serial = 0;

  bool is_up() const { return pcep::is_up(state); }
  bool is_alive() const { return is_up() || state == pcep::OperationalState::going_up; }
  rsvp::Hops explicit_hops() const { return pcep::decode_route(ero, rsvp::RouteKind::ero); }
  rsvp::Hops recorded_hops() const { return pcep::decode_route(rro, rsvp::RouteKind::rro); }
  rsvp::Brro backup_routes() const;
  void set_backup_routes(std::span<const rsvp::Brro> objects);
  /// The links from `head` to `egress`, or none if its hops do not give them all.
  Route path(const Ted& ted, NodeId head, NodeId egress, const Route& preferred) const;
};

struct ReportedLsp {
  /// kNoSession once that has ended.
  SessionId session = kNoSession;
  std::string peer;
  bool understands_bero = false;
  std::uint32_t plsp_id = 0;
  std::string symbolic_name;
  IpAddress sender;
  IpAddress endpoint;
  std::uint8_t setup_type = pcep::kRsvpTe;
  bool delegated = false;
  /// By some PCE.
  bool created = false;
  /// A PCE made it, and the router has not delegated it since the session began (RFC 8281 section 6).
  bool orphan = false;
  bool is_bypass = false;
  bool was_enabled = false;
  /// By the router's operator.
  bool shut_down = false;
  pcep::Attributes attributes;
  /// Oldest first.
  std::vector<Instance> instances;
  /// From the last report.
  std::string error;
  /// Of its LspRecord, or empty.
  std::string key;
  Claim claim;

  /// Byway sets its BERO.
  bool takes_bero() const { return delegated && understands_bero; }
  /// About how much memory it takes, its TunnelStatus included.
  std::size_t footprint() const;

  /// What the router is heading for: the newest that is not down, else the newest.
  const Instance& latest() const;
  /// What carries the traffic: the newest that is up, else `latest`.
  const Instance& working() const;

  /// Takes in a report that does not remove. Returns the instance that it is about, whose serial is 0 if it
  /// is new.
  Instance& absorb(const pcep::Entry& report, const pcep::RsvpObjects& objects);
  /// Takes in a report that does, and says whether the whole LSP is gone.
  bool remove(const pcep::Lsp& report);
};

}  // namespace byway::pce
