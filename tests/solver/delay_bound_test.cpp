#include <catch2/catch.hpp>

#include "base/ranges.hpp"
#include "solver/analysis/comparison.hpp"
#include "solver/planner.hpp"
#include "solver/stored_plan.hpp"
#include "solver/verifier.hpp"
#include "tests/support/delays.hpp"
#include "tests/support/networks.hpp"

namespace byway::test {
namespace {

/// Round A-B, the way by X is shortest and adds 9 ms, that by Y adds 3 ms, and the longest, by P and Q, 2 ms.
struct ThreeSpeeds {
  Network network = sketch("A-B A-X X-B A-Y:20 Y-B:20 A-P:30 P-Q:30 Q-B:30");
  std::vector<LspRef> lsps{share(lsp_along("A B", 100))};
  PlanOptions options{.objective = Objective::metric, .threads = 1};

  ThreeSpeeds() {
    for (Link& link : network.links) set_delay(link.name, 1000);
    set_delay("A-X", 9000);
    set_delay("A-Y", 3000);
  }
  void set_delay(std::string_view name, std::optional<std::uint32_t> delay) {
    link_named(network, name).forward.delay = link_named(network, name).reverse.delay = delay;
  }
  Plan plan(std::optional<double> bound, const Plan* previous = nullptr) {
    options.max_added_delay = bound;
    return make_plan(make_ted(network), lsps, options, previous);
  }
  static std::string way(const Plan& plan) { return nodes_of(*plan.ted, plan.lsps[0]->backups[0].route); }
};

/// The least that any route adds which has the ends and the level of a bypass, by trying them all.
Cost least_added_delay(const Ted& ted, const LspPlan& lsp, std::size_t hop) {
  const Backup& backup = lsp.backups[hop];
  const Protection& wish = lsp.request->protection;
  const ArcId broken = lsp.path[hop];
  Cost least = std::numeric_limits<Cost>::max();
  Route route;
  std::vector visited{ted.arc(broken).tail};
  if (backup.protects == Protects::node) visited.push_back(ted.arc(broken).head);
  const std::function<void(NodeId)> walk = [&](NodeId at) {
    if (at == ted.arc(backup.route.back()).head)
      least = std::min(least, delay_added_by(ted, lsp.path, route));
    if (route.size() > wish.hop_limit) return;
    for (const Neighbour& next : ted.leaving(at)) {
      if (holds(visited, next.node) || link_of(next.arc) == link_of(broken) ||
          !wish.affinities.admit(ted.arc(next.arc).admin_groups) ||
          (wish.srlg && backup.srlg_disjoint && ted.share_srlg(link_of(next.arc), link_of(broken))))
        continue;
      route.push_back(next.arc);
      visited.push_back(next.node);
      walk(next.node);
      route.pop_back();
      visited.pop_back();
    }
  };
  walk(ted.arc(broken).tail);
  return least;
}

}  // namespace

TEST_CASE_METHOD(ThreeSpeeds,
                 "a bound on added delay picks the best backup within it, or else the quickest") {
  options.method = GENERATE(Method::detour, Method::bypass);
  CHECK(way(plan(std::nullopt)) == "A X B");
  CHECK(way(plan(9)) == "A X B");
  CHECK(way(plan(8.999)) == "A Y B");
  CHECK(way(plan(2)) == "A P Q B");
  CHECK(plan(2).warnings.empty());
  CHECK(way(plan(1.5)) == "A P Q B");
  CHECK(plan(1.5).warnings == Warnings{"the bound of 1.5 ms on added delay yields to protection for 1 "
                                       "backup; that of LSP A-to-B at A adds most, 2 ms"});
  CHECK(way(replan_network(plan(2), Strategy::local, options)) == "A X B");
  options.max_stretch = 2;
  CHECK(way(plan(2)) == "A Y B");
}

TEST_CASE_METHOD(ThreeSpeeds, "links without a delay are warned of, only under a bound on it") {
  set_delay("Y-B", std::nullopt);
  CHECK(plan(std::nullopt).warnings.empty());
  CHECK_THAT(plan(2).warnings.at(0), Catch::Contains("0 ms for 1 link with no delay, such as Y-B"));
}

TEST_CASE_METHOD(ThreeSpeeds, "a change of delay moves a backup only if the bound demands it") {
  options.method = GENERATE(Method::detour, Method::bypass);
  const Plan before = plan(4);
  REQUIRE(way(before) == "A Y B");
  set_delay("A-X", 1000);
  set_delay("A-Y", 4000);
  CHECK(way(plan(4, &before)) == "A Y B");
  set_delay("A-B", 999);
  CHECK(way(plan(4, &before)) == "A X B");
  CHECK(way(plan(std::nullopt, &before)) == "A Y B");
}

TEST_CASE_METHOD(ThreeSpeeds, "a plan from a file is held to a new bound on added delay") {
  options.method = GENERATE(Method::detour, Method::bypass);
  const Plan stored = plan(std::nullopt);
  options.max_added_delay = 3;
  const Plan start = as_starting_point(stored, options);
  CHECK(way(make_plan(start.ted, lsps, options, &start)) == "A Y B");
}

TEST_CASE_METHOD(ThreeSpeeds, "the verifier finds a backup that is slower than it must be") {
  options.method = GENERATE(Method::detour, Method::bypass);
  CHECK(verify_plan(plan(3), {.max_added_delay = 3}).empty());
  CHECK_THAT(verify_plan(plan(3), {.max_added_delay = 2.999}).at(0), Catch::Contains("adds more delay"));
  CHECK_THAT(verify_plan(plan(3), {.max_added_delay = 0}).at(0), Catch::Contains("adds more delay"));
  CHECK(verify_plan(plan(2), {.max_added_delay = 0}).empty());
}

TEST_CASE("every bypass is within the bound on added delay, or as quick as brute force finds") {
  const char* more = std::getenv("BYWAY_SEEDS");
  const std::uint64_t seeds = more != nullptr ? std::stoul(more) / 10 : 150;
  std::size_t over = 0;
  std::size_t moved = 0;
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Scenario scenario =
        random_scenario(random, {.lsps = 5, .method = Method::bypass, .capacity = 8 * random.below(2)});
    scatter_delays(random, scenario.network);
    PlanOptions options{.objective = static_cast<Objective>(seed % 3), .threads = 1, .effort = 0.05};
    const Plan unbounded = make_plan(make_ted(scenario.network), scenario.lsps, options);
    const auto bound = static_cast<Cost>(random.below(8));
    options.max_added_delay = static_cast<double>(bound);
    const Plan plan =
        make_plan(unbounded.ted, scenario.lsps, options, random.chance(0.3) ? &unbounded : nullptr);
    for (std::size_t i = 0; i < plan.lsps.size(); ++i) {
      const LspPlan& lsp = *plan.lsps[i];
      for (std::size_t hop = 0; hop < lsp.backups.size(); ++hop) {
        const Backup& backup = lsp.backups[hop];
        const Backup& otherwise = unbounded.lsps[i]->backups[hop];
        REQUIRE(backup.protects == otherwise.protects);
        REQUIRE((!lsp.request->protection.srlg || backup.srlg_disjoint == otherwise.srlg_disjoint));
        if (backup.route.empty()) continue;
        moved += backup.route == otherwise.route ? 0 : 1;
        const Cost added = delay_added_by(*plan.ted, lsp.path, backup.route);
        if (added <= 1000 * bound) continue;
        ++over;
        REQUIRE(added == least_added_delay(*plan.ted, lsp, hop));
      }
    }
    if (random.chance(0.3)) options.max_stretch = 1.5;
    const std::vector<std::string> faults =
        verify_plan(make_plan(plan.ted, scenario.lsps, options),
                    {.max_stretch = options.max_stretch, .max_added_delay = options.max_added_delay});
    CAPTURE(faults);
    REQUIRE(faults.empty());
  }
  CHECK(over > seeds);
  CHECK(moved > seeds / 2);
}

}  // namespace byway::test
