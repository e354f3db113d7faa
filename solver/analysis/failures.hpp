#pragma once

// What happens to the traffic in the moments after a failure, before any head-end reroutes.
//
// A link carries its `reserved` bandwidth, each LSP's traffic as far as that gets, and whatever of an active
// bypass's size no LSP has claimed. Of several traffic cases, each link shows its worst.

#include <span>

#include "solver/analysis/failure_names.hpp"
#include "solver/analysis/stretch.hpp"
#include "solver/load/traffic_cases.hpp"
#include "solver/options.hpp"

namespace byway {

/// Why an LSP is lost.
enum class Loss : std::uint8_t {
  /// Its head-end or egress has failed, which no backup can mend.
  endpoint,
  /// The PLR has no backup.
  unprotected,
  /// The failure takes the PLR's backup too.
  backup_failed,
};
constexpr auto enum_names(Loss /*tag*/) {
  return names("endpoint", "unprotected", "backup-failed");
}

/// What the backups in use add to an LSP's delay.
struct RepairDelay {
  double milliseconds = 0;
  bool estimated = false;
  auto operator<=>(const RepairDelay&) const = default;
};

struct RepairedLsp {
  /// Its position in the plan.
  std::size_t lsp = 0;
  /// The position on its path of the first PLR that repairs it. An SRLG may set off several.
  std::size_t hop = 0;
  /// From head-end to egress.
  Route route;
  /// The greatest among the backups in use.
  double stretch = 1;
  bool bandwidth_guaranteed = true;
  /// Absent if a link's delay is unknown.
  std::optional<RepairDelay> added_delay = RepairDelay{};
};

struct LostLsp {
  std::size_t lsp = 0;
  /// The position of the PLR at which its traffic is dropped; 0 for Loss::endpoint.
  std::size_t hop = 0;
  Loss loss = Loss::endpoint;
  /// For Loss::backup_failed, the first link of the backup that is down.
  LinkId broken{};
};

/// The traffic on one arc (on a LAN, one pool).
struct LinkLoad {
  ArcId arc{};
  Bandwidth load = 0;
  /// Reservable; may be kUnlimited.
  Bandwidth bandwidth = kUnlimited;
  /// Physical, where that is not `bandwidth`.
  std::optional<Bandwidth> capacity;

  Bandwidth rate() const { return capacity.value_or(bandwidth); }
  /// Of the rate; 0 where that is unlimited.
  double utilisation() const;
  /// Above the reservable bandwidth, or the capacity if that is less.
  Bandwidth overload() const { return std::max<Bandwidth>(0, load - std::min(bandwidth, rate())); }
};

struct FailureTotals {
  std::size_t repaired = 0;
  /// Without those that begin or end at a failed node, which are `endpoint_lost`.
  std::size_t lost = 0;
  std::size_t endpoint_lost = 0;
  /// Of `lost`, in bit/s.
  double lost_bandwidth = 0;
  /// Among all links that are still up: by utilisation, then by load.
  std::optional<LinkLoad> fullest;
  /// Links with more load than bandwidth, and the sum of the excess in bit/s.
  std::size_t overloaded_links = 0;
  double overload = 0;
  std::optional<Stretch> worst_stretch;
  std::optional<RepairDelay> worst_added_delay;
};

/// Whether the first is graver: more LSPs lost, else more overload, else a fuller link, else more repaired.
bool is_worse(const FailureTotals& first, const FailureTotals& second);

/// Why the LSP is lost, in the operator's terms.
std::string explain_loss(const Plan& plan, const LostLsp& lost);

struct Impact {
  FailureTotals totals;
  /// In the order of the plan.
  std::vector<RepairedLsp> repaired;
  std::vector<LostLsp> lost;
  /// The working links whose load changes, ascending by arc. The others keep their normal load.
  std::vector<LinkLoad> loads;
};

struct FailureOutcome {
  Failure failure;
  FailureTotals totals;
  /// Positions in the plan.
  std::vector<std::uint32_t> repaired;
  std::vector<LostLsp> lost;
};

/// Indexes a plan, which must outlive it, so that a failure costs time in step with the LSPs that it hits.
/// It is safe to share between threads.
class FailureAnalysis {
 public:
  explicit FailureAnalysis(const Plan& plan);

  /// What if these all fail together?
  Impact examine(std::span<const Failure> failures) const;
  /// Each of these failing alone, in the order given. Uses the options' threads and progress.
  std::vector<FailureOutcome> survey(std::span<const Failure> failures,
                                     const PlanOptions& options = {}) const;

  /// While nothing has failed.
  LinkLoad normal_load(ArcId arc) const;

 private:
  class Replay;

  /// With these changes, one for each traffic case; or none.
  LinkLoad load_with(ArcId pool, const double* changes) const;

  const Plan& plan_;
  TrafficCases cases_;
  std::size_t stride_;
  IdVector<LinkId, std::vector<std::uint32_t>> lsps_on_;
  /// By protected link. Empty unless some bypass is larger than its LSPs.
  IdVector<LinkId, std::vector<const Bypass*>> bypasses_of_;
  /// For each pool, `stride_` of them.
  std::vector<double> normal_load_;
  /// The pools of working arcs, fullest first.
  std::vector<ArcId> by_fullness_;
  std::size_t normally_overloaded_ = 0;
  double normal_overload_ = 0;
};

}  // namespace byway
