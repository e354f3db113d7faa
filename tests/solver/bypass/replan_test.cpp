#include <map>

#include "tests/solver/bypass/helpers.hpp"

namespace byway::test {
namespace {

Scenario two_ways() {
  return {sketch("A-B A-X X-B A-Y:11 Y-B:11"), {share(lsp_along("A B", 100))}};
}

/// Each tunnel's links by its name, which compare across networks.
std::map<std::string, std::string> routes_by_name(const Plan& plan) {
  std::map<std::string, std::string> routes;
  for (const Bypass& bypass : plan.bypasses) {
    for (const ArcId arc : bypass.route) routes[bypass.name] += plan.ted->link(arc).name + " ";
  }
  return routes;
}

Scenario varied_scenario(Random& random, std::size_t capacity, bool constraints) {
  Scenario scenario = random_scenario(random, {.nodes = 10,
                                               .extra_links = 10,
                                               .lsps = 10,
                                               .method = Method::bypass,
                                               .constraints = constraints,
                                               .capacity = capacity});
  if (constraints && random.chance(0.5)) {
    for (Link& link : scenario.network.links) {
      if (index_of(link.from.node) < 4 && index_of(link.to.node) < 4) link.lan = "lan";
    }
  }
  return scenario;
}

}  // namespace

TEST_CASE("A working tunnel stays though a better route appears") {
  Scenario scenario = two_ways();
  link_named(scenario.network, "A-X").up = false;
  PlanOptions options = bypass_options(Objective::metric);
  options.strategy = GENERATE(Strategy::joint, Strategy::local);
  const Plan before = sound_plan(scenario, options);
  link_named(scenario.network, "A-X").up = true;

  const Plan after = sound_plan(scenario, options, &before);
  CHECK(after.bypasses == before.bypasses);
  CHECK(after.lsps[0] == before.lsps[0]);

  // The better route saves 2 of 22.
  options.reoptimise = true;
  CHECK(tunnel_nodes(sound_plan(scenario, options, &before), 0, 0) == "A Y B");
  options.min_gain = 0.05;
  const Plan moved = sound_plan(scenario, options, &before);
  CHECK(tunnel_nodes(moved, 0, 0) == "A X B");
  CHECK(moved.bypasses[0].name == before.bypasses[0].name);
}

TEST_CASE("A tunnel that cannot stay moves under its name and id") {
  Scenario scenario = two_ways();
  Plan before = sound_plan(scenario);
  before.bypasses[0].name = "named-by-hand";
  REQUIRE(tunnel_nodes(before, 0, 0) == "A X B");
  SECTION("down") {
    link_named(scenario.network, "X-B").up = false;
  }
  SECTION("removed") {
    scenario.network = sketch("Y-B:11 A-X A-B A-Y:11");
  }
  SECTION("draining") {
    node_named(scenario.network, "X").draining = true;
  }
  SECTION("too small") {
    limit_link(scenario.network, "X-B", 99);
  }
  SECTION("in the protected link's SRLG") {
    link_named(scenario.network, "X-B").srlgs = link_named(scenario.network, "A-B").srlgs = {1};
  }
  const Plan after = sound_plan(scenario, bypass_options(), &before);
  CHECK(tunnel_nodes(after, 0, 0) == "A Y B");
  CHECK(after.bypasses[0].name == "named-by-hand");
  CHECK(after.bypasses[0].id == before.bypasses[0].id);
}

TEST_CASE("An old tunnel makes way for a new one only if that one has no other way") {
  // One SRLG activates both, and only one fits on X-Y.
  Scenario scenario{sketch("A-B C-D A-X C-X X-Y Y-B Y-D A-P:50 P-Q Q-B C-R:50 R-S S-D"),
                    {share(lsp_along("A B", 100))}};
  link_named(scenario.network, "A-B").srlgs = link_named(scenario.network, "C-D").srlgs = {1};
  limit_link(scenario.network, "X-Y", 150);
  link_named(scenario.network, "A-X").one_way = true;
  const Plan before = sound_plan(scenario);
  REQUIRE(tunnel_nodes(before, 0, 0) == "A X Y B");
  scenario.lsps.push_back(share(lsp_along("C D", 100)));
  const Plan kept = sound_plan(scenario, bypass_options(), &before);
  CHECK(kept.lsps[0] == before.lsps[0]);
  CHECK(tunnel_nodes(kept, 1, 0) == "C R S D");

  link_named(scenario.network, "R-S").up = false;
  const Plan moved = sound_plan(scenario, bypass_options(), &before);
  CHECK(tunnel_nodes(moved, 0, 0) == "A P Q B");
  CHECK(tunnel_nodes(moved, 1, 0) == "C X Y D");
  CHECK(sum_of(moved, &Spare::overload) == 0);
}

TEST_CASE("A new tunnel takes no name or id of the previous plan") {
  Scenario scenario = two_ways();
  Plan before = sound_plan(scenario);
  before.bypasses[0].name = "bp-b-a-1";
  scenario.lsps = {share(lsp_along("B A", 100))};
  const Plan after = sound_plan(scenario, bypass_options(), &before);
  REQUIRE(after.bypasses.size() == 1);
  CHECK(after.bypasses[0].name == "BP-B-A-2");
  CHECK(after.bypasses[0].id > before.bypasses[0].id);
}

TEST_CASE("Bypass plans stay sound through random changes, and at rest without any") {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Scenario scenario = varied_scenario(random, seed % 2 == 0 ? 9 : 0, true);
    PlanOptions options = bypass_options(static_cast<Objective>(seed % 3));
    options.effort = 0.005;
    if (seed % 5 == 0) options.max_stretch = 1.3;
    if (seed % 8 == 0) options.protect_all = 0.2;
    Plan plan = sound_plan(scenario, options);
    for (int step = 0; step < 4; ++step) {
      Link& link = scenario.network.links.at(random.below(scenario.network.links.size()));
      (random.chance(0.6) ? link.up : link.draining) ^= true;
      plan = sound_plan(scenario, options, &plan);
      const Plan again = make_plan(make_ted(scenario.network), scenario.lsps, options, &plan);
      REQUIRE(again.bypasses == plan.bypasses);
      REQUIRE(again.spare == plan.spare);
      REQUIRE(again.lsps == plan.lsps);
    }
  }
}

TEST_CASE("One more LSP moves no tunnel, and the quick answer for it is the full one's") {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Scenario all = varied_scenario(random, 0, false);
    PlanOptions options = bypass_options();
    options.effort = 0.005;
    const Plan base = sound_plan({all.network, {all.lsps.begin(), all.lsps.end() - 1}}, options);
    const Plan grown = sound_plan(all, options, &base);
    CHECK(std::ranges::includes(routes_by_name(grown), routes_by_name(base)));

    // Set into the base plan, the answer must leave accounts that a replan finds too.
    const Plan extra = plan_extra_lsp(base, all.lsps.back(), options);
    Plan merged = base;
    for (const Bypass& bypass : extra.bypasses) {
      if (bypass.id > base.bypasses.back().id) merged.bypasses.push_back(bypass);
    }
    const Plan settled = sound_plan(all, options, &merged);
    CHECK(routes_by_name(settled).size() == routes_by_name(grown).size());
    CHECK(settled.lsps.back()->backups == extra.lsps[0]->backups);
    for (const Bypass& bypass : extra.bypasses) CHECK(bypass == settled.bypass(bypass.id));
    for (const Spare& spare : extra.spare) {
      CHECK(std::ranges::find(settled.spare, spare.arc, &Spare::arc)->bandwidth == spare.bandwidth);
    }
  }
}

TEST_CASE("The answer for one more LSP counts the tunnel's other LSPs, but not its namesake") {
  Scenario scenario = two_ways();
  limit_link(scenario.network, "X-B", 150);
  const Plan base = sound_plan(scenario);

  const Plan beside = plan_extra_lsp(base, renamed(lsp_along("A B", 60), "other"), bypass_options());
  CHECK(tunnel_at(beside, 0, 0).name == base.bypasses[0].name);
  CHECK(tunnel_at(beside, 0, 0).bandwidth == 160);
  CHECK(beside.lsps[0]->backups[0].reason_code == ReasonCode::bandwidth);

  const Plan instead = plan_extra_lsp(base, share(lsp_along("A B", 150)), bypass_options());
  CHECK(tunnel_at(instead, 0, 0).bandwidth == 150);
  CHECK(tunnel_at(instead, 0, 0).lsp_count == 1);
  CHECK(instead.lsps[0]->backups[0].bandwidth_guaranteed);
}

}  // namespace byway::test
