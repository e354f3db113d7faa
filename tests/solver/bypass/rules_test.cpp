#include <fmt/core.h>

#include <array>
#include <set>

#include "tests/solver/bypass/helpers.hpp"

namespace byway::test {
namespace {

/// A-B and C-D each have a short bypass of their own, and a longer one through the trunk X-Y.
Scenario trunk_scenario() {
  return {sketch("A-B C-D A-P P-Q Q-B C-R R-S S-D A-X:20 C-X:20 X-Y:20 Y-B:20 Y-D:20"),
          {share(lsp_along("A B", 100)), share(lsp_along("C D", 100))}};
}

/// Three routes round A-B, by X, Y and Z in order of metric.
Network three_ways() {
  return sketch("A-B A-X X-B A-Y:11 Y-B:11 A-Z:30 Z-B:30");
}

}  // namespace

TEST_CASE("RFC 4090's example 2 gives R2 one tunnel for all three LSPs") {
  const Plan plan =
      sound_plan({sketch("R1-R2 R2-R3 R3-R4 R4-R5 R8-R2 R2-R6 R6-R7 R7-R4 R4-R9"),
                  {share(lsp_along("R1 R2 R3 R4 R5", 100)), share(lsp_along("R8 R2 R3 R4", 200)),
                   share(lsp_along("R2 R3 R4 R9", 400))}});
  const Bypass& tunnel = tunnel_at(plan, 0, 1);
  CHECK(nodes_of(*plan.ted, tunnel.route) == "R2 R6 R7 R4");
  CHECK(tunnel.name == "BP-R2-R4-1");
  CHECK(tunnel.protects == Protects::node);
  CHECK(tunnel.bandwidth == 700);
  CHECK(tunnel.lsp_count == 3);
  CHECK(tunnel_at(plan, 1, 1).id == tunnel.id);
  CHECK(tunnel_at(plan, 2, 0).id == tunnel.id);
  CHECK(plan.lsps[0]->backups[0].reason_code == ReasonCode::bridge);
  CHECK(plan.lsps[0]->backups[2].reason_code == ReasonCode::cut_point);
  CHECK(tunnel_nodes(plan, 0, 2) == "R3 R2 R6 R7 R4");
}

TEST_CASE("Bypasses that never work together share spare bandwidth") {
  Scenario scenario = trunk_scenario();
  const Plan joint = sound_plan(scenario);
  CHECK(tunnel_nodes(joint, 0, 0) == "A X Y B");
  CHECK(tunnel_nodes(joint, 1, 0) == "C X Y D");
  CHECK(sum_of(joint, &Spare::bandwidth) == 500);

  SECTION("but not when one SRLG activates both") {
    link_named(scenario.network, "A-B").srlgs = link_named(scenario.network, "C-D").srlgs = {7};
    const Plan plan = sound_plan(scenario);
    CHECK(tunnel_nodes(plan, 0, 0) == "A P Q B");
    CHECK(sum_of(plan, &Spare::bandwidth) == 600);
  }
  SECTION("routers alone take the shortest routes") {
    PlanOptions options = bypass_options();
    options.strategy = GENERATE(Strategy::local, Strategy::brro);
    CHECK(tunnel_nodes(sound_plan(scenario, options), 0, 0) == "A P Q B");
  }
  SECTION("and so does the metric objective, until they congest") {
    CHECK(tunnel_nodes(sound_plan(scenario, bypass_options(Objective::metric)), 0, 0) == "A P Q B");
    limit_link(scenario.network, "P-Q", 99);
    const Plan plan = sound_plan(scenario, bypass_options(Objective::metric));
    CHECK(tunnel_nodes(plan, 0, 0) == "A X Y B");
    CHECK(tunnel_nodes(plan, 1, 0) == "C R S D");
  }
  SECTION("a bound on stretch comes before sharing") {
    PlanOptions options = bypass_options();
    options.max_stretch = 1.99;
    CHECK(tunnel_nodes(sound_plan(scenario, options), 0, 0) == "A P Q B");
    options.max_stretch = 2;
    CHECK(tunnel_nodes(sound_plan(scenario, options), 0, 0) == "A X Y B");
  }
}

TEST_CASE("A bypass is split only where no route suits all its LSPs") {
  Network network = three_ways();
  link_named(network, "A-X").forward.admin_groups = 1;
  link_named(network, "A-Y").forward.admin_groups = 2;
  LspRequest first = lsp_along("A B", 100);
  LspRequest second = first;
  first.protection.affinities.exclude_any = 1;
  second.protection.affinities.exclude_any = 2;
  const std::vector lsps{renamed(first, "first"), renamed(second, "second")};

  const Plan together = sound_plan({network, lsps});
  CHECK(together.bypasses.size() == 1);
  CHECK(tunnel_nodes(together, 0, 0) == "A Z B");

  link_named(network, "A-Z").up = false;
  const Plan apart = sound_plan({network, lsps});
  CHECK(tunnel_nodes(apart, 0, 0) == "A Y B");
  CHECK(tunnel_nodes(apart, 1, 0) == "A X B");
  CHECK(tunnel_at(apart, 0, 0).name != tunnel_at(apart, 1, 0).name);
}

TEST_CASE("Where no bypass fits, the plan names the link, the shortfall and the failure") {
  Network network = three_ways();
  limit_link(network, "A-X", 40);
  limit_link(network, "Y-B", 70);
  limit_link(network, "A-Z", 10);
  const Plan plan = sound_plan({network, {share(lsp_along("A B", 100))}});
  const Backup& backup = plan.lsps[0]->backups[0];
  CHECK(tunnel_nodes(plan, 0, 0) == "A Y B");
  CHECK(backup.reason_code == ReasonCode::bandwidth);
  CHECK(backup.reason == "link Y-B from Y is overloaded when link A-B fails");
  CHECK(sum_of(plan, &Spare::overload) == 30);
  CHECK(plan.warnings ==
        Warnings{"bypasses overload 1 link direction; link Y-B from Y is 30 bit/s short when "
                 "link A-B fails"});
}

TEST_CASE("Bypasses get what detours leave") {
  Network network = three_ways();
  limit_link(network, "A-X", 150);
  LspRequest one_to_one = lsp_along("A B", 100);
  LspRequest facility = one_to_one;
  one_to_one.protection.method = Method::detour;
  facility.protection.method = Method::bypass;
  const Plan plan = sound_plan({network, {renamed(facility, "facility"), renamed(one_to_one, "detour")}}, {});
  CHECK(tunnel_nodes(plan, 1, 0) == "A X B");
  CHECK(tunnel_nodes(plan, 0, 0) == "A Y B");
  CHECK(plan.bypasses.size() == 1);
}

TEST_CASE("A LAN fails as one, and its members' links share bandwidth") {
  SECTION("a bypass leaves the LAN that it protects") {
    Network network = three_ways();
    for (const char* name : {"A-B", "A-X", "X-B"}) link_named(network, name).lan = "lan";
    CHECK(tunnel_nodes(sound_plan({network, {share(lsp_along("A B", 100))}}), 0, 0) == "A Y B");
  }
  SECTION("a primary to one member takes room from a bypass to another") {
    Network network = sketch("A-B A-W A-X W-X X-B A-Y:30 Y-B:30");
    for (const char* name : {"A-W", "A-X", "W-X"}) {
      link_named(network, name).lan = "lan";
      limit_link(network, name, 150);
    }
    const LspRef lsp = share(lsp_along("A B", 100));
    CHECK(tunnel_nodes(sound_plan({network, {lsp}}), 0, 0) == "A X B");
    CHECK(tunnel_nodes(sound_plan({network, {lsp, share(lsp_along("A W", 100))}}), 0, 0) == "A Y B");
  }
}

TEST_CASE("Bypasses shun what drains or is in doubt, unless that costs protection") {
  Network network = sketch("A-B A-M M-X X-B M-Y:11 Y-B:11");
  LspRequest request = lsp_along("A B", 100);
  const auto route = [&] { return tunnel_nodes(sound_plan({network, {share(request)}}), 0, 0); };
  CHECK(route() == "A M X B");
  SECTION("a node") {
    node_named(network, "X").draining = true;
    CHECK(route() == "A M Y B");
  }
  SECTION("as few links as can be") {
    link_named(network, "A-M").draining = link_named(network, "X-B").draining = true;
    CHECK(route() == "A M Y B");
  }
  SECTION("feedback, which yields to draining") {
    request.hints = {{.plr = "A", .avoid_links = {"A-M", "M-X", "no such link"}}};
    CHECK(route() == "A M Y B");
    link_named(network, "Y-B").draining = true;
    CHECK(route() == "A M X B");
  }
}

TEST_CASE("protect_all covers every link, whose bypasses share one amount") {
  Network network = sketch("A-B B-C B-D A-X X-B X-C X-D");
  for (Link& link : network.links) link.forward.bandwidth = link.reverse.bandwidth = 1000;
  PlanOptions options = bypass_options();
  options.protect_all = 0.25;
  const Plan plan = sound_plan({network, {}}, options);

  const ArcId a_to_b = route_over(*plan.ted, "A B")[0];
  std::set<std::string> merge_points;
  std::set<ArcId> protected_arcs;
  for (const Bypass& bypass : plan.bypasses) {
    CHECK(bypass.bandwidth == 250);
    protected_arcs.insert(bypass.protected_arc);
    if (bypass.protected_arc == a_to_b)
      merge_points.insert(plan.ted->node(plan.ted->arc(bypass.route.back()).head).name);
  }
  CHECK(protected_arcs.size() == 14);
  CHECK(merge_points == std::set<std::string>{"B", "C", "D", "X"});
  const ArcId a_to_x = route_over(*plan.ted, "A X")[0];
  CHECK(std::ranges::find(plan.spare, a_to_x, &Spare::arc)->bandwidth == 250);

  SECTION("an LSP finds its tunnels there, and enlarges them only past that amount") {
    const Bandwidth bandwidth = GENERATE(100, 300);
    const Plan next = sound_plan({network, {share(lsp_along("A B C", bandwidth))}}, options, &plan);
    CHECK(next.bypasses.size() == plan.bypasses.size());
    CHECK(tunnel_at(next, 0, 0).bandwidth == std::max<Bandwidth>(250, bandwidth));
    CHECK(tunnel_at(next, 0, 0).protected_bandwidth == bandwidth);
  }
}

TEST_CASE("protect_all refuses a network that would need too many tunnels") {
  Network network = sketch("A-B");
  network.links.resize(1500, Link(network.links.front()));
  for (const LinkId id : network.links.ids()) network.links[id].name = std::to_string(index_of(id));
  CHECK_THROWS_WITH(make_plan(make_ted(network), {}, {.protect_all = 1}),
                    Catch::Contains("the limit is 4000000"));
}

TEST_CASE("Bypasses without bandwidth take the shortest routes, with a warning") {
  const Plan plan = sound_plan({three_ways(), {share(lsp_along("A B", 0))}});
  CHECK(tunnel_nodes(plan, 0, 0) == "A X B");
  REQUIRE(plan.warnings.size() == 1);
  CHECK_THAT(plan.warnings[0], Catch::Contains("zero bandwidth"));
}

TEST_CASE("Tunnel names suit every vendor, whatever the routers are called") {
  Network network = sketch("a-b a-c a-d a-e a-f b-c b-d b-e b-f c-d c-e c-f d-e d-f e-f");
  const std::array names{
      "pe1", "PE1", "=cmd|\"x\"\n../..", "core1.frankfurt.example.net", "core1.frankfurt.example.org",
      "東京"};
  for (const NodeId id : network.nodes.ids()) network.nodes[id].name = names.at(index_of(id));
  PlanOptions options = bypass_options();
  options.protect_all = 1;
  const Plan plan = sound_plan({network, {}}, options);
  REQUIRE(plan.bypasses.size() == 150);
  std::set<std::string> folded;
  for (const Bypass& bypass : plan.bypasses) {
    CHECK_THAT(bypass.name, Catch::Matches("BP-[A-Za-z0-9_-]{1,28}"));
    std::string name = bypass.name;
    for (char& c : name) c = static_cast<char>(std::tolower(c));
    CHECK(folded.insert(name).second);
  }
}

TEST_CASE("A network of many neighbourhoods gets the same bypasses on any number of threads") {
  constexpr int kSide = 16;
  std::string links;
  for (int i = 0; i < kSide * kSide; ++i) {
    if (i % kSide > 0) links += fmt::format("n{}-n{}:{} ", i - 1, i, 5 + i % 7);
    if (i >= kSide) links += fmt::format("n{}-n{}:{} ", i - kSide, i, 5 + i % 5);
  }
  Scenario scenario{sketch(links)};
  Random random(1);
  for (int i = 0; i < 80; ++i) {
    const auto end = [&](std::size_t half) {
      return fmt::format("n{}", 2 * random.below(kSide * kSide / 2) + half);
    };
    const auto bandwidth = static_cast<Bandwidth>(1 + random.below(100));
    const std::string from = end(0);
    scenario.lsps.push_back(renamed(lsp_between(from, end(1), bandwidth), std::to_string(i)));
  }
  for (Link& link : scenario.network.links) link.forward.bandwidth = link.reverse.bandwidth = 400;
  PlanOptions options = bypass_options();
  options.effort = 0.01;
  const Plan one = sound_plan(scenario, options);

  options.threads = 2;
  std::vector<std::size_t> progress;
  options.progress = [&](std::string_view stage, std::size_t done, std::size_t /*total*/) {
    if (stage == "bypasses") progress.push_back(done);
  };
  CHECK(make_plan(one.ted, scenario.lsps, options).bypasses == one.bypasses);
  CHECK(progress.size() > 3);
  CHECK(std::ranges::is_sorted(progress));

  options.strategy = Strategy::local;
  const Plan local = make_plan(one.ted, scenario.lsps, options);
  CHECK(sum_of(one, &Spare::overload) < sum_of(local, &Spare::overload));
  CHECK(sum_of(one, &Spare::bandwidth) < sum_of(local, &Spare::bandwidth));
}

}  // namespace byway::test
