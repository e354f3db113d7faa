#pragma once

// What PCEP's objects ask of an LSP, in the solver's terms.

#include "signaling/pcep/vendor.hpp"

namespace byway::pcep {

/// The latest of each kind of object. Routers leave out what has not changed.
struct Attributes {
  std::optional<Lspa> lspa;
  std::optional<Bandwidth> bandwidth;
  /// Of the SESSION_ATTRIBUTE.
  std::optional<std::uint8_t> session_flags;
  std::optional<rsvp::FastReroute> fast_reroute;
  std::vector<PathMetric> metrics;
  std::vector<Exclusion> xro;
  Bytes iro;

  void absorb(const Entry& entry, const RsvpObjects& objects);

  /// Bandwidth, priorities, affinities and protection, as far as they are known.
  void apply_to(LspRequest& request, Method default_method) const;
  /// Metrics and exclusions, as far as they are known.
  void apply_limits(const Ted& ted, LspRequest& request, bool with_best_effort) const;
  /// What the IRO demands. Throws InputError for a hop that is not in the network.
  PathRequest included_path(const Ted& ted, const LspRequest& request) const;
};

/// The links of these hops if they give them all, else their nodes. Throws InputError.
PathRequest path_through(const Ted& ted, NodeId head, NodeId egress, std::span<const rsvp::Subobject> hops);

/// The IRO, XRO and metrics that stand for a request's path and limits, whose names must be in `ted`.
Attributes constraints_of(const Ted& ted, const LspRequest& request);
Lspa lspa_of(const rsvp::SessionAttribute& attribute);

}  // namespace byway::pcep
