#include "solver/detour/problem.hpp"

namespace byway {

bool DetourProblem::accepts(const Terminal& terminal, std::span<const ArcId> route) const {
  if (route.empty() || route.size() > max_arcs()) return false;
  const int merge_point = path.position(ted.arc(route.back()).head);
  if (merge_point < terminal.first_merge ||
      ted.metric_of(route) + path.rest(merge_point) > terminal.max_repair) {
    return false;
  }
  if (terminal.max_delay != kNoLimit &&
      ted.delay_of(route) + path.rest_delay(merge_point) > terminal.max_delay)
    return false;
  std::vector<NodeId> nodes{ted.arc(route.front()).tail};
  nodes.reserve(route.size() + 1);
  for (const ArcId arc : route) {
    const NodeId head = nodes.emplace_back(ted.arc(arc).head);
    if (path.position(head) > merge_point || !allows(terminal, arc, head)) return false;
  }
  std::ranges::sort(nodes);
  return std::ranges::adjacent_find(nodes) == nodes.end();
}

}  // namespace byway
