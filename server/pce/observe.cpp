#include <fmt/format.h>

#include <algorithm>

#include "server/pce/steps.hpp"

namespace byway::pce {
namespace {

using feedback::BackupState;

NamedRoute named(const Ted& ted, const Route& route) {
  NamedRoute names;
  if (route.empty()) return names;
  names.nodes.reserve(route.size() + 1);
  names.links.reserve(route.size());
  names.nodes.push_back(tail_name(ted, route.front()));
  for (const ArcId arc : route) {
    names.nodes.push_back(ted.node(ted.arc(arc).head).name);
    names.links.push_back(ted.link(arc).name);
  }
  return names;
}

std::string joined(const std::vector<std::string>& words) {
  return fmt::format("{}", fmt::join(words, ", "));
}

/// The LSP ID whose reports are about this plan: where Byway sets the BERO, only one that carries it.
const Instance* witness(const Ted& ted, const Tunnel& tunnel, const Intent& intent) {
  if (tunnel.posted) return tunnel.posted->bero == intent.bero ? tunnel.posted.get() : nullptr;
  if (!tunnel.reported) return nullptr;
  const bool steered = tunnel.reported->delegated && tunnel.reported->understands_bero;
  const Instance* found = nullptr;
  for (const Instance& instance : tunnel.reported->instances) {
    if (instance.is_up() && has_path(ted, instance, intent) && (!steered || instance.bero == intent.bero))
      found = &instance;
  }
  return found;
}

void replan(State& state, Tunnel& tunnel, std::vector<BackupHint> hints) {
  std::vector<std::string> kept;
  for (const BackupHint& hint : hints) {
    if (!hint.keep_links.empty()) kept.push_back(hint.plr);
  }
  std::string summary = "Planning " + tunnel.name + " again";
  if (hints.empty()) summary += " without what feedback taught, as that has expired";
  if (!kept.empty()) summary += " around the backups of " + joined(kept);
  if (!hints.empty() && !hints.front().avoid_links.empty())
    summary += ", avoiding " + joined(hints.front().avoid_links);
  state.note("feedback", tunnel.name, std::move(summary));
  state.changes_for(tunnel).hints.emplace_back(tunnel.name, std::move(hints));
  ++state.status.statistics[Statistic::replan];
}

std::vector<BackupStatus> judge_backups(State& state, Tunnel& tunnel, const LspPlan& lsp,
                                        const Intent* intent) {
  const Ted& ted = state.ted();
  const Instance* instance = intent != nullptr ? witness(ted, tunnel, *intent) : nullptr;
  std::vector<feedback::PlrReport> reports;
  if (instance != nullptr && !lsp.backups.empty()) {
    reports =
        feedback::read_plr_reports(ted, lsp, instance->recorded_hops(), instance->backup_routes().entries);
  }
  const auto is_current = [&](const Bytes& bero) {
    return intent != nullptr && !bero.empty() && bero == intent->bero;
  };
  const bool steered =
      tunnel.posted || (tunnel.is_live() && tunnel.reported->delegated && tunnel.reported->understands_bero);
  const feedback::Evidence evidence{.ted = ted,
                                    .lsp = lsp,
                                    .sent = (instance != nullptr && is_current(instance->bero)) ||
                                            (tunnel.sent && is_current(tunnel.sent->bero)),
                                    .reports = reports,
                                    .instance = instance != nullptr ? instance->serial : 0,
                                    .may_replan = steered && !state.awaits_store(tunnel)};
  if (auto hints = tunnel.tracker.observe(evidence, state.options.feedback, state.now))
    replan(state, tunnel, std::move(*hints));
  state.reached(tunnel, tunnel.tracker.deadline());

  std::vector<BackupStatus> backups(lsp.backups.size());
  for (std::size_t hop = 0; hop < backups.size(); ++hop) {
    BackupStatus& backup = backups[hop];
    backup.plr = tail_name(ted, lsp.path[hop]);
    backup.state = tunnel.tracker.states()[hop];
    backup.absent = lsp.backups[hop].route.empty() && backup.state == BackupState::planned;
    if (reports.empty()) continue;
    backup.flags = reports[hop].flags;
    backup.off_map = reports[hop].off_map;
    backup.route = named(ted, reports[hop].route);
  }
  return backups;
}

/// From any LSP ID, as the one under repair is seldom the one that carries the newest plan.
std::vector<std::string> repairing_nodes(const Ted& ted, const Instance& instance) {
  std::vector<std::string> nodes;
  const auto consider = [&](const IpAddress& address, std::uint8_t flags) {
    const auto node =
        (flags & rsvp::rro_flag::kProtectionInUse) != 0 ? ted.find_owner(address) : std::nullopt;
    if (node && std::ranges::count(nodes, ted.node(*node).name) == 0) nodes.push_back(ted.node(*node).name);
  };
  for (const rsvp::Subobject& hop : instance.recorded_hops()) {
    if (hop.is_hop()) consider(hop.address, hop.flags);
  }
  for (const rsvp::BrroEntry& entry : instance.backup_routes().entries) consider(entry.plr, entry.flags);
  return nodes;
}

TunnelState state_of(const State& state, const Tunnel& tunnel) {
  if (tunnel.posted) return TunnelState::up;
  if (!tunnel.is_live()) {
    const bool held = tunnel.keep_until > state.now && !state.peers.contains(tunnel.asked_by);
    return held ? TunnelState::stale : TunnelState::unsignalled;
  }
  if (tunnel.reported->setup_type != pcep::kRsvpTe) return TunnelState::unsupported;
  if (!tunnel.problem.empty()) return TunnelState::unmapped;
  const Instance& instance = tunnel.reported->working();
  return instance.is_up() ? TunnelState::up : instance.is_alive() ? TunnelState::going_up : TunnelState::down;
}

void add_reported(const State& state, const Tunnel& tunnel, const Intent* intent, TunnelStatus& status) {
  const Ted& ted = state.ted();
  const ReportedLsp& lsp = *tunnel.reported;
  const Instance& instance = lsp.working();
  if (tunnel.kind == Tunnel::Kind::foreign) status.name = lsp.symbolic_name;
  status.peer = lsp.peer;
  status.symbolic_name = lsp.symbolic_name;
  status.plsp_id = lsp.plsp_id;
  status.lsp_id = instance.lsp_id;
  status.is_bypass = status.is_bypass || lsp.is_bypass;
  status.delegated = lsp.delegated;
  if (status.error.empty()) status.error = lsp.error;
  status.repaired_at = repairing_nodes(ted, instance);
  const auto head = ted.find_node(tunnel.head);
  const auto egress = lsp.endpoint.is_zero() && intent != nullptr ? ted.arc(intent->path.back()).head
                                                                  : ted.find_owner(lsp.endpoint);
  if (head && egress)
    status.path = named(ted, instance.path(ted, *head, *egress, intent != nullptr ? intent->path : Route()));
}

void count(State& state, const TunnelStatus& status, std::int64_t change) {
  PceStatus& totals = state.status;
  for (const std::string& plr : status.repaired_at) state.repairs_at[plr] += change;
  totals.tunnel_states[status.state] += change;
  totals.deliveries[status.delivery] += change;
  for (const BackupStatus& backup : status.backups) {
    if (!backup.absent) totals.backup_states[backup.state] += change;
  }
}

bool all_confirmed(const TunnelStatus& status) {
  const auto confirmed = std::ranges::count(status.backups, BackupState::confirmed, &BackupStatus::state);
  return confirmed > 0 && confirmed + std::ranges::count_if(status.backups, &BackupStatus::absent) ==
                              std::ssize(status.backups);
}

void note_news(State& state, const TunnelStatus& before, const TunnelStatus& after) {
  const auto note = [&](const std::string& text) {
    state.note("feedback", after.name, after.name + ": " + text);
  };
  for (const BackupStatus& backup : after.backups) {
    const auto old = std::ranges::find(before.backups, backup.plr, &BackupStatus::plr);
    if (old != before.backups.end() && old->state == backup.state) continue;
    if (backup.state == BackupState::failed) note(backup.plr + " has no backup");
    if (backup.state == BackupState::deviated)
      note(fmt::format("{} took another route, over {}", backup.plr, joined(backup.route.nodes)));
  }
  if (!after.repaired_at.empty() && after.repaired_at != before.repaired_at)
    note("the backup is in use at " + joined(after.repaired_at));
  if (all_confirmed(after) && !all_confirmed(before)) note("every backup is confirmed");
  if (after.backed_off && !before.backed_off)
    note("its routers do not follow the plan, so feedback causes no further replan");
  if (!after.error.empty() && after.error != before.error)
    state.note("pcep-error", after.name, after.name + ": " + after.error);
}

void publish(State& state, const Tunnel& tunnel, TunnelStatus status) {
  const TunnelStatus* before = state.status.tunnels.find(tunnel.key);
  if (before != nullptr && *before == status) return;
  note_news(state, before != nullptr ? *before : TunnelStatus(), status);
  if (before != nullptr) count(state, *before, -1);
  count(state, status, 1);
  state.actions.changed.push_back(status.name);
  state.status.tunnels.set(tunnel.key, std::move(status));
}

}  // namespace

void observe(State& state, Tunnel& tunnel, Outlook outlook) {
  const Intent* intent = outlook.intent ? &*outlook.intent : nullptr;
  TunnelStatus status{.name = tunnel.name,
                      .head_end = tunnel.head,
                      .is_bypass = tunnel.kind == Tunnel::Kind::bypass,
                      .state = state_of(state, tunnel),
                      .delivery = outlook.delivery,
                      .initiated = state.is_initiated(tunnel),
                      .updates = tunnel.updates,
                      .error = tunnel.problem.empty() ? tunnel.error : tunnel.problem,
                      .held = std::move(outlook.held)};
  const Peer* peer = state.peer_of(tunnel);
  const bool asked = peer != nullptr && tunnel.asked_by == peer->id;
  if (status.state == TunnelState::unsignalled && status.delivery == Delivery::advice && !asked) {
    return withdraw_status(state, tunnel);
  }
  if (peer != nullptr) status.peer = peer->info.name;
  if (tunnel.reported) add_reported(state, tunnel, intent, status);
  if (tunnel.posted) status.repaired_at = repairing_nodes(state.ted(), *tunnel.posted);
  if (const LspEntry* entry = state.entry_of(tunnel)) {
    status.backups = judge_backups(state, tunnel, *entry->plan, intent);
    status.replans = tunnel.tracker.replans();
    status.backed_off = tunnel.tracker.backed_off();
    if (!entry->request->hints.empty()) status.avoided_links = entry->request->hints.front().avoid_links;
  }
  publish(state, tunnel, std::move(status));
}

void withdraw_status(State& state, const Tunnel& tunnel) {
  const TunnelStatus* status = state.status.tunnels.find(tunnel.key);
  if (status == nullptr) return;
  count(state, *status, -1);
  state.actions.changed.push_back(status->name);
  state.status.tunnels.erase(tunnel.key);
}

}  // namespace byway::pce
