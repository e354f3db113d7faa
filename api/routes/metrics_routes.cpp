// /metrics, and the gauges that describe the plan.

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "api/routes/routes.hpp"
#include "api/views/insights.hpp"
#include "server/lsp_status.hpp"

namespace byway::api {
namespace {

constexpr auto kLspStateNames = enum_names(LspState{});

std::array<std::size_t, kLspStateNames.size()> lsps_by_state(const Snapshot& snapshot) {
  std::array<std::size_t, kLspStateNames.size()> counts{};
  for (const LspPlanRef& lsp : snapshot.plan->lsps)
    ++counts.at(static_cast<std::size_t>(state_of(snapshot, *lsp)));
  return counts;
}

std::optional<std::size_t> resident_bytes() {
  std::size_t all_pages = 0;
  std::size_t resident_pages = 0;
  if (!(std::ifstream("/proc/self/statm") >> all_pages >> resident_pages)) return std::nullopt;
  return resident_pages * static_cast<std::size_t>(getpagesize());
}

void refresh_plan_metrics(Insights& insights) {
  const SnapshotRef snapshot = insights.snapshot();
  const auto sum = insights.summary(*snapshot);
  const Network& network = snapshot->ted().network();
  const auto set = [&](const char* name, const char* help, auto value, const Metrics::Labels& labels = {}) {
    insights.server.metrics().gauge(name, help, labels).Set(static_cast<double>(value));
  };
  set("byway_build_info", "Always 1", 1, {{"version", BYWAY_VERSION}});
  set("byway_plan_version", "The plan's version", snapshot->version);
  for (const bool up : {true, false}) {
    const Metrics::Labels labels{{"state", up ? "up" : "down"}};
    set("byway_nodes", "Routers", std::ranges::count(network.nodes, up, &Node::up), labels);
    set("byway_links", "Links", std::ranges::count(network.links, up, &Link::up), labels);
  }
  const auto lsps = lsps_by_state(*snapshot);
  for (std::size_t state = 0; state < lsps.size(); ++state)
    set("byway_lsps", "LSPs", lsps[state], {{"state", std::string(kLspStateNames[state])}});
  for (const auto& [level, count] :
       {std::pair("node", sum->node_protected), {"link", sum->link_protected}, {"none", sum->unprotected}}) {
    set("byway_hops", "Hops that ask for protection, by what they get", count, {{"protects", level}});
  }
  set("byway_hops_short_of_wish", "Hops that get less than they ask for", sum->short_of_wish);
  set("byway_detour_links", "Links that detours use, counted once for each LSP", sum->detour_links);
  set("byway_bypasses", "Bypass tunnels", snapshot->plan->bypasses.size());
  set("byway_spare_bits_per_second", "What bypasses need, summed over the links", sum->spare_bandwidth);
  set("byway_overloaded_links", "Directed links that some failure would overload", sum->overloaded_links);
  // Zero would read as a safe network.
  const auto peak = uses_bypasses(*snapshot->plan) ? insights.resilience(*snapshot)->peak : std::nullopt;
  set("byway_peak_utilisation", "The fullest link in the worst single failure; 1 is full",
      peak ? peak->utilisation : std::nan(""));
  set("byway_congesting_failures", "Single failures that fill a link beyond its capacity",
      peak ? static_cast<double>(peak->congesting_failures) : std::nan(""));
  if (const auto bytes = resident_bytes()) set("process_resident_memory_bytes", "Resident memory", *bytes);
}

}  // namespace

void add_metrics_routes(Router& router, Insights& insights) {
  insights.server.metrics().on_scrape([&insights] { refresh_plan_metrics(insights); });
  router.add("GET", "/metrics", Role::reader, [&insights](const Request&) {
    return Response{200, "text/plain; version=0.0.4; charset=utf-8", {}, insights.server.metrics().scrape()};
  });
}

}  // namespace byway::api
