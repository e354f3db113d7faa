#include "solver/analysis/failures.hpp"

#include <catch2/catch.hpp>

#include "solver/analysis/comparison.hpp"
#include "solver/analysis/requirements.hpp"
#include "solver/analysis/summary.hpp"
#include "solver/planner.hpp"
#include "tests/support/networks.hpp"

namespace byway::test {
namespace {

//  A - B - C - D - S
//  |   |   |   |
//  E - F - G - H
Network ladder_with_stub() {
  Network network = sketch("A-B B-C C-D E-F F-G G-H A-E B-F C-G D-H D-S");
  for (Link& link : network.links) link.forward.bandwidth = link.reverse.bandwidth = 1000;
  return network;
}

Plan plan_on(const Network& network, const std::vector<LspRequest>& requests,
             const PlanOptions& options = {}) {
  std::vector<LspRef> shared(requests.size());
  std::ranges::transform(requests, shared.begin(), share);
  return make_plan(make_ted(network), shared, options);
}

Impact when(const Plan& plan, const std::vector<std::string>& texts) {
  std::vector<Failure> failures(texts.size());
  std::ranges::transform(texts, failures.begin(),
                         [&](const std::string& text) { return parse_failure(*plan.ted, text); });
  return FailureAnalysis(plan).examine(failures);
}

std::string loads_of(const Plan& plan, const Impact& impact) {
  std::string text;
  for (const LinkLoad& load : impact.loads)
    text += nodes_of(*plan.ted, {load.arc}) + "=" + std::to_string(load.load) + " ";
  return text;
}

bool is_hit(const Ted& ted, ArcId arc, Failure failure) {
  if (failure.kind == Failure::Kind::link) return index_of(link_of(arc)) == failure.subject;
  if (failure.kind == Failure::Kind::srlg)
    return std::ranges::count(ted.link(arc).srlgs, failure.subject) > 0;
  return index_of(ted.arc(arc).tail) == failure.subject || index_of(ted.arc(arc).head) == failure.subject;
}

}  // namespace

TEST_CASE("a repaired LSP moves its load to its backup") {
  Network network = ladder_with_stub();
  link_named(network, "G-H").forward.reserved = 300;
  const Plan plan = plan_on(network, {lsp_along("A B C D", 100)});
  const Impact impact = when(plan, {"node:C"});
  REQUIRE(impact.repaired.size() == 1);
  CHECK(impact.repaired[0].hop == 1);
  CHECK(nodes_of(*plan.ted, impact.repaired[0].route) == "A B F G H D");
  CHECK(loads_of(plan, impact) == "F G=100 G H=400 B F=100 H D=100 ");
  CHECK(impact.totals.fullest->utilisation() == 0.4);
  CHECK(impact.totals.worst_stretch->ratio == 1);
}

TEST_CASE("an LSP is lost for one of three reasons") {
  const Plan plan = plan_on(ladder_with_stub(), {lsp_along("B C D S", 100)});
  const auto reason = [&](const std::vector<std::string>& failures) {
    return explain_loss(plan, when(plan, failures).lost.at(0));
  };
  CHECK_THAT(reason({"link:D-S"}), Catch::StartsWith("D has no backup: link D-S is a bridge"));
  CHECK_THAT(reason({"node:D"}), Catch::StartsWith("the backup at C fails too: node D is a cut point"));
  CHECK(reason({"link:B-C", "link:G-H"}) == "the backup at B fails too, at link G-H");
  CHECK(when(plan, {"link:D-S"}).totals.lost_bandwidth == 100);

  const Impact head_end = when(plan, {"node:B"});
  CHECK(head_end.totals.lost == 0);
  CHECK(head_end.totals.endpoint_lost == 1);
  CHECK(loads_of(plan, head_end) == "C D=0 D S=0 ");
}

TEST_CASE("an SRLG that cuts an LSP twice sets off two PLRs") {
  Network network = sketch("A-B B-C A-X X-B B-Y Y-C");
  link_named(network, "A-B").srlgs = link_named(network, "B-C").srlgs = {9};
  const Plan plan = plan_on(network, {lsp_along("A B C")});
  CHECK(nodes_of(*plan.ted, when(plan, {"srlg:9"}).repaired.at(0).route) == "A X B Y C");
}

TEST_CASE("a LAN fails as one") {
  Network network = sketch("A-B A-C B-C A-X X-B");
  for (const char* name : {"A-B", "A-C", "B-C"}) link_named(network, name).lan = "switch";
  const Plan plan = plan_on(network, {lsp_along("A B"), lsp_along("A C")});
  CHECK(single_failures(*plan.ted).size() == 3 + 4);
  CHECK(describe_failure(*plan.ted, parse_failure(*plan.ted, "link:B-C")) == "LAN switch");
  const FailureTotals totals = when(plan, {"link:B-C"}).totals;
  CHECK(totals.repaired == 1);
  CHECK(totals.lost == 1);
}

TEST_CASE("failures are named with care") {
  const Ted ted(sketch("Paris-Lyon"));
  CHECK_THROWS_WITH(parse_failure(ted, "node:Pari"), Catch::Contains("did you mean \"Paris\""));
  CHECK_THROWS_WITH(parse_failure(ted, "Paris"), Catch::Contains("is not link:NAME"));
  CHECK_THROWS_WITH(parse_failure(ted, "srlg:4"), Catch::Contains("no link is in SRLG"));
}

TEST_CASE("bypasses for every link load the network though no LSP uses them") {
  Network network = sketch("A-B B-C C-A");
  for (Link& link : network.links) link.forward.bandwidth = link.reverse.bandwidth = 1000;
  const Plan plan = plan_on(network, {}, {.protect_all = 0.5});
  CHECK(loads_of(plan, when(plan, {"link:A-B"})) == "B C=500 C B=500 C A=500 A C=500 ");
  CHECK(breaches_of(Requirement::node, plan, {}, true).empty());
  CHECK_THAT(
      breaches_of(Requirement::link, plan_on(ladder_with_stub(), {}, {.protect_all = 0.1}), {}, true).at(0),
      Catch::StartsWith("missing bypasses: 2, such as from D to S"));
}

TEST_CASE("a survey agrees with the plan's claims, and with each failure examined alone") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Scenario scenario = random_scenario(
        random, {.lsps = 5, .method = seed % 2 == 0 ? Method::detour : Method::bypass, .capacity = 8});
    const Plan plan = make_plan(make_ted(scenario.network), scenario.lsps, {.effort = 0.01});
    const Ted& ted = *plan.ted;
    const FailureAnalysis analysis(plan);
    for (const FailureOutcome& outcome : analysis.survey(single_failures(ted))) {
      const Impact impact = analysis.examine({&outcome.failure, 1});
      const auto hits = [&](ArcId arc) { return is_hit(ted, arc, outcome.failure); };
      const auto hit = std::ranges::count_if(
          plan.lsps, [&](const auto& lsp) { return std::ranges::any_of(lsp->path, hits); });
      REQUIRE(outcome.repaired.size() + outcome.lost.size() == static_cast<std::size_t>(hit));
      REQUIRE(outcome.totals.overload == impact.totals.overload);
      for (const RepairedLsp& repair : impact.repaired) REQUIRE(std::ranges::none_of(repair.route, hits));
      for (const LostLsp& lost : outcome.lost) {
        const Backup& backup = plan.lsps[lost.lsp]->backups[lost.hop];
        const bool claimed = outcome.failure.kind == Failure::Kind::link   ? backup.protects != Protects::none
                             : outcome.failure.kind == Failure::Kind::node ? backup.protects == Protects::node
                                                                           : backup.srlg_disjoint;
        REQUIRE((lost.loss == Loss::endpoint || !claimed));
      }

      double fullest = 0;
      std::size_t overloaded = 0;
      for (const ArcId arc : ted.arcs()) {
        if (!ted.arc(arc).usable || hits(arc)) continue;
        const auto changed = std::ranges::find(impact.loads, arc, &LinkLoad::arc);
        const LinkLoad load = changed == impact.loads.end() ? analysis.normal_load(arc) : *changed;
        fullest = std::max(fullest, load.utilisation());
        overloaded += load.overload() > 0;
      }
      REQUIRE(outcome.totals.fullest.value_or(LinkLoad{}).utilisation() == fullest);
      REQUIRE(outcome.totals.overloaded_links == overloaded);
    }
  }
}

TEST_CASE("LSPs that are planned again for comparison find the others' bandwidth taken") {
  Network network = sketch("A-B A-X X-B A-Y:20 Y-B");
  link_named(network, "A-X").forward.bandwidth = 100;
  const Plan plan = plan_on(network, {lsp_along("A X", 100), lsp_along("A B", 100)});
  const Plan local = replan(plan, std::vector<std::size_t>{1}, Strategy::local, {});
  CHECK(nodes_of(*plan.ted, local.lsps.at(0)->backups.at(0).route) == "A Y B");
  CHECK(summarise(local).detour_metric == 30);
}

}  // namespace byway::test
