#pragma once

#include "solver/detour/arc_table.hpp"
#include "solver/detour/plr_set.hpp"

namespace byway {

/// DualAscent for the case that every arc costs 1, several times faster.
///
/// Each cut then adds 1 to the bound and uses up its arcs, so a node need only record which cuts it lies in:
/// an arc is paid for if it leaves a cut whose owner may use it. Raising a cut touches no arc. What each
/// terminal can reach is spread backwards from the merge points, so the last and largest ring of a region is
/// never searched. A PLR's region mostly swallows that of the PLR before it, which it takes over unsearched.
class LinkBound {
 public:
  using Set = PlrSet<1>;
  using Cuts = PlrSet<2>;
  static constexpr std::uint32_t kNone = ~std::uint32_t{0};

  struct Place {
    Cuts cuts;
    /// Terminals whose region holds the node, and those that get from it to a merge point over paid arcs.
    Set inside;
    Set finishing;
    NodeId node{};
    /// The terminal whose PLR this is.
    std::uint32_t terminal = kNone;
    /// Into steps(): a list of those that leave, and the range of those that enter, once it has `finishing`.
    std::uint32_t first_out = kNone;
    std::uint32_t first_in = 0;
    std::uint32_t end_in = 0;
    /// For IntervalSearch.
    std::uint32_t first_label = kNone;
    std::uint32_t first_move = kNone;
    std::uint32_t end_move = 0;
  };
  /// An arc into a node from which some terminal finishes.
  struct Step {
    Place* tail;
    Place* head;
    Set users;
    ArcId arc;
    Metric metric;
    std::uint32_t next_out;
  };

  LinkBound(const Ted& ted, const ArcTable<Set>& arcs) : ted_(ted), arcs_(arcs), places_(ted.node_count()) {}

  /// Nothing if some terminal has no route, or there would be more cuts than fit.
  std::optional<std::size_t> run(const DetourProblem& problem);

  Place& start_of(std::size_t terminal) { return *regions_[terminal].start; }
  std::span<const Step> steps() const { return steps_; }
  /// The owners of the cuts that hold one place and not the other.
  Set owners_between(const Place& from, const Place& to) const {
    Set owners;
    (from.cuts - to.cuts).for_each([&](std::size_t cut) { owners.add(owner_of_[cut]); });
    return owners;
  }

 private:
  struct Member {
    Place* place;
    /// The node's cuts when its arcs were last looked at, and how many of them then left the region unpaid.
    Cuts seen;
    std::uint32_t open_arcs = 0;
    /// No arc that any terminal may use leaves the region from here.
    bool is_interior = false;
  };
  struct Region {
    Place* start = nullptr;
    std::vector<Member> members;
    /// Further members, taken over from the interior of other regions.
    std::vector<Place*> interior;
    /// Terminals that may use every arc by which the region grew, and those whose regions it has taken over.
    Set reachable_by;
    Set taken_over;
    /// Members from here on joined after the last cut; only their arcs can be unpaid.
    std::size_t frontier = 0;
    /// Members from here up to `frontier` have paid arcs that are yet to be followed.
    std::size_t unexpanded = 0;
    /// An estimate, until update() has run to its end.
    std::size_t cut_size = 0;
    /// A terminal whose PLR is in the region. Its cuts are smaller, and will probably serve this one too.
    std::optional<std::size_t> waits_for;
  };

  Place& place(NodeId node) {
    Place* known = places_.find(node);
    return known != nullptr ? *known : places_.set(node, {.node = node});
  }
  bool is_done(std::size_t t) const { return regions_[t].start->finishing.has(t); }
  void enter(std::size_t t, Place& reached) {
    reached.inside.add(t);
    regions_[t].members.push_back({.place = &reached});
  }
  bool is_waiting(std::size_t t) const { return regions_[t].waits_for && !is_done(*regions_[t].waits_for); }
  bool is_paid(const Place& tail, const Place& head, Set users) const {
    return (tail.cuts - head.cuts).any_of([&](std::size_t cut) { return users.has(owner_of_[cut]); });
  }
  void take_over(std::size_t t, std::size_t other);
  bool starts_waiting(std::size_t t, const Place& reached);
  bool update(std::size_t t, std::size_t smallest_other);
  void follow_paid_arcs(std::size_t t, std::size_t member);
  void raise(std::size_t t);
  void finish_from(Place& from, Set group);
  void list_entering(Place& head);

  const Ted& ted_;
  const ArcTable<Set>& arcs_;
  Stamped<NodeId, Place> places_;
  std::array<Region, Set::kCapacity> regions_;
  std::array<std::uint8_t, Cuts::kCapacity> owner_of_{};
  std::size_t cut_count_ = 0;
  std::vector<Step> steps_;
  std::vector<std::pair<Place*, Set>> spreading_;
};

}  // namespace byway
