#include "solver/analysis/failures.hpp"
#include "solver/analysis/peak.hpp"
#include "tests/solver/bypass/helpers.hpp"

namespace byway::test {
namespace {

PlanOptions headroom_options() {
  return bypass_options(Objective::headroom);
}

void limit_all(Network& network, Bandwidth bandwidth) {
  for (Link& link : network.links) link.forward.bandwidth = link.reverse.bandwidth = bandwidth;
}

/// An LSP of 100 on A-B, whose bypass has three ways of growing length.
Scenario three_ways(Bandwidth over_x, Bandwidth over_y, Bandwidth over_z) {
  Scenario scenario{sketch("A-B A-X X-B A-Y:20 Y-B A-Z:30 Z-B"), {share(lsp_along("A B", 100))}};
  limit_link(scenario.network, "X-B", over_x);
  limit_link(scenario.network, "Y-B", over_y);
  limit_link(scenario.network, "Z-B", over_z);
  return scenario;
}

Scenario mixed_scenario(Random& random, std::size_t capacity) {
  Scenario scenario =
      random_scenario(random, {.nodes = 10, .extra_links = 10, .lsps = 12, .capacity = capacity});
  const bool has_lan = random.chance(0.3);
  for (Link& link : scenario.network.links) {
    if (has_lan && index_of(link.from.node) < 4 && index_of(link.to.node) < 4) link.lan = "lan";
    if (link.lan.empty() && random.chance(0.2)) link.forward.members = link.reverse.members = 3;
    if (random.chance(0.2)) link.forward.capacity = 2 * link.forward.bandwidth;
    if (random.chance(0.2)) link.reverse.reserved = 30;
  }
  for (LspRef& lsp : scenario.lsps) {
    LspRequest request = *lsp;
    request.protection.method = random.chance(0.8) ? Method::bypass : Method::detour;
    request.bandwidth = static_cast<Bandwidth>(random.below(120));
    if (random.chance(0.1)) request.protection.bandwidth = 50;
    lsp = share(request);
  }
  return scenario;
}

std::shared_ptr<const TrafficMatrices> random_traffic(Random& random, const Scenario& scenario) {
  TrafficMatrices matrices{{"day"}, {"night"}};
  for (const LspRef& lsp : scenario.lsps) {
    if (random.chance(0.8)) matrices[0].by_lsp[lsp->name] = static_cast<Bandwidth>(random.below(150));
    if (random.chance(0.8))
      matrices[1].by_ends[{lsp->from, lsp->to}] = static_cast<Bandwidth>(random.below(150));
  }
  return std::make_shared<const TrafficMatrices>(matrices);
}

}  // namespace

TEST_CASE("Headroom takes the shortest route that keeps to the ceiling, or else the emptiest") {
  PlanOptions options = headroom_options();
  CHECK(tunnel_nodes(sound_plan(three_ways(125, 1000, 1000), options), 0, 0) == "A X B");
  CHECK(tunnel_nodes(sound_plan(three_ways(124, 125, 1000), options), 0, 0) == "A Y B");
  CHECK(tunnel_nodes(sound_plan(three_ways(110, 120, 115), options), 0, 0) == "A Y B");
  options.ceiling = 0.5;
  CHECK(tunnel_nodes(sound_plan(three_ways(125, 199, 200), options), 0, 0) == "A Z B");
  options.ceiling = 1.25;
  CHECK(tunnel_nodes(sound_plan(three_ways(80, 1000, 1000), options), 0, 0) == "A X B");
}

TEST_CASE("Headroom is the default where links have a bandwidth, and a previous plan keeps its objective") {
  const PlanOptions usual{.method = Method::bypass};
  const Scenario scenario = three_ways(110, 1000, 1000);
  CHECK(sound_plan({sketch("A-B A-B"), scenario.lsps}, usual).bypass_objective == Objective::links);
  CHECK(sound_plan(scenario, usual).bypass_objective == Objective::headroom);

  const Plan before = sound_plan(scenario, bypass_options(Objective::metric));
  PlanOptions again = usual;
  again.reoptimise = true;
  CHECK(sound_plan(scenario, again, &before).bypasses == before.bypasses);
  again.objective = Objective::headroom;
  const Plan after = sound_plan(scenario, again, &before);
  CHECK(tunnel_nodes(after, 0, 0) == "A Y B");
  CHECK(after.bypasses[0].name == before.bypasses[0].name);
}

TEST_CASE("One hopeless link excuses no other") {
  Scenario scenario = three_ways(110, 1000, 1000);
  scenario.network = sketch("A-B A-X X-B A-Y:20 Y-B C-D C-D");
  limit_link(scenario.network, "X-B", 110);
  limit_link(scenario.network, "C-D#2", 20);
  scenario.lsps.push_back(share(lsp_along("C D", 100)));
  const Plan plan = sound_plan(scenario, headroom_options());
  CHECK(tunnel_nodes(plan, 0, 0) == "A Y B");

  Scenario roomier = scenario;
  limit_link(roomier.network, "X-B", 1000);
  const Plan before = sound_plan(roomier, headroom_options());
  PlanOptions again = headroom_options();
  again.reoptimise = true;
  CHECK(sound_plan(scenario, again, &before).bypasses == plan.bypasses);

  const Peak peak = find_peak(plan).value();
  CHECK(peak.utilisation == 5);
  CHECK(plan.ted->link(peak.arc).name == "C-D#2");
  CHECK(describe_failure(*plan.ted, peak.failure.value()) == "link C-D");
  CHECK(peak.tunnels == std::vector<std::pair<BypassId, Bandwidth>>{{tunnel_at(plan, 1, 0).id, 100}});
  CHECK(peak.is_proven());
  CHECK(peak.proof == Peak::Proof::one_tunnel);
  CHECK(peak.congesting_failures == 1);
}

TEST_CASE("The bound sees tunnels that fit one by one and not together") {
  // Three tunnels of one SRLG, and two ways across.
  Scenario scenario{sketch("A-P B-Q C-R A-X B-X C-X X-Y X-Y Y-P Y-Q Y-R"),
                    {share(lsp_along("A P", 60)), share(lsp_along("B Q", 60)), share(lsp_along("C R", 60))}};
  for (const char* name : {"A-P", "B-Q", "C-R"}) link_named(scenario.network, name).srlgs = {1};
  for (const char* name : {"X-Y", "X-Y#2"}) limit_link(scenario.network, name, 100);
  PlanOptions options = headroom_options();
  const Peak best = find_peak(sound_plan(scenario, options)).value();
  CHECK(best.utilisation == 1.2);
  CHECK(best.lower_bound == 1.2);
  CHECK(best.proof == Peak::Proof::largest_tunnels);

  options.strategy = Strategy::local;
  const Peak local = find_peak(sound_plan(scenario, options)).value();
  CHECK(local.utilisation == 1.8);
  CHECK(local.lower_bound == Approx(0.9));
  CHECK(local.proof == Peak::Proof::all_tunnels);
}

TEST_CASE("A tunnel may swap one shared risk for another, and takes on more only for a guarantee") {
  Scenario scenario = three_ways(110, 1000, 50);
  link_named(scenario.network, "A-B").srlgs = {1, 2};
  link_named(scenario.network, "A-Y").srlgs = {2};
  LspRequest request = lsp_along("A B", 100);
  request.protection.srlg = false;
  scenario.lsps = {share(request)};
  const Plan clear = sound_plan(scenario, headroom_options());
  CHECK(tunnel_nodes(clear, 0, 0) == "A X B");
  CHECK(find_peak(clear)->lower_bound == 0.1);
  Scenario congested = scenario;
  limit_link(congested.network, "X-B", 99);
  CHECK(tunnel_nodes(sound_plan(congested, headroom_options()), 0, 0) == "A Y B");

  link_named(scenario.network, "A-X").srlgs = {1};
  const Plan swapped = sound_plan(scenario, headroom_options());
  CHECK(tunnel_nodes(swapped, 0, 0) == "A Y B");
  CHECK(find_peak(swapped)->utilisation == 0.1);
}

TEST_CASE("A guarantee needs room within both the bandwidth and the capacity") {
  const Objective objective = GENERATE(Objective::metric, Objective::headroom);
  const bool is_reservable = GENERATE(false, true);
  Scenario scenario = three_ways(is_reservable ? 1000 : 50, 1000, 1000);
  link_named(scenario.network, "X-B").forward.capacity = is_reservable ? 50 : 1000;
  CHECK(tunnel_nodes(sound_plan(scenario, bypass_options(objective)), 0, 0) == "A Y B");
  link_named(scenario.network, "A-Y").up = link_named(scenario.network, "A-Z").up = false;
  CHECK_FALSE(sound_plan(scenario, bypass_options(objective)).bypasses[0].bandwidth_guaranteed);
}

TEST_CASE("A primary that the failure relieves leaves room for a bypass") {
  const Objective objective = GENERATE(Objective::links, Objective::metric, Objective::headroom);
  Scenario scenario{sketch("A-B B-C A-D:20 B-D:20 C-D:20"),
                    {share(lsp_along("B A D", 600)), share(lsp_along("D A B", 600))}};
  limit_all(scenario.network, 1000);
  const Plan plan = sound_plan(scenario, bypass_options(objective));
  CHECK(sum_of(plan, &Spare::overload) == 0);
  CHECK(find_peak(plan)->utilisation == 0.6);
}

TEST_CASE("Growth, measured traffic and capacity each change what fits") {
  Scenario scenario = three_ways(130, 1000, 1000);
  PlanOptions options = headroom_options();
  REQUIRE(tunnel_nodes(sound_plan(scenario, options), 0, 0) == "A X B");
  double expected = 0;
  SECTION("growth") {
    options.growth = 0.1;
    expected = 0.11;
  }
  SECTION("the worst of several matrices, for an LSP that signals nothing") {
    scenario.lsps = {share(lsp_along("A B", 0))};
    options.traffic = std::make_shared<const TrafficMatrices>(
        TrafficMatrices{{"night", {{"A-to-B", 10}}}, {"noon", {}, {{{"A", "B"}, 120}}}});
    expected = 0.12;
  }
  SECTION("an LSP that protects less than it carries") {
    LspRequest request = lsp_along("A B", 120);
    request.protection.bandwidth = 0;
    scenario.lsps = {share(request)};
    expected = 0.12;
  }
  SECTION("a capacity below the bandwidth") {
    link_named(scenario.network, "X-B").forward.capacity = 120;
    expected = 0.1;
  }
  const Plan plan = sound_plan(scenario, options);
  CHECK(tunnel_nodes(plan, 0, 0) == "A Y B");
  CHECK(find_peak(plan)->utilisation == expected);
}

TEST_CASE("A bundle that loses a member starts no repair, and is fuller") {
  Scenario scenario = three_ways(1000, 1000, 1000);
  limit_link(scenario.network, "A-B", 160);
  link_named(scenario.network, "A-B").forward.members = 2;
  const Plan plan = sound_plan(scenario, headroom_options());
  const Peak peak = find_peak(plan).value();
  CHECK(peak.utilisation == 1.25);
  CHECK(peak.proof == Peak::Proof::fixed_load);
  CHECK(peak.congesting_failures == 1);
  const Impact impact = FailureAnalysis(plan).examine({&peak.failure.value(), 1});
  CHECK(impact.repaired.empty());
  CHECK(impact.totals.overload == 20);
}

TEST_CASE("The optimiser's loads are the failure analysis's, and no worse than the routers' own") {
  int congested = 0;
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Scenario scenario = mixed_scenario(random, 6 + seed % 3 * 6);
    PlanOptions options{.objective = Objective::headroom, .threads = 1, .effort = 0.05};
    if (seed % 2 == 0) options.traffic = random_traffic(random, scenario);
    if (seed % 3 == 0) options.growth = 0.25;
    if (seed % 7 == 0) options.protect_all = 0.1;
    const Plan plan = sound_plan(scenario, options);
    const Peak peak = find_peak(plan).value();

    const FailureAnalysis analysis(plan);
    double fullest = analysis.examine({}).totals.fullest->utilisation();
    std::size_t congesting = 0;
    for (const FailureOutcome& outcome : analysis.survey(single_failures(*plan.ted))) {
      fullest = std::max(fullest, outcome.totals.fullest->utilisation());
      congesting += outcome.totals.fullest->utilisation() > 1 ? 1 : 0;
    }
    CHECK(peak.utilisation == fullest);
    CHECK(peak.congesting_failures == congesting);
    congested += congesting > 0 ? 1 : 0;

    // Detours are the same in both, so that only the bypasses differ.
    options.method = Method::bypass;
    const double ours = find_peak(sound_plan(scenario, options), false)->utilisation;
    options.strategy = Strategy::local;
    const Peak routers = find_peak(sound_plan(scenario, options)).value();
    CHECK(ours <= std::max(kDefaultCeiling, routers.utilisation));
    options.strategy = Strategy::joint;
    options.objective = Objective::links;
    CHECK(routers.lower_bound <=
          std::min(ours, find_peak(sound_plan(scenario, options), false)->utilisation));
  }
  CHECK(congested > 50);
}

TEST_CASE("On a roomy network the bypasses are the routers' own") {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    Random random(seed);
    Scenario scenario = random_scenario(random, {.nodes = 12, .extra_links = 12, .lsps = 20});
    limit_all(scenario.network, 100'000);
    PlanOptions options = headroom_options();
    const Plan plan = sound_plan(scenario, options);
    options.strategy = Strategy::local;
    CHECK(plan.bypasses == sound_plan(scenario, options).bypasses);
  }
}

TEST_CASE("A change moves a tunnel for overload only, and reoptimising restores the ceiling") {
  Scenario scenario = three_ways(200, 1000, 1000);
  PlanOptions options = headroom_options();
  const Plan before = sound_plan(scenario, options);
  scenario.lsps.push_back(renamed(lsp_along("A B", 90), "more"));
  const Plan fuller = sound_plan(scenario, options, &before);
  CHECK(tunnel_nodes(fuller, 0, 0) == "A X B");

  Scenario overloaded = scenario;
  overloaded.lsps.push_back(renamed(lsp_along("A B", 11), "too much"));
  CHECK(tunnel_nodes(sound_plan(overloaded, options, &fuller), 0, 0) == "A Y B");

  options.reoptimise = true;
  const Plan eased = sound_plan(scenario, options, &fuller);
  CHECK(tunnel_nodes(eased, 0, 0) == "A Y B");
  scenario.lsps.pop_back();
  CHECK(tunnel_nodes(sound_plan(scenario, options, &eased), 0, 0) == "A X B");
}

TEST_CASE("Reoptimising a new plan for headroom moves nothing") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Scenario scenario =
        random_scenario(random, {.nodes = 10, .extra_links = 10, .lsps = 15, .capacity = 12});
    PlanOptions options = headroom_options();
    options.effort = 0.1;
    const Plan plan = sound_plan(scenario, options);
    options.reoptimise = true;
    CHECK(sound_plan(scenario, options, &plan).bypasses == plan.bypasses);
  }
}

TEST_CASE("Primaries move where the bypasses alone cannot keep to the ceiling") {
  Scenario scenario{sketch("A-B B-C A-D:20 B-D:20 C-D:20"),
                    {share(lsp_between("A", "B", 600)), share(lsp_between("D", "B", 600))}};
  limit_all(scenario.network, 1000);
  PlanOptions options = headroom_options();
  // Without C, A's bypass has to share D-B with the other LSP.
  link_named(scenario.network, "C-D").forward.admin_groups =
      link_named(scenario.network, "C-D").reverse.admin_groups = 1;
  LspRequest first = *scenario.lsps[0];
  first.protection.affinities.exclude_any = 1;
  scenario.lsps[0] = share(first);
  REQUIRE(find_peak(sound_plan(scenario, options))->utilisation == 1.2);

  options.move_primaries = true;
  LspRequest second = *scenario.lsps[1];
  std::string expected = "D B";
  SECTION("free to") {
    expected = "D C B";
  }
  SECTION("pinned") {
    second.path.nodes = {"D", "B"};
  }
  SECTION("kept off by its affinities") {
    second.affinities.exclude_any = 1;
  }
  SECTION("kept off by its limits") {
    second.limits.max_hops = 1;
  }
  SECTION("too long") {
    link_named(scenario.network, "C-D").reverse.metric = 21;
  }
  scenario.lsps[1] = share(second);
  const Plan plan = sound_plan(scenario, options);
  CHECK(nodes_of(*plan.ted, plan.lsps[0]->path) == "A B");
  CHECK(nodes_of(*plan.ted, plan.lsps[1]->path) == expected);
  CHECK(find_peak(plan)->utilisation == (expected == "D B" ? 1.2 : 0.6));
  options.reoptimise = true;
  CHECK(sound_plan(scenario, options, &plan).lsps == plan.lsps);
}

TEST_CASE("Moved primaries lose no protection, and the peak does not rise") {
  int moved = 0;
  int lowered = 0;
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Scenario scenario = random_scenario(random, {.nodes = 10, .extra_links = 12, .lsps = 14, .capacity = 8});
    for (LspRef& lsp : scenario.lsps) {
      LspRequest request = *lsp;
      if (random.chance(0.8)) request.path = {};
      request.protection.method = random.chance(0.85) ? Method::bypass : Method::detour;
      lsp = share(request);
    }
    PlanOptions options = headroom_options();
    options.effort = 0.05;
    options.method.reset();
    const Plan before = sound_plan(scenario, options);
    options.move_primaries = true;
    const Plan after = sound_plan(scenario, options);
    const auto shortfalls = [](const LspPlan& lsp) {
      return std::ranges::count_if(lsp.backups,
                                   [](const Backup& backup) { return backup.protects == Protects::none; });
    };
    for (std::size_t i = 0; i < after.lsps.size(); ++i) {
      CHECK(shortfalls(*after.lsps[i]) <= shortfalls(*before.lsps[i]));
      CHECK(after.lsps[i]->path.empty() == before.lsps[i]->path.empty());
      moved += after.lsps[i]->path != before.lsps[i]->path ? 1 : 0;
    }
    for (const Failure failure : single_failures(*after.ted)) {
      const auto lost_before = FailureAnalysis(before).examine({&failure, 1}).lost;
      for (const LostLsp& lost : FailureAnalysis(after).examine({&failure, 1}).lost) {
        const LspPlan& lsp = *after.lsps[lost.lsp];
        const Protection& wish = lsp.request->protection;
        const bool was_asked = failure.kind == Failure::Kind::node
                                   ? wish.node
                                   : failure.kind != Failure::Kind::srlg || wish.srlg;
        if (was_asked && lsp.path != before.lsps[lost.lsp]->path)
          CHECK(std::ranges::count(lost_before, lost.lsp, &LostLsp::lsp) == 1);
      }
    }
    const double peak = find_peak(after, false)->utilisation;
    options.reoptimise = true;
    CHECK(find_peak(sound_plan(scenario, options, &after), false)->utilisation <=
          std::max(kDefaultCeiling, peak));
    CHECK(peak <= std::max(kDefaultCeiling, find_peak(before, false)->utilisation));
    lowered += peak < find_peak(before, false)->utilisation ? 1 : 0;
  }
  CHECK(moved > 40);
  CHECK(lowered > 8);
}

}  // namespace byway::test
