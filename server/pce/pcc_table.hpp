#pragma once

#include "server/pce/status.hpp"
#include "server/pce/work_queue.hpp"

namespace byway::pce {

/// A PCEP session that is up.
struct PccSession {
  SessionId id = kNoSession;
  PeerInfo info;
  Time since{};
  /// Its name in the network, if known.
  std::string node;
  bool understands_bero = false;
  /// State synchronisation is over (RFC 8231 section 5.6).
  bool synced = false;
  std::string error;
  /// Why it must end, once it has reported more than there is room for.
  std::string over_limit;
  /// By PLSP-ID.
  std::unordered_map<std::uint32_t, std::shared_ptr<ReportedLsp>> lsps;
  /// By SRP-ID, the keys of the LSPs whose last PCUpd or PCInitiate went here, and of those still unanswered.
  std::map<std::uint32_t, std::string> srps;
  std::map<std::uint32_t, std::string> pending_srps;
  std::uint32_t last_srp_id = 0;
  /// The request ID and the LSP's key of each PendingRequest.
  std::set<std::pair<std::uint32_t, std::string>> pending_requests;
  /// When the next update may go.
  Time next_slot{};

  bool can_update() const { return info.open.stateful && info.open.stateful->update; }
  bool can_initiate() const {
    const auto& types = info.open.setup_types;
    return info.open.stateful && info.open.stateful->initiate &&
           (types.empty() || std::ranges::count(types, pcep::kRsvpTe) > 0);
  }
};

/// The sessions. One at most speaks for a node, and an LSP holds one SRP-ID at most.
class PccTable {
 public:
  explicit PccTable(WorkQueue& queue) : queue_(queue) {}

  std::size_t size() const { return sessions_.size(); }
  auto& all() { return sessions_; }
  PccSession* find(SessionId id) { return find_in(sessions_, id); }
  PccSession* at_node(const std::string& node) {
    const auto found = by_node_.find(node);
    return found == by_node_.end() ? nullptr : find(found->second);
  }
  /// The session that reports the LSP, else that of its head-end.
  PccSession* of(const LspRecord& record) {
    return record.is_live() ? find(record.reported->session) : at_node(record.head);
  }

  PccSession& add(PccSession pcc) {
    mark_changed(pcc);
    return sessions_.emplace(pcc.id, std::move(pcc)).first->second;
  }
  void erase(PccSession& pcc) {
    set_node(pcc, {});
    changed_.erase(pcc.id);
    sessions_.erase(sessions_.find(pcc.id));
  }
  /// Queues the LSPs of the nodes that another session now speaks for.
  void set_node(PccSession& pcc, const std::string& node) {
    if (node == pcc.node) return;
    const std::string old = std::exchange(pcc.node, node);
    if (at_node(old) == &pcc) {
      by_node_.erase(old);
      for (const auto& [id, other] : sessions_) {
        if (other.node == old) by_node_[old] = id;
      }
      queue_.add_head_end(old);
    }
    if (!node.empty()) by_node_[node] = pcc.id;
    queue_.add_head_end(node);
    mark_changed(pcc);
  }
  void mark_changed(const PccSession& pcc) { changed_.insert(pcc.id); }
  std::set<SessionId> take_changed() { return std::exchange(changed_, {}); }

  /// It takes the place of the LSP's last. 0 and 0xffffffff are reserved (RFC 8231 section 7.2).
  std::uint32_t assign_srp_id(LspRecord& record, PccSession& pcc) {
    release_srp_id(record);
    const std::uint32_t id = pcc.last_srp_id = pcc.last_srp_id % (UINT32_MAX - 1) + 1;
    pcc.srps[id] = pcc.pending_srps[id] = record.key;
    record.last_srp_ = {pcc.id, id};
    return id;
  }
  void release_srp_id(LspRecord& record) {
    const auto [session, id] = std::exchange(record.last_srp_, {});
    if (PccSession* pcc = find(session)) {
      pcc->srps.erase(id);
      pcc->pending_srps.erase(id);
    }
  }

 private:
  WorkQueue& queue_;
  std::map<SessionId, PccSession> sessions_;
  std::unordered_map<std::string, SessionId> by_node_;
  std::set<SessionId> changed_;
};

}  // namespace byway::pce
