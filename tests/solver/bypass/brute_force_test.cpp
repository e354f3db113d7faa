// Tries every placement of a plan's tunnels. Which tunnels there must be is the verifier's to check.

#include <map>

#include "tests/solver/bypass/helpers.hpp"

namespace byway::test {
namespace {

/// Overload, then the objective.
using Worth = std::pair<Bandwidth, std::int64_t>;

class EveryPlacement {
 public:
  explicit EveryPlacement(const Plan& plan) : plan_(plan), ted_(*plan.ted), loads_(ted_.arc_count()) {
    for (const Bypass& bypass : plan.bypasses) {
      routes_.emplace_back();
      Route route;
      list_routes(bypass, route);
    }
  }

  double count() const {
    double product = 1;
    for (const auto& routes : routes_) product *= static_cast<double>(routes.size());
    return product;
  }

  Worth best() {
    place_from(0, 0);
    return best_;
  }

 private:
  bool suits_its_lsps(const Bypass& bypass, const Route& route) const {
    for (const auto& lsp : plan_.lsps) {
      if (std::ranges::count(lsp->backups, bypass.id, &Backup::bypass) == 0) continue;
      const Protection& wish = lsp->request->protection;
      if (route.size() - 1 > wish.hop_limit) return false;
      for (const ArcId arc : route) {
        if (!wish.affinities.admit(ted_.arc(arc).admin_groups)) return false;
        if (wish.srlg && bypass.srlg_disjoint &&
            ted_.share_srlg(link_of(arc), link_of(bypass.protected_arc))) {
          return false;
        }
      }
    }
    return true;
  }

  void list_routes(const Bypass& bypass, Route& route) {
    const Arc& protected_arc = ted_.arc(bypass.protected_arc);
    const NodeId at = route.empty() ? protected_arc.tail : ted_.arc(route.back()).head;
    if (at == ted_.arc(bypass.route.back()).head) {
      if (suits_its_lsps(bypass, route)) routes_.back().push_back(route);
      return;
    }
    if (at == protected_arc.head) return;
    for (const Neighbour& next : ted_.leaving(at)) {
      const bool loops =
          std::ranges::any_of(route, [&](ArcId arc) { return ted_.arc(arc).tail == next.node; });
      if (loops || next.arc == bypass.protected_arc) continue;
      route.push_back(next.arc);
      list_routes(bypass, route);
      route.pop_back();
    }
  }

  void load(const Bypass& bypass, const Route& route, Bandwidth bandwidth) {
    const NodeId far_node = ted_.arc(bypass.protected_arc).head;
    for (const ArcId arc : route) {
      loads_[arc][{Failure::Kind::link, index_of(link_of(bypass.protected_arc))}] += bandwidth;
      if (ted_.arc(arc).head != far_node) loads_[arc][{Failure::Kind::node, index_of(far_node)}] += bandwidth;
      for (const Srlg srlg : ted_.link(bypass.protected_arc).srlgs) {
        if (std::ranges::count(ted_.link(arc).srlgs, srlg) == 0)
          loads_[arc][{Failure::Kind::srlg, srlg}] += bandwidth;
      }
    }
  }

  Worth worth(std::int64_t weighted_metric) const {
    Worth total;
    for (const ArcId arc : ted_.arcs()) {
      Bandwidth spare = 0;
      for (const auto& entry : loads_[arc]) spare = std::max(spare, entry.second);
      total.first += std::clamp<Bandwidth>(plan_.reserved[arc] + spare - ted_.arc(arc).available, 0, spare);
      total.second += spare;
    }
    if (plan_.objective == Objective::metric) total.second = weighted_metric;
    return total;
  }

  void place_from(std::size_t tunnel, std::int64_t weighted_metric) {
    const Worth so_far = worth(weighted_metric);
    if (so_far >= best_) return;
    if (tunnel == routes_.size()) {
      best_ = so_far;
      return;
    }
    const Bypass& bypass = plan_.bypasses[tunnel];
    for (const Route& route : routes_[tunnel]) {
      load(bypass, route, bypass.bandwidth);
      place_from(tunnel + 1, weighted_metric + bypass.bandwidth * ted_.metric_of(route));
      load(bypass, route, -bypass.bandwidth);
    }
  }

  const Plan& plan_;
  const Ted& ted_;
  std::vector<std::vector<Route>> routes_;
  IdVector<ArcId, std::map<Failure, Bandwidth>> loads_;
  Worth best_{kUnlimited, 0};
};

/// The overload leaves out what primaries cause alone.
Worth worth_of(const Plan& plan) {
  Worth total{0, plan.objective == Objective::links ? sum_of(plan, &Spare::bandwidth) : 0};
  for (const Spare& spare : plan.spare) total.first += std::min(spare.overload, spare.bandwidth);
  if (plan.objective == Objective::metric) {
    for (const Bypass& bypass : plan.bypasses)
      total.second += bypass.bandwidth * plan.ted->metric_of(bypass.route);
  }
  return total;
}

}  // namespace

TEST_CASE("Bypass placement is the best of all on small networks") {
  const Objective objective = GENERATE(Objective::links, Objective::metric);
  int compared = 0;
  int overloaded = 0;
  int better_than_local = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed, objective);
    Random random(seed);
    Scenario scenario = random_scenario(random, {.nodes = 6,
                                                 .extra_links = 5,
                                                 .lsps = 4,
                                                 .method = Method::bypass,
                                                 .constraints = seed % 2 == 0,
                                                 .capacity = seed % 3 * 3});
    for (LspRef& lsp : scenario.lsps) {
      LspRequest request = *lsp;
      request.bandwidth = static_cast<Bandwidth>(20 + random.below(100));
      lsp = share(request);
    }
    PlanOptions options = bypass_options(objective);
    options.strategy = Strategy::local;
    const Plan local = sound_plan(scenario, options);
    EveryPlacement every(local);
    if (every.count() > 2e5) continue;

    const Worth best = every.best();
    const Worth found = worth_of(sound_plan(scenario, bypass_options(objective)));
    CHECK(found.first == best.first);
    // Where some overload must stay, a tunnel still pays to become guaranteed (rule 5).
    if (best.first == 0) CHECK(found.second == best.second);
    ++compared;
    overloaded += best.first > 0 ? 1 : 0;
    better_than_local += best < worth_of(local) ? 1 : 0;
  }
  CHECK(compared > 150);
  CHECK(overloaded > 15);
  CHECK(better_than_local > 30);
}

}  // namespace byway::test
