#pragma once

// What the delivery of one LSP remembers, and what its PCC's answers do to that. delivery.cpp has the states.

#include <set>

#include "server/pce/options.hpp"
#include "server/pce/reported.hpp"

namespace byway::pce {

/// A PCRep, PCUpd or PCInitiate.
struct SentMessage {
  enum class Answer : std::uint8_t { pending, acknowledged, rejected };
  std::size_t fingerprint = 0;
  Bytes bero;
  /// 0 if no PCRpt can acknowledge it.
  std::uint32_t srp_id = 0;
  Time at{};
  /// Of the same content, in a row.
  unsigned attempts = 0;
  Answer answer = Answer::pending;
  Time in_sync_since = kNever;
};

struct DeliveryRecord {
  std::optional<SentMessage> last;
  unsigned updates = 0;
  /// Its turn on the session, if it has taken one.
  Time slot = kNever;
  /// Since when it waits for bypasses to come up, or lingers.
  Time waiting_since = kNever;
  /// Of a bypass: the LSPs whose BEROs wait for it.
  std::set<std::string> waiters;
  std::string error;

  bool is_rejected() const { return last && last->answer == SentMessage::Answer::rejected; }
  /// Whether a PCRpt with this SRP-ID answers the last message.
  bool acknowledge(std::uint32_t srp_id) {
    if (!last || srp_id == 0 || srp_id != last->srp_id) return false;
    if (!is_rejected()) last->answer = SentMessage::Answer::acknowledged;
    return true;
  }
  void reject(const std::string& cause) {
    if (last) last->answer = SentMessage::Answer::rejected;
    error = cause;
  }
  void end_session() {
    if (is_rejected()) last.reset();
    if (last) last->attempts = last->srp_id = 0;
  }
  void retry() {
    if (last) last->attempts = 0;
    error.clear();
  }
};

}  // namespace byway::pce
