#pragma once

// The objectives `links` and `metric`: the least overload, then the least cost. This decides which tunnels
// may move and how much work they get, and has the annealer move them.

#include "solver/bypass/objective.hpp"
#include "solver/bypass/spare_table.hpp"

namespace byway::bypass {

class Annealing final : public BypassObjective {
 public:
  explicit Annealing(Costs costs) : costs_(costs) {}
  void place(const Task& task) const override;

 private:
  Costs costs_;
};

}  // namespace byway::bypass
