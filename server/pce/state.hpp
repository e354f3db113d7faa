#pragma once

// All that the PCE knows, shared by its steps. An event only records what it says and marks tunnels; each
// marked tunnel is then brought up to date as a whole, so the order of events does not matter.

#include <deque>
#include <unordered_map>
#include <utility>

#include "server/pce/pce.hpp"

namespace byway::pce {

struct Peer {
  SessionId id = kNoSession;
  PeerInfo info;
  Time since{};
  /// Its name in the network, if known.
  std::string node;
  bool understands_bero = false;
  bool synced = false;
  std::string error;
  /// By PLSP-ID.
  std::unordered_map<std::uint32_t, std::shared_ptr<ReportedLsp>> lsps;
  /// By SRP-ID, the tunnels whose last order went out on this session, and those that await its answer.
  std::map<std::uint32_t, std::string> orders;
  std::map<std::uint32_t, std::string> unanswered;
  /// The request IDs of its questions, each with its tunnel.
  std::set<std::pair<std::uint32_t, std::string>> questions;
  std::uint32_t last_srp = 0;
  /// When the next update may go.
  Time next_slot{};

  bool can_update() const { return info.open.stateful && info.open.stateful->update; }
  bool can_initiate() const;
};

/// The last reply, update or initiation for a tunnel.
struct Sent {
  std::size_t fingerprint = 0;
  Bytes bero;
  std::uint32_t srp = 0;
  Time at{};
  /// Of the same content, in a row.
  unsigned attempts = 0;
  bool answered = false;
  bool refused = false;
  /// When the router was first seen to have it.
  Time settled_at = kNever;
};

/// A path request that waits for the stored plan.
struct Question {
  SessionId session = kNoSession;
  pcep::Entry entry;
  /// Until it is handed to the controller.
  std::optional<LspRequest> request;
  Time until{};
  /// Why the controller did not take the request.
  std::string refusal;
  Claim claim;
};

/// A router's LSP that the controller did not take. It is offered again when it changes, or at `until`.
struct Refusal {
  LspRef request;
  std::string cause;
  Time until{};
};

struct Tunnel {
  enum class Kind : std::uint8_t {
    /// In the plan, or on its way in or out.
    lsp,
    bypass,
    /// Initiated by Byway, and no longer in the plan.
    unwanted,
    /// Only listed.
    foreign,
  };

  Kind kind = Kind::lsp;
  std::string key;
  std::string name;
  std::string head;
  std::optional<BypassId> bypass;

  std::shared_ptr<ReportedLsp> reported;
  /// Feedback that came through REST.
  std::unique_ptr<Instance> posted;
  /// Without a session that reports it, it is held until then.
  Time keep_until{};
  /// The session that last asked for its path.
  SessionId asked_by = kNoSession;
  std::unique_ptr<Question> question;
  /// The number of the last Changes that touch it.
  std::uint64_t batch = 0;
  std::unique_ptr<Refusal> refusal;
  /// For the request and the plan of a router's own LSP.
  Claim claim;

  std::optional<Sent> sent;
  /// Where its last update or initiation went, and under which SRP-ID.
  SessionId order_session = kNoSession;
  std::uint32_t order_srp = 0;
  unsigned updates = 0;
  /// Its turn on the session, if it has taken one.
  Time slot = kNever;
  /// Since when it waits for bypasses to come up, or lingers.
  Time waiting_since = kNever;
  /// Of a bypass: the LSPs whose BEROs wait for it.
  std::set<std::string> waiters;
  feedback::Tracker tracker;

  /// Why the router refused, and why it cannot be planned.
  std::string error;
  std::string problem;
  bool marked = false;
  Time wake_at = kNever;

  /// Reported on a session that is still there.
  bool is_live() const { return reported && reported->session != kNoSession; }
};

/// The key of a tunnel. An LSP's is its name.
std::string key_of(Tunnel::Kind kind, const std::string& head, const std::string& name);

struct State {
  Options options;
  PlanOptions planning;
  SnapshotRef snapshot;
  Time now{};

  std::unique_ptr<Quota> quota;
  std::unordered_map<std::string, Tunnel> tunnels;
  std::map<SessionId, Peer> peers;
  std::set<TunnelName> initiated;
  /// The keys of the tunnels of each head-end, and the session that speaks for it.
  std::unordered_map<std::string, std::set<std::string>> keys_at;
  std::unordered_map<std::string, SessionId> session_at;
  /// The pinned LSPs whose paths have broken, and how many reported LSPs are on a backup at each PLR.
  std::set<std::string> broken;
  std::unordered_map<std::string, std::int64_t> repairs_at;
  std::uint64_t last_serial = 0;

  std::deque<std::string> marked;
  std::set<std::pair<Time, std::string>> timers;
  std::set<SessionId> changed_peers;

  PceStatus status;
  Actions actions;
  Changes changes;
  /// The number that `changes` will have, and that of the last which are stored.
  std::uint64_t next_batch = 1;
  std::uint64_t stored_batch = 0;

  const Ted& ted() const { return snapshot->ted(); }
  Tunnel* find(const std::string& key);
  /// Finds or makes it, and marks it.
  Tunnel& tunnel(Tunnel::Kind kind, const std::string& head, const std::string& name);
  void move(Tunnel& tunnel, const std::string& head);
  void erase(Tunnel& tunnel);
  /// Null unless the tunnel is an LSP of the plan.
  const LspEntry* entry_of(const Tunnel& tunnel) const;
  /// Null unless the tunnel is a bypass of the plan.
  const Bypass* bypass_of(const Tunnel& tunnel) const;
  bool is_initiated(const Tunnel& tunnel) const { return initiated.contains({tunnel.head, tunnel.name}); }
  void set_initiated(const TunnelName& name, bool value);
  /// Makes the tunnel's claim fit this request of the peer's. False if there is no room.
  bool afford(Tunnel& tunnel, const Peer& peer, const LspRequest& request);
  /// The peer's next SRP-ID, which takes the place of the tunnel's last.
  std::uint32_t new_order(Tunnel& tunnel, Peer& peer);
  void forget_order(Tunnel& tunnel);
  void drop_question(Tunnel& tunnel);

  Peer* find_peer(SessionId id);
  Peer* peer_at(const std::string& node);
  /// The session that reports the tunnel, else that of its head-end.
  Peer* peer_of(const Tunnel& tunnel);
  void set_node(Peer& peer, const std::string& node);

  void mark(Tunnel& tunnel);
  void mark(const std::string& key);
  void mark_head_end(const std::string& node);
  void set_timer(Tunnel& tunnel, Time time);
  /// Whether `time` has come; if not, the tunnel will be marked then.
  bool reached(Tunnel& tunnel, Time time);

  /// The controller does not have the tunnel's last change yet.
  bool awaits_store(const Tunnel& tunnel) const { return tunnel.batch > stored_batch; }
  /// `changes`, to add one that concerns this tunnel.
  Changes& changes_for(Tunnel& tunnel);
  void note(std::string kind, std::string subject, std::string summary);
  void send(const Peer& peer, const pcep::Message& message);
  /// Answers with a PCErr, and shows the cause with the session.
  void complain(Peer& peer, const pcep::Fault& fault, const pcep::Entry& cause);
};

/// Null if the plan has none.
const Bypass* find_bypass(const Plan& plan, BypassId id);
/// The name of the node that an arc leaves.
const std::string& tail_name(const Ted& ted, ArcId arc);

}  // namespace byway::pce
