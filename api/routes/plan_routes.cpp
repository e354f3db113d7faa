// The plan, and what is worked out from it: its totals and its bypasses.

#include <algorithm>

#include "api/routes/routes.hpp"
#include "api/views/lsp_view.hpp"
#include "api/views/resources.hpp"
#include "report/json/plan_json.hpp"

namespace byway::api {
namespace {

Response get_plan(Insights& insights, const Request& /*request*/) {
  const SnapshotRef snapshot = insights.snapshot();
  const JsonObject summary = insights.summary_json(*snapshot);
  return streamed_json(*snapshot, [&insights, snapshot, summary](std::ostream& out) {
    JsonArray broken;
    for (const LspPlanRef& lsp : snapshot->plan->lsps) {
      if (!lsp->path.empty()) continue;
      const std::string& name = lsp->request->name;
      broken.add(JsonObject{{"name", name}}.merge(state_json(*snapshot, *snapshot->lsps.find(name))));
    }
    write_plan_json(out, *snapshot->plan, summary, insights.bero, [&](JsonStream& json) {
      json.add({{"version", snapshot->version}, {"broken", broken}});
    });
  });
}

JsonObject network_totals(const Network& network) {
  const auto count = [](const auto& elements, auto member, bool value) {
    return std::ranges::count(elements, value, member);
  };
  return {{"nodes", network.nodes.size()},
          {"links", network.links.size()},
          {"nodes_down", count(network.nodes, &Node::up, false)},
          {"links_down", count(network.links, &Link::up, false)},
          {"nodes_draining", count(network.nodes, &Node::draining, true)},
          {"links_draining", count(network.links, &Link::draining, true)},
          {"srlgs_draining", network.draining_srlgs.size()}};
}

JsonObject attention_totals(const Snapshot& snapshot) {
  constexpr auto kNames = enum_names(Attention{});
  std::array<std::size_t, kNames.size()> counts{};
  for (const LspPlanRef& lsp : snapshot.plan->lsps)
    ++counts.at(static_cast<std::size_t>(attention_of(snapshot, *lsp)));
  JsonObject totals;
  for (std::size_t i = 0; i < counts.size(); ++i) totals.add(kNames[i], counts[i]);
  return totals;
}

JsonObject plan_totals(Insights& insights, const Snapshot& snapshot) {
  const Plan& plan = *snapshot.plan;
  return {{"network", network_totals(plan.ted->network())},
          {"plan", insights.summary_json(snapshot)},
          {"attention", attention_totals(snapshot)},
          {"warnings", first_warnings(plan.warnings)}};
}

Response get_summary(Insights& insights, Memo<Plan, JsonObject>& totals, const Request& request) {
  const SnapshotRef snapshot = insights.snapshot();
  JsonObject summary{{"version", snapshot->version}, {"improvable", snapshot->improvable}};
  summary.merge(*totals.get(snapshot->plan, [&] { return plan_totals(insights, *snapshot); }));
  if (request.flag("compare").value_or(false)) summary.add("comparison", *insights.comparison(*snapshot));
  for (const auto& extension : insights.server.extensions()) extension->describe_summary(*snapshot, summary);
  return versioned_json(summary, *snapshot);
}

Response reoptimise(Insights& insights, const Request& request) {
  Controller& controller = insights.server.controller();
  const Version before = controller.snapshot()->version;
  std::chrono::duration<double> delay{};
  if (request.flag("force").value_or(false)) {
    controller.apply([](Draft& draft) { draft.reoptimise(); });
  } else {
    delay = controller.request_reoptimisation();
  }
  const SnapshotRef snapshot = controller.snapshot();
  return versioned_json({{"version", snapshot->version},
                         {"changed", snapshot->version != before},
                         {"due_in_seconds", delay.count()}},
                        *snapshot, delay.count() > 0 ? 202 : 200);
}

Response list_bypasses(const Insights& insights, const Request& request) {
  const SnapshotRef snapshot = insights.snapshot();
  const Ted& ted = snapshot->ted();
  const auto node = [&](const char* key) {
    return request.text(key) ? std::optional(node_named(ted, *request.text(key))) : std::nullopt;
  };
  const auto link = [&](const char* key) {
    return request.text(key) ? std::optional(link_named(ted, *request.text(key))) : std::nullopt;
  };
  const auto plr = node("plr");
  const auto protected_node = node("protects_node");
  const auto crossed_node = node("crosses_node");
  const auto protected_link = link("protects_link");
  const auto crossed_link = link("crosses_link");
  const auto guaranteed = request.flag("guaranteed");
  const Search search(request);

  Page page(request);
  std::vector<const Bypass*> shown;
  for (const Bypass& bypass : snapshot->plan->bypasses) {
    const Arc& guarded = ted.arc(bypass.protected_arc);
    const auto in_transit = [&](ArcId arc) {
      return arc != bypass.route.back() && ted.arc(arc).head == crossed_node;
    };
    const bool admitted =
        (!plr || guarded.tail == plr) &&
        (!protected_link || link_of(bypass.protected_arc) == protected_link) &&
        (!protected_node || (guarded.head == protected_node && bypass.protects == Protects::node)) &&
        (!crossed_link || crosses(bypass.route, *crossed_link)) &&
        (!crossed_node || std::ranges::any_of(bypass.route, in_transit)) &&
        (!guaranteed || bypass.bandwidth_guaranteed == guaranteed) && search.finds({bypass.name});
    if (admitted && page.takes_next()) shown.push_back(&bypass);
  }
  return streamed_page(
      snapshot, page, "bypasses", std::move(shown),
      [](const Snapshot& state, const Bypass* bypass) { return bypass_to_json(*state.plan, *bypass); });
}

Response get_bypass(const Insights& insights, const Request& request) {
  const SnapshotRef snapshot = insights.snapshot();
  const auto& bypasses = snapshot->plan->bypasses;
  const std::string& name = request.parameter("name");
  const auto found = std::ranges::find(bypasses, name, &Bypass::name);
  if (found == bypasses.end()) not_found("bypass", name, "");
  return versioned_json(bypass_to_json(*snapshot->plan, *found), *snapshot);
}

}  // namespace

void add_plan_routes(Router& router, Insights& insights) {
  router.add("GET", "/api/v1/plan", Role::reader, with(insights, get_plan));
  router.add("GET", "/api/v1/summary", Role::reader,
             [&insights, totals = std::make_shared<Memo<Plan, JsonObject>>()](const Request& request) {
               return get_summary(insights, *totals, request);
             });
  router.add("POST", "/api/v1/reoptimise", Role::admin, with(insights, reoptimise));
  router.add("GET", "/api/v1/bypasses", Role::reader, with(insights, list_bypasses));
  router.add("GET", "/api/v1/bypasses/{name}", Role::reader, with(insights, get_bypass));
}

}  // namespace byway::api
