#include "solver/plan.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/ranges.hpp"

namespace byway {

const Bypass* Plan::find_bypass(BypassId id) const {
  const auto found = std::ranges::lower_bound(bypasses, id, {}, &Bypass::id);
  return found != bypasses.end() && found->id == id ? &*found : nullptr;
}

const Bypass& Plan::bypass(BypassId id) const {
  if (const Bypass* found = find_bypass(id)) return *found;
  throw std::out_of_range("the plan has no such bypass");
}

Route distinct_backup_arcs(const LspPlan& lsp, bool guaranteed_only) {
  Route arcs;
  for (const Backup& backup : lsp.backups) {
    if (backup.bandwidth_guaranteed || !guaranteed_only) {
      arcs.insert(arcs.end(), backup.route.begin(), backup.route.end());
    }
  }
  sort_unique(arcs);
  return arcs;
}

IdVector<ArcId, Bandwidth> total_reservations(const Plan& plan) {
  const Ted& ted = *plan.ted;
  IdVector<ArcId, Bandwidth> reserved(ted.arc_count());
  for (const auto& lsp : plan.lsps) {
    for (const ArcId arc : lsp->path) reserved[ted.arc(arc).pool] += lsp->request->bandwidth;
    if (lsp->method != Method::detour) continue;
    for (const ArcId arc : distinct_backup_arcs(*lsp, true)) {
      reserved[ted.arc(arc).pool] += lsp->request->backup_bandwidth();
    }
  }
  return reserved;
}

Route repaired_route(const Ted& ted, const LspPlan& lsp, std::size_t hop) {
  Route route = lsp.backups.at(hop).route;
  if (route.empty()) return route;
  const NodeId merge_point = ted.arc(route.back()).head;
  const auto rest = std::ranges::find(lsp.path, merge_point, [&](ArcId arc) { return ted.arc(arc).tail; });
  route.insert(route.end(), rest, lsp.path.end());
  return route;
}

}  // namespace byway
