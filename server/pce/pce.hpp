#pragma once

// The stateful PCE (RFC 8231, RFC 8281) above its sessions. Messages, plans and time go in; messages, changes
// for the controller and the observed status come out. It has no thread, socket or clock.

#include "server/pce/steps.hpp"

namespace byway::pce {

/// Feedback from a head-end without PCEP.
struct PostedReport {
  rsvp::Hops rro;
  rsvp::Brro brro;
  /// What the LSP was signalled with. Empty: the current BERO.
  Bytes bero;
};

/// Whether both have the same nodes and links under the same addresses, so that routes read alike in both.
bool same_addresses(const Network& first, const Network& second);

class Pce {
 public:
  /// Routers' LSPs in the snapshot are stale from `now`.
  Pce(const Options& options, const PlanOptions& planning, Saved saved, SnapshotRef snapshot, Time now);

  // Events. Each takes effect in the next `step`.
  void committed(const Commit& commit, Time now);
  /// Each `id` is new, and not kNoSession.
  void session_up(SessionId id, PeerInfo info, Time now);
  void receive(SessionId id, const pcep::Message& message, Time now);
  void session_down(SessionId id, const std::string& why, Time now);
  void set_paused(bool paused);
  /// False if the LSP has no BERO, or another.
  bool post_report(const std::string& name, const PostedReport& report);
  /// Forgets an LSP's hints, errors and back-offs.
  void retry(const std::string& name);

  /// Brings at most `budget` LSPs up to date, and returns when it is to be called again.
  Time step(Time now, std::size_t budget = SIZE_MAX);
  /// Brings one LSP up to date, out of turn.
  void step_lsp(const std::string& name, Time now);

  Actions take_actions() { return pce_.out.take_actions(); }
  const PceStatus& status() const { return pce_.out.status(); }

  /// What waits for the controller; null if nothing does, or the last changes are not stored yet.
  const Changes* ready_changes() const { return pce_.store.ready_batch(); }
  Changes take_changes() { return pce_.store.take_batch(); }
  /// After `committed`, if they caused a commit. `refusals` is what applying them gave.
  void changes_stored(const Changes& changes, const Refusals& refusals = {});

 private:
  Context pce_;
};

}  // namespace byway::pce
