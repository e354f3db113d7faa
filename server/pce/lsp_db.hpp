#pragma once

// The LSP state database (RFC 8231 section 5.6): a record for each LSP that is planned, requested or
// reported.

#include <unordered_map>

#include "server/pce/delivery.hpp"

namespace byway::pce {

/// Null if the key is not there.
auto* find_in(auto& map, const auto& key) {
  const auto found = map.find(key);
  return found == map.end() ? nullptr : &found->second;
}

enum class LspKind : std::uint8_t {
  /// In the plan, or on its way in or out.
  primary,
  bypass,
  /// Initiated by Byway, and no longer in the plan.
  unwanted,
  /// Only listed.
  foreign,
};

/// A primary's key is its name, which holds no control character.
inline std::string key_of(LspKind kind, const std::string& head, const std::string& name) {
  return kind == LspKind::primary ? name : static_cast<char>(kind) + head + '\n' + name;
}

/// A PCReq whose reply waits for the stored plan.
struct PendingRequest {
  SessionId session = kNoSession;
  pcep::Entry entry;
  /// Until it is handed to the controller.
  std::optional<LspRequest> request;
  Time until{};
  Claim claim;
  /// Why the controller did not take the request.
  std::string refusal;
};

/// A PCC's own LSP that the controller did not take. It is offered again when it changes, or at `until`.
struct Refusal {
  LspRef request;
  std::string cause;
  Time until{};
};

struct LspRecord {
  LspKind kind = LspKind::primary;
  std::string key;
  std::string name;
  std::string head;
  std::optional<BypassId> bypass;

  /// The actual state, from PCRpt or else through REST.
  std::shared_ptr<ReportedLsp> reported;
  std::unique_ptr<Instance> posted;
  /// Without a session that reports it, it is held until then.
  Time keep_until{};
  /// The session of the last PCReq for it.
  SessionId requested_by = kNoSession;
  std::unique_ptr<PendingRequest> pending;

  /// Its way into the plan.
  struct {
    /// Why it cannot be planned.
    std::string problem;
    std::unique_ptr<Refusal> refusal;
    Claim claim;
  } admission;
  DeliveryRecord delivery;
  feedback::Tracker tracker;

  /// Reported on a session that is still there.
  bool is_live() const { return reported && reported->session != kNoSession; }
  void set_reported(std::shared_ptr<ReportedLsp> lsp) {
    if (reported) reported->key.clear();
    reported = std::move(lsp);
    if (reported) reported->key = key;
  }

 private:
  // Each of these belongs to one class, and is here to spare it a look-up.
  friend class WorkQueue;
  bool queued_ = false;
  Time wake_at_ = kNever;
  friend class PccTable;
  std::pair<SessionId, std::uint32_t> last_srp_;
  friend class StoreWriter;
  std::uint64_t last_batch_ = 0;
};

/// The records, by key and by head-end. None moves in memory.
class LspDb {
 public:
  std::size_t size() const { return records_.size(); }
  auto& all() { return records_; }
  LspRecord* find(const std::string& key) { return find_in(records_, key); }
  const std::map<std::string_view, LspRecord*>& at_head_end(const std::string& head) const {
    const auto found = by_head_end_.find(head);
    return found == by_head_end_.end() ? none_ : found->second;
  }

  LspRecord& find_or_add(LspKind kind, const std::string& head, const std::string& name) {
    const auto [found, is_new] = records_.try_emplace(key_of(kind, head, name));
    LspRecord& record = found->second;
    if (!is_new) return record;
    record.kind = kind;
    record.key = found->first;
    record.name = name;
    set_head_end(record, head);
    return record;
  }
  void set_head_end(LspRecord& record, const std::string& head) {
    if (const auto old = by_head_end_.find(record.head); old != by_head_end_.end()) {
      old->second.erase(record.key);
      if (old->second.empty()) by_head_end_.erase(old);
    }
    record.head = head;
    if (!head.empty()) by_head_end_[head].emplace(record.key, &record);
  }
  void erase(LspRecord& record) {
    set_head_end(record, {});
    records_.erase(records_.find(record.key));
  }
  /// For Instance::serial.
  std::uint64_t next_serial() { return ++last_serial_; }

 private:
  std::unordered_map<std::string, LspRecord> records_;
  std::unordered_map<std::string, std::map<std::string_view, LspRecord*>> by_head_end_;
  const std::map<std::string_view, LspRecord*> none_;
  std::uint64_t last_serial_ = 0;
};

}  // namespace byway::pce
