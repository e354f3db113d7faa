#include "solver/verifier.hpp"

#include <algorithm>
#include <set>
#include <unordered_set>

#include "solver/verifier/audit.hpp"

namespace byway {
namespace verifier {
namespace {

/// Rule 8. Fills in `audit.reserved`.
void check_reservations(Audit& audit, std::span<const LspPlan* const> lsps) {
  const Ted& ted = audit.ted;
  IdVector<ArcId, bool> promised(ted.arc_count());
  IdVector<ArcId, Bandwidth> routed_by_choice(ted.arc_count());
  for (const LspPlan* lsp : lsps) {
    for (const ArcId arc : lsp->path) {
      audit.reserved[ted.arc(arc).pool] += lsp->request->bandwidth;
      if (!lsp->request->path.pinned()) routed_by_choice[ted.arc(arc).pool] += lsp->request->bandwidth;
    }
    if (lsp->method != Method::detour || lsp->request->backup_bandwidth() == 0) continue;
    std::set<ArcId> held;
    for (const Backup& backup : lsp->backups) {
      if (backup.bandwidth_guaranteed) held.insert(backup.route.begin(), backup.route.end());
    }
    for (const ArcId arc : held) {
      audit.reserved[ted.arc(arc).pool] += lsp->request->backup_bandwidth();
      promised[ted.arc(arc).pool] = true;
    }
  }
  const bool complete = audit.faults.empty();
  for (const ArcId pool : ted.arcs()) {
    const Bandwidth capacity = ted.arc(pool).available;
    if (promised[pool] && audit.reserved[pool] > capacity) {
      audit.report(arc_text(ted, pool), "guaranteed detours overbook it (rule 8)");
    }
    if (audit.options.demand_best && routed_by_choice[pool] > std::max<Bandwidth>(capacity, 0)) {
      audit.report(arc_text(ted, pool), "primaries that were free to go elsewhere overbook it");
    }
  }
  if (complete && audit.plan.reserved != audit.reserved) {
    audit.report("the plan", "its reservations are not those of its LSPs (rule 8)");
  }
}

}  // namespace

void Audit::report(const std::string& place, const std::string& fault) {
  if (faults.size() < std::max<std::size_t>(options.most_faults, 1)) faults.push_back(place + ": " + fault);
}

bool Audit::attempt(const std::string& kind, const std::string& name, const std::function<void()>& check) {
  try {
    check();
    return true;
  } catch (const Fault& fault) {
    report(kind + " " + name, fault.what());
    return false;
  }
}

}  // namespace verifier

std::vector<std::string> verify_plan(const Plan& plan, const VerifyOptions& options) {
  const Ted& ted = *plan.ted;
  verifier::Audit audit{plan, ted, options, verifier::Search(ted),
                        IdVector<ArcId, Bandwidth>(ted.arc_count())};
  std::unordered_set<std::string_view> names;
  std::vector<const LspPlan*> sound;
  for (const auto& lsp : plan.lsps) {
    const auto check = [&] {
      verifier::require(names.insert(lsp->request->name).second, "it stands twice in the plan");
      verifier::check_routes(plan, *lsp);
    };
    if (audit.attempt("LSP", lsp->request->name, check)) sound.push_back(lsp.get());
  }
  verifier::check_reservations(audit, sound);
  verifier::check_bypasses(audit, sound);
  for (const LspPlan* lsp : sound) {
    audit.attempt("LSP", lsp->request->name, [&] { verifier::check_choices(audit, *lsp); });
  }
  return std::move(audit.faults);
}

bool has_sound_routes(const Plan& plan, const LspPlan& lsp) {
  try {
    verifier::check_routes(plan, lsp);
    return true;
  } catch (const verifier::Fault&) {
    return false;
  }
}

}  // namespace byway
