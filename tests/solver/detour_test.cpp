#include <fmt/core.h>

#include <catch2/catch.hpp>

#include "solver/planner.hpp"
#include "tests/support/networks.hpp"

namespace byway::test {
namespace {

using Texts = std::vector<std::string>;

Network draft02_figure() {
  return sketch("A-B B-C C-D A-F:11 B-F F-G C-G G-H H-D B-I C-I:11 I-J J-D A-K K-L L-M M-D");
}

Texts detours_of(const Plan& plan, std::size_t lsp = 0) {
  Texts routes;
  for (const Backup& backup : plan.lsps.at(lsp)->backups) routes.push_back(nodes_of(*plan.ted, backup.route));
  return routes;
}

Plan plan_one(const Network& network, const LspRequest& request, const PlanOptions& options = {}) {
  return make_plan(make_ted(network), std::vector{share(request)}, options);
}

Backup first_backup(const Network& network, const LspRequest& request) {
  return plan_one(network, request).lsps[0]->backups.at(0);
}

/// Two rails of `length` links with a rung at every `gap`th node, and an LSP along one rail.
Scenario ladder(int length, int gap) {
  std::string links;
  std::string path = "a0";
  for (int i = 0; i <= length; ++i) {
    if (i % gap == 0 || i == length) links += fmt::format("a{0}-b{0} ", i);
    if (i == length) break;
    links += fmt::format("a{0}-a{1} b{0}-b{1} ", i, i + 1);
    path += fmt::format(" a{}", i + 1);
  }
  return {sketch(links), {share(lsp_along(path))}};
}

}  // namespace

TEST_CASE("the figure of draft -02 goes from 10 links to 6") {
  const LspRequest lsp = lsp_along("A B C D");
  const Plan alone = plan_one(draft02_figure(), lsp, {.strategy = Strategy::local});
  CHECK(detours_of(alone) == Texts{"A K L M D", "B I J D", "C G H D"});
  CHECK(alone.lsps[0]->detour_links == 10);
  CHECK_FALSE(alone.lsps[0]->optimal);
  const Plan joint = plan_one(draft02_figure(), lsp);
  CHECK(detours_of(joint) == Texts{"A F G H D", "B F G H D", "C G H D"});
  CHECK(joint.lsps[0]->detour_links == 6);
  CHECK(joint.lsps[0]->optimal);
  CHECK(detours_of(plan_one(draft02_figure(), lsp, {.strategy = Strategy::brro})) == detours_of(joint));
}

TEST_CASE("the appendix of draft -00 goes from 8 links to 7") {
  const Network network = sketch("A-B B-C C-D A-F F-G G-H H-I I-D B-G C-I B-E:11 E-D");
  const Plan alone = plan_one(network, lsp_along("A B C D"), {.strategy = Strategy::local});
  CHECK(detours_of(alone) == Texts{"A F G H I D", "B E D", "C I D"});
  CHECK(alone.lsps[0]->detour_links == 8);
  const Plan joint = plan_one(network, lsp_along("A B C D"));
  CHECK(detours_of(joint) == Texts{"A F G H I D", "B G H I D", "C I D"});
  CHECK(joint.lsps[0]->detour_links == 7);
}

TEST_CASE("a hop that gets less than it asked says why") {
  Network network = sketch("A-B B-C A-X X-Y Y-C A-Z Z-B");
  LspRequest lsp = lsp_along("A B C", 100);
  const auto expect = [&](Protects protects, ReasonCode code, const std::string& reason) {
    const Backup backup = first_backup(network, lsp);
    CHECK(backup.protects == protects);
    CHECK(backup.reason_code == code);
    CHECK(backup.reason == reason);
  };
  SECTION("nothing to say") {
    expect(Protects::node, ReasonCode::none, "");
  }
  SECTION("cut point and bridge") {
    node_named(network, "X").up = false;
    expect(Protects::link, ReasonCode::cut_point, "node B is a cut point: every route from A to C passes it");
    link_named(network, "A-Z").up = false;
    expect(Protects::none, ReasonCode::bridge, "link A-B is a bridge: nothing else joins A to B");
  }
  SECTION("hop limit") {
    lsp.protection.hop_limit = 1;
    expect(Protects::link, ReasonCode::hop_limit,
           "every route round node B needs a hop limit of 2 or more, and the LSP's is 1");
  }
  SECTION("affinity") {
    link_named(network, "X-Y").forward.admin_groups = 4;
    lsp.protection.affinities.exclude_any = 4;
    expect(Protects::link, ReasonCode::affinity,
           "every route round node B has a link that the LSP's backup affinities (exclude_any 0x4) rule out");
  }
  SECTION("SRLG") {
    link_named(network, "A-B").srlgs = link_named(network, "X-Y").srlgs = {7};
    expect(Protects::node, ReasonCode::srlg,
           "every route round node B shares a risk with link A-B; this one shares SRLG 7 (link X-Y)");
  }
  SECTION("full link") {
    link_named(network, "X-Y").forward = {.bandwidth = 130, .reserved = 40};
    expect(Protects::node, ReasonCode::bandwidth,
           "no route of this level has 100 bit/s free; on this one, link X-Y from X has 90 bit/s");
  }
  SECTION("one-way link") {
    Link& link = link_named(network, "X-Y");
    std::swap(link.from, link.to);
    link.one_way = true;
    expect(Protects::link, ReasonCode::no_route, "one-way links leave A no route round node B");
  }
  SECTION("LAN") {
    link_named(network, "A-B").lan = link_named(network, "A-X").lan = "hall";
    expect(Protects::link, ReasonCode::no_route, "A has no route round node B that avoids its LAN, hall");
  }
}

TEST_CASE("a merged link is reserved once, and priority decides who gets the last room") {
  Network network = sketch("A-B B-C A-X B-X X-C");
  link_named(network, "X-C").forward.bandwidth = 100;
  LspRequest urgent = lsp_along("A B C", 100);
  urgent.name = "urgent";
  urgent.setup_priority = 0;
  const Plan plan = make_plan(make_ted(network), std::vector{share(lsp_along("A B C", 100)), share(urgent)});
  for (std::size_t plr = 0; plr < 2; ++plr) {
    CHECK(plan.lsps[1]->backups[plr].bandwidth_guaranteed);
    CHECK(plan.lsps[0]->backups[plr].reason_code == ReasonCode::bandwidth);
  }
  CHECK(plan.reserved[route_over(*plan.ted, "X C")[0]] == 100);
}

TEST_CASE("two detours do not both count on one member's bandwidth on a LAN") {
  // A's detour may not go on to E, and C's must: they leave X on the LAN by different links.
  Network network = sketch("A-B B-C C-D D-E A-X C-X X-C X-E");
  for (const auto* name : {"X-C", "X-E"}) {
    link_named(network, name).lan = "hall";
    link_named(network, name).forward.bandwidth = 150;
  }
  link_named(network, "C-X").one_way = true;
  link_named(network, "X-E").srlgs = link_named(network, "A-B").srlgs = {1};
  const Plan plan = plan_one(network, lsp_along("A B C D E", 100));
  CHECK(plan.reserved[plan.ted->arc(route_over(*plan.ted, "X E")[0]).pool] == 100);
  CHECK(plan.reserved == total_reservations(plan));
}

TEST_CASE("a stretch limit gives up merging, not protection") {
  const Plan plan = plan_one(draft02_figure(), lsp_along("A B C D"), {.max_stretch = 1.0});
  CHECK(detours_of(plan) == Texts{"A K L M D", "B I J D", "C G H D"});
}

TEST_CASE("hints keep a router's own detour, or steer round what failed") {
  LspRequest lsp = lsp_along("A B C D");
  lsp.hints = {{.plr = "B", .keep_links = {"B-I", "I-J", "J-D"}}};
  CHECK(detours_of(plan_one(draft02_figure(), lsp)) == Texts{"A F G C", "B I J D", "C I J D"});
  lsp.hints = {{.plr = "A", .avoid_links = {"F-G", "K-L"}}};
  CHECK(detours_of(plan_one(draft02_figure(), lsp))[0] == "A K L M D");
  lsp.hints = {{.plr = "B", .keep_links = {"B-F", "F-G", "C-G"}}};
  CHECK(plan_one(draft02_figure(), lsp).lsps[0]->backups[1].protects == Protects::node);
}

TEST_CASE("LSPs of any length are protected") {
  for (const auto& [length, gap] : {std::pair{60, 1}, {64, 7}, {65, 7}, {200, 200}, {250, 3}}) {
    CAPTURE(length, gap);
    const Scenario scenario = ladder(length, gap);
    const LspPlan lsp = *make_plan(make_ted(scenario.network), scenario.lsps).lsps[0];
    CHECK(lsp.optimal);
    CHECK(std::ranges::count(lsp.backups, Protects::none, &Backup::protects) == (gap == 200 ? 145 : 0));
  }
  const Scenario longest = ladder(300, 1);
  const LspPlan lsp = *make_plan(make_ted(longest.network), longest.lsps).lsps[0];
  CHECK(std::ranges::count(lsp.backups, Protects::node, &Backup::protects) == 298);
  // The detours would all merge along the other rail, but none may be longer than 256 links.
  CHECK(std::ranges::count(lsp.backups, ReasonCode::merge_conflict, &Backup::reason_code) == 1);
  CHECK(lsp.lower_bound < lsp.detour_links);
}

TEST_CASE("when the effort runs out, the plan is valid and not called optimal") {
  const Plan plan = plan_one(draft02_figure(), lsp_along("A B C D"), {.effort = 1e-9});
  const LspPlan& lsp = *plan.lsps[0];
  CHECK(std::ranges::count(lsp.backups, Protects::none, &Backup::protects) == 0);
  CHECK(lsp.lower_bound <= 6);
  CHECK(lsp.optimal == (lsp.lower_bound == lsp.detour_links));
}

TEST_CASE("the plan does not depend on the number of threads") {
  Random random(5);
  const Scenario scenario =
      random_scenario(random, {.nodes = 14, .extra_links = 16, .lsps = 700, .capacity = 400});
  const TedRef ted = make_ted(scenario.network);
  const Plan one = make_plan(ted, scenario.lsps, {.threads = 1});
  const Plan many = make_plan(ted, scenario.lsps, {.threads = 4});
  for (std::size_t i = 0; i < one.lsps.size(); ++i) REQUIRE(*one.lsps[i] == *many.lsps[i]);
  CHECK(one.reserved == total_reservations(one));
}

TEST_CASE("a change replans only the LSPs that it touches") {
  Network network = sketch("A-B B-C A-X B-X X-C A-Y B-Y Y-Z Z-C K-L");
  const std::vector lsps{share(lsp_along("A B C")), share(lsp_along("K L"))};
  const Plan first = make_plan(make_ted(network), lsps);
  CHECK(make_plan(first.ted, lsps, {}, &first).lsps == first.lsps);

  link_named(network, "X-C").up = false;
  const Plan failed = make_plan(make_ted(network), lsps, {}, &first);
  CHECK(detours_of(failed) == Texts{"A Y Z C", "B Y Z C"});
  CHECK(failed.lsps[1] == first.lsps[1]);

  link_named(network, "X-C").up = true;
  const Plan repaired = make_plan(make_ted(network), lsps, {}, &failed);
  CHECK(repaired.lsps == failed.lsps);
  CHECK(detours_of(make_plan(repaired.ted, lsps, {.reoptimise = true}, &repaired)) == detours_of(first));
  const Plan held = make_plan(repaired.ted, lsps, {.reoptimise = true, .min_gain = 0.5}, &repaired);
  CHECK(detours_of(held) == detours_of(failed));
  CHECK_FALSE(held.lsps[0]->optimal);

  // Links that change position are found again by name.
  std::ranges::reverse(network.links);
  CHECK(detours_of(make_plan(make_ted(network), lsps, {}, &repaired)) == detours_of(failed));
}

TEST_CASE("LSPs keep their plans in whatever order and selection they come again") {
  Random random(3);
  const Scenario scenario = random_scenario(random, {.lsps = 4});
  const Plan first = make_plan(make_ted(scenario.network), scenario.lsps);
  std::array<std::size_t, 4> order{0, 1, 2, 3};
  do {
    for (std::size_t count = 1; count <= order.size(); ++count) {
      std::vector<LspRef> again;
      for (const std::size_t i : std::span(order).first(count)) again.push_back(scenario.lsps[i]);
      const Plan next = make_plan(first.ted, again, {}, &first);
      for (std::size_t i = 0; i < count; ++i) REQUIRE(next.lsps[i] == first.lsps[order[i]]);
    }
  } while (std::ranges::next_permutation(order).found);
}

TEST_CASE("lost protection comes back at once, and backups leave what is draining") {
  Network network = sketch("A-B A-X X-B A-Y:20 Y-Z Z-B");
  const std::vector lsps{share(lsp_along("A B"))};
  node_named(network, "X").up = node_named(network, "Y").up = false;
  Plan plan = make_plan(make_ted(network), lsps);
  const auto replan = [&] {
    plan = make_plan(make_ted(network), lsps, {}, &plan);
    return detours_of(plan)[0];
  };
  node_named(network, "X").up = true;
  CHECK(replan() == "A X B");
  node_named(network, "X").draining = true;
  CHECK(replan() == "A X B");
  node_named(network, "Y").up = true;
  CHECK(replan() == "A Y Z B");
}

TEST_CASE("one more LSP is planned on top of the others without moving them") {
  Network network = sketch("A-B A-X X-B");
  link_named(network, "X-B").forward.bandwidth = 100;
  const Plan base = plan_one(network, lsp_along("A B", 100));
  LspRequest extra = lsp_along("A B", 100);
  CHECK(plan_extra_lsp(base, share(extra)).lsps.at(0)->backups[0].bandwidth_guaranteed);
  extra.name = "another";
  CHECK_FALSE(plan_extra_lsp(base, share(extra)).lsps.at(0)->backups[0].bandwidth_guaranteed);
}

}  // namespace byway::test
