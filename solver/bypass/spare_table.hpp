#pragma once

// Rules 11 and 12 of docs/rules.md for the whole network. Only which tunnels cross each arc is stored, and
// the loads by failure are added up from that when asked for, so memory grows with the routes alone.

#include "solver/bypass/load_table.hpp"

namespace byway::bypass {

/// What a placement is charged: for a bit/s of spare bandwidth on an arc, and for a bit/s of tunnel over a
/// unit of metric.
struct Costs {
  double per_spare = 0;
  double per_metric = 0;
};

/// One arc of one tunnel's route.
struct Use {
  TunnelId tunnel{};
  ArcId arc{};
  auto operator<=>(const Use&) const = default;
};

/// Loads by failure, cleared in time proportional to the number set.
class FailureLoads {
 public:
  explicit FailureLoads(std::size_t failures) : loads_(failures) {}

  /// `load` is above 0.
  void add(FailureId failure, Bandwidth load) {
    if (loads_[failure] == 0) loaded_.push_back(failure);
    loads_[failure] += load;
  }
  void clear() {
    for (const FailureId failure : loaded_) loads_[failure] = 0;
    loaded_.clear();
  }
  Bandwidth operator[](FailureId failure) const { return loads_[failure]; }
  std::span<const FailureId> loaded() const { return loaded_; }

 private:
  IdVector<FailureId, Bandwidth> loads_;
  std::vector<FailureId> loaded_;
};

/// One thread's workspace for SpareTable::tally.
struct Tally {
  explicit Tally(std::size_t failures) : total(failures), sharing(failures) {}
  FailureLoads total;
  FailureLoads sharing;
};

class SpareTable {
 public:
  /// `assumed` is what tunnels outside the table need. Both must outlive it.
  SpareTable(LoadTable& loads, std::span<const Spare> assumed);

  const Ted& ted() const { return ted_; }
  const Tunnels& tunnels() const { return tunnels_; }
  LoadTable& loads() { return loads_; }
  const LoadTable& loads() const { return loads_; }

  /// Spare bandwidths are out of date until `refresh`.
  void reroute(TunnelId id, const Route& route);
  void refresh();

  Bandwidth spare(ArcId pool) const { return pools_[pool].spare; }
  Bandwidth assumed_spare(ArcId pool) const;
  bool is_overloaded(ArcId pool) const { return overload(pool) > 0; }
  double overload(ArcId pool) const { return pools_[pool].overload; }
  /// `overload` is the load table's.
  Spare describe(ArcId pool, Bandwidth overload) const;
  /// Ascending, and without the tunnels of size 0.
  std::span<const Use> uses(ArcId pool) const { return pools_[pool].uses; }

  /// Leaves in `tally.total` what these uses of one pool, ascending, put on it.
  void tally(std::span<const Use> uses, Tally& tally) const;

  /// The most that a failure which activates the tunnel would put on an arc's pool if the tunnel took the
  /// arc.
  Bandwidth peak_with(TunnelId id, ArcId arc);

 private:
  struct Pool {
    std::vector<Use> uses;
    Bandwidth spare = 0;
    double overload = 0;
    FailureId worst{};
    bool stale = false;
  };

  const Spare* find_assumed(ArcId pool) const;
  std::vector<Use>& touch(ArcId arc);

  LoadTable& loads_;
  const Ted& ted_;
  const Tunnels& tunnels_;
  IdVector<ArcId, Pool> pools_;
  std::vector<ArcId> stale_;
  std::span<const Spare> assumed_;
  Tally tally_;
  std::vector<Use> trial_;
};

/// Plan::spare for the table's tunnels.
std::vector<Spare> list_spare(LoadTable& loads, const Overloads& overloads);

}  // namespace byway::bypass
