#pragma once

// The loop's last step, for one LSP: judges each backup from the routers' reports, and turns what went
// otherwise than planned into hints for the solver. Reports and time go in, states and hints come out.

#include <chrono>

#include "signaling/feedback/report.hpp"

namespace byway::feedback {

using Time = std::chrono::milliseconds;
inline constexpr Time kNever = Time::max();

enum class BackupState : std::uint8_t {
  /// No router has been told.
  planned,
  sent,
  /// The PLR reports the planned route.
  confirmed,
  /// The PLR has a backup and does not say which, or says nothing at all.
  unreported,
  deviated,
  /// The PLR has had no backup for `fail_after`.
  failed,
  in_use,
};
constexpr auto enum_names(BackupState /*tag*/) {
  return names("planned", "sent", "confirmed", "unreported", "deviated", "failed", "in-use");
}

struct Policy {
  Time fail_after = std::chrono::seconds(30);
  /// How long trouble must last before the first replan. Each further one waits twice as long.
  Time settle = std::chrono::seconds(2);
  /// How long hints hold, doubled each time the trouble comes back.
  Time avoid_for = std::chrono::minutes(10);
  /// In a row, without the LSP staying well for `avoid_for`.
  unsigned max_replans = 5;
  /// How often the best plan is tried again. After that the hints stay.
  unsigned max_returns = 3;
};

struct Evidence {
  const Ted& ted;
  const LspPlan& lsp;
  /// The planned backups went to the head-end.
  bool sent = false;
  /// Of the LSP ID that carries this plan; empty until that is up.
  std::span<const PlrReport> reports;
  /// Tells one LSP ID, or one BERO, from the next.
  std::uint64_t instance = 0;
  /// A new plan would reach the routers.
  bool may_replan = false;
};

class Tracker {
 public:
  /// To be called on every change, and at `deadline`. Returns the request's new hints, if they are to change.
  std::optional<std::vector<BackupHint>> observe(const Evidence& evidence, const Policy& policy, Time now);

  /// One for each backup.
  std::span<const BackupState> states() const { return states_; }
  Time deadline() const { return deadline_; }
  /// Ever, for this LSP.
  unsigned replans() const { return replans_; }
  bool backed_off() const { return backed_off_; }
  /// Ends the back-off.
  void forgive();

 private:
  BackupState judge(const Evidence& evidence, std::size_t hop, const Policy& policy, Time now);
  std::optional<std::vector<BackupHint>> react(const Evidence& evidence, const Policy& policy, Time now);
  bool hints_expired(const Evidence& evidence, const Policy& policy, Time now);
  /// Whether `time` has come; if not, it becomes a deadline.
  bool reached(Time time, Time now);

  std::vector<BackupState> states_;
  /// For each PLR, since when its flag is clear.
  std::vector<Time> clear_since_;
  std::uint64_t instance_ = 0;
  std::size_t path_hash_ = 0;
  Time troubled_since_ = kNever;
  Time well_since_ = kNever;
  Time hinted_at_ = kNever;
  Time deadline_ = kNever;
  unsigned rounds_ = 0;
  unsigned returns_ = 0;
  unsigned replans_ = 0;
  bool backed_off_ = false;
};

}  // namespace byway::feedback
