// Times the bypass planner's part of a first plan, of a replan and of the answer for one more LSP.
// Use: bench_bypass_speed NETWORK [THREADS]

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <ctime>

#include "base/random.hpp"
#include "solver/bypass/planner.hpp"
#include "solver/planner.hpp"
#include "topology/formats/load.hpp"

namespace byway {
namespace {

constexpr int kLinkFailures = 21;
constexpr int kExtraLsps = 200;

/// Of all threads together.
template <typename Job>
double cpu_milliseconds(Job&& job) {
  const std::clock_t start = std::clock();
  job();
  return 1e3 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

long peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss / 1024;
}

void print_spread(std::string_view what, std::vector<double> values) {
  std::ranges::sort(values);
  fmt::print("{}: median {:.1f}, 99th percentile {:.1f}\n", what, values[values.size() / 2],
             values[values.size() * 99 / 100]);
}

/// What make_plan hands to the bypass planner. LSPs on the paths that they have in `before` are that plan's.
Plan primaries(TedRef ted, const std::vector<LspRef>& requests, const Plan* before) {
  Plan plan = make_plan(std::move(ted), requests, {.method = Method::none});
  for (std::size_t i = 0; i < plan.lsps.size(); ++i) {
    LspPlan lsp = *plan.lsps[i];
    lsp.method = Method::bypass;
    const bool same = before && before->lsps[i]->path == lsp.path;
    plan.lsps[i] = same ? before->lsps[i] : std::make_shared<const LspPlan>(std::move(lsp));
  }
  return plan;
}

Plan time_first_plan(const Scenario& scenario, Workers& workers) {
  Plan plan = primaries(make_ted(scenario.network), scenario.lsps, nullptr);
  const long memory_before = peak_megabytes();
  const auto start = std::chrono::steady_clock::now();
  const double cpu = cpu_milliseconds([&] { plan_bypasses(plan, {}, nullptr, workers); });
  const std::chrono::duration<double> wall = std::chrono::steady_clock::now() - start;
  double spare = 0;
  for (const Spare& entry : plan.spare) spare += static_cast<double>(entry.bandwidth) / 1e9;
  fmt::print("{} tunnels, {:.1f} Gbit/s spare: {:.1f} s of CPU in {:.1f} s; peak memory from {} to {} MB\n",
             plan.bypasses.size(), spare, cpu / 1e3, wall.count(), memory_before, peak_megabytes());
  return plan;
}

void time_link_failures(const Scenario& scenario, const Plan& base, Workers& workers) {
  Random random(1);
  std::vector<double> times;
  std::vector<double> moves;
  for (int round = 0; round < kLinkFailures; ++round) {
    Network network = scenario.network;
    network.links.at(random.below(network.links.size())).up = false;
    Plan plan = primaries(make_ted(std::move(network)), scenario.lsps, &base);
    times.push_back(cpu_milliseconds([&] { plan_bypasses(plan, {}, &base, workers); }));
    moves.push_back(static_cast<double>(std::ranges::count_if(plan.bypasses, [&](const Bypass& bypass) {
      return bypass.id > base.bypasses.back().id || bypass.route != base.bypass(bypass.id).route;
    })));
  }
  print_spread("replan after a link failure, ms of CPU", times);
  print_spread("  tunnels new or moved", moves);
}

void time_extra_lsps(const Plan& base) {
  Random random(2);
  const auto any_node = [&] {
    return base.ted->node(id_at<NodeId>(random.below(base.ted->node_count()))).name;
  };
  std::vector<double> times;
  for (int round = 0; round < kExtraLsps; ++round) {
    const LspRequest request{.name = "extra", .from = any_node(), .to = any_node(), .bandwidth = 50'000'000};
    Plan result = plan_extra_lsp(base, std::make_shared<const LspRequest>(request), {.method = Method::none});
    LspPlan lsp = *result.lsps[0];
    lsp.method = Method::bypass;
    result.lsps[0] = std::make_shared<const LspPlan>(std::move(lsp));
    times.push_back(cpu_milliseconds([&] { plan_extra_bypasses(result, base, {}); }));
  }
  print_spread("one more LSP, ms of CPU", times);
}

}  // namespace
}  // namespace byway

int main(int argc, char** argv) try {
  using namespace byway;
  if (argc < 2) throw InputError("use: bench_bypass_speed NETWORK [THREADS]");
  Warnings warnings;
  const Scenario scenario = load_scenario({argv[1]}, {}, warnings);
  Workers workers(argc > 2 ? static_cast<unsigned>(std::stoul(argv[2])) : 0);
  const Plan base = time_first_plan(scenario, workers);
  if (base.bypasses.empty()) throw InputError(argv[1], "no LSP in it can have a bypass");
  time_link_failures(scenario, base, workers);
  time_extra_lsps(base);
} catch (const std::exception& error) {
  std::fputs(fmt::format("{}\n", error.what()).c_str(), stderr);
  return 2;
}
