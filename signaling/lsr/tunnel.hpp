#pragma once

// What a head-end is told to set up, and what it reports.

#include <memory>

#include "signaling/rsvp/objects.hpp"

namespace byway::lsr {

struct TunnelConfig {
  /// Unique at its head-end.
  std::string name;
  IpAddress egress;
  /// The head-end expands loose hops, and with none at all routes the LSP itself. It never leaves a strict
  /// route.
  rsvp::Hops ero;
  Bandwidth bandwidth = 0;
  /// Its name is taken from the tunnel's.
  rsvp::SessionAttribute attribute{.flags = rsvp::session_flag::kSharedExplicit};
  std::optional<rsvp::FastReroute> fast_reroute;
  /// Whole; the head-end cuts it to fit its MTU.
  std::optional<rsvp::Bero> bero;
  /// The head-end, as PLR, may protect other LSPs with it.
  bool is_bypass = false;
  bool operator==(const TunnelConfig&) const = default;
};

/// A request's bandwidth, priorities and wish for protection, with no route and no BERO.
TunnelConfig tunnel_for(const LspRequest& request, Method method, const IpAddress& egress);
/// A routed LSP with its ERO, and with its BERO if `code_points` is given.
TunnelConfig tunnel_for(const Ted& ted, const LspPlan& lsp, const rsvp::CodePoints* code_points,
                        Warnings* warnings = nullptr);
/// With zero bandwidth.
TunnelConfig tunnel_for(const Ted& ted, const Bypass& bypass);

/// One LSP of a tunnel.
struct LspStatus {
  std::uint16_t lsp_id = 0;
  /// It has its Resv.
  bool up = false;
  /// It carries the tunnel's traffic.
  bool active = false;
  /// What it was signalled for. Statuses are equal only if this is the same pointer.
  std::shared_ptr<const TunnelConfig> config;
  /// As it was sent.
  rsvp::Hops ero;
  bool bero_was_cut = false;
  /// From the next hop on.
  rsvp::Hops rro;
  /// The RRO flags of the head-end itself, as PLR.
  std::uint8_t own_flags = 0;
  /// The head-end's own comes first.
  std::vector<rsvp::Brro> brros;

  /// Whether some PLR has it on a backup.
  bool is_repaired() const;
  bool operator==(const LspStatus&) const = default;
};

struct TunnelStatus {
  std::string name;
  std::uint16_t tunnel_id = 0;
  /// The latest that it was given.
  std::shared_ptr<const TunnelConfig> config;
  /// A bypass that the router made itself.
  bool automatic = false;
  /// None while it is down and waits to try again; two, the older first, during make-before-break.
  std::vector<LspStatus> lsps;
  /// The latest error or notice. A change of configuration, or a new LSP that comes up, clears it.
  std::optional<rsvp::ErrorSpec> error;

  const LspStatus* active() const;
  bool operator==(const TunnelStatus&) const = default;
};

}  // namespace byway::lsr
