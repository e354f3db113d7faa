#pragma once

// The load on every link in every failure and traffic case (rule 13 of docs/rules.md), kept up to date while
// tunnels and primaries move. A failure changes few links, so only those have a cell of their own.

#include <utility>

#include "solver/bypass/buckets.hpp"
#include "solver/bypass/sparse_row.hpp"
#include "solver/bypass/tunnel.hpp"
#include "solver/load/failure_model.hpp"
#include "solver/load/follow.hpp"
#include "solver/load/traffic_cases.hpp"

namespace byway::bypass {

/// One pool in one failure. The first cells, one for each arc, are those without a failure.
enum class CellId : std::uint32_t {};

/// One LSP on one path.
struct Flow {
  const LspPlan& lsp;
  std::span<const ArcId> path;
  /// For each hop. Empty unless the LSP uses bypasses.
  std::span<const std::optional<TunnelId>> tunnels;
};

/// One tunnel in one failure that sets it off.
struct Activation {
  TunnelId tunnel{};
  FailureId failure{};
  Failure what;
  /// Its rules let it take arcs that this failure takes down.
  bool exposed = false;
  /// Its first route gets through. The table takes that to hold for every later one; see `is_exact`.
  bool delivers = true;
  /// Its row of shares, if it has an allowance.
  std::uint32_t shares = 0;
};

/// A link that a failure overloads.
struct Congestion {
  ArcId arc{};
  Failure failure;
};

struct Overloads {
  /// For each tunnel that is not guaranteed, where it is congested most.
  IdVector<TunnelId, std::optional<Congestion>> tunnels;
  /// As Spare::overload.
  IdVector<ArcId, Bandwidth> pools;
  /// Where that is most.
  std::optional<Congestion> worst;
};

class LoadTable {
 public:
  using Cases = TrafficCases::Range;
  /// The most in any of some cases.
  struct Change {
    double before = 0;
    double after = 0;
  };

  /// Its arguments must outlive it. It has no flows yet, and every tunnel is lifted.
  LoadTable(const Ted& ted, const TrafficCases& cases, Tunnels& tunnels);
  /// From now on, leaves out the failures that set off none of these tunnels.
  void keep_to(std::span<const TunnelId> tunnels);

  const Ted& ted() const { return ted_; }
  const TrafficCases& cases() const { return cases_; }
  const Tunnels& tunnels() const { return tunnels_; }

  void add(const Flow& flow) { count(flow, 1); }
  void remove(const Flow& flow) { count(flow, -1); }
  /// Takes a tunnel's load off its route, which it keeps.
  void lift(TunnelId id);
  void lay(TunnelId id);
  void lay(TunnelId id, const Route& route);
  void lay_all();
  /// False if a tunnel has moved so that a failure now spares it, or no longer does. The loads beyond its
  /// merge point are then wrong.
  bool is_exact() const;
  const IdVector<TunnelId, Route>& first_routes() const { return first_routes_; }

  std::span<const Activation> activations(TunnelId id) const {
    return {activations_.data() + first_activation_[index_of(id)],
            activations_.data() + first_activation_[index_of(id) + 1]};
  }
  std::span<const Activation* const> activated_by(FailureId failure) const {
    return {by_failure_.data() + first_of_failure_[index_of(failure)],
            by_failure_.data() + first_of_failure_[index_of(failure) + 1]};
  }
  bool is_down(const Activation& activation, ArcId arc) const {
    return activation.exposed && takes_down(ted_, activation.what, link_of(arc));
  }
  std::span<const ArcId> travelled(const Activation& activation, std::span<const ArcId> route) const {
    return activation.exposed ? surviving_start(route, [&](ArcId arc) { return is_down(activation, arc); })
                              : route;
  }
  /// The LSPs' traffic that reaches the tunnel, in each case.
  const double* carried(const Activation& activation) const {
    return &carried_[(&activation - activations_.data()) * stride_];
  }
  /// The most of that, or the allowance if the tunnel is sized by that.
  double most_carried(const Activation& activation, Cases cases) const;

  IdRange<CellId> cells() const { return cells_.ids(); }
  static CellId normal_cell(ArcId pool) { return CellId{index_of(pool)}; }
  bool is_normal(CellId id) const { return index_of(id) < ted_.arc_count(); }
  ArcId pool_of(CellId id) const { return cells_[id].pool; }
  FailureId failure_of(CellId id) const { return cells_[id].failure; }
  /// The normal cell if the failure has never changed the pool's load.
  CellId cell(FailureId failure, ArcId pool) const {
    const CellId* found = rows_[failure].find(pool);
    return found != nullptr ? *found : normal_cell(pool);
  }
  const SparseRow<CellId>& row(FailureId failure) const { return rows_[failure]; }

  double load(CellId id, std::size_t index) const {
    return normal_[index_of(pool_of(id)) * stride_ + index] + change_[index_of(id) * stride_ + index];
  }
  double most_load(CellId id, Cases cases) const;
  /// The physical rate. Without a failure, that of a bundle which has lost a member, as that moves no
  /// traffic.
  Bandwidth rate(CellId id) const;
  double utilisation(CellId id) const {
    return byway::utilisation(most_load(id, cases_.traffic()), rate(id));
  }
  double peak() const;
  /// What overload is load above: the reservable bandwidth, or the capacity if that is less.
  Bandwidth limit(ArcId pool) const {
    return std::min(ted_.direction(pool).bandwidth, ted_.direction(pool).rate());
  }
  /// The limit less the load that no tunnel has a part in, and at least 0.
  double room(FailureId failure, ArcId pool) const;

  /// What a lifted tunnel would do to a cell of this failure. With `alone`, the allowance that it would
  /// share there counts as its own doing.
  Change change_by(const Activation& activation, CellId id, Cases cases, bool alone = false) const {
    const ArcId pool = pool_of(id);
    const double* normal = &normal_[index_of(pool) * stride_];
    const double* change = &change_[index_of(id) * stride_];
    const double* traffic = carried(activation);
    Change most;
    for (std::size_t i = cases.begin; i < cases.end; ++i) {
      most = {std::max(most.before, normal[i] + change[i]),
              std::max(most.after, normal[i] + change[i] + traffic[i])};
    }
    return has_allowances_ ? with_allowance(most, activation, pool, alone) : most;
  }
  /// By how much a lifted tunnel would overload an arc in any failure that sets it off; 0 or less if it fits.
  double overload_with(TunnelId id, ArcId arc) const;
  /// The same for a tunnel on its route.
  double overload(const Activation& activation, ArcId arc) const;
  bool is_guaranteed(TunnelId id) const;
  Overloads overloads() const;

  /// From now on, `take_touched` gives the cells whose loads may have changed since the last call.
  void track_changes() { tracking_ = true; }
  template <typename Visit>
  void take_touched(const Visit& visit) {
    for (const CellId id : touched_) {
      cells_[id].touched = false;
      visit(id);
    }
    touched_.clear();
  }

 private:
  struct Cell {
    FailureId failure{};
    ArcId pool{};
    bool touched = false;
  };
  /// The tunnels that share one allowance, on one pool in one failure.
  struct Share {
    Bandwidth claimed = 0;
    std::uint32_t tunnels = 0;
    double unclaimed(Bandwidth allowance) const {
      return tunnels == 0 ? 0 : static_cast<double>(std::max<Bandwidth>(0, allowance - claimed));
    }
  };

  void list_activations();
  void count(const Flow& flow, double sign);
  void divert(const Flow& flow, FailureId failure, const Diversion& diversion);
  void charge(TunnelId id, int sign);
  Change with_allowance(Change change, const Activation& activation, ArcId pool, bool alone) const;
  /// Calls `visit` with the index of the first value of each cell that these arcs have in the failure.
  template <typename Visit>
  void for_each_cell(FailureId failure, std::span<const ArcId> arcs, const Visit& visit);
  void touch(CellId id);

  const Ted& ted_;
  const TrafficCases& cases_;
  Tunnels& tunnels_;
  std::size_t stride_;
  /// Empty for all.
  IdVector<FailureId, bool> wanted_;
  /// Pools without a bandwidth or capacity need no account.
  IdVector<ArcId, bool> is_limited_;

  std::vector<Activation> activations_;
  std::vector<std::size_t> first_activation_{0};
  std::vector<const Activation*> by_failure_;
  std::vector<std::size_t> first_of_failure_;
  IdVector<TunnelId, Route> first_routes_;
  IdVector<TunnelId, bool> is_laid_;
  bool has_allowances_ = false;
  std::vector<SparseRow<Share>> shares_;

  IdVector<CellId, Cell> cells_;
  IdVector<FailureId, SparseRow<CellId>> rows_;
  Buckets<ArcId, CellId> columns_;
  // Each has `stride_` values for an item: by pool; by cell, with and without tunnels; by activation.
  std::vector<double> normal_;
  std::vector<double> change_;
  std::vector<double> fixed_change_;
  std::vector<double> carried_;

  bool tracking_ = false;
  std::vector<CellId> touched_;
  // Workspace for one flow.
  std::vector<Rate> rates_;
  std::vector<FailureId> failures_;
  std::vector<std::pair<FailureId, std::size_t>> strikes_;
  std::vector<std::size_t> down_hops_;
};

/// The tunnel of each hop of an LSP, where `find(id)` gives that of a bypass.
template <typename Find>
std::vector<std::optional<TunnelId>> tunnels_of(const LspPlan& lsp, const Find& find) {
  std::vector<std::optional<TunnelId>> tunnels;
  if (lsp.method != Method::bypass) return tunnels;
  for (const Backup& backup : lsp.backups)
    tunnels.push_back(backup.bypass ? find(*backup.bypass) : std::nullopt);
  tunnels.resize(lsp.path.size());
  return tunnels;
}

}  // namespace byway::bypass
