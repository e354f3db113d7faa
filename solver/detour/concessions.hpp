#pragma once

#include <functional>

#include "solver/detour/problem.hpp"

namespace byway {

/// Decides who gives way when rule 7 does not let every PLR have its best.
class Concessions {
 public:
  /// What one PLR can have on its own, best first. Past the last comes no protection.
  using Ladder = std::vector<Terminal>;
  /// Routes these terminals: in any way, or with `best` as well as can be. Returns the positions of PLRs that
  /// were shut out, or none on success.
  using Attempt = std::function<std::vector<int>(std::span<Terminal>, bool best)>;

  Concessions(std::vector<Ladder> ladders, Attempt attempt);

  /// Returns the terminals of the last attempt that succeeded. Protection comes before preferences, and no
  /// PLR that gave way could take a step back up with the others as they are.
  std::vector<Terminal> settle();

 private:
  struct Plr {
    Ladder ladder;
    std::size_t rung = 0;
    bool has_preferences = false;

    int position() const { return ladder.front().plr; }
    /// How much a step down would take away.
    int next_loss() const;
  };

  std::vector<Terminal> terminals() const;
  std::vector<int> attempt(bool best = false);
  Plr& at(int position);
  void step_down_until_feasible();
  /// These two return whether they changed anything.
  bool step_back_up();
  bool restore_preferences();

  std::vector<Plr> plrs_;
  Attempt attempt_;
};

}  // namespace byway
