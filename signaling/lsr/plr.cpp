#include "signaling/lsr/plr.hpp"

#include <algorithm>

#include "signaling/lsr/brro_relay.hpp"
#include "signaling/lsr/detour.hpp"
#include "signaling/lsr/errors.hpp"
#include "signaling/lsr/facility.hpp"

namespace byway::lsr {
namespace {

/// A backup in use is down for a round trip whenever it, or a detour that it has merged into, is signalled
/// anew.
constexpr Time kRepairGrace = std::chrono::seconds(2);
/// In one round of attempts.
constexpr std::size_t kMaxObstacles = 16;
/// The longest wait between rounds, in refresh periods.
constexpr int kMaxRetryPeriods = 16;

Wish wish_of(const Router& router, const PathMessage& path) {
  // With no BERO a PLR computes its own route, just as when the BERO lists it with no hops.
  Wish wish{Hops{}, path.fast_reroute, path.attribute, path.ero};
  if (path.bero) {
    wish.bero_route = path.bero->route_for(
        [&](const IpAddress& prefix, unsigned length) { return router.owns(prefix, length); });
  }
  return wish;
}

void drop_attempt(Router& router, Lsp& lsp, Branch& branch, bool lsp_ends) {
  Plr& plr = *branch.plr;
  leave_bypass(router, lsp, branch, lsp_ends);
  stop_detour(router, lsp, branch);
  plr.attempt.reset();
  plr.standby.reset();
  plr.failure.reset();
}

/// One look at one protected LSP.
class BackupKeeper {
 public:
  BackupKeeper(Router& router, Lsp& lsp, Branch& branch)
      : router_(router), lsp_(lsp), branch_(branch), plr_(*branch.plr), view_(router, branch) {}

  void keep_backup() {
    if (view_.downstream.empty() || view_.method == Method::none) return drop();
    if (view_.method == Method::detour && !follows_bero()) watch_brros(router_, lsp_, view_, plr_);
    if (std::exchange(plr_.knowledge, router_.knowledge) != router_.knowledge) reconsider();
    // A bypass that is already up serves, or fails, at once.
    do {
      if (plr_.failure) learn_from(*plr_.failure);
      if (!plr_.attempt) choose();
      if (plr_.attempt) inspect();
    } while (plr_.failure);
    if (plr_.standby && plr_.brros_changed && !follows_bero() && !branch_.broken) reoptimise();
  }

  void signal() {
    if (plr_.attempt && !plr_.attempt->bypass.empty()) signal_over_bypass(router_, lsp_, view_, branch_);
  }

 private:
  bool has_bero_route() const { return plr_.wish.bero_route && !plr_.wish.bero_route->empty(); }
  bool follows_bero() const { return plr_.attempt && plr_.attempt->follows_bero; }
  void drop() { drop_attempt(router_, lsp_, branch_, false); }

  void start_round() {
    plr_.bero_failed = plr_.without_bandwidth = false;
    plr_.obstacles.clear();
    plr_.retry_at.reset();
  }

  /// After news of the network: tries again at once, and goes back to a BERO route that has been mended.
  void reconsider() {
    if (plr_.retry_at) plr_.retry_at = router_.now;
    if (!has_bero_route() || !plr_.bero_failed || branch_.broken) return;
    const auto route = follow_route(view_, *plr_.wish.bero_route);
    const bool mended = std::exchange(plr_.bero_against_ted, !route) && route;
    if (mended || (route && view_.method == Method::bypass && has_bypass_along(router_, *route))) {
      drop();
      start_round();
    }
  }

  void learn_from(ErrorSpec error) {
    const Attempt& attempt = *plr_.attempt;
    const bool lacks_bandwidth = is_about_bandwidth(error) && attempt.bandwidth > 0;
    if (attempt.follows_bero) {
      plr_.bero_failed = !lacks_bandwidth;
      plr_.without_bandwidth = lacks_bandwidth;
    } else {
      // The link on which the complaining router would have sent it, or else the last.
      const Route arcs = attempted_arcs();
      const auto node = view_.ted.find_owner(error.node);
      const auto from =
          std::ranges::find_if(arcs, [&](ArcId arc) { return view_.ted.arc(arc).tail == node; });
      plr_.obstacles.push_back(
          {arcs.empty() ? "" : view_.ted.link(from == arcs.end() ? arcs.back() : *from).name,
           lacks_bandwidth});
    }
    drop();
  }

  Route attempted_arcs() const { return route_of(view_.ted, router_.self, plr_.attempt->route).route; }

  void choose() {
    if (plr_.retry_at) {
      if (!router_.reached(lsp_, *plr_.retry_at)) return;
      start_round();
    }
    const Config& config = router_.config;
    if (has_bero_route() && !plr_.bero_failed) {
      if (!router_.reached(lsp_, plr_.since + config.backup_delay)) return;
      const auto route = follow_route(view_, *plr_.wish.bero_route);
      if (route && start(*route, plr_.without_bandwidth ? 0 : view_.bandwidth, true)) return;
      plr_.bero_failed = true;
      plr_.bero_against_ted = !route;
      if (view_.method == Method::detour) watch_brros(router_, lsp_, view_, plr_);
    }
    // Draft -02 section 9.2: a PLR that the BERO does not list need not protect.
    if (plr_.wish.bero_route && plr_.obstacles.size() < kMaxObstacles) {
      const Time earliest = plr_.since + 2 * config.backup_delay;
      if (!router_.reached(lsp_, earliest) ||
          (awaits_brro(view_) && !router_.reached(lsp_, earliest + config.brro_wait)))
        return;
      if (start_own()) return;
    }
    plr_.retry_at = router_.now + plr_.retries.next(config.refresh, kMaxRetryPeriods * config.refresh);
    router_.reached(lsp_, *plr_.retry_at);
  }

  std::vector<Route> detours_to_join() const {
    return merges() ? downstream_detours(view_, plr_) : std::vector<Route>{};
  }
  bool merges() const { return view_.method == Method::detour && uses_brros(router_, view_.path); }

  bool start_own() {
    const std::vector<Route> detours = detours_to_join();
    plr_.brros_changed = false;
    plr_.reoptimise_at = router_.now + router_.config.reoptimise_period;
    for (const Level level : view_.levels()) {
      if (HeadEndTunnel* bypass =
              view_.method == Method::bypass ? configured_bypass(view_, level) : nullptr) {
        plr_.attempt = {.route = bypass->active->config->ero, .level = level, .bypass = bypass->status.name};
        use_bypass(lsp_, view_, *bypass);
        return true;
      }
      // Protection comes before bandwidth, and both before merging. Automatic bypasses take no bandwidth.
      const Bandwidth wanted = view_.method == Method::detour ? view_.bandwidth : 0;
      std::vector<BackupDemand> demands{{level, wanted, plr_.obstacles, merges(), detours}};
      if (wanted > 0) demands.push_back({level, 0, plr_.obstacles, merges(), detours});
      if (!detours.empty()) demands.push_back({level, 0, plr_.obstacles, merges()});
      for (const BackupDemand& demand : demands) {
        auto route = compute_route(view_, demand);
        if (!route || !start(*route, demand.bandwidth, false)) continue;
        plr_.attempt->level = level;
        return true;
      }
    }
    return false;
  }

  bool start(const BackupRoute& route, Bandwidth bandwidth, bool from_bero) {
    Attempt attempt{
        route.hops, {route.level.node && view_.asked.node, route.level.srlg}, bandwidth, from_bero};
    if (view_.method == Method::detour) {
      start_detour(router_, view_, branch_, route, bandwidth);
    } else if (HeadEndTunnel* bypass = bypass_along(router_, route)) {
      attempt.bypass = bypass->status.name;
      attempt.bandwidth = 0;
      use_bypass(lsp_, view_, *bypass);
    } else {
      return false;
    }
    plr_.attempt = std::move(attempt);
    return true;
  }

  void inspect() {
    Attempt& attempt = *plr_.attempt;
    plr_.standby.reset();
    if (!attempt.bypass.empty()) {
      inspect_bypass(router_, view_, plr_);
    } else if (DetourState detour = inspect_detour(view_, lsp_); detour.answered) {
      plr_.standby = std::move(detour.standby);
      attempt.deadline = kNever;
      return check_level(detour.recorded);
    }
    attempt.deadline =
        plr_.standby ? kNever
                     : std::min(attempt.deadline, router_.now + Router::lifetime(router_.config.refresh));
    if (!plr_.failure && router_.reached(lsp_, attempt.deadline))
      plr_.failure = router_.error(errors::kNoRoute);
  }

  /// Merging may have put the detour on another's route that protects less. If that lasts, it looks for a
  /// route that keeps clear of the link on which the two were last together.
  void check_level(const Hops& recorded) {
    Attempt& attempt = *plr_.attempt;
    if (plr_.standby && (plr_.standby->level >= attempt.level || branch_.broken)) {
      attempt.doubt_until = kNever;
      return;
    }
    attempt.doubt_until = std::min(attempt.doubt_until, router_.now + router_.config.backup_delay);
    if (!router_.reached(lsp_, attempt.doubt_until)) return;
    const Route wanted = attempted_arcs();
    const Route taken = route_of(view_.ted, router_.self, recorded, wanted).route;
    const auto parted = std::ranges::mismatch(wanted, taken).in1;
    if (attempt.follows_bero) {
      plr_.bero_failed = true;
    } else {
      plr_.obstacles.push_back(
          {parted == wanted.begin() ? "" : view_.ted.link(*(parted - 1)).name, false, attempt.level});
    }
    drop();
    router_.wake(lsp_);
  }

  /// Draft -02 section 6. A path-specific detour cannot make before it breaks, so it moves only for a gain.
  void reoptimise() {
    if (!merges() || !router_.reached(lsp_, plr_.reoptimise_at)) return;
    plr_.brros_changed = false;
    const Attempt current = *plr_.attempt;
    const std::vector<Route> detours = detours_to_join();
    const auto better =
        compute_route(view_, {current.level, current.bandwidth, plr_.obstacles, true, detours});
    const Route now_taken =
        view_.up_to_merge_point(route_of(view_.ted, router_.self, plr_.standby->recorded).route);
    if (!better || added_cost(view_, better->arcs, detours) >= added_cost(view_, now_taken, detours)) return;
    drop();
    start(*better, current.bandwidth, false);
    plr_.attempt->level = current.level;
    plr_.reoptimise_at = router_.now + router_.config.reoptimise_period;
  }

  Router& router_;
  Lsp& lsp_;
  Branch& branch_;
  Plr& plr_;
  const LspView view_;
};

/// For a branch that is broken, or has lost its Resv, and has no backup to take.
void give_up(Router& router, Lsp& lsp, Branch& branch) {
  const auto cause = branch.plr && branch.plr->repairing ? branch.plr->last_error : std::nullopt;
  const auto held = branch.plr && branch.broken ? branch.plr->last_error : std::nullopt;
  stop_protecting(router, lsp, branch);
  if (!router.is_up(*branch.out)) {
    for (Upstream* member : branch.members)
      refuse(router, lsp, *member, cause.value_or(router.error(errors::kNoRoute)));
    return;
  }
  if (held) report_to_members(router, lsp, branch, *held);
  // The PLR of a detour on this branch may already have been looked at.
  if (branch.resv) router.wake(lsp);
  branch.resv.reset();
  branch.broken = false;
  branch.paused_until = Time{0};
}

}  // namespace

void protect(Router& router, Lsp& lsp, Branch& branch) {
  if (!branch.out) return;
  if (!router.is_up(*branch.out)) branch.broken = true;
  if (!branch.resv || !branch.is_protected() || !router.has(Feature::fast_reroute)) {
    if (branch.broken || !branch.resv) give_up(router, lsp, branch);
    return stop_protecting(router, lsp, branch);
  }

  Wish wish = wish_of(router, branch.leader->path);
  if (branch.plr && branch.plr->wish != wish && !branch.broken) stop_protecting(router, lsp, branch);
  if (!branch.plr) branch.plr = Plr{std::move(wish), router.now, router.knowledge};
  Plr& plr = *branch.plr;
  BackupKeeper keeper(router, lsp, branch);
  keeper.keep_backup();
  plr.give_up_at = plr.standby ? kNever : std::min(plr.give_up_at, router.now + kRepairGrace);
  if (branch.broken && !plr.standby) {
    const bool may_recover = plr.repairing && plr.attempt && !router.reached(lsp, plr.give_up_at);
    if (!may_recover) return give_up(router, lsp, branch);
  }

  if (branch.broken && !plr.repairing)
    report_to_members(router, lsp, branch, router.error(errors::kLocallyRepaired));
  if (!branch.broken && plr.repairing) plr.last_error.reset();
  plr.repairing = branch.broken;
  keeper.signal();
}

void stop_protecting(Router& router, Lsp& lsp, Branch& branch) {
  if (!branch.plr) return;
  drop_attempt(router, lsp, branch, true);
  branch.plr.reset();
}

std::uint8_t protection_flags(const Router& router, const Branch& branch) {
  if (!branch.plr || !branch.is_protected()) return 0;
  const bool promises =
      router.config.code_points.dialect == Dialect::draft02 && uses_brros(router, branch.leader->path);
  int flags = promises ? rro_flag::kBrroCapable : 0;
  if (const auto& standby = branch.plr->standby) {
    flags |= rro_flag::kProtectionAvailable | (branch.plr->repairing ? rro_flag::kProtectionInUse : 0) |
             (standby->has_bandwidth ? rro_flag::kBandwidthProtection : 0) |
             (standby->level.node ? rro_flag::kNodeProtection : 0);
  }
  return static_cast<std::uint8_t>(flags);
}

}  // namespace byway::lsr
