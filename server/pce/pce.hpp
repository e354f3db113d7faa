#pragma once

// The stateful PCE (RFC 8231, RFC 8281) above its sessions. Messages, plans and time go in; messages, changes
// for the controller and a status of what is observed come out. It has no thread, socket or clock.

#include <memory>

#include "server/pce/changes.hpp"
#include "server/pce/reported.hpp"
#include "server/pce/status.hpp"
#include "solver/options.hpp"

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
  /// The names of the tunnels whose status has changed.
  std::vector<std::string> changed;
};

/// Feedback from a head-end without PCEP.
struct PostedReport {
  rsvp::Hops rro;
  rsvp::Brro brro;
  /// What the LSP was signalled with. Empty: the current BERO.
  Bytes bero;
};

/// Whether both have the same nodes and links under the same addresses, so that routes read alike in both.
bool same_addresses(const Network& first, const Network& second);

struct State;

class Pce {
 public:
  /// Routers' LSPs in the snapshot are stale from `now`.
  Pce(const Options& options, const PlanOptions& planning, Saved saved, SnapshotRef snapshot, Time now);
  ~Pce();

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

  /// Brings at most `budget` tunnels up to date, and returns when it is to be called again.
  Time step(Time now, std::size_t budget = SIZE_MAX);
  /// Brings one LSP up to date, out of turn.
  void step_lsp(const std::string& name, Time now);

  Actions take_actions();
  const PceStatus& status() const;

  /// What waits for the controller; null if nothing does, or the last changes are not stored yet.
  const Changes* ready_changes() const;
  Changes take_changes();
  /// After `committed`, if they caused a commit. `refusals` is what applying them gave.
  void changes_stored(const Changes& changes, const Refusals& refusals = {});

 private:
  std::unique_ptr<State> state_;
};

}  // namespace byway::pce
