#include "server/pce/state.hpp"

#include <algorithm>

#include "signaling/pcep/codec.hpp"
#include "signaling/pcep/footprint.hpp"

namespace byway::pce {
namespace {

constexpr std::uint32_t kMaxSrpId = 0xfffffffe;
/// What an LSP of usual length takes in the tunnels, the plan and the status.
constexpr std::size_t kPlannedLspBytes = 4096;

}  // namespace

bool Peer::can_initiate() const {
  const auto& types = info.open.setup_types;
  return info.open.stateful && info.open.stateful->initiate &&
         (types.empty() || std::ranges::count(types, pcep::kRsvpTe) > 0);
}

std::string key_of(Tunnel::Kind kind, const std::string& head, const std::string& name) {
  // No name holds a control character.
  return kind == Tunnel::Kind::lsp ? name : static_cast<char>(kind) + head + '\n' + name;
}

Tunnel* State::find(const std::string& key) {
  const auto found = tunnels.find(key);
  return found == tunnels.end() ? nullptr : &found->second;
}

Tunnel& State::tunnel(Tunnel::Kind kind, const std::string& head, const std::string& name) {
  const auto [found, is_new] = tunnels.try_emplace(key_of(kind, head, name));
  Tunnel& made = found->second;
  if (is_new) {
    made.kind = kind;
    made.key = found->first;
    made.name = name;
    move(made, head);
  }
  mark(made);
  return made;
}

void State::move(Tunnel& tunnel, const std::string& head) {
  if (const auto old = keys_at.find(tunnel.head); old != keys_at.end()) {
    old->second.erase(tunnel.key);
    if (old->second.empty()) keys_at.erase(old);
  }
  tunnel.head = head;
  if (!head.empty()) keys_at[head].insert(tunnel.key);
}

void State::erase(Tunnel& tunnel) {
  move(tunnel, {});
  forget_order(tunnel);
  set_timer(tunnel, kNever);
  tunnels.erase(tunnels.find(tunnel.key));
}

const LspEntry* State::entry_of(const Tunnel& tunnel) const {
  return tunnel.kind == Tunnel::Kind::lsp ? snapshot->lsps.find(tunnel.name) : nullptr;
}

const Bypass* State::bypass_of(const Tunnel& tunnel) const {
  return tunnel.bypass ? find_bypass(*snapshot->plan, *tunnel.bypass) : nullptr;
}

void State::set_initiated(const TunnelName& name, bool value) {
  const bool changed = value ? initiated.insert(name).second : initiated.erase(name) > 0;
  if (changed) changes.initiated[name] = value;
}

bool State::afford(Tunnel& tunnel, const Peer& peer, const LspRequest& request) {
  return tunnel.claim.resize(*quota, peer.info.address, kPlannedLspBytes + pcep::footprint(request));
}

std::uint32_t State::new_order(Tunnel& tunnel, Peer& peer) {
  forget_order(tunnel);
  peer.last_srp = peer.last_srp % kMaxSrpId + 1;
  peer.orders[peer.last_srp] = peer.unanswered[peer.last_srp] = tunnel.key;
  tunnel.order_session = peer.id;
  return tunnel.order_srp = peer.last_srp;
}

void State::forget_order(Tunnel& tunnel) {
  if (Peer* peer = find_peer(std::exchange(tunnel.order_session, kNoSession))) {
    peer->orders.erase(tunnel.order_srp);
    peer->unanswered.erase(tunnel.order_srp);
  }
}

void State::drop_question(Tunnel& tunnel) {
  const auto question = std::move(tunnel.question);
  if (Peer* peer = find_peer(question->session)) peer->questions.erase({question->entry.rp->id, tunnel.key});
}

Peer* State::find_peer(SessionId id) {
  const auto found = peers.find(id);
  return found == peers.end() ? nullptr : &found->second;
}

Peer* State::peer_at(const std::string& node) {
  const auto found = session_at.find(node);
  return found == session_at.end() ? nullptr : find_peer(found->second);
}

Peer* State::peer_of(const Tunnel& tunnel) {
  return tunnel.is_live() ? find_peer(tunnel.reported->session) : peer_at(tunnel.head);
}

void State::set_node(Peer& peer, const std::string& node) {
  if (node == peer.node) return;
  const std::string old = std::exchange(peer.node, node);
  if (peer_at(old) == &peer) {
    session_at.erase(old);
    for (const auto& [id, other] : peers) {
      if (other.node == old) session_at[old] = id;
    }
    mark_head_end(old);
  }
  if (!node.empty()) session_at[node] = peer.id;
  mark_head_end(node);
  changed_peers.insert(peer.id);
}

void State::mark(Tunnel& tunnel) {
  if (!std::exchange(tunnel.marked, true)) marked.push_back(tunnel.key);
}

void State::mark(const std::string& key) {
  if (Tunnel* found = find(key)) mark(*found);
}

void State::mark_head_end(const std::string& node) {
  const auto found = keys_at.find(node);
  if (found == keys_at.end()) return;
  for (const std::string& key : found->second) mark(key);
}

void State::set_timer(Tunnel& tunnel, Time time) {
  if (tunnel.wake_at != kNever) timers.erase({tunnel.wake_at, tunnel.key});
  tunnel.wake_at = time;
  if (time != kNever) timers.emplace(time, tunnel.key);
}

bool State::reached(Tunnel& tunnel, Time time) {
  if (time > now && time < tunnel.wake_at) set_timer(tunnel, time);
  return time <= now;
}

Changes& State::changes_for(Tunnel& tunnel) {
  tunnel.batch = next_batch;
  return changes;
}

void State::note(std::string kind, std::string subject, std::string summary) {
  changes.note({.kind = std::move(kind), .subject = std::move(subject), .summary = std::move(summary)});
}

void State::send(const Peer& peer, const pcep::Message& message) {
  actions.send.push_back({peer.id, pcep::encode(message)});
}

void State::complain(Peer& peer, const pcep::Fault& fault, const pcep::Entry& cause) {
  send(peer, pcep::error_message(fault.code, cause));
  ++status.statistics[Statistic::bad_input];
  std::string text = "sent " + pcep::meaning_of(fault.code) + ": " + fault.text;
  if (text != peer.error) note("pcep-error", peer.info.name, "Byway " + text);
  peer.error = std::move(text);
  changed_peers.insert(peer.id);
}

const Bypass* find_bypass(const Plan& plan, BypassId id) {
  const auto found = std::ranges::lower_bound(plan.bypasses, id, {}, &Bypass::id);
  return found != plan.bypasses.end() && found->id == id ? &*found : nullptr;
}

const std::string& tail_name(const Ted& ted, ArcId arc) {
  return ted.node(ted.arc(arc).tail).name;
}

}  // namespace byway::pce
