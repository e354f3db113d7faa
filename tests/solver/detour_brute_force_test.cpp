// Compares the solver with trying every combination of every valid route. Nothing here uses the solver's
// rules.

#include <algorithm>
#include <catch2/catch.hpp>
#include <map>

#include "solver/planner.hpp"
#include "solver/verifier.hpp"
#include "tests/support/delays.hpp"
#include "tests/support/networks.hpp"

namespace byway::test {
namespace {

/// Node protection, SRLG-disjoint, bandwidth: rule 5's order.
using Grade = std::tuple<bool, bool, bool>;

class DetourOracle {
 public:
  DetourOracle(const Ted& ted, const LspPlan& lsp, const PlanOptions& options)
      : ted_(ted), lsp_(lsp), wish_(lsp.request->protection), options_(options) {
    for (plr_ = 0; plr_ < lsp.path.size(); ++plr_) list_choices();
    combine(0, 0);
  }

  /// For each PLR, on its own.
  std::vector<std::optional<Grade>> grades;
  /// Nothing if rule 7 does not let all have their best.
  std::optional<Cost> least_cost;

  Grade grade_of(const Backup& backup) const {
    return {backup.protects == Protects::node, wish_.srlg && backup.srlg_disjoint,
            backup.bandwidth_guaranteed};
  }
  bool is_a_choice(std::size_t plr, const Route& route) const {
    return std::ranges::count(choices_[plr], route) == 1;
  }

 private:
  /// How many of the LSP's links lie before a node; -1 if it is not on the LSP.
  int position(NodeId node) const {
    for (std::size_t i = 0; i < lsp_.path.size(); ++i) {
      if (ted_.arc(lsp_.path[i]).tail == node) return static_cast<int>(i);
    }
    return ted_.arc(lsp_.path.back()).head == node ? static_cast<int>(lsp_.path.size()) : -1;
  }

  Cost repair_metric(const Route& route) const {
    return ted_.metric_of(route) +
           ted_.metric_of(std::span(lsp_.path).subspan(position(ted_.arc(route.back()).head)));
  }

  void record(const Route& route) {
    const Arc& broken = ted_.arc(lsp_.path[plr_]);
    const int merge = position(ted_.arc(route.back()).head);
    if (merge <= static_cast<int>(plr_)) return;
    auto [node, srlg, room] = Grade{wish_.node, wish_.srlg, true};
    for (const ArcId arc : route) {
      if (position(ted_.arc(arc).head) > merge) return;
      node &= ted_.arc(arc).head != broken.head;
      srlg &= !ted_.share_srlg(link_of(arc), link_of(lsp_.path[plr_]));
      room &= ted_.arc(arc).available >= lsp_.request->bandwidth;
    }
    found_[{node, srlg, room}].push_back(route);
  }

  void walk(Route& route, std::vector<NodeId>& visited) {
    if (route.size() > wish_.hop_limit) return;
    for (const Neighbour& next : ted_.leaving(visited.back())) {
      if (std::ranges::count(visited, next.node) > 0 || std::ranges::count(lsp_.path, next.arc) > 0 ||
          link_of(next.arc) == link_of(lsp_.path[plr_]) ||
          !wish_.affinities.admit(ted_.arc(next.arc).admin_groups)) {
        continue;
      }
      route.push_back(next.arc);
      visited.push_back(next.node);
      record(route);
      walk(route, visited);
      route.pop_back();
      visited.pop_back();
    }
  }

  void apply_stretch(Grade grade, std::vector<Route>& routes) {
    const auto shortest = [&](const std::vector<Route>& among) {
      Cost least = std::numeric_limits<Cost>::max();
      for (const Route& route : among) least = std::min(least, repair_metric(route));
      return static_cast<double>(least);
    };
    std::get<2>(grade) = false;
    const double limit = std::max(
        shortest(routes), *options_.max_stretch * std::min(shortest(routes), shortest(found_[grade])));
    std::erase_if(routes,
                  [&](const Route& route) { return static_cast<double>(repair_metric(route)) > limit; });
  }

  void apply_delay_bound(std::vector<Route>& routes) const {
    const auto added = [&](const Route& route) { return delay_added_by(ted_, lsp_.path, route); };
    const Cost limit = std::max<Cost>(std::llround(*options_.max_added_delay * 1000),
                                      added(std::ranges::min(routes, {}, added)));
    std::erase_if(routes, [&](const Route& route) { return added(route) > limit; });
  }

  void list_choices() {
    found_.clear();
    Route route;
    std::vector visited{ted_.arc(lsp_.path[plr_]).tail};
    walk(route, visited);
    grades.push_back(found_.empty() ? std::nullopt : std::optional(found_.rbegin()->first));
    choices_.push_back(found_.empty() ? std::vector<Route>(1) : found_.rbegin()->second);
    if (grades.back() && options_.max_stretch) apply_stretch(*grades.back(), choices_.back());
    if (grades.back() && options_.max_added_delay) apply_delay_bound(choices_.back());
  }

  void combine(std::size_t plr, Cost cost) {
    if (least_cost && cost >= *least_cost) return;
    if (plr == choices_.size()) {
      least_cost = cost;
      return;
    }
    for (const Route& route : choices_[plr]) {
      Route added;
      bool merges_well = true;
      for (std::size_t i = 0; i < route.size(); ++i) {
        const auto next = i + 1 < route.size() ? std::optional(route[i + 1]) : std::nullopt;
        const auto [entry, is_new] = after_.try_emplace(route[i], next);
        if (is_new) added.push_back(route[i]);
        merges_well &= entry->second == next;
      }
      const Cost more = options_.objective == Objective::links ? std::ssize(added) : ted_.metric_of(added);
      if (merges_well) combine(plr + 1, cost + more);
      for (const ArcId arc : added) after_.erase(arc);
    }
  }

  const Ted& ted_;
  const LspPlan& lsp_;
  const Protection& wish_;
  const PlanOptions& options_;
  std::size_t plr_ = 0;
  std::map<Grade, std::vector<Route>> found_;
  std::vector<std::vector<Route>> choices_;
  std::map<ArcId, std::optional<ArcId>> after_;
};

/// Returns whether rule 7 let every PLR have its best.
bool compare_with_oracle(const Plan& plan, const PlanOptions& options) {
  const LspPlan& lsp = *plan.lsps.at(0);
  REQUIRE(lsp.backups.size() == lsp.path.size());
  const DetourOracle oracle(*plan.ted, lsp, options);
  if (!oracle.least_cost) {
    if (!options.max_stretch && !options.max_added_delay) {
      REQUIRE(
          std::ranges::count(lsp.backups, ReasonCode::merge_conflict, &Backup::reason_code) +
              std::ranges::count_if(
                  lsp.backups, [](const Backup& b) { return b.reason.find("merge") != std::string::npos; }) >
          0);
    }
    return false;
  }
  for (std::size_t plr = 0; plr < lsp.backups.size(); ++plr) {
    const Backup& backup = lsp.backups[plr];
    REQUIRE(oracle.is_a_choice(plr, backup.route));
    REQUIRE((backup.protects == Protects::none ? std::nullopt : std::optional(oracle.grade_of(backup))) ==
            oracle.grades[plr]);
  }
  const Route arcs = distinct_backup_arcs(lsp);
  const Cost cost = options.objective == Objective::links ? std::ssize(arcs) : plan.ted->metric_of(arcs);
  REQUIRE(lsp.detour_links == arcs.size());
  if (options.strategy == Strategy::joint) {
    REQUIRE(cost == *oracle.least_cost);
    REQUIRE(lsp.lower_bound == cost);
    REQUIRE(lsp.optimal);
  } else {
    REQUIRE(cost >= *oracle.least_cost);
  }
  return true;
}

Scenario small_scenario(Random& random) {
  Scenario scenario = random_scenario(
      random,
      {.nodes = 5 + random.below(6), .extra_links = 2 + random.below(6), .constraints = random.chance(0.7)});
  if (random.chance(0.3)) {
    for (Link& link : scenario.network.links) {
      for (LinkDirection* direction : {&link.forward, &link.reverse})
        direction->bandwidth = random.chance(0.25) ? 50 : 500;
    }
  }
  return scenario;
}

}  // namespace

TEST_CASE("detours are as good as brute force finds, under every constraint") {
  const char* more = std::getenv("BYWAY_SEEDS");
  const std::uint64_t seeds = more != nullptr ? std::stoul(more) : 4000;
  std::uint64_t agreed = 0;
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Scenario scenario = small_scenario(random);
    PlanOptions options{.objective = random.chance(0.5) ? Objective::links : Objective::metric, .threads = 1};
    if (random.chance(0.25)) options.max_stretch = 1 + 0.25 * static_cast<double>(random.below(4));
    if (random.chance(0.2)) options.strategy = random.chance(0.5) ? Strategy::local : Strategy::brro;
    const Plan plan = make_plan(make_ted(scenario.network), scenario.lsps, options);
    agreed += compare_with_oracle(plan, options) ? 1 : 0;
  }
  // Both outcomes must occur, or part of the comparison is idle.
  CHECK(agreed > seeds * 9 / 10);
  CHECK(agreed < seeds);
}

TEST_CASE("detours under a bound on added delay are as good as brute force finds") {
  const char* more = std::getenv("BYWAY_SEEDS");
  const std::uint64_t seeds = more != nullptr ? std::stoul(more) : 2000;
  std::uint64_t agreed = 0;
  std::uint64_t moved = 0;
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Scenario scenario = small_scenario(random);
    scatter_delays(random, scenario.network);
    PlanOptions options{.objective = random.chance(0.5) ? Objective::links : Objective::metric, .threads = 1};
    if (random.chance(0.25)) options.max_stretch = 1 + 0.25 * static_cast<double>(random.below(4));
    if (random.chance(0.2)) options.strategy = random.chance(0.5) ? Strategy::local : Strategy::brro;
    const Plan unbounded = make_plan(make_ted(scenario.network), scenario.lsps, options);
    options.max_added_delay = static_cast<double>(random.below(8));
    const Plan plan = make_plan(unbounded.ted, scenario.lsps, options);
    agreed += compare_with_oracle(plan, options) ? 1 : 0;
    moved += plan.lsps[0]->backups == unbounded.lsps[0]->backups ? 0 : 1;
    const std::vector<std::string> faults =
        verify_plan(plan, {.max_stretch = options.max_stretch, .max_added_delay = options.max_added_delay});
    CAPTURE(faults);
    REQUIRE(faults.empty());
    const bool all_had_their_best = compare_with_oracle(
        unbounded,
        {.strategy = options.strategy, .objective = options.objective, .max_stretch = options.max_stretch});
    for (std::size_t plr = 0; all_had_their_best && plr < plan.lsps[0]->backups.size(); ++plr)
      REQUIRE(plan.lsps[0]->backups[plr].protects == unbounded.lsps[0]->backups[plr].protects);
  }
  CHECK(agreed > seeds * 8 / 10);
  CHECK(agreed < seeds);
  CHECK(moved > seeds / 10);
}

}  // namespace byway::test
