#include "server/pce/pce.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace byway::pce {
namespace {

constexpr std::chrono::minutes kOfferAgainAfter{1};

void track_lsp(Context& pce, const LspEntry& entry) {
  const bool is_new = pce.db.find(entry.request->name) == nullptr;
  LspRecord& record = pce.queue.add(LspKind::primary, entry.request->from, entry.request->name);
  if (entry.broken) pce.broken.insert(record.name);
  if (is_new && entry.owner == kOwner) record.keep_until = pce.now() + pce.options.state_timeout;
}

LspRecord& bypass_record(Context& pce, const Ted& ted, const Bypass& bypass) {
  return pce.queue.add(LspKind::bypass, tail_name(ted, bypass.protected_arc), bypass.name);
}

/// A router may have reported what has now come into the plan, or back into it.
void queue_namesakes(Context& pce, const std::string& head, const std::string& name) {
  pce.queue.add(key_of(LspKind::unwanted, head, name));
  pce.queue.add(name + '@' + head);
  pce.queue.add(name);
}

/// By its SPEAKER-ENTITY-ID, as a name or an address, else by the address that it connects from.
void find_node(Context& pce, PccSession& pcc) {
  const Ted& ted = pce.ted();
  const std::string& speaker = pcc.info.open.speaker;
  auto node = speaker.empty() ? std::nullopt : ted.find_node(speaker);
  if (const auto address = IpAddress::parse(speaker); !node && address) node = ted.find_owner(*address);
  if (!node) node = ted.find_owner(pcc.info.address);
  if (node || !ted.find_node(pcc.node)) pce.pccs.set_node(pcc, node ? ted.node(*node).name : "");
}

/// Brings the record's actual state and head-end up to date.
void refresh_record(Context& pce, LspRecord& record) {
  if (record.is_live()) attach(pce, std::shared_ptr(record.reported));
  if (!record.is_live() && pce.queue.reached(record, record.keep_until) &&
      (record.reported || record.requested_by != kNoSession))
    detach(pce, record);
  const LspEntry* entry = pce.entry_of(record);
  if (is_operators(entry) && entry->request->from != record.head) {
    detach(pce, record);
    record.delivery.last.reset();
    pce.db.set_head_end(record, entry->request->from);
  }
}

void take_turn(Context& pce, LspRecord& record) {
  pce.queue.begin_turn(record, [&] { refresh_record(pce, record); });
  if (record.kind == LspKind::primary) update_plan_request(pce, record);
  if (record.pending) reply_if_ready(pce, record);
  for (const std::string& waiter : std::exchange(record.delivery.waiters, {})) pce.queue.add(waiter);
  if (pce.entry_of(record) != nullptr || record.bypass || record.reported || record.pending ||
      pce.store.has_unstored(record)) {
    return observe(pce, record, deliver(pce, record));
  }
  if (record.kind == LspKind::unwanted) {
    pce.queue.add(record.name);
    pce.queue.add(key_of(LspKind::bypass, record.head, record.name));
  }
  pce.out.withdraw(record);
  pce.pccs.release_srp_id(record);
  pce.queue.cancel_timer(record);
  pce.db.erase(record);
}

}  // namespace

bool same_addresses(const Network& first, const Network& second) {
  const auto same_node = [](const Node& one, const Node& other) {
    return one.name == other.name && one.router_id == other.router_id;
  };
  const auto same_link = [](const Link& one, const Link& other) {
    return one.name == other.name && one.from == other.from && one.to == other.to;
  };
  return std::ranges::equal(first.nodes, second.nodes, same_node) &&
         std::ranges::equal(first.links, second.links, same_link);
}

Pce::Pce(const Options& options, const PlanOptions& planning, Saved saved, SnapshotRef snapshot, Time now)
    : pce_{options, planning, std::move(snapshot), StoreWriter(std::move(saved.initiated))} {
  pce_.planning.threads = 1;
  pce_.planning.progress = {};
  pce_.queue.set_now(now);
  pce_.out.set_paused(saved.paused);
  for (const auto& lsp : pce_.snapshot->plan->lsps)
    track_lsp(pce_, *pce_.snapshot->lsps.find(lsp->request->name));
  for (const Bypass& bypass : pce_.snapshot->plan->bypasses)
    bypass_record(pce_, pce_.ted(), bypass).bypass = bypass.id;
}

void Pce::committed(const Commit& commit, Time now) {
  pce_.queue.set_now(now);
  const SnapshotRef before = std::exchange(pce_.snapshot, commit.after);
  for (const LspChange& change : commit.lsps) {
    pce_.broken.erase(change.name());
    pce_.queue.add(change.name());
    if (const LspEntry* entry = pce_.snapshot->lsps.find(change.name())) {
      track_lsp(pce_, *entry);
      queue_namesakes(pce_, entry->request->from, change.name());
    }
  }
  for (const BypassId id : commit.bypasses) {
    if (const Bypass* old = before->plan->find_bypass(id))
      bypass_record(pce_, before->ted(), *old).bypass.reset();
  }
  for (const BypassId id : commit.bypasses) {
    if (const Bypass* bypass = pce_.snapshot->plan->find_bypass(id)) {
      LspRecord& record = bypass_record(pce_, pce_.ted(), *bypass);
      record.bypass = id;
      queue_namesakes(pce_, record.head, record.name);
    }
  }
  if (!commit.network_changed) return;
  if (!same_addresses(before->ted().network(), pce_.ted().network())) {
    for (auto& [id, pcc] : pce_.pccs.all()) find_node(pce_, pcc);
    for (auto& [key, record] : pce_.db.all()) pce_.queue.add(record);
  }
  // A pinned path that drains does not change in the plan until the PCE unpins it.
  if (!pce_.ted().has_draining()) return;
  for (const auto& lsp : pce_.snapshot->plan->lsps) {
    if (must_move(pce_.ted(), *lsp)) pce_.queue.add(lsp->request->name);
  }
}

void Pce::session_up(SessionId id, PeerInfo info, Time now) {
  pce_.queue.set_now(now);
  PccSession& pcc = pce_.pccs.add({.id = id, .info = std::move(info), .since = now});
  pcc.understands_bero = std::ranges::count(pcc.info.open.enterprises, pce_.options.format.enterprise) > 0;
  pcc.synced = !pcc.info.open.stateful;
  find_node(pce_, pcc);
  pce_.store.note("pcep-session", pcc.info.name, fmt::format("Session with {} is up", pcc.info.name));
}

void Pce::receive(SessionId id, const pcep::Message& message, Time now) {
  pce_.queue.set_now(now);
  PccSession* pcc = pce_.pccs.find(id);
  if (pcc == nullptr) return;
  const std::vector<pcep::Entry> one_empty(message.entries.empty() ? 1 : 0);
  for (const pcep::Entry& entry : message.entries.empty() ? one_empty : message.entries) {
    switch (message.type) {
      case pcep::MessageType::report: receive_report(pce_, *pcc, entry); break;
      case pcep::MessageType::request: receive_request(pce_, *pcc, entry); break;
      case pcep::MessageType::error: receive_error(pce_, *pcc, entry); break;
      case pcep::MessageType::notification:
        if (entry.rp && std::ranges::count(entry.notifications, pcep::kRequestCancelled) > 0)
          cancel_request(pce_, *pcc, entry.rp->id);
        break;
      default:
        return send_error(pce_, *pcc,
                          {pcep::kCapabilityNotSupported,
                           fmt::format("a PCE takes no {}", pcep::message_name(message.type))},
                          entry);
    }
    if (!pcc->over_limit.empty()) return session_down(id, pcc->over_limit, now);
  }
}

void Pce::session_down(SessionId id, const std::string& why, Time now) {
  pce_.queue.set_now(now);
  PccSession* pcc = pce_.pccs.find(id);
  if (pcc == nullptr) return;
  for (const auto& [srp_id, key] : pcc->pending_srps) {
    if (LspRecord* record = pce_.db.find(key)) record->delivery.last.reset();
  }
  for (const auto& [plsp_id, lsp] : pcc->lsps) {
    lsp->session = kNoSession;
    if (LspRecord* record = pce_.db.find(lsp->key))
      pce_.queue.add(*record).keep_until =
          record->kind == LspKind::foreign ? now : now + pce_.options.state_timeout;
  }
  for (const auto& [key, record] : pce_.db.at_head_end(pcc->node)) record->delivery.end_session();
  pcc->since = now;
  pcc->error = why;
  pce_.out.show(*pcc, SessionStatus::State::closed, pce_.pccs.size() - 1);
  pce_.store.note("pcep-session", pcc->info.name,
                  fmt::format("Session with {} has ended: {}", pcc->info.name, why));
  pce_.pccs.erase(*pcc);
}

void Pce::set_paused(bool paused) {
  if (status().paused == paused) return;
  pce_.out.set_paused(paused);
  for (const auto& [id, pcc] : pce_.pccs.all()) {
    pce_.queue.add_head_end(pcc.node);
    for (const auto& [plsp_id, lsp] : pcc.lsps) pce_.queue.add(lsp->key);
  }
}

bool Pce::post_report(const std::string& name, const PostedReport& report) {
  const LspEntry* entry = pce_.snapshot->lsps.find(name);
  LspRecord* record = pce_.db.find(name);
  if (entry == nullptr || record == nullptr || record->is_live() || entry->plan->path.empty()) return false;
  const Bytes bero = intended_path(pce_, *entry->plan, true).bero;
  if (bero.empty() || (!report.bero.empty() && report.bero != bero)) return false;
  if (!record->posted || record->posted->bero != bero) {
    record->posted = std::make_unique<Instance>(
        Instance{.state = pcep::OperationalState::up, .bero = bero, .serial = pce_.db.next_serial()});
  }
  record->posted->rro = pcep::encode_route(report.rro);
  record->posted->set_backup_routes({&report.brro, 1});
  pce_.queue.add(*record);
  return true;
}

void Pce::retry(const std::string& name) {
  LspRecord* record = pce_.db.find(name);
  const LspEntry* entry = record != nullptr ? pce_.entry_of(*record) : nullptr;
  if (entry == nullptr) return;
  for (const Backup& backup : entry->plan->backups) {
    if (backup.bypass)
      bypass_record(pce_, pce_.ted(), pce_.snapshot->plan->bypass(*backup.bypass)).delivery.retry();
  }
  pce_.queue.add(*record).delivery.retry();
  record->tracker.forgive();
  if (!entry->request->hints.empty())
    pce_.store.changes_for(*record).hints.emplace_back(name, std::vector<BackupHint>());
}

Time Pce::step(Time now, std::size_t budget) {
  pce_.queue.set_now(now);
  const Time next = pce_.queue.run(budget, [&](LspRecord& record) { take_turn(pce_, record); });
  for (const SessionId id : pce_.pccs.take_changed()) {
    const PccSession& pcc = *pce_.pccs.find(id);
    pce_.out.show(pcc, pcc.synced ? SessionStatus::State::up : SessionStatus::State::syncing,
                  pce_.pccs.size());
  }
  return next;
}

void Pce::step_lsp(const std::string& name, Time now) {
  pce_.queue.set_now(now);
  if (LspRecord* record = pce_.db.find(name)) take_turn(pce_, *record);
}

void Pce::changes_stored(const Changes& changes, const Refusals& refusals) {
  pce_.store.batch_stored();
  for (const auto& [request, cause] : refusals) {
    LspRecord* record = pce_.db.find(request->name);
    if (record == nullptr) continue;
    if (record->pending && !record->pending->request) record->pending->refusal = cause;
    record->admission.refusal =
        std::make_unique<Refusal>(Refusal{request, cause, pce_.now() + kOfferAgainAfter});
  }
  for (const LspRef& request : changes.puts) pce_.queue.add(request->name);
  for (const std::string& name : changes.removals) pce_.queue.add(name);
  for (const auto& [name, hints] : changes.hints) pce_.queue.add(name);
}

}  // namespace byway::pce
