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
const Instance* instance_of_plan(const Ted& ted, const LspRecord& record, const IntendedPath& intended) {
  if (record.posted) return record.posted->bero == intended.bero ? record.posted.get() : nullptr;
  if (!record.reported) return nullptr;
  const Instance* found = nullptr;
  for (const Instance& instance : record.reported->instances) {
    if (instance.is_up() && has_path(ted, instance, intended) &&
        (!record.reported->takes_bero() || instance.bero == intended.bero))
      found = &instance;
  }
  return found;
}

void replan(Context& pce, LspRecord& record, std::vector<BackupHint> hints) {
  std::vector<std::string> kept;
  for (const BackupHint& hint : hints) {
    if (!hint.keep_links.empty()) kept.push_back(hint.plr);
  }
  std::string summary = "Planning " + record.name + " again";
  if (hints.empty()) summary += " without what feedback taught, as that has expired";
  if (!kept.empty()) summary += " around the backups of " + joined(kept);
  if (!hints.empty() && !hints.front().avoid_links.empty())
    summary += ", avoiding " + joined(hints.front().avoid_links);
  pce.store.note("feedback", record.name, std::move(summary));
  pce.store.changes_for(record).hints.emplace_back(record.name, std::move(hints));
  pce.out.count(Statistic::replan);
}

std::vector<BackupStatus> judge_backups(Context& pce, LspRecord& record, const LspPlan& lsp,
                                        const IntendedPath* intended) {
  const Ted& ted = pce.ted();
  const Instance* instance = intended != nullptr ? instance_of_plan(ted, record, *intended) : nullptr;
  std::vector<feedback::PlrReport> reports;
  if (instance != nullptr && !lsp.backups.empty()) {
    reports =
        feedback::read_plr_reports(ted, lsp, instance->recorded_hops(), instance->backup_routes().entries);
  }
  const auto is_current = [&](const Bytes& bero) {
    return intended != nullptr && !bero.empty() && bero == intended->bero;
  };
  const bool controlled = record.posted || (record.is_live() && record.reported->takes_bero());
  const feedback::Evidence evidence{.ted = ted,
                                    .lsp = lsp,
                                    .sent = (instance != nullptr && is_current(instance->bero)) ||
                                            (record.delivery.last && is_current(record.delivery.last->bero)),
                                    .reports = reports,
                                    .instance = instance != nullptr ? instance->serial : 0,
                                    .may_replan = controlled && !pce.store.has_unstored(record)};
  if (auto hints = record.tracker.observe(evidence, pce.options.feedback, pce.now()))
    replan(pce, record, std::move(*hints));
  pce.queue.reached(record, record.tracker.deadline());

  std::vector<BackupStatus> backups(lsp.backups.size());
  for (std::size_t hop = 0; hop < backups.size(); ++hop) {
    BackupStatus& backup = backups[hop];
    backup.plr = tail_name(ted, lsp.path[hop]);
    backup.state = record.tracker.states()[hop];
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

TunnelState state_of(Context& pce, const LspRecord& record) {
  if (record.posted) return TunnelState::up;
  if (!record.is_live()) {
    const bool held = record.keep_until > pce.now() && pce.pccs.find(record.requested_by) == nullptr;
    return held ? TunnelState::stale : TunnelState::unsignalled;
  }
  if (record.reported->setup_type != pcep::kRsvpTe) return TunnelState::unsupported;
  if (!record.admission.problem.empty()) return TunnelState::unmapped;
  const Instance& instance = record.reported->working();
  return instance.is_up() ? TunnelState::up : instance.is_alive() ? TunnelState::going_up : TunnelState::down;
}

void add_reported(const Context& pce, const LspRecord& record, const IntendedPath* intended,
                  TunnelStatus& status) {
  const Ted& ted = pce.ted();
  const ReportedLsp& lsp = *record.reported;
  const Instance& instance = lsp.working();
  if (record.kind == LspKind::foreign) status.name = lsp.symbolic_name;
  status.peer = lsp.peer;
  status.symbolic_name = lsp.symbolic_name;
  status.plsp_id = lsp.plsp_id;
  status.lsp_id = instance.lsp_id;
  status.is_bypass = status.is_bypass || lsp.is_bypass;
  status.delegated = lsp.delegated;
  if (status.error.empty()) status.error = lsp.error;
  status.repaired_at = repairing_nodes(ted, instance);
  const auto head = ted.find_node(record.head);
  const auto egress = lsp.endpoint.is_zero() && intended != nullptr ? ted.arc(intended->route.back()).head
                                                                    : ted.find_owner(lsp.endpoint);
  if (head && egress)
    status.path =
        named(ted, instance.path(ted, *head, *egress, intended != nullptr ? intended->route : Route()));
}

bool all_confirmed(const TunnelStatus& status) {
  const auto confirmed = std::ranges::count(status.backups, BackupState::confirmed, &BackupStatus::state);
  return confirmed > 0 && confirmed + std::ranges::count_if(status.backups, &BackupStatus::absent) ==
                              std::ssize(status.backups);
}

void note_news(Context& pce, const TunnelStatus& before, const TunnelStatus& after) {
  const auto note = [&](const std::string& text) {
    pce.store.note("feedback", after.name, after.name + ": " + text);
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
    pce.store.note("pcep-error", after.name, after.name + ": " + after.error);
}

}  // namespace

void observe(Context& pce, LspRecord& record, DeliveryResult result) {
  const IntendedPath* intended = result.intended ? &*result.intended : nullptr;
  TunnelStatus status{
      .name = record.name,
      .head_end = record.head,
      .is_bypass = record.kind == LspKind::bypass,
      .state = state_of(pce, record),
      .delivery = result.delivery,
      .initiated = pce.store.is_initiated(record),
      .updates = record.delivery.updates,
      .error = record.admission.problem.empty() ? record.delivery.error : record.admission.problem,
      .held = std::move(result.held)};
  const PccSession* pcc = pce.pccs.of(record);
  const bool requested = pcc != nullptr && record.requested_by == pcc->id;
  if (status.state == TunnelState::unsignalled && status.delivery == Delivery::advice && !requested)
    return pce.out.withdraw(record);
  if (pcc != nullptr) status.peer = pcc->info.name;
  if (record.reported) add_reported(pce, record, intended, status);
  if (record.posted) status.repaired_at = repairing_nodes(pce.ted(), *record.posted);
  if (const LspEntry* entry = pce.entry_of(record)) {
    status.backups = judge_backups(pce, record, *entry->plan, intended);
    status.replans = record.tracker.replans();
    status.backed_off = record.tracker.backed_off();
    if (!entry->request->hints.empty()) status.avoided_links = entry->request->hints.front().avoid_links;
  }
  const TunnelStatus* before = pce.out.status().tunnels.find(record.key);
  if (before != nullptr && *before == status) return;
  note_news(pce, before != nullptr ? *before : TunnelStatus(), status);
  pce.out.show(record, std::move(status));
}

}  // namespace byway::pce
