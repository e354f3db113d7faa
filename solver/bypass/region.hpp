#pragma once

// A small part of the network, copied into dense tables so that its tunnels can be moved cheaply and the
// moves undone. The tunnels that are not its members stay put and are only load. Nodes and arcs have
// identifiers of their own here. Bandwidths are doubles, which are exact for sums up to 9 Pbit/s.

#include <algorithm>
#include <map>

#include "solver/bypass/spare_table.hpp"

namespace byway::bypass {

/// The nodes of a region, and the tunnels that may move within them.
struct Neighbourhood {
  std::vector<NodeId> nodes;
  /// The first `focus` of them are those for whose sake it was chosen.
  std::vector<TunnelId> members;
  std::size_t focus = 0;
};

/// What a placement is judged by.
struct Goal {
  Costs costs;
  /// What leaving its established route costs a tunnel, as a share of its size times that route's arcs (or
  /// metric).
  double move_share = 0;
  /// A tunnel leaves its established route only for less overload.
  bool reluctant = false;
};

/// Less is better.
struct Score {
  double overload = 0;
  /// Reluctant tunnels off their established routes.
  double uprooted = 0;
  double cost = 0;
  double metric = 0;
  auto operator<=>(const Score&) const = default;
};

/// What tunnels put on a pool in one failure: by their sizes (rule 12), and as the real load above its
/// bandwidth, which is negative while there is room (rule 13).
struct Burden {
  double spare = 0;
  double excess = 0;

  void raise_to(Burden other) { *this = {std::max(spare, other.spare), std::max(excess, other.excess)}; }
  bool operator==(const Burden&) const = default;
};

/// One thread's workspace for building regions.
struct RegionWorkspace {
  explicit RegionWorkspace(const SpareTable& table);
  Tally tally;
  RouteSearch search;
  std::vector<Use> fixed_uses;
  IdVector<FailureId, double> beyond_size;
  IdVector<NodeId, std::uint32_t> node_position;
  IdVector<ArcId, ArcId> local_arc;
  IdVector<FailureId, std::uint32_t> failure_position;
  IdVector<TunnelId, bool> is_member;
};

class Region {
 public:
  /// Where the rows for one failure of one member start.
  struct Rows {
    std::uint32_t load;
    std::uint32_t shares;
    /// By how much the traffic that reaches the member differs from its demand.
    double beyond_demand;
  };
  enum class Access : std::uint8_t { unknown, open, barred };

  struct Member {
    const BypassDraft* tunnel;
    NodeId from;
    NodeId to;
    RouteLimits limits;
    double demand;
    double allowance;
    double size;
    std::vector<Rows> rows;
    /// Kept while the member is lifted.
    Route route;
    Route established;
    double move_cost = 0;
    /// Found out as searches ask, since most see few of the arcs.
    IdVector<ArcId, Access> access;
  };

  struct Pool {
    /// The most in any failure, so that `excess` is its overload.
    Burden most;
    /// What a bit/s of overload here adds to the energy.
    double weight = 0;
    /// `most` without the members.
    Burden fixed;
    std::vector<Member*> users;
    bool stale = false;
  };

  Region(const SpareTable& table, const Neighbourhood& neighbourhood, const Goal& goal,
         RegionWorkspace& workspace);
  Region(const Region&) = delete;
  Region& operator=(const Region&) = delete;

  std::size_t node_count() const { return first_leaving_.size() - 1; }
  std::span<const Neighbour> leaving(NodeId node) const {
    return {arcs_.data() + first_leaving_[index_of(node)], arcs_.data() + first_leaving_[index_of(node) + 1]};
  }
  std::span<const ArcId> entering(NodeId node) const { return entering_[node]; }
  NodeId tail(ArcId id) const { return tails_[id]; }
  const Neighbour& arc(ArcId id) const { return arcs_[id]; }
  double metric_of(const Route& route) const;
  Cost delay_of(std::span<const ArcId> route) const;
  Route in_network(const Route& route) const;
  /// Whether a member is off the route that it has in the spare table.
  bool has_moved(const Member& member) const;

  /// In the order of the neighbourhood's.
  std::span<Member> members() { return members_; }
  /// Indexed like the arcs; only a pool's first arc has one in use.
  std::span<Pool> pools() { return pools_; }
  ArcId pool_id(ArcId arc) const { return pool_ids_[arc]; }
  const Pool& pool_of(ArcId arc) const { return pools_[pool_ids_[arc]]; }

  const Goal& goal() const { return goal_; }
  const Score& score() const { return score_; }
  /// Turns the score's cost into bit/s, the unit of energy.
  double energy_per_cost() const { return energy_per_cost_; }
  double mean_metric() const { return mean_metric_; }
  /// What the cost and the weighted overload have gained since the checkpoint.
  double energy_gain() const { return (score_.cost - saved_score_.cost) * energy_per_cost_ + penalty_gain_; }

  bool may_use(Member& member, ArcId arc) const {
    Access& access = member.access[arc];
    if (access == Access::unknown) [[unlikely]] {
      access = member.tunnel->may_use(ted_, network_arcs_[arc]) ? Access::open : Access::barred;
    }
    return access == Access::open;
  }

  /// The most that a failure which activates a lifted member would put on an arc if the member took it.
  Burden peak_with(const Member& member, ArcId arc) const {
    const std::uint32_t pool = index_of(pool_ids_[arc]);
    Burden peak;
    for (const Rows rows : member.rows) {
      const double added =
          member.allowance == 0 ? member.demand : growth(shares_[rows.shares + pool], member);
      const Burden load = loads_[rows.load + pool];
      const double survives = survives_[rows.load + index_of(arc)];
      peak.raise_to({(load.spare + added) * survives, (load.excess + added + rows.beyond_demand) * survives});
    }
    return peak;
  }

  /// The most that one of a member's failures puts on a pool now.
  Burden peak(const Member& member, ArcId pool) const {
    Burden peak;
    for (const Rows rows : member.rows) peak.raise_to(loads_[rows.load + index_of(pool)]);
    return peak;
  }

  /// Takes a member off its route. Spare bandwidths and the score are out of date until `settle`.
  void lift(Member& member);
  void settle();
  /// Puts a lifted member on a route.
  void lay(Member& member, const Route& route);

  /// Starts a move. Until the next, each member may be lifted once and then laid once.
  void checkpoint();
  void undo();

 private:
  /// The tunnels that share one allowance, on one pool under one failure.
  struct Share {
    double demand = 0;
    std::uint32_t tunnels = 0;
  };
  /// The rows of shares, by the pool of the protected arc and the failure.
  using ShareRows = std::map<std::pair<ArcId, FailureId>, std::uint32_t>;
  struct Lifted {
    Member* member;
    Route route;
    bool laid;
  };

  /// By how much a share's load grows when the member joins it.
  static double growth(const Share& share, const Member& member) {
    const double before = share.tunnels == 0 ? 0 : std::max(member.allowance, share.demand);
    return std::max(member.allowance, share.demand + member.demand) - before;
  }

  // In region_build.cpp.
  void copy_graph(std::span<const NodeId> nodes, RegionWorkspace& workspace);
  void add_member(const SpareTable& table, TunnelId id, ShareRows& share_rows, RegionWorkspace& workspace);
  void note_survival(const RegionWorkspace& workspace);
  void copy_fixed_loads(const SpareTable& table, ArcId pool, const ShareRows& share_rows,
                        RegionWorkspace& workspace);

  void add_loads(Member& member);
  void remove_loads(Member& member);
  void count_route(const Member& member, double sign);
  void set_most(ArcId pool, Burden most);

  const Ted& ted_;
  Goal goal_;
  IdVector<ArcId, Neighbour> arcs_;
  std::vector<std::uint32_t> first_leaving_{0};
  IdVector<NodeId, std::vector<ArcId>> entering_;
  IdVector<ArcId, NodeId> tails_;
  IdVector<ArcId, ArcId> network_arcs_;
  IdVector<ArcId, ArcId> pool_ids_;
  IdVector<ArcId, Pool> pools_;
  std::vector<Member> members_;
  /// The failures that activate members; each has a row of loads by pool and one of survival by arc.
  std::vector<FailureId> failures_;
  std::vector<Burden> loads_;
  std::vector<std::uint8_t> survives_;
  std::vector<Share> shares_;
  double mean_metric_ = 1;
  double energy_per_cost_ = 1;

  Score score_;
  std::vector<ArcId> stale_;

  Score saved_score_;
  double penalty_gain_ = 0;
  std::vector<std::pair<ArcId, Burden>> saved_spares_;
  /// Entries past the count are kept for their routes' memory.
  std::vector<Lifted> lifted_;
  std::size_t lifted_count_ = 0;
};

}  // namespace byway::bypass
