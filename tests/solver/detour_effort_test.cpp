// LSPs that are built to make the exact search explode.

#include <fmt/core.h>

#include <catch2/catch.hpp>

#include "solver/planner.hpp"
#include "solver/verifier.hpp"
#include "tests/support/networks.hpp"

namespace byway::test {
namespace {

/// An LSP p0, p1, ... of this many hops, among further links.
Scenario beside_lsp(int hops, std::string links) {
  std::string path = "p0";
  for (int i = 0; i < hops; ++i) {
    links += fmt::format("p{}-p{} ", i, i + 1);
    path += fmt::format(" p{}", i + 1);
  }
  return {sketch(links), {share(lsp_along(path))}};
}

/// Each PLR reaches a few of the long ways to the egress, so the best plan is a smallest set cover.
Scenario set_cover(int plrs, int sets, Random& random) {
  std::string links;
  for (int plr = 0; plr < plrs; ++plr) {
    for (int i = 0; i < 5; ++i) links += fmt::format("p{}-s{} ", plr, random.below(sets));
  }
  for (int set = 0; set < sets; ++set) links += fmt::format("s{0}-t{0} t{0}-u{0} u{0}-p{1} ", set, plrs);
  Scenario scenario = beside_lsp(plrs, links);
  for (Link& link : scenario.network.links) link.one_way = true;
  LspRequest lsp = *scenario.lsps[0];
  lsp.protection.hop_limit = 3;
  scenario.lsps = {share(lsp)};
  return scenario;
}

/// All detours pass one link, after which each shares a risk with most ways on.
Scenario bottleneck(int plrs, Random& random) {
  std::string links = "neck-fork ";
  for (int plr = 0; plr < plrs; ++plr) links += fmt::format("p{}-neck ", plr);
  for (int way = 0; way < 12; ++way) links += fmt::format("fork-w{0} w{0}-p{1} ", way, plrs);
  Scenario scenario = beside_lsp(plrs, links);
  for (Link& link : scenario.network.links) {
    link.one_way = true;
    if (link.name.find("neck") == std::string::npos) link.srlgs = {static_cast<Srlg>(1 + random.below(8))};
  }
  LspRequest lsp = *scenario.lsps[0];
  lsp.protection.srlg = true;
  lsp.protection.hop_limit = 3;
  scenario.lsps = {share(lsp)};
  return scenario;
}

Plan plan_of(const Scenario& scenario, double effort) {
  Plan plan = make_plan(make_ted(scenario.network), scenario.lsps, {.threads = 1, .effort = effort});
  const std::vector<std::string> faults = verify_plan(plan);
  CAPTURE(faults);
  CHECK(faults.empty());
  return plan;
}

}  // namespace

TEST_CASE("an LSP that is a set cover gets full protection, a bound, and no claim to be optimal") {
  Random random(1);
  const Scenario scenario = set_cover(200, 120, random);
  const LspPlan lsp = *plan_of(scenario, 0.1).lsps[0];
  CHECK(std::ranges::count(lsp.backups, ReasonCode::none, &Backup::reason_code) == 200);
  CHECK_FALSE(lsp.optimal);
  CHECK(lsp.lower_bound > 200);
  CHECK(lsp.lower_bound < lsp.detour_links);
  CHECK(*plan_of(scenario, 0.1).lsps[0] == lsp);
}

TEST_CASE("when the effort runs out over who gives way, the plan is correct and not called optimal") {
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const LspPlan lsp = *plan_of(bottleneck(60, random), 1e-4).lsps[0];
    CHECK(std::ranges::count(lsp.backups, Protects::none, &Backup::protects) == 0);
    CHECK(std::ranges::count(lsp.backups, ReasonCode::merge_conflict, &Backup::reason_code) > 0);
    CHECK_FALSE(lsp.optimal);
  }
}

}  // namespace byway::test
