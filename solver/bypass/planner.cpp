#include "solver/bypass/planner.hpp"

#include "solver/bypass/formation.hpp"
#include "solver/bypass/objective.hpp"
#include "solver/bypass/results.hpp"
#include "solver/bypass/spare_table.hpp"
#include "solver/carry_over.hpp"
#include "solver/detour/planner.hpp"
#include "solver/headroom/primary_choice.hpp"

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

/// Plans again the detours that had found no room, as primaries have left some.
void offer_room_to_detours(Plan& plan, PlanOptions options, Workers& workers) {
  const auto lacks_room = [](const Backup& backup) {
    return !backup.route.empty() && !backup.bandwidth_guaranteed;
  };
  Ledger ledger(*plan.ted);
  std::vector<LspDraft> drafts(plan.lsps.begin(), plan.lsps.end());
  for (LspDraft& draft : drafts) {
    ledger.hold(draft->path, draft.request().bandwidth);
    if (draft->method == Method::detour && std::ranges::any_of(draft->backups, lacks_room))
      draft.drop_backups();
  }
  options.reoptimise = false;
  plan_detours(*plan.ted, drafts, options, nullptr, workers, ledger);
  std::ranges::transform(drafts, plan.lsps.begin(), &LspDraft::finish);
  plan.reserved = ledger.held();
}

class BypassPlanner {
 public:
  BypassPlanner(const Plan& plan, const PlanOptions& options, const Plan* previous, Workers& workers)
      : heritage(plan, previous),
        options_(options),
        workers_(workers),
        existing_(previous != nullptr ? previous->bypasses : std::span<const Bypass>()) {}

  /// Gives the peak. `found` may have routes to start from.
  double fill_in(Plan& plan, const bypass::Tunnels& found) const {
    const Ted& ted = *plan.ted;
    bypass::Needs needs(plan);
    if (options_.protect_all) needs.add_every_link();
    if (needs.all().empty()) return 0;
    bypass::Tunnels tunnels = bypass::form_tunnels(ted, needs, heritage.incumbents, options_, workers_);
    if (!found.empty()) start_from(ted, found, tunnels);

    const TrafficCases cases(plan);
    std::optional<bypass::LoadTable> loads;
    const auto count_loads = [&] { bypass::add_lsps(loads.emplace(ted, cases, tunnels), plan, needs); };
    const auto place = [&] {
      bypass::bypass_objective(plan.bypass_objective).place({*loads, options_, workers_, &heritage.overload});
    };
    count_loads();
    const double first_peak = std::max(options_.ceiling, loads->peak());
    if (options_.strategy == Strategy::joint) place();
    // A move can change which failures a tunnel outlives, and with that the loads that the search counted on.
    if (!loads->is_exact()) {
      const IdVector<bypass::TunnelId, Route> first_routes = loads->first_routes();
      count_loads();
      place();
      if (!loads->is_exact()) count_loads();
      if (plan.bypass_objective == Objective::headroom && existing_.empty() && loads->peak() > first_peak) {
        for (const bypass::TunnelId id : tunnels.ids()) tunnels[id].route = first_routes[id];
        count_loads();
      }
    }

    const bypass::Overloads overloads = loads->overloads();
    bypass::write_tunnels(plan, needs, tunnels, overloads, existing_);
    plan.spare = bypass::list_spare(*loads, overloads);
    bypass::warn_about_bandwidth(plan, overloads, options_.protect_all.has_value());
    return loads->peak();
  }

  const Heritage heritage;

 private:
  const PlanOptions& options_;
  Workers& workers_;
  std::span<const Bypass> existing_;
};

}  // namespace

void plan_bypasses(Plan& plan, const PlanOptions& options, const Plan* previous, Workers& workers,
                   std::span<const std::size_t> roundabout) {
  const BypassPlanner planner(plan, options, previous, workers);
  auto choice = options.move_primaries ? bypass::choose_primaries(plan, planner.heritage.incumbents,
                                                                  roundabout, options, workers)
                                       : std::nullopt;
  if (choice) {
    offer_room_to_detours(choice->plan, options, workers);
    // The choice was made on a model of the tunnels to come, so the finished plan must bear it out.
    if (planner.fill_in(choice->plan, choice->tunnels) <= choice->peak_unmoved) {
      plan = std::move(choice->plan);
      return;
    }
  }
  planner.fill_in(plan, {});
}

}  // namespace byway
