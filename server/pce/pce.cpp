#include "server/pce/pce.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "server/pce/steps.hpp"

namespace byway::pce {
namespace {

using Kind = Tunnel::Kind;

/// How many sessions that have ended stay on the status.
constexpr std::size_t kMaxClosedSessions = 1000;
constexpr std::chrono::minutes kOfferAgainAfter{1};

void track_lsp(State& state, const LspEntry& entry) {
  const bool is_new = state.find(entry.request->name) == nullptr;
  Tunnel& tunnel = state.tunnel(Kind::lsp, entry.request->from, entry.request->name);
  if (entry.broken) state.broken.insert(tunnel.name);
  if (is_new && entry.owner == kOwner) tunnel.keep_until = state.now + state.options.state_timeout;
}

Tunnel& bypass_tunnel(State& state, const Ted& ted, const Bypass& bypass) {
  return state.tunnel(Kind::bypass, tail_name(ted, bypass.protected_arc), bypass.name);
}

/// A router may have reported what has now come into the plan, or back into it.
void mark_namesakes(State& state, const std::string& head, const std::string& name) {
  state.mark(key_of(Kind::unwanted, head, name));
  state.mark(name + '@' + head);
  state.mark(name);
}

/// By its speaker identity, as a name or an address, else by the address that it connects from.
std::optional<NodeId> identify(const Ted& ted, const PeerInfo& info) {
  const std::string& speaker = info.open.speaker;
  if (const auto node = speaker.empty() ? std::nullopt : ted.find_node(speaker)) return node;
  const auto address = IpAddress::parse(speaker);
  if (const auto node = address ? ted.find_owner(*address) : std::nullopt) return node;
  return ted.find_owner(info.address);
}

void find_node(State& state, Peer& peer) {
  if (const auto node = identify(state.ted(), peer.info)) {
    state.set_node(peer, state.ted().node(*node).name);
  } else if (!state.ted().find_node(peer.node)) {
    state.set_node(peer, {});
  }
}

/// A pinned path that drains does not change in the plan until the PCE unpins it.
void mark_draining(State& state) {
  if (!state.ted().has_draining()) return;
  for (const auto& lsp : state.snapshot->plan->lsps) {
    if (must_move(state.ted(), *lsp)) state.mark(lsp->request->name);
  }
}

void mark_all(State& state) {
  for (auto& [key, tunnel] : state.tunnels) state.mark(tunnel);
}

void show_session(State& state, const Peer& peer, SessionStatus::State session_state) {
  state.status.sessions.set(peer.info.address.to_string() + ' ' + peer.info.name,
                            {.peer = peer.info,
                             .node = peer.node,
                             .state = session_state,
                             .since = peer.since,
                             .bero = peer.understands_bero,
                             .lsps = peer.lsps.size(),
                             .error = peer.error});
  state.status.open_sessions = state.peers.size();
}

void forget_oldest_closed_session(PceStatus& status) {
  std::pair<Time, std::string> oldest{kNever, ""};
  status.sessions.for_each([&](const std::string& key, const SessionStatus& session) {
    if (session.state == SessionStatus::State::closed && session.since < oldest.first)
      oldest = {session.since, key};
  });
  status.sessions.erase(oldest.second);
}

void bring_up_to_date(State& state, Tunnel& tunnel) {
  state.set_timer(tunnel, kNever);
  // While the tunnel counts as marked, placing it does not queue it again.
  tunnel.marked = true;
  if (tunnel.is_live()) place(state, std::shared_ptr(tunnel.reported));
  if (!tunnel.is_live() && state.reached(tunnel, tunnel.keep_until) &&
      (tunnel.reported || tunnel.asked_by != kNoSession)) {
    detach(state, tunnel);
  }
  const LspEntry* entry = state.entry_of(tunnel);
  if (entry != nullptr && entry->owner != kOwner && entry->request->from != tunnel.head) {
    detach(state, tunnel);
    tunnel.sent.reset();
    state.move(tunnel, entry->request->from);
  }
  tunnel.marked = false;

  if (tunnel.kind == Kind::lsp) mirror(state, tunnel);
  if (tunnel.question) answer(state, tunnel);
  for (const std::string& waiter : std::exchange(tunnel.waiters, {})) state.mark(waiter);
  if (entry != nullptr || tunnel.bypass || tunnel.reported || tunnel.question || state.awaits_store(tunnel)) {
    return observe(state, tunnel, deliver(state, tunnel));
  }
  if (tunnel.kind == Kind::unwanted) {
    state.mark(tunnel.name);
    state.mark(key_of(Kind::bypass, tunnel.head, tunnel.name));
  }
  withdraw_status(state, tunnel);
  state.erase(tunnel);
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
    : state_(std::make_unique<State>()) {
  State& state = *state_;
  state.options = options;
  state.quota = std::make_unique<Quota>(options.max_memory);
  state.planning = planning;
  state.planning.threads = 1;
  state.planning.progress = {};
  state.snapshot = std::move(snapshot);
  state.now = now;
  state.initiated = std::move(saved.initiated);
  state.status.paused = saved.paused;
  for (const auto& lsp : state.snapshot->plan->lsps)
    track_lsp(state, *state.snapshot->lsps.find(lsp->request->name));
  for (const Bypass& bypass : state.snapshot->plan->bypasses)
    bypass_tunnel(state, state.ted(), bypass).bypass = bypass.id;
}

Pce::~Pce() = default;

void Pce::committed(const Commit& commit, Time now) {
  State& state = *state_;
  state.now = now;
  const SnapshotRef before = std::exchange(state.snapshot, commit.after);
  for (const LspChange& change : commit.lsps) {
    state.broken.erase(change.name());
    if (const LspEntry* entry = state.snapshot->lsps.find(change.name())) {
      track_lsp(state, *entry);
      mark_namesakes(state, entry->request->from, change.name());
    } else {
      state.mark(change.name());
    }
  }
  for (const BypassId id : commit.bypasses) {
    if (const Bypass* old = find_bypass(*before->plan, id))
      bypass_tunnel(state, before->ted(), *old).bypass.reset();
  }
  for (const BypassId id : commit.bypasses) {
    if (const Bypass* bypass = find_bypass(*state.snapshot->plan, id)) {
      Tunnel& tunnel = bypass_tunnel(state, state.ted(), *bypass);
      tunnel.bypass = id;
      mark_namesakes(state, tunnel.head, tunnel.name);
    }
  }
  if (!commit.network_changed) return;
  if (!same_addresses(before->ted().network(), state.ted().network())) {
    for (auto& [id, peer] : state.peers) find_node(state, peer);
    mark_all(state);
  }
  mark_draining(state);
}

void Pce::session_up(SessionId id, PeerInfo info, Time now) {
  State& state = *state_;
  state.now = now;
  Peer& peer = state.peers[id] = {.id = id, .info = std::move(info), .since = now};
  peer.understands_bero = std::ranges::count(peer.info.open.enterprises, state.options.format.enterprise) > 0;
  peer.synced = !peer.info.open.stateful;
  find_node(state, peer);
  state.changed_peers.insert(id);
  state.note("pcep-session", peer.info.name, fmt::format("Session with {} is up", peer.info.name));
}

void Pce::receive(SessionId id, const pcep::Message& message, Time now) {
  State& state = *state_;
  state.now = now;
  Peer* peer = state.find_peer(id);
  if (peer == nullptr) return;
  const std::size_t closings = state.actions.close.size();
  const std::vector<pcep::Entry> one_empty(message.entries.empty() ? 1 : 0);
  for (const pcep::Entry& entry : message.entries.empty() ? one_empty : message.entries) {
    switch (message.type) {
      case pcep::MessageType::report: take_report(state, *peer, entry); break;
      case pcep::MessageType::request: take_request(state, *peer, entry); break;
      case pcep::MessageType::error: take_error(state, *peer, entry); break;
      case pcep::MessageType::notification:
        if (entry.rp && std::ranges::count(entry.notifications, pcep::kRequestCancelled) > 0) {
          cancel_request(state, *peer, entry.rp->id);
        }
        break;
      default:
        return state.complain(*peer,
                              {pcep::kCapabilityNotSupported,
                               fmt::format("a PCE takes no {}", pcep::message_name(message.type))},
                              entry);
    }
    if (state.actions.close.size() > closings) return session_down(id, state.actions.close.back().why, now);
  }
}

void Pce::session_down(SessionId id, const std::string& why, Time now) {
  State& state = *state_;
  state.now = now;
  const auto found = state.peers.find(id);
  if (found == state.peers.end()) return;
  for (const auto& [srp, key] : found->second.unanswered) {
    if (Tunnel* tunnel = state.find(key)) tunnel->sent.reset();
  }
  for (const auto& [plsp_id, lsp] : found->second.lsps) {
    lsp->session = kNoSession;
    Tunnel* tunnel = state.find(lsp->key);
    if (tunnel == nullptr) continue;
    tunnel->keep_until = tunnel->kind == Kind::foreign ? now : now + state.options.state_timeout;
    state.mark(*tunnel);
  }
  const std::string node = found->second.node;
  if (const auto keys = state.keys_at.find(node); keys != state.keys_at.end()) {
    for (const std::string& key : keys->second) {
      std::optional<Sent>& sent = state.find(key)->sent;
      if (sent && sent->refused) sent.reset();
      if (sent) sent->attempts = sent->srp = 0;
    }
  }
  state.set_node(found->second, {});
  Peer peer = std::move(found->second);
  state.peers.erase(found);
  state.changed_peers.erase(id);
  peer.node = node;
  peer.since = now;
  peer.error = why;
  show_session(state, peer, SessionStatus::State::closed);
  if (state.status.sessions.size() > state.peers.size() + kMaxClosedSessions)
    forget_oldest_closed_session(state.status);
  state.note("pcep-session", peer.info.name,
             fmt::format("Session with {} has ended: {}", peer.info.name, why));
}

void Pce::set_paused(bool paused) {
  if (std::exchange(state_->status.paused, paused) == paused) return;
  for (const auto& [id, peer] : state_->peers) {
    state_->mark_head_end(peer.node);
    for (const auto& [plsp_id, lsp] : peer.lsps) state_->mark(lsp->key);
  }
}

bool Pce::post_report(const std::string& name, const PostedReport& report) {
  State& state = *state_;
  const LspEntry* entry = state.snapshot->lsps.find(name);
  Tunnel* tunnel = state.find(name);
  if (entry == nullptr || tunnel == nullptr || tunnel->is_live() || entry->plan->path.empty()) return false;
  const Bytes bero = intent_of(state, *entry->plan, true).bero;
  if (bero.empty() || (!report.bero.empty() && report.bero != bero)) return false;
  if (!tunnel->posted || tunnel->posted->bero != bero) {
    tunnel->posted = std::make_unique<Instance>(
        Instance{.state = pcep::OperationalState::up, .bero = bero, .serial = ++state.last_serial});
  }
  tunnel->posted->rro = pcep::encode_route(report.rro);
  tunnel->posted->set_backup_routes({&report.brro, 1});
  state.mark(*tunnel);
  return true;
}

void Pce::retry(const std::string& name) {
  State& state = *state_;
  Tunnel* tunnel = state.find(name);
  const LspEntry* entry = tunnel != nullptr ? state.entry_of(*tunnel) : nullptr;
  if (entry == nullptr) return;
  std::vector<Tunnel*> involved{tunnel};
  for (const Backup& backup : entry->plan->backups) {
    if (backup.bypass)
      involved.push_back(&bypass_tunnel(state, state.ted(), state.snapshot->plan->bypass(*backup.bypass)));
  }
  for (Tunnel* each : involved) {
    if (each->sent) each->sent->attempts = 0;
    each->error.clear();
    state.mark(*each);
  }
  tunnel->tracker.forgive();
  if (!entry->request->hints.empty())
    state.changes_for(*tunnel).hints.emplace_back(name, std::vector<BackupHint>());
}

Time Pce::step(Time now, std::size_t budget) {
  State& state = *state_;
  state.now = now;
  while (!state.timers.empty() && state.timers.begin()->first <= now) {
    Tunnel& tunnel = *state.find(state.timers.begin()->second);
    state.set_timer(tunnel, kNever);
    state.mark(tunnel);
  }
  for (; budget > 0 && !state.marked.empty(); --budget) {
    Tunnel* tunnel = state.find(state.marked.front());
    state.marked.pop_front();
    if (tunnel != nullptr && tunnel->marked) bring_up_to_date(state, *tunnel);
  }
  for (const SessionId id : std::exchange(state.changed_peers, {})) {
    const Peer& peer = state.peers.at(id);
    show_session(state, peer, peer.synced ? SessionStatus::State::up : SessionStatus::State::syncing);
  }
  if (!state.marked.empty()) return now;
  return state.timers.empty() ? kNever : state.timers.begin()->first;
}

void Pce::step_lsp(const std::string& name, Time now) {
  state_->now = now;
  if (Tunnel* tunnel = state_->find(name)) bring_up_to_date(*state_, *tunnel);
}

Actions Pce::take_actions() {
  return std::exchange(state_->actions, {});
}

const PceStatus& Pce::status() const {
  return state_->status;
}

const Changes* Pce::ready_changes() const {
  const Changes& changes = state_->changes;
  const bool idle = state_->stored_batch + 1 == state_->next_batch;
  return idle && !(changes.only_history() && changes.history.empty()) ? &changes : nullptr;
}

Changes Pce::take_changes() {
  ++state_->next_batch;
  return std::exchange(state_->changes, {});
}

void Pce::changes_stored(const Changes& changes, const Refusals& refusals) {
  ++state_->stored_batch;
  for (const auto& [request, cause] : refusals) {
    Tunnel* tunnel = state_->find(request->name);
    if (tunnel == nullptr) continue;
    if (tunnel->question && !tunnel->question->request) tunnel->question->refusal = cause;
    tunnel->refusal = std::make_unique<Refusal>(Refusal{request, cause, state_->now + kOfferAgainAfter});
  }
  for (const LspRef& request : changes.puts) state_->mark(request->name);
  for (const std::string& name : changes.removals) state_->mark(name);
  for (const auto& [name, hints] : changes.hints) state_->mark(name);
}

}  // namespace byway::pce
