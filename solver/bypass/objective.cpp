#include "solver/bypass/objective.hpp"

#include "solver/bypass/annealing.hpp"
#include "solver/headroom/headroom.hpp"

namespace byway::bypass {

const BypassObjective& bypass_objective(Objective objective) {
  static const Annealing least_spare({.per_spare = 1});
  static const Annealing least_metric({.per_metric = 1});
  static const Headroom headroom;
  switch (objective) {
    case Objective::links: return least_spare;
    case Objective::metric: return least_metric;
    case Objective::headroom: break;
  }
  return headroom;
}

}  // namespace byway::bypass
