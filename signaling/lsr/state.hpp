#pragma once

// What a router holds for one LSP. Each Path that reaches it is an Upstream. Those that leave on one link are
// merged into a Branch, which sends one Path and gets one Resv. The Branch of a protected LSP has a Plr.

#include <list>
#include <set>

#include "signaling/lsr/agenda.hpp"
#include "signaling/lsr/lsr.hpp"
#include "signaling/quota.hpp"
#include "signaling/rsvp/lsp_messages.hpp"
#include "solver/hop_rules.hpp"

namespace byway::lsr {

using namespace rsvp;

/// An LSP shares these with its backups (RFC 4090 section 6.1).
struct LspKey {
  Session session;
  std::uint16_t lsp_id = 0;
  auto operator<=>(const LspKey&) const = default;
};

enum class Origin : std::uint8_t {
  neighbour,
  /// A PLR's Path through its bypass (RFC 4090 section 6.4.3).
  tunnelled,
  /// Stands for that Path while an FRR_SWITCH lists the LSP.
  switched,
  head_end,
  /// This router's own detour.
  detour,
};

/// In the RSVP_HOP of a tunnelled Path, so that its answers can be told from the protected LSP's.
inline constexpr std::uint32_t kTunnelledHandle = 0xffffffff;

/// A label and, unless it is global, the interface on which it holds.
using LabelKey = std::pair<std::optional<InterfaceId>, Label>;

inline NextHop next_hop_with(InterfaceId interface, Label label) {
  return {interface, label == kImplicitNull ? std::vector<Label>{} : std::vector{label}};
}

struct Branch;

/// Path state.
struct Upstream {
  Origin origin = Origin::neighbour;
  /// Its ERO is the one that goes on.
  PathMessage path;
  std::optional<InterfaceId> in;
  /// None at the egress.
  std::optional<InterfaceId> out;
  Branch* branch = nullptr;
  /// The branch that a detour of our own protects.
  Branch* protects = nullptr;

  Bytes received;
  std::optional<Hops> received_ero;
  Time heard{};
  Time expires = kNever;
  /// Its link has failed since it was last heard.
  bool cut_off = false;
  /// A protected LSP that has ended upstream, and is kept for the backups that merge into it here.
  bool dormant = false;
  /// To be removed before the next merging.
  bool gone = false;
  /// The bandwidth that it last got.
  std::optional<Bandwidth> admitted;

  std::optional<LabelKey> label;
  Bytes sent_resv;
  /// No changed Resv goes out before this.
  Time resv_held_until{};
  /// At the end of a bypass.
  std::vector<RepairList> switch_acks;
  /// Empty for a Path of our own.
  Claim claim;

  bool is_local() const { return origin == Origin::head_end || origin == Origin::detour; }
  bool is_remote() const { return origin == Origin::tunnelled || origin == Origin::switched; }
  bool is_protected() const { return !is_remote() && path.wants_protection(); }
  LspName name() const { return {path.sender.address, path.session.tunnel_id, path.sender.lsp_id}; }
};

/// A Path that we send, and the Resv that answers it.
struct Downstream {
  Sender sender;
  Bytes sent_path;
  /// While there is no answer, the Path is repeated sooner than a refresh.
  Time repeat_at = kNever;
  Backoff repeats;
  std::optional<Reservation> resv;
  RsvpHop next_hop;
  std::uint32_t style = kSharedExplicitStyle;
  Time expires = kNever;
  /// For its Resv.
  Claim claim;
};

/// The backup that a PLR has chosen.
struct Attempt {
  /// As far as the merge point.
  Hops route;
  Level level;
  Bandwidth bandwidth = 0;
  bool follows_bero = false;
  /// Empty for a detour.
  std::string bypass;
  /// While it is not up, when to give up on it.
  Time deadline = kNever;
  /// While it is up but less than `level`, when to look for another.
  Time doubt_until = kNever;
};

/// A backup that can take traffic.
struct Standby {
  NextHop next_hop;
  Level level;
  bool has_bandwidth = false;
  /// Its RRO, of which so many subobjects lead to the merge point.
  Hops recorded;
  std::size_t up_to_merge_point = 0;
};

/// A link that an earlier attempt ran into.
struct Obstacle {
  std::string link;
  /// It stands only in the way of a backup with bandwidth, or of one that is to keep this level.
  bool lacks_bandwidth = false;
  std::optional<Level> spoils;
};

/// How the BRRO of one downstream PLR has behaved.
struct BrroHistory {
  std::vector<IpAddress> route;
  std::optional<Time> changed;
  Time ignored_until{};
};

/// What a backup is chosen for. When it changes the PLR starts again.
struct Wish {
  std::optional<Hops> bero_route;
  std::optional<FastReroute> fast_reroute;
  std::optional<SessionAttribute> attribute;
  std::optional<Hops> ero;
  bool operator==(const Wish&) const = default;
};

/// A router's part as point of local repair for one LSP.
struct Plr {
  Wish wish;
  Time since{};
  /// Router::knowledge when it last looked.
  std::uint64_t knowledge = 0;

  std::optional<Attempt> attempt;
  std::optional<Standby> standby;
  /// Why the attempt has failed; not yet acted on.
  std::optional<ErrorSpec> failure;
  bool bero_failed = false;
  bool bero_against_ted = false;
  bool without_bandwidth = false;
  std::vector<Obstacle> obstacles;
  /// Set once a whole round of attempts has come to nothing.
  std::optional<Time> retry_at;
  Backoff retries;

  bool repairing = false;
  /// During a repair: while the backup is down, when to give the LSP up.
  Time give_up_at = kNever;
  /// The last PathErr from downstream: the cause to give if the LSP is lost.
  std::optional<ErrorSpec> last_error;

  // Merging by BRRO.
  std::map<IpAddress, BrroHistory> brro_history;
  /// The usable BRROs differ from those that the route was computed with.
  bool brros_changed = false;
  Time reoptimise_at{};

  // Facility backup.
  std::optional<Downstream> tunnelled;
  /// What a tunnelled Path is made of: the merge point's address, then the rest of the LSP.
  Hops tunnelled_ero;
  std::optional<RepairList> mp_notify;
  /// The bypass whose FRR_SWITCH lists this LSP, and by when that must be acknowledged.
  std::optional<LspKey> switched_on;
  Time switch_deadline = kNever;
  bool switch_failed = false;
};

struct Branch : Downstream {
  /// None at the egress.
  std::optional<InterfaceId> out;
  /// Whose Path goes on.
  Upstream* leader = nullptr;
  /// In the order of their arrival.
  std::vector<Upstream*> members;
  TrafficSpec traffic;

  Bandwidth reserved = 0;
  std::uint8_t hold_priority = kLowestPriority;
  /// Branches on one link with the same key share their bandwidth.
  LspKey sharing_key;
  bool preempted = false;

  /// `resv` no longer holds, and is kept only for a local repair.
  bool broken = false;
  /// Its link has failed, and no Path goes out before this.
  Time paused_until{};
  /// A receiver that waits for a ResvConf; it goes upstream once.
  std::optional<IpAddress> confirm;
  std::optional<Plr> plr;

  bool is_protected() const { return leader != nullptr && leader->is_protected(); }
  bool has_standby() const { return plr && plr->standby; }
};

struct HeadEndTunnel;

struct Lsp {
  LspKey key;
  std::list<Upstream> upstreams;
  std::list<Branch> branches;
  /// At its head-end.
  HeadEndTunnel* tunnel = nullptr;
  /// Upstreams have come, gone or changed since they were merged.
  bool unsettled = false;
  Time refresh_at{};
  Alarm alarm = kNoAlarm;
};

/// One LSP of a tunnel, at its head-end.
struct Instance {
  LspKey key;
  std::shared_ptr<const TunnelConfig> config;
  bool bero_was_cut = false;
  std::optional<Time> up_since;
  bool failed = false;
  bool told_of_repair = false;
};

struct HeadEndTunnel {
  TunnelStatus status;
  /// The status that was last announced.
  TunnelStatus announced;
  std::optional<Instance> active;
  std::optional<Instance> pending;
  std::uint16_t last_lsp_id = 0;
  /// When to signal again after a failure or a repair; unset if none is due.
  std::optional<Time> retry_at;
  Backoff retries;
  std::uint64_t knowledge = 0;
  Alarm alarm = kNoAlarm;

  // As a bypass.
  /// The LSPs that it protects, with their bandwidths.
  std::map<LspKey, Bandwidth> users;
  /// The active LSP's Resv and interface.
  std::optional<Reservation> resv;
  InterfaceId out{};
};

}  // namespace byway::lsr
