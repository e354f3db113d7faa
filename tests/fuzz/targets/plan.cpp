#include "report/json/plan_file.hpp"
#include "signaling/export/export.hpp"
#include "signaling/export/record.hpp"
#include "solver/planner.hpp"
#include "solver/stored_plan.hpp"
#include "solver/verifier.hpp"
#include "tests/fuzz/target.hpp"
#include "topology/formats/load.hpp"

namespace byway::test {
namespace {

const Scenario& planned_scenario() {
  static const Scenario scenario = [] {
    Warnings warnings;
    return load_scenario({"rfc4090-example2"}, {}, warnings);
  }();
  return scenario;
}

/// Whatever a previous plan says, the next one is sound, and the change to the routers can be written.
void start_from_plan(ByteView bytes) {
  const Scenario& scenario = planned_scenario();
  const TedRef ted = make_ted(scenario.network);
  RecordReader record;
  const Plan previous = read_plan(text_of(bytes), "f", ted, scenario.lsps, &record);
  const Plan start = as_starting_point(previous, {});
  const ExportOptions options{Vendor::sros};
  for (const Method method : {Method::detour, Method::bypass}) {
    const Plan plan = make_plan(ted, scenario.lsps,
                                {.method = method, .threads = 1, .effort = 0, .reoptimise = true}, &start);
    const auto faults = verify_plan(plan, {.demand_best = false});
    fuzz_check(faults.empty(), faults.empty() ? "" : faults.front().c_str());

    Warnings warnings;
    const auto& recorded = record.tunnels();
    const std::vector<ConfiguredTunnel> deployed =
        recorded ? *recorded : assumed_tunnels(previous, options, warnings);
    std::vector<ConfiguredTunnel> tunnels = tunnels_of(plan, options, warnings);
    name_tunnels(tunnels, deployed, options);
    config_change(deployed, tunnels, options, warnings);
  }
}

const FuzzTarget kPlan("plan", start_from_plan);

}  // namespace
}  // namespace byway::test
