#pragma once

// The objective `headroom`: the least peak down to the ceiling, then the least load above the ceiling, then
// the least metric that traffic travels. docs/headroom.md describes the method.

#include "solver/bypass/objective.hpp"

namespace byway::bypass {

class Headroom final : public BypassObjective {
 public:
  void place(const Task& task) const override;
};

/// The work of one phase of the search for so many tunnels, at effort 1.
double headroom_work(std::size_t tunnels);

}  // namespace byway::bypass
