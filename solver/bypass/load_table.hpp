#pragma once

// Rules 11 and 12 of docs/rules.md for the whole network. Only which tunnels cross each arc is stored, and
// the loads by failure are added up from that when asked for, so memory grows with the routes alone.

#include "solver/bypass/tunnel.hpp"

namespace byway::bypass {

/// Links, then nodes, then SRLGs.
enum class FailureId : std::uint32_t {};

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

/// One thread's workspace for LoadTable::tally.
struct Tally {
  explicit Tally(std::size_t failures) : total(failures), sharing(failures) {}
  FailureLoads total;
  FailureLoads sharing;
};

/// A link that a failure overloads.
struct Congestion {
  ArcId arc{};
  Failure failure;
};

class LoadTable {
 public:
  /// `reserved` is as Plan::reserved. Both it and `tunnels` must outlive the table.
  LoadTable(const Ted& ted, const IdVector<ArcId, Bandwidth>& reserved, Tunnels& tunnels);

  const Ted& ted() const { return ted_; }
  const Tunnels& tunnels() const { return tunnels_; }
  std::size_t failure_count() const { return ted_.link_count() + ted_.node_count() + ted_.srlgs().size(); }

  /// Takes it that tunnels outside the table, which share no failure with those that move, need this much.
  void assume_spare(std::span<const Spare> spare);
  /// Spare bandwidths are out of date until `refresh`.
  void reroute(TunnelId id, Route route);
  void refresh();

  /// What primaries and detours leave of a pool.
  Bandwidth room(ArcId pool) const {
    return std::max<Bandwidth>(0, ted_.arc(pool).capacity - reserved_[pool]);
  }
  Bandwidth spare(ArcId pool) const { return pools_[pool].spare; }
  Bandwidth assumed_spare(ArcId pool) const;
  Spare describe(ArcId pool) const;
  /// Ascending, and without the tunnels of size 0.
  std::span<const Use> uses(ArcId pool) const { return pools_[pool].uses; }

  /// Appends the failures that take an arc from its tail, and so activate the tunnels that protect it.
  void list_failures(ArcId arc, std::vector<FailureId>& failures) const;
  /// The failures that activate a tunnel.
  std::span<const FailureId> failures_of(TunnelId id) const {
    const std::size_t first = first_failure_[index_of(id)];
    return std::span(failures_).subspan(first, first_failure_[index_of(id) + 1] - first);
  }
  /// Whether an arc stays up in a failure that activates a tunnel which may use it.
  bool survives(ArcId arc, FailureId failure) const;
  /// Leaves in `tally.total` what these uses of one pool, ascending, put on it.
  void tally(std::span<const Use> uses, Tally& tally) const;

  /// The most that a failure which activates the tunnel would put on an arc's pool if the tunnel took the
  /// arc.
  Bandwidth peak_with(TunnelId id, ArcId arc);
  /// For each tunnel that is not guaranteed, where it is congested most.
  IdVector<TunnelId, std::optional<Congestion>> congestion();

 private:
  struct Pool {
    std::vector<Use> uses;
    Bandwidth spare = 0;
    FailureId worst{};
    bool stale = false;
  };

  Failure failure_at(FailureId id) const;
  const Spare* find_assumed(ArcId pool) const;
  std::vector<Use>& touch(ArcId arc);
  /// The failure of `use.tunnel` that puts most on `use.arc` in the last tally, and how much.
  std::pair<FailureId, Bandwidth> tallied_peak(Use use) const;

  const Ted& ted_;
  const IdVector<ArcId, Bandwidth>& reserved_;
  Tunnels& tunnels_;
  std::vector<FailureId> failures_;
  std::vector<std::size_t> first_failure_{0};
  IdVector<ArcId, Pool> pools_;
  std::vector<ArcId> stale_;
  std::span<const Spare> assumed_;
  Tally tally_;
  std::vector<Use> trial_;
};

}  // namespace byway::bypass
