#pragma once

// What the RRO and the BRROs of a signalled LSP say about each of its PLRs.

#include "signaling/rsvp/brro.hpp"
#include "solver/plan.hpp"

namespace byway::feedback {

struct PlrReport {
  /// As in an RRO. Absent if the PLR recorded nothing, as most head-ends do.
  std::optional<std::uint8_t> flags;
  /// From the PLR to the merge point. Empty if its BRRO is missing or empty.
  Route route;
  /// The BRRO does not lead back to the LSP over known links; `route` is as much as could be followed.
  bool off_map = false;

  bool has(std::uint8_t flag) const { return (flags.value_or(0) & flag) != 0; }
  bool operator==(const PlrReport&) const = default;
};

/// One report for each arc of the LSP's path. The planned backups settle only what the hops leave open: which
/// of several parallel links is meant.
std::vector<PlrReport> read_plr_reports(const Ted& ted, const LspPlan& lsp,
                                        std::span<const rsvp::Subobject> rro,
                                        std::span<const rsvp::BrroEntry> brros);

}  // namespace byway::feedback
