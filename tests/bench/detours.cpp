// Times the joint detour plan against what routers do alone: one Boost.Graph Dijkstra for each PLR.
// Use: bench_detours NETWORK.json... (tests/bench/detours.py makes the reference cases and calls this).

#include <fmt/core.h>

#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>
#include <boost/property_map/function_property_map.hpp>
#include <chrono>
#include <cmath>
#include <filesystem>
#include <thread>

#include "solver/planner.hpp"
#include "topology/formats/load.hpp"
#include "topology/te_graph.hpp"

namespace byway {
namespace {

constexpr Cost kInfinite = std::numeric_limits<Cost>::max();
/// Each time is the least of this many runs, or of as many as start within this long.
constexpr int kRepeats = 25;
constexpr double kSeconds = 1.5;

/// The usual way to stop Dijkstra, an exception, costs as much as a small search and would flatter us. Boost
/// also stops at the first vertex that is infinitely far, so this makes the egress look so once it is
/// settled.
struct StopAtEgress : boost::default_dijkstra_visitor {
  std::uint32_t egress = 0;
  Cost* distances = nullptr;
  Cost* found = nullptr;

  void examine_vertex(std::uint32_t vertex, const CsrGraph& /*graph*/) const {
    if (vertex == egress) *found = std::exchange(distances[vertex], kInfinite);
  }
};

/// Returns the sum of the routes' metrics.
Cost route_every_plr_alone(const Plan& plan) {
  const Ted& ted = *plan.ted;
  const CsrGraph& graph = ted.graph().forward;
  std::vector<Cost> distances(ted.node_count());
  std::vector<std::uint32_t> before(ted.node_count());
  Cost sum = 0;
  for (const auto& lsp : plan.lsps) {
    for (const ArcId broken : lsp->path) {
      const NodeId egress = ted.arc(lsp->path.back()).head;
      const NodeId next = ted.arc(broken).head;
      const auto weight = [&](CsrGraph::edge_descriptor edge) {
        const Neighbour& step = graph[edge];
        return step.arc == broken || (step.node == next && next != egress) ? kInfinite : Cost{step.metric};
      };
      const std::uint32_t plr = index_of(ted.arc(broken).tail);
      std::ranges::fill(distances, kInfinite);
      distances[plr] = 0;
      Cost found = 0;
      boost::dijkstra_shortest_paths_no_color_map_no_init(
          graph, plr, before.data(), distances.data(),
          boost::make_function_property_map<CsrGraph::edge_descriptor, Cost>(weight),
          boost::get(boost::vertex_index, graph), std::less<>(), boost::closed_plus<Cost>(kInfinite),
          kInfinite, Cost{0}, StopAtEgress{{}, index_of(egress), distances.data(), &found});
      sum += found;
    }
  }
  return sum;
}

template <typename Job>
double seconds_of(const Job& job) {
  const auto start = std::chrono::steady_clock::now();
  job();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// Prints a row, and returns our time over the baseline's.
double measure(const std::filesystem::path& file, Objective objective) {
  Warnings warnings;
  const Scenario scenario = load_scenario({file.string()}, {}, warnings);
  const TedRef ted = make_ted(scenario.network);
  Plan plan;
  double one = HUGE_VAL;
  double two = HUGE_VAL;
  double baseline = HUGE_VAL;
  double pair = HUGE_VAL;
  for (int repeat = 0; repeat < kRepeats && (repeat < 2 || repeat * one < kSeconds); ++repeat) {
    // Two plans that share only their input show what the machine's second core is worth.
    std::array<Plan, 2> both;
    const auto alone = [&](int i) {
      both[i] = make_plan(ted, scenario.lsps, {.objective = objective, .threads = 1});
    };
    pair = std::min(pair, seconds_of([&] {
                      const std::jthread other(alone, 0);
                      alone(1);
                    }));
    for (const unsigned threads : {2U, 1U}) {
      plan = {};
      double& least = threads == 1 ? one : two;
      least = std::min(least, seconds_of([&] {
                         plan = make_plan(ted, scenario.lsps, {.objective = objective, .threads = threads});
                       }));
    }
    baseline = std::min(baseline, seconds_of([&] {
                          if (route_every_plr_alone(plan) == 0)
                            throw std::runtime_error("the baseline found no route");
                        }));
  }
  std::size_t links = 0;
  std::size_t proven = 0;
  for (const auto& lsp : plan.lsps) {
    links += lsp->detour_links;
    proven += lsp->optimal ? 1 : 0;
  }
  fmt::print("{:<24} {:>6} {:>7} {:>7} {:>9.2f} {:>9.2f} {:>6.2f} {:>8.2f} {:>8.2f}\n", file.stem().string(),
             plan.lsps.size(), proven, links, 1000 * one, 1000 * baseline, one / baseline, one / two,
             2 * one / pair);
  return one / baseline;
}

}  // namespace
}  // namespace byway

int main(int count, char** arguments) try {
  std::vector<std::string> files(arguments + 1, arguments + count);
  const auto objective =
      std::erase(files, "--metric") > 0 ? byway::Objective::metric : byway::Objective::links;
  fmt::print("{:<24} {:>6} {:>7} {:>7} {:>9} {:>9} {:>6} {:>8} {:>8}\n", "case", "LSPs", "proven", "links",
             "ours ms", "alone ms", "ratio", "2 cores", "2 plans");
  double log_sum = 0;
  for (const std::string& file : files) log_sum += std::log(byway::measure(file, objective));
  fmt::print("geometric mean of the ratios: {:.2f}\n", std::exp(log_sum / static_cast<double>(files.size())));
} catch (const std::exception& error) {
  std::puts(error.what());
  return 2;
}
