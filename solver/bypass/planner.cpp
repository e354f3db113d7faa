#include "solver/bypass/planner.hpp"

#include "solver/bypass/formation.hpp"
#include "solver/bypass/objective.hpp"
#include "solver/bypass/results.hpp"
#include "solver/bypass/spare_table.hpp"
#include "solver/carry_over.hpp"
#include "solver/headroom/primary_choice.hpp"

namespace byway {
namespace {

constexpr int kMostRounds = 2;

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
      // Routes that were chosen for another end would hold the search for headroom back, so only names pass
      // on.
      if (plan.bypass_objective == Objective::headroom && previous->bypass_objective != Objective::headroom)
        route.clear();
      if (protected_arc && merge_point)
        incumbents.add(*protected_arc, {&bypass, *merge_point, std::move(route)});
    }
    if (previous->strategy != Strategy::joint) return;
    for (const Spare& spare : previous->spare) {
      if (const auto arc = translate(spare.arc)) overload[plan.ted->arc(*arc).pool] = spare.overload;
    }
  }

  bypass::Incumbents incumbents;
  IdVector<ArcId, Bandwidth> overload;
};

/// Puts each tunnel on the route that the choice of primaries has found for it.
void start_from(const Ted& ted, const bypass::Tunnels& found, bypass::Tunnels& tunnels) {
  bypass::Incumbents routes(ted);
  for (const bypass::BypassDraft& tunnel : found)
    routes.add(tunnel.rules.protected_arc, {nullptr, tunnel.rules.merge_point, tunnel.route});
  for (bypass::BypassDraft& tunnel : tunnels) {
    const auto* start = routes.find(tunnel.rules, [&](const auto& entry) {
      return tunnel.rules.met_by(ted, entry.route) &&
             std::ranges::all_of(entry.route, [&](ArcId arc) { return tunnel.may_use(ted, arc); });
    });
    if (start == nullptr || start->route == tunnel.route) continue;
    tunnel.route = start->route;
    tunnel.shortest = false;
  }
}

}  // namespace

void plan_bypasses(Plan& plan, const PlanOptions& options, const Plan* previous, Workers& workers,
                   std::span<const std::size_t> roundabout) {
  const Ted& ted = *plan.ted;
  const Heritage heritage(plan, previous);
  bypass::Tunnels found;
  if (options.move_primaries)
    found = bypass::choose_primaries(plan, heritage.incumbents, roundabout, options, workers);

  bypass::Needs needs(plan);
  if (options.protect_all) needs.add_every_link();
  if (needs.all().empty()) return;
  bypass::Tunnels tunnels = bypass::form_tunnels(ted, needs, heritage.incumbents, options, workers);
  if (!found.empty()) start_from(ted, found, tunnels);

  const TrafficCases cases(plan);
  std::optional<bypass::LoadTable> loads;
  // A move can change which failures a tunnel outlives, and with that the loads that the search has counted
  // on.
  for (int round = 0; !loads || !loads->is_exact(); ++round) {
    bypass::add_lsps(loads.emplace(ted, cases, tunnels), plan, needs);
    if (options.strategy == Strategy::joint && round < kMostRounds)
      bypass::bypass_objective(plan.bypass_objective).place({*loads, options, workers, &heritage.overload});
  }

  const bypass::Overloads overloads = loads->overloads();
  bypass::write_tunnels(plan, needs, tunnels, overloads,
                        previous ? previous->bypasses : std::span<const Bypass>());
  plan.spare = bypass::list_spare(*loads, overloads);
  bypass::warn_about_bandwidth(plan, overloads, options.protect_all.has_value());
}

}  // namespace byway
