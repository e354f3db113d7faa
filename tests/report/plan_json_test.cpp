#include "report/json/plan_json.hpp"

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>
#include <sstream>

#include "report/json/failure_json.hpp"
#include "report/json/plan_file.hpp"
#include "solver/planner.hpp"
#include "tests/support/networks.hpp"

namespace byway::test {
namespace {

struct Triangle {
  std::vector<LspRef> requests{share(lsp_along("A B", 100))};
  Plan plan = make_plan(make_ted(sketch("A-B A-C C-B")), requests);
  std::string text = plan_to_json(plan);

  Plan read_with(const std::string& was, const std::string& becomes) const {
    std::string changed = text;
    changed.replace(changed.find(was), was.size(), becomes);
    return read_plan(changed, "plan.json", plan.ted, requests);
  }
};

}  // namespace

TEST_CASE("a plan reads back as it was written") {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Scenario scenario = random_scenario(
        random, {.lsps = 4, .method = seed % 2 == 0 ? Method::detour : Method::bypass, .capacity = 4});
    scenario.lsps.push_back(share(lsp_between("nowhere", "else")));
    const Plan plan = make_plan(make_ted(scenario.network), scenario.lsps, {.effort = 0.01});
    const Plan read = read_plan(plan_to_json(plan), "plan.json", plan.ted, scenario.lsps);
    CHECK(read.ted == plan.ted);
    CHECK(std::ranges::equal(read.lsps, plan.lsps, [](const auto& a, const auto& b) { return *a == *b; }));
    CHECK(read.bypasses == plan.bypasses);
    CHECK(read.spare == plan.spare);
    CHECK(read.reserved == plan.reserved);
  }
}

TEST_CASE("a plan of a network that has changed keeps its routes, over links that are down") {
  const Triangle old;
  const Plan read = read_plan(old.text, "plan.json", make_ted(sketch("A-D D-B A-B")), old.requests);
  const Route& detour = read.lsps[0]->backups[0].route;
  CHECK(nodes_of(*read.ted, detour) == "A C B");
  CHECK_FALSE(read.ted->arc(detour[0]).usable);
  CHECK(read.ted->link(read.lsps[0]->path[0]).name == "A-B");
  CHECK(read.ted->arc(read.lsps[0]->path[0]).usable);
}

TEST_CASE("an LSP that now asks for something else does not pass for unchanged") {
  const Triangle old;
  LspRequest changed = *old.requests[0];
  changed.protection.hop_limit = 0;
  const std::vector requests{share(changed)};
  CHECK_FALSE(*read_plan(old.text, "plan.json", old.plan.ted, requests).lsps[0]->request == changed);
}

TEST_CASE("a damaged plan is refused with the place and the cause") {
  const Triangle old;
  using Catch::Contains;
  CHECK_THROWS_WITH(old.read_with(R"(["A-C","C-B"])", R"(["A-C"])"),
                    Contains("plan.json") && Contains("A-to-B") && Contains("3 nodes and 1 links"));
  CHECK_THROWS_WITH(old.read_with(R"(["A","C","B"])", R"(["B","C","A"])"),
                    Contains("does not lead from there"));
  CHECK_THROWS_WITH(old.read_with(R"("protects":"link")", R"("protects":"all")"), Contains("\"all\""));
  CHECK_THROWS_WITH(old.read_with(R"("plr":"A")", R"("bypass":"gone")"), Contains("does not have"));
  CHECK_THROWS_WITH(old.read_with(R"("backups")", R"("protection")"), Contains("not from a plan"));
  CHECK_THROWS_WITH(read_plan("{}", "x", old.plan.ted, {}), Contains("not from a plan"));
}

TEST_CASE("a plan whose bandwidths cannot be added up is refused") {
  std::string lsps;
  for (int number = 0; number < 1200; ++number)
    lsps += R"({"reason":"none","bandwidth":1e15,"name":)" + std::to_string(number) + "},";
  lsps.pop_back();
  CHECK_THROWS_WITH(read_plan(R"({"lsps":[)" + lsps + "]}", "x", make_ted(sketch("A-B")), {}),
                    Catch::StartsWith("x: the LSPs' bandwidths add up"));
}

TEST_CASE("an impact is one line, with each LSP that is repaired or lost") {
  const std::vector requests{share(lsp_along("A B")), share(lsp_along("A B D")), share(lsp_along("B D"))};
  const Plan plan = make_plan(make_ted(sketch("A-B A-C C-B B-D")), requests);
  const std::vector<Failure> failures{{Failure::Kind::link, 0}, {Failure::Kind::link, 3}};
  const Impact impact = FailureAnalysis(plan).examine(failures);
  REQUIRE((impact.repaired.size() == 1 && impact.lost.size() == 2));
  std::ostringstream stream;
  write_impact_json(stream, plan, failures, impact);
  CHECK(stream.str().find('\n') == stream.str().size() - 1);
  const auto read = nlohmann::json::parse(stream.str());
  CHECK(read["repaired_lsps"].at(0)["route"]["links"].dump() == R"(["A-C","C-B"])");
  CHECK(read["lost_lsps"].size() == 2);
}

}  // namespace byway::test
