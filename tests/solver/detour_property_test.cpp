// Networks too large for brute force, where the verifier and the other strategies are the judges.

#include <catch2/catch.hpp>

#include "solver/planner.hpp"
#include "solver/verifier.hpp"
#include "tests/support/networks.hpp"

namespace byway::test {
namespace {

void change_something(Random& random, Network& network) {
  Link& link = network.links[id_at<LinkId>(random.below(network.links.size()))];
  switch (random.below(6)) {
    case 0: link.srlgs = {static_cast<Srlg>(1 + random.below(3))}; break;
    case 1: link.forward.bandwidth = 100 * static_cast<Bandwidth>(random.below(12)); break;
    case 2: link.forward.metric = static_cast<Metric>(1 + random.below(9)); break;
    case 3: link.draining = !link.draining; break;
    default: link.up = !link.up;
  }
  if (random.chance(0.2)) std::ranges::rotate(network.links, network.links.begin() + 1);
}

bool protects_alike(const LspPlan& first, const LspPlan& second) {
  const auto grade = [](const Backup& backup) { return std::pair(backup.protects, backup.reason_code); };
  return std::ranges::equal(first.backups, second.backups, {}, grade, grade);
}

void require_no(const std::vector<std::string>& faults) {
  CAPTURE(faults);
  REQUIRE(faults.empty());
}

}  // namespace

TEST_CASE("no other way of planning long LSPs gets below the lower bound") {
  for (std::uint64_t seed = 1; seed <= 12; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Scenario scenario =
        random_scenario(random, {.nodes = 60, .extra_links = 45, .lsps = 8, .constraints = seed % 2 == 0});
    const TedRef ted = make_ted(scenario.network);
    const Plan joint = make_plan(ted, scenario.lsps);
    require_no(verify_plan(joint));
    for (const PlanOptions& options :
         {PlanOptions{.strategy = Strategy::brro}, {.objective = Objective::metric}, {.max_stretch = 1.5}}) {
      const Plan other = make_plan(ted, scenario.lsps, options);
      require_no(verify_plan(other, {.max_stretch = options.max_stretch}));
      for (std::size_t i = 0; i < joint.lsps.size(); ++i) {
        if (protects_alike(*joint.lsps[i], *other.lsps[i]))
          REQUIRE(joint.lsps[i]->lower_bound <= other.lsps[i]->detour_links);
      }
    }
  }
}

TEST_CASE("detours stay correct through any sequence of changes") {
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    Random random(seed);
    Scenario scenario = random_scenario(random, {.nodes = 14, .extra_links = 14, .lsps = 20, .capacity = 12});
    for (std::size_t i = 0; i < scenario.lsps.size(); i += 2) {
      LspRequest unpinned = *scenario.lsps[i];
      unpinned.path = {};
      scenario.lsps[i] = share(unpinned);
    }
    Plan plan = make_plan(make_ted(scenario.network), scenario.lsps);
    for (int step = 0; step < 30; ++step) {
      CAPTURE(seed, step);
      change_something(random, scenario.network);
      plan = make_plan(make_ted(scenario.network), scenario.lsps,
                       {.threads = 1, .reoptimise = random.chance(0.2)}, &plan);
      require_no(verify_plan(plan, {.demand_best = false}));
      REQUIRE(plan.reserved == total_reservations(plan));
    }
  }
}

}  // namespace byway::test
