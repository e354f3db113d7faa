#include <catch2/catch.hpp>

#include "solver/planner.hpp"
#include "tests/support/networks.hpp"

namespace byway::test {
namespace {

/// From A to D: by B (20), by C (30), and by E and F (33).
Network three_ways(Bandwidth bandwidth = kUnlimited) {
  Network network = sketch("A-B B-D A-C:15 C-D:15 A-E:11 E-F:11 F-D:11 B-E:50");
  for (Link& link : network.links) link.forward.bandwidth = link.reverse.bandwidth = bandwidth;
  return network;
}

/// The path's nodes, or the reason why there is none.
std::string outcome(const Plan& plan, std::size_t lsp = 0) {
  return nodes_of(*plan.ted, plan.lsps.at(lsp)->path) + plan.lsps.at(lsp)->reason;
}

std::string route_one(const Network& network, const LspRequest& request) {
  return outcome(make_plan(make_ted(network), std::vector{share(request)}));
}

LspRef unprotected(const std::string& name, Bandwidth bandwidth, std::uint8_t priority) {
  return share({.name = name,
                .from = "A",
                .to = "D",
                .bandwidth = bandwidth,
                .setup_priority = priority,
                .hold_priority = priority,
                .protection = {.method = Method::none}});
}

}  // namespace

TEST_CASE("LSPs take the shortest path with room, in order of priority") {
  const std::vector lsps{unprotected("low", 60, 7), unprotected("high", 100, 0), unprotected("middle", 60, 3),
                         unprotected("last", 60, 7)};
  const Plan plan = make_plan(make_ted(three_ways(100)), lsps);
  CHECK(outcome(plan, 1) == "A B D");
  CHECK(outcome(plan, 2) == "A C D");
  CHECK(outcome(plan, 0) == "A E F D");
  CHECK(outcome(plan, 3) == "no route has 60 bit/s free; on the shortest, link A-B from A has 0 bit/s");
  CHECK(plan.reserved == total_reservations(plan));
}

TEST_CASE("a newcomer takes free room first, and preempts only what holds at a lower priority") {
  const TedRef ted = make_ted(three_ways(100));
  std::vector lsps{unprotected("old", 100, 5)};
  Plan plan = make_plan(ted, lsps);
  for (const auto& [name, priority] : {std::pair{"second", 1}, {"third", 1}, {"weak", 6}}) {
    lsps.push_back(unprotected(name, 100, static_cast<std::uint8_t>(priority)));
    plan = make_plan(ted, lsps, {}, &plan);
    CHECK(outcome(plan, 0) == "A B D");
  }
  CHECK(plan.lsps[3]->path.empty());
  lsps.push_back(unprotected("strong", 100, 0));
  plan = make_plan(ted, lsps, {}, &plan);
  CHECK(outcome(plan, 4) == "A B D");
  CHECK(plan.lsps[0]->path.empty());
}

TEST_CASE("a primary path obeys affinities, exclusions and bounds") {
  Network network = three_ways();
  link_named(network, "A-B").forward.admin_groups = 1;
  link_named(network, "C-D").srlgs = {9};
  link_named(network, "B-D").forward.igp_metric = 100;
  LspRequest request = lsp_between("A", "D");
  SECTION("affinities") {
    request.affinities.exclude_any = 1;
    CHECK(route_one(network, request) == "A C D");
    request.affinities.include_all = 2;
    CHECK(route_one(network, request) == "every route has a link that its affinities rule out");
  }
  SECTION("exclusions and hops") {
    request.limits = {.avoid_nodes = {"B"}, .avoid_srlgs = {9}};
    CHECK(route_one(network, request) == "A E F D");
    request.limits.max_hops = 2;
    CHECK(route_one(network, request) == "no route is within its limits and exclusions");
  }
  SECTION("the IGP metric") {
    request.limits = {.max_metric = 30, .igp_metric = true};
    CHECK(route_one(network, request) == "A C D");
  }
  SECTION("maintenance") {
    node_named(network, "B").draining = true;
    CHECK(route_one(network, request) == "A C D");
  }
}

TEST_CASE("loose hops are expanded, and strict ones must be neighbours") {
  LspRequest request = lsp_between("A", "D");
  request.path = {.nodes = {"F"}, .loose = {"F"}};
  CHECK(route_one(three_ways(), request) == "A E F D");
  request.path = {.nodes = {"B", "E", "D"}, .loose = {"D"}};
  CHECK(route_one(three_ways(), request) == "A B E F D");
  request.path = {.nodes = {"F", "D"}, .loose = {"D"}};
  CHECK(route_one(three_ways(), request) == "no loop-free route passes its hops in the order given");
}

TEST_CASE("a pinned path is a fact: it may overbook, and it is never moved") {
  Network network = three_ways(100);
  const std::vector lsps{share(lsp_along("A C D", 150))};
  const Plan plan = make_plan(make_ted(network), lsps);
  CHECK(outcome(plan) == "A C D");
  CHECK(plan.warnings == Warnings{"given paths overbook link A-C from A by 50 bit/s, and 1 more by less"});
  link_named(network, "C-D").up = false;
  CHECK(outcome(make_plan(make_ted(network), lsps, {}, &plan)) ==
        "no working link leads from C to D on its path");
  CHECK(route_one(network, lsp_between("A", "Z")) == "node Z is not in the network");
  CHECK(route_one(network, lsp_along("A B A E")) == "its path passes A twice");
}

}  // namespace byway::test
