#pragma once

#include "base/random.hpp"
#include "solver/bypass/region.hpp"

namespace byway::bypass {

/// Chooses and lifts the members that one move of the annealer lays again. A link's spare bandwidth is a
/// maximum over failures, so it mostly takes several members together to lower it.
class Ruin {
 public:
  /// Moves start from the first `focus` members.
  Ruin(Region& region, std::size_t focus, Random& random);

  /// Lifts at least one member, and returns them in the order in which to lay them.
  std::span<Region::Member* const> next();
  /// The arc that the last move is meant to relieve, if its members should be kept from going straight back.
  std::optional<ArcId> shunned() const { return shunned_; }

 private:
  using Member = Region::Member;

  template <typename Items>
  auto& any_of(Items& items) {
    return items[random_.below(items.size())];
  }
  void shuffle(std::vector<Member*>& members);
  std::pair<Member*, ArcId> choose_start();
  void lift(Member& member);
  /// Lifts members until the arc's spare bandwidth has fallen by `depth`.
  void shave(ArcId arc, double depth);
  /// Lifts up to `count` members that compete with this one, being activated by the same failure.
  void lift_rivals(const Member& member, std::size_t count);

  Region& region_;
  std::span<Member> focus_;
  Random& random_;
  /// Running totals over `focus_`.
  std::vector<double> odds_;
  /// The members that each failure activates, by its row of loads.
  std::map<std::uint32_t, std::vector<Member*>> activated_;
  std::vector<Member*> lifted_;
  std::vector<Member*> candidates_;
  std::optional<ArcId> shunned_;
};

}  // namespace byway::bypass
