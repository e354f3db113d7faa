#pragma once

// Cuts a large network into overlapping neighbourhoods. Bypasses are short, so each meets only those near it.

#include "solver/bypass/buckets.hpp"
#include "solver/bypass/region.hpp"

namespace byway::bypass {

/// Whether a network is too small to be worth cutting into neighbourhoods of this many arcs.
bool is_one_neighbourhood(const Ted& ted, std::size_t arcs);

/// Hands out neighbourhoods until each of the seeds has been in the focus of one.
class Neighbourhoods {
 public:
  /// `seeds` are among `movable`, are taken in their order, and must outlive it. A neighbourhood grows
  /// until it has `arcs` arcs.
  Neighbourhoods(const SpareTable& table, std::span<const TunnelId> movable, std::span<const TunnelId> seeds,
                 std::size_t arcs);

  /// The next ones, which share no node and so can be worked on at once. Empty at the end. Each call sees
  /// the routes as they are by then.
  std::vector<Neighbourhood> next_wave();

 private:
  enum class State : std::uint8_t { no_seed, waiting, served };

  struct Draft {
    TunnelId seed;
    /// Nearest first. Empty until it is needed.
    std::vector<NodeId> nodes;
  };

  /// Adds the draft to the wave, or to those put off, unless its seed has been served.
  void consider(Draft draft, std::vector<Neighbourhood>& wave);
  bool meets_overload(const BypassDraft& tunnel) const;
  std::vector<NodeId> grow_around(TunnelId id);
  Neighbourhood populate(std::vector<NodeId> nodes, TunnelId seed);
  /// Only thousands of parallel links or SRLGs make this fewer than all. The rest stay where they are.
  std::size_t count_that_fit(std::span<const TunnelId> members, std::size_t arcs) const;

  const SpareTable& table_;
  const Ted& ted_;
  std::size_t arcs_;
  bool whole_;
  Buckets<NodeId, TunnelId> movable_by_plr_;
  IdVector<TunnelId, State> states_;
  std::span<const TunnelId> unseen_;
  /// Seeds whose neighbourhoods overlapped the last wave.
  std::vector<Draft> put_off_;
  /// Each node's place, from 1, in the neighbourhood being made; else 0.
  IdVector<NodeId, std::uint32_t> places_;
  /// The last wave that took each node.
  IdVector<NodeId, std::uint32_t> waves_;
  std::uint32_t wave_ = 0;
};

}  // namespace byway::bypass
