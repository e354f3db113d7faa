#include "signaling/feedback/tracker.hpp"

#include <algorithm>
#include <boost/container_hash/hash.hpp>
#include <set>

namespace byway::feedback {
namespace {

using namespace rsvp::rro_flag;

bool is_trouble(BackupState state) {
  return state == BackupState::deviated || state == BackupState::failed;
}

Time doubled(Time time, unsigned times) {
  return time * (std::int64_t{1} << std::min(times, 16U));
}

std::size_t hash_of_path(const Ted& ted, const Route& path) {
  std::size_t hash = 0;
  for (const ArcId arc : path) boost::hash_combine(hash, ted.link(arc).name);
  return hash;
}

/// Keeps the detours that PLRs chose for themselves, and avoids the links that may have made them do so. No
/// router says which link refused a backup, so the suspects are all of its links that carry no other.
std::vector<BackupHint> hints_from(const Evidence& evidence, std::span<const BackupState> states) {
  const Ted& ted = evidence.ted;
  const LspPlan& lsp = evidence.lsp;
  std::set<std::string> suspects;
  std::vector<BackupHint> hints;
  for (std::size_t hop = 0; hop < states.size(); ++hop) {
    BackupHint& hint = hints.emplace_back(BackupHint{.plr = ted.node(ted.arc(lsp.path[hop]).tail).name});
    const auto before = std::ranges::find(lsp.request->hints, hint.plr, &BackupHint::plr);
    if (before != lsp.request->hints.end()) {
      hint.keep_links = before->keep_links;
      suspects.insert(before->avoid_links.begin(), before->avoid_links.end());
    }
    if (!is_trouble(states[hop])) continue;
    std::vector<std::string> own;
    if (states[hop] == BackupState::deviated && !evidence.reports[hop].off_map)
      own = ted.link_names(evidence.reports[hop].route);
    // It stays on a route that the solver could not keep. A third plan would not move it either.
    if (!own.empty() && own == hint.keep_links) continue;
    hint.keep_links = std::move(own);
    for (const ArcId arc : lsp.backups[hop].route) suspects.insert(ted.link(arc).name);
  }
  for (const PlrReport& report : evidence.reports) {
    if (!report.has(kProtectionAvailable)) continue;
    for (const ArcId arc : report.route) suspects.erase(ted.link(arc).name);
  }
  for (BackupHint& hint : hints) hint.avoid_links.assign(suspects.begin(), suspects.end());
  std::erase_if(hints,
                [](const BackupHint& hint) { return hint.keep_links.empty() && hint.avoid_links.empty(); });
  return hints;
}

}  // namespace

std::optional<std::vector<BackupHint>> Tracker::observe(const Evidence& evidence, const Policy& policy,
                                                        Time now) {
  deadline_ = kNever;
  const std::size_t path_hash = hash_of_path(evidence.ted, evidence.lsp.path);
  const std::size_t count = evidence.lsp.backups.size();
  if (path_hash != path_hash_) forgive();
  if (path_hash != path_hash_ || evidence.instance != instance_ || evidence.reports.empty() ||
      count != clear_since_.size()) {
    clear_since_.assign(count, kNever);
    troubled_since_ = kNever;
  }
  path_hash_ = path_hash;
  instance_ = evidence.instance;
  states_.resize(count);
  for (std::size_t hop = 0; hop < count; ++hop) states_[hop] = judge(evidence, hop, policy, now);

  auto hints = react(evidence, policy, now);
  if (hints) {
    ++replans_;
    hinted_at_ = now;
    troubled_since_ = well_since_ = kNever;
  }
  return hints;
}

void Tracker::forgive() {
  rounds_ = returns_ = 0;
  backed_off_ = false;
}

BackupState Tracker::judge(const Evidence& evidence, std::size_t hop, const Policy& policy, Time now) {
  const Route& planned = evidence.lsp.backups[hop].route;
  const auto awaited = evidence.sent && !planned.empty() ? BackupState::sent : BackupState::planned;
  if (evidence.reports.empty()) return awaited;
  const PlrReport& report = evidence.reports[hop];
  if (report.flags && !report.has(kProtectionAvailable | kProtectionInUse) && !planned.empty()) {
    clear_since_[hop] = std::min(clear_since_[hop], now);
    return reached(clear_since_[hop] + policy.fail_after, now) ? BackupState::failed : awaited;
  }
  clear_since_[hop] = kNever;
  if (report.has(kProtectionInUse)) return BackupState::in_use;
  if (!report.has(kProtectionAvailable) && planned.empty()) return BackupState::planned;
  if (report.off_map) return BackupState::deviated;
  if (report.route.empty()) return BackupState::unreported;
  return report.route == planned ? BackupState::confirmed : BackupState::deviated;
}

std::optional<std::vector<BackupHint>> Tracker::react(const Evidence& evidence, const Policy& policy,
                                                      Time now) {
  const std::vector<BackupHint>& current = evidence.lsp.request->hints;
  const bool troubled = std::ranges::any_of(states_, is_trouble);
  const bool well =
      !troubled && !evidence.reports.empty() && std::ranges::count(states_, BackupState::sent) == 0;
  troubled_since_ = troubled ? std::min(troubled_since_, now) : kNever;
  well_since_ = well ? std::min(well_since_, now) : kNever;
  if (well && (rounds_ > 0 || (returns_ > 0 && current.empty())) &&
      reached(well_since_ + policy.avoid_for, now)) {
    rounds_ = 0;
    if (current.empty()) returns_ = 0;
  }
  backed_off_ = rounds_ >= policy.max_replans && (backed_off_ || troubled);
  // A new LSP ID would be signalled over the broken path, and moving a backup in use loses traffic.
  if (!evidence.may_replan || std::ranges::count(states_, BackupState::in_use) > 0) return std::nullopt;

  if (hints_expired(evidence, policy, now)) {
    ++returns_;
    return std::vector<BackupHint>();
  }
  if (!troubled || backed_off_ || !reached(troubled_since_ + doubled(policy.settle, rounds_), now)) {
    return std::nullopt;
  }
  std::vector<BackupHint> hints = hints_from(evidence, states_);
  if (hints == current) return std::nullopt;
  ++rounds_;
  return hints;
}

bool Tracker::hints_expired(const Evidence& evidence, const Policy& policy, Time now) {
  if (evidence.lsp.request->hints.empty() || returns_ >= policy.max_returns) return false;
  // Hints from before a restart get a whole term.
  hinted_at_ = std::min(hinted_at_, now);
  return reached(hinted_at_ + doubled(policy.avoid_for, returns_), now);
}

bool Tracker::reached(Time time, Time now) {
  if (time > now) deadline_ = std::min(deadline_, time);
  return time <= now;
}

}  // namespace byway::feedback
