#include "solver/bypass/planner.hpp"

#include "solver/bypass/formation.hpp"
#include "solver/bypass/placement.hpp"
#include "solver/bypass/results.hpp"
#include "solver/carry_over.hpp"

namespace byway {
namespace {

/// What a previous plan means for this one.
struct Heritage {
  Heritage(const Plan& plan, const Plan* previous) : incumbents(*plan.ted), overload(plan.ted->arc_count()) {
    if (!previous || previous->bypasses.empty()) return;
    const Ted& before = *previous->ted;
    const ArcTranslator translate(before, *plan.ted);
    for (const Bypass& bypass : previous->bypasses) {
      const std::optional<ArcId> protected_arc = translate(bypass.protected_arc);
      Route route = translate(bypass.route).value_or(Route{});
      const std::optional<NodeId> merge_point =
          route.empty() ? plan.ted->find_node(before.node(before.arc(bypass.route.back()).head).name)
                        : plan.ted->arc(route.back()).head;
      if (protected_arc && merge_point)
        incumbents.add(*protected_arc, {&bypass, *merge_point, std::move(route)});
    }
    // Overload that an earlier search could not lift is not tried again, so that a plan at rest stays so.
    if (previous->strategy != Strategy::joint) return;
    for (const Spare& spare : previous->spare) {
      if (const auto arc = translate(spare.arc)) overload[plan.ted->arc(*arc).pool] = spare.overload;
    }
  }

  bypass::Incumbents incumbents;
  IdVector<ArcId, Bandwidth> overload;
};

}  // namespace

void plan_bypasses(Plan& plan, const PlanOptions& options, const Plan* previous, Workers& workers) {
  const Ted& ted = *plan.ted;
  bypass::Needs needs(plan);
  if (options.protect_all) needs.add_every_link();
  if (needs.all().empty()) return;

  const Heritage heritage(plan, previous);
  bypass::Tunnels tunnels = bypass::form_tunnels(ted, needs, heritage.incumbents, options, workers);
  bypass::LoadTable table(ted, plan.reserved, tunnels);
  if (options.strategy == Strategy::joint) bypass::place_tunnels(table, heritage.overload, options, workers);

  bypass::write_tunnels(plan, needs, table, previous ? previous->bypasses : std::span<const Bypass>());
  for (const ArcId pool : ted.arcs()) {
    if (table.spare(pool) > 0) plan.spare.push_back(table.describe(pool));
  }
  bypass::warn_about_bandwidth(plan, options.protect_all.has_value());
}

}  // namespace byway
