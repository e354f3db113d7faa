#pragma once

#include "solver/detour/link_bound.hpp"
#include "solver/detour/tree_labels.hpp"

namespace byway {

/// Looks for detours with exactly as many links as LinkBound has cuts, which proves them optimal.
///
/// It is SubsetSearch without any allowance, for groups of consecutive terminals. Each arc must then leave
/// exactly one cut of a member and enter none, so the number of arcs orders the labels, and needs no queue.
class IntervalSearch {
 public:
  using Set = LinkBound::Set;

  IntervalSearch(const ArcTable<Set>& arcs, LinkBound& bound) : arcs_(arcs), bound_(bound) {}

  /// After LinkBound::run gave `links`. Of several such plans it takes the best in the tie-break.
  bool run(std::size_t terminals, std::size_t links, Detours& detours);

 private:
  using Place = LinkBound::Place;

  /// A paid arc, with who may use it without waste.
  struct Move {
    Place* head;
    Set allowed;
    /// Its payer, and those that have no other way.
    Set needed;
    std::uint64_t length;
    ArcId arc;
  };
  /// A tree that brings the terminals from `first` to before `end` together at a place.
  struct Label {
    Place* place = nullptr;
    Set group;
    std::uint64_t length = 0;
    std::uint8_t first = 0;
    std::uint8_t end = 0;
    std::uint8_t links = 0;
    bool is_settled = false;
    /// As read_tree wants them.
    ArcId arc{};
    std::uint32_t parent = kNoLabel;
    std::uint32_t partner = kNoLabel;
    std::uint32_t next_at_place = kNoLabel;
    /// Among those of as many links; once it has ended, among those of the same `first`.
    std::uint32_t next_in_line = kNoLabel;
  };

  std::span<Move> moves_from(Place& place);
  void find_forced_moves(std::size_t terminal);
  void offer(const Label& label);
  void settle(std::uint32_t id);
  bool choose_trees(std::size_t terminals, Detours& detours);

  const ArcTable<Set>& arcs_;
  LinkBound& bound_;
  std::vector<Move> moves_;
  std::vector<Label> labels_;
  std::array<std::uint32_t, LinkBound::Cuts::kCapacity + 1> waiting_{};
  std::array<std::uint32_t, Set::kCapacity> ended_{};
  Route trail_;
};

}  // namespace byway
