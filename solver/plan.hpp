#pragma once

// The solver's result. docs/rules.md says what makes one correct.

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "topology/lsp.hpp"
#include "topology/ted.hpp"
#include "topology/traffic.hpp"

namespace byway {

enum class Strategy : std::uint8_t { joint, local, brro };
constexpr auto enum_names(Strategy /*tag*/) {
  return names("joint", "local", "brro");
}

/// Detours know only the first two.
enum class Objective : std::uint8_t { links, metric, headroom };
constexpr auto enum_names(Objective /*tag*/) {
  return names("links", "metric", "headroom");
}

inline constexpr double kDefaultCeiling = 0.8;

enum class Protects : std::uint8_t { none, link, node };
constexpr auto enum_names(Protects /*tag*/) {
  return names("none", "link", "node");
}

/// Why a backup gives less than was asked.
enum class ReasonCode : std::uint8_t {
  none,
  bridge,
  cut_point,
  /// Other routes exist, but one-way links, a LAN or the LSP's own path rule them out.
  no_route,
  srlg,
  affinity,
  hop_limit,
  bandwidth,
  merge_conflict,
};
constexpr auto enum_names(ReasonCode /*tag*/) {
  return names("", "bridge", "cut-point", "no-route", "srlg", "affinity", "hop-limit", "bandwidth",
               "merge-conflict");
}

/// Stays with a tunnel from one version of a plan to the next.
enum class BypassId : std::uint32_t {};

/// What one PLR does for one LSP.
struct Backup {
  /// From the PLR to the merge point: the detour, or the bypass's route. Empty if unprotected.
  Route route;
  std::optional<BypassId> bypass;
  Protects protects = Protects::none;
  bool srlg_disjoint = false;
  bool bandwidth_guaranteed = false;
  /// Of the gravest shortfall; `reason` tells them all.
  ReasonCode reason_code = ReasonCode::none;
  std::string reason;
  bool operator==(const Backup&) const = default;
};

struct LspPlan {
  LspRef request;
  /// The request's, with the options applied.
  Method method = Method::detour;
  /// Empty if the LSP has no route; `reason` then says why.
  Route path;
  std::string reason;
  /// One for each arc of the path, or none at all if the method is `none`.
  std::vector<Backup> backups;

  // For detours only.
  /// Distinct arcs over all detours.
  std::uint32_t detour_links = 0;
  /// No detours of the same protection cost less under the objective. Only `joint` gives one.
  std::optional<Cost> lower_bound;
  bool optimal = false;

  bool operator==(const LspPlan&) const = default;
};

/// A facility backup tunnel. Its PLR is the tail of `protected_arc`.
struct Bypass {
  BypassId id{};
  std::string name;
  ArcId protected_arc{};
  Route route;
  /// `node` for NNHOP, `link` for NHOP.
  Protects protects = Protects::link;
  bool srlg_disjoint = false;
  bool bandwidth_guaranteed = false;
  /// Its size.
  Bandwidth bandwidth = 0;
  /// The sum over the LSPs that use it, and their number.
  Bandwidth protected_bandwidth = 0;
  std::uint32_t lsp_count = 0;
  bool operator==(const Bypass&) const = default;
};

/// One thing that fails.
struct Failure {
  enum class Kind : std::uint8_t { link, node, srlg, member };
  Kind kind = Kind::link;
  /// The position of the link (for a LAN, of its first link) or the node, or the SRLG's number. A
  /// `member` is any one of the bundle at that position.
  std::uint32_t subject = 0;
  auto operator<=>(const Failure&) const = default;
};
constexpr auto enum_names(Failure::Kind /*tag*/) {
  return names("link", "node", "srlg", "member");
}

/// What bypasses need on one arc (on a LAN, one pool).
struct Spare {
  ArcId arc{};
  /// Their largest load under any one failure, and that failure.
  Bandwidth bandwidth = 0;
  Failure failure;
  /// The most by which its load exceeds its bandwidth in a failure that puts a bypass on it, or 0.
  Bandwidth overload = 0;
  bool operator==(const Spare&) const = default;
};

/// Self-contained, and cheap to copy: versions of a plan share the LSPs that did not change.
struct Plan {
  /// What every identifier below refers to.
  TedRef ted;
  Strategy strategy = Strategy::joint;
  /// Of the detours, and of the bypasses.
  Objective objective = Objective::links;
  Objective bypass_objective = Objective::links;
  /// As in PlanOptions.
  double ceiling = kDefaultCeiling;
  double growth = 0;
  std::shared_ptr<const TrafficMatrices> traffic;
  /// In the order of the requests.
  std::vector<std::shared_ptr<const LspPlan>> lsps;
  /// Ascending by id.
  std::vector<Bypass> bypasses;
  /// Ascending by arc; only those that bypasses load.
  std::vector<Spare> spare;
  /// What primaries and guaranteed detours hold, under each arc's pool.
  IdVector<ArcId, Bandwidth> reserved;
  Warnings warnings;
  /// Filled in by the caller, as the solver has no clock.
  double solve_seconds = 0;

  const Bypass* find_bypass(BypassId id) const;
  /// Throws std::out_of_range if there is none.
  const Bypass& bypass(BypassId id) const;
};

/// The distinct arcs of an LSP's backups, ascending; with `guaranteed_only`, of those that hold bandwidth.
Route distinct_backup_arcs(const LspPlan& lsp, bool guaranteed_only = false);

/// What Plan::reserved must be for these LSPs.
IdVector<ArcId, Bandwidth> total_reservations(const Plan& plan);

/// The way that traffic takes from the PLR at `hop` to the egress: its backup, then the rest of the LSP.
Route repaired_route(const Ted& ted, const LspPlan& lsp, std::size_t hop);

}  // namespace byway
