#pragma once

#include "server/pce/changes.hpp"
#include "server/pce/pcc_table.hpp"
#include "signaling/pcep/codec.hpp"

namespace byway::pce {

struct Actions {
  struct Outgoing {
    SessionId session = kNoSession;
    Bytes message;
  };
  struct Closing {
    SessionId session = kNoSession;
    std::string why;
  };
  std::vector<Outgoing> send;
  /// After `send`. The PCE has already let go of these.
  std::vector<Closing> close;
  /// The names of the LSPs whose status has changed.
  std::vector<std::string> changed;
};

/// The messages for PCCs, and the status, whose totals are always those of its LSPs.
class Outputs {
 public:
  void send(const PccSession& pcc, const pcep::Message& message) {
    actions_.send.push_back({pcc.id, pcep::encode(message)});
  }
  void close(const PccSession& pcc, const std::string& why) { actions_.close.push_back({pcc.id, why}); }
  Actions take_actions() { return std::exchange(actions_, {}); }

  const PceStatus& status() const { return status_; }
  void set_paused(bool paused) { status_.paused = paused; }
  void count(Statistic statistic) { ++status_.statistics[statistic]; }
  void show(const LspRecord& record, TunnelStatus lsp) {
    if (const TunnelStatus* before = status_.tunnels.find(record.key)) tally(*before, -1);
    tally(lsp, 1);
    actions_.changed.push_back(lsp.name);
    status_.tunnels.set(record.key, std::move(lsp));
  }
  void withdraw(const LspRecord& record) {
    const TunnelStatus* lsp = status_.tunnels.find(record.key);
    if (lsp == nullptr) return;
    tally(*lsp, -1);
    actions_.changed.push_back(lsp->name);
    status_.tunnels.erase(record.key);
  }
  void show(const PccSession& pcc, SessionStatus::State state, std::size_t open_sessions) {
    constexpr std::size_t kMaxClosedShown = 1000;
    status_.sessions.set(
        pcc.info.address.to_string() + ' ' + pcc.info.name,
        {pcc.info, pcc.node, state, pcc.since, pcc.understands_bero, pcc.lsps.size(), pcc.error});
    status_.open_sessions = open_sessions;
    if (state != SessionStatus::State::closed || status_.sessions.size() <= open_sessions + kMaxClosedShown)
      return;
    std::pair<Time, std::string> oldest{kNever, ""};
    status_.sessions.for_each([&](const std::string& key, const SessionStatus& session) {
      if (session.state == state && session.since < oldest.first) oldest = {session.since, key};
    });
    status_.sessions.erase(oldest.second);
  }
  /// Whether a reported LSP is on a backup there.
  bool is_repairing(const std::string& plr) { return repairs_at_[plr] > 0; }

 private:
  void tally(const TunnelStatus& lsp, std::int64_t change) {
    for (const std::string& plr : lsp.repaired_at) repairs_at_[plr] += change;
    status_.tunnel_states[lsp.state] += change;
    status_.deliveries[lsp.delivery] += change;
    for (const BackupStatus& backup : lsp.backups) {
      if (!backup.absent) status_.backup_states[backup.state] += change;
    }
  }

  Actions actions_;
  PceStatus status_;
  std::unordered_map<std::string, std::int64_t> repairs_at_;
};

/// What the controller is to store, in batches of which one at most is under way.
class StoreWriter {
 public:
  explicit StoreWriter(std::set<TunnelName> initiated) : initiated_(std::move(initiated)) {}

  /// To add a change that concerns this LSP.
  Changes& changes_for(LspRecord& record) {
    record.last_batch_ = next_batch_;
    return changes_;
  }
  bool has_unstored(const LspRecord& record) const { return record.last_batch_ > stored_batch_; }
  void note(std::string kind, std::string subject, std::string summary) {
    changes_.note({.kind = std::move(kind), .subject = std::move(subject), .summary = std::move(summary)});
  }
  /// The PCE-initiated LSPs (RFC 8281) that are Byway's.
  const std::set<TunnelName>& initiated() const { return initiated_; }
  bool is_initiated(const LspRecord& record) const { return initiated_.contains({record.head, record.name}); }
  void set_initiated(const TunnelName& name, bool value) {
    if (value ? initiated_.insert(name).second : initiated_.erase(name) > 0) changes_.initiated[name] = value;
  }

  const Changes* ready_batch() const {
    const bool empty = changes_.only_history() && changes_.history.empty();
    return !empty && stored_batch_ + 1 == next_batch_ ? &changes_ : nullptr;
  }
  Changes take_batch() {
    ++next_batch_;
    return std::exchange(changes_, {});
  }
  void batch_stored() { ++stored_batch_; }

 private:
  std::set<TunnelName> initiated_;
  Changes changes_;
  std::uint64_t next_batch_ = 1;
  std::uint64_t stored_batch_ = 0;
};

}  // namespace byway::pce
