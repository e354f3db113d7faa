#include "solver/detour/problem.hpp"

namespace byway {

bool DetourProblem::accepts(const Terminal& terminal, std::span<const ArcId> route) const {
  if (route.empty() || route.size() > max_arcs()) return false;
  const int merge_point = path.position(ted.arc(route.back()).head);
  if (merge_point < terminal.first_merge ||
      ted.metric_of(route) + path.rest(merge_point) > terminal.max_repair) {
    return false;
  }
  for (auto arc = route.begin(); arc != route.end(); ++arc) {
    const NodeId head = ted.arc(*arc).head;
    const bool loops =
        std::ranges::any_of(route.begin(), arc, [&](ArcId before) { return ted.arc(before).tail == head; });
    if (loops || path.position(head) > merge_point || !allows(terminal, *arc, head)) return false;
  }
  return true;
}

}  // namespace byway
