// Tries every placement of a plan's tunnels. Which tunnels there must be is the verifier's to check.

#include "base/ranges.hpp"
#include "solver/analysis/peak.hpp"
#include "solver/load/failure_model.hpp"
#include "tests/solver/bypass/helpers.hpp"

namespace byway::test {
namespace {

/// What the objective weighs, the gravest first.
using Worth = std::array<double, 3>;

/// It replays the LSPs by itself. A tunnel's routes are those that outlive the same failures as in `plan`.
class EveryPlacement {
 public:
  EveryPlacement(const Plan& plan, Objective objective)
      : plan_(plan), ted_(*plan.ted), objective_(objective), failures_(single_failures(ted_)) {
    failures_.push_back({Failure::Kind::member});
    carried_.assign(plan.bypasses.size(), std::vector<Bandwidth>(failures_.size()));
    fixed_.assign(failures_.size(), IdVector<ArcId, Bandwidth>(ted_.arc_count()));
    repairs_ = sizes_ = fixed_;
    for (std::size_t failure = 0; failure < failures_.size(); ++failure) {
      for (const auto& lsp : plan.lsps) replay(*lsp, failure);
    }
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
    place_from(0);
    return best_;
  }

  /// Absent if one of its tunnels outlives other failures.
  std::optional<Worth> worth_of(const Plan& other) {
    for (std::size_t i = 0; i < routes_.size(); ++i) {
      if (!holds(routes_[i], other.bypasses.at(i).route)) return std::nullopt;
    }
    for (std::size_t i = 0; i < routes_.size(); ++i) load(i, other.bypasses[i].route, 1);
    const Worth found = worth();
    for (std::size_t i = 0; i < routes_.size(); ++i) load(i, other.bypasses[i].route, -1);
    return found;
  }

 private:
  bool is_down(ArcId arc, std::size_t failure) const {
    return takes_down(ted_, failures_[failure], link_of(arc));
  }
  bool outlives(const Route& route, std::size_t failure) const {
    return std::ranges::none_of(route, [&](ArcId arc) { return is_down(arc, failure); });
  }
  bool sets_off(const Bypass& bypass, std::size_t failure) const {
    const Failure plr{Failure::Kind::node, index_of(ted_.arc(bypass.protected_arc).tail)};
    return is_down(bypass.protected_arc, failure) && failures_[failure] != plr;
  }

  void replay(const LspPlan& lsp, std::size_t failure) {
    for (std::size_t hop = 0; hop < lsp.path.size();) {
      if (!is_down(lsp.path[hop], failure)) {
        fixed_[failure][lsp.path[hop++]] += lsp.request->bandwidth;
        continue;
      }
      const Backup& backup = lsp.backups[hop];
      if (!backup.bypass) return;
      carried_[&plan_.bypass(*backup.bypass) - plan_.bypasses.data()][failure] += lsp.request->bandwidth;
      if (!outlives(backup.route, failure)) return;
      hop += backup.protects == Protects::node ? 2 : 1;
    }
  }

  bool suits_its_lsps(const Bypass& bypass, const Route& route) const {
    for (std::size_t failure = 0; failure < failures_.size(); ++failure) {
      if (sets_off(bypass, failure) && outlives(route, failure) != outlives(bypass.route, failure))
        return false;
    }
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

  void load(std::size_t tunnel, const Route& route, Bandwidth sign) {
    const Bypass& bypass = plan_.bypasses[tunnel];
    const auto metric = static_cast<double>(sign * ted_.metric_of(route));
    if (objective_ == Objective::metric) metric_ += metric * static_cast<double>(bypass.bandwidth);
    for (std::size_t failure = 0; failure < failures_.size(); ++failure) {
      if (!sets_off(bypass, failure)) continue;
      bool gets_through = true;
      for (const ArcId arc : route) {
        gets_through &= !is_down(arc, failure);
        if (gets_through) repairs_[failure][arc] += sign * carried_[tunnel][failure];
        if (!is_down(arc, failure)) sizes_[failure][arc] += sign * bypass.bandwidth;
      }
      if (gets_through && objective_ == Objective::headroom)
        metric_ += metric * static_cast<double>(carried_[tunnel][failure]);
    }
  }

  Worth worth() const {
    Worth headroom{kDefaultCeiling, 0, metric_};
    Worth others{0, metric_, 0};
    for (const ArcId arc : ted_.arcs()) {
      const Bandwidth bandwidth = ted_.direction(arc).bandwidth;
      Bandwidth spare = 0;
      Bandwidth overload = 0;
      for (std::size_t failure = 0; failure < failures_.size(); ++failure) {
        const Bandwidth repairs = repairs_[failure].data()[index_of(arc)];
        const Bandwidth load = fixed_[failure].data()[index_of(arc)] + repairs;
        spare = std::max(spare, sizes_[failure].data()[index_of(arc)]);
        if (load * 5 / 4 < bandwidth) continue;
        // What primaries cause alone is left out.
        overload = std::max(overload, std::min(load - bandwidth, repairs));
        headroom[0] = std::max(headroom[0], static_cast<double>(load) / static_cast<double>(bandwidth));
        const Failure what = failures_[failure];
        const bool repeats_link = what.kind == Failure::Kind::srlg && ted_.links_in(what.subject).size() == 1;
        if (!repeats_link)
          headroom[1] += static_cast<double>(std::max<Bandwidth>(0, load - bandwidth * 4 / 5));
      }
      others[0] += static_cast<double>(overload);
      if (objective_ == Objective::links) others[1] += static_cast<double>(spare);
    }
    return objective_ == Objective::headroom ? headroom : others;
  }

  void place_from(std::size_t tunnel) {
    const Worth so_far = worth();
    if (so_far >= best_) return;
    if (tunnel == routes_.size()) {
      best_ = so_far;
      return;
    }
    for (const Route& route : routes_[tunnel]) {
      load(tunnel, route, 1);
      place_from(tunnel + 1);
      load(tunnel, route, -1);
    }
  }

  const Plan& plan_;
  const Ted& ted_;
  Objective objective_;
  /// The last takes nothing down.
  std::vector<Failure> failures_;
  std::vector<std::vector<Route>> routes_;
  /// By tunnel and failure.
  std::vector<std::vector<Bandwidth>> carried_;
  // By failure and arc: the traffic on primaries, that in tunnels, and the tunnels' sizes.
  std::vector<IdVector<ArcId, Bandwidth>> fixed_;
  std::vector<IdVector<ArcId, Bandwidth>> repairs_;
  std::vector<IdVector<ArcId, Bandwidth>> sizes_;
  double metric_ = 0;
  Worth best_{1e300};
};

Scenario small_scenario(std::uint64_t seed, std::size_t capacity) {
  Random random(seed);
  Scenario scenario = random_scenario(random, {.nodes = 6,
                                               .extra_links = 5,
                                               .lsps = 4,
                                               .method = Method::bypass,
                                               .constraints = seed % 2 == 0,
                                               .capacity = capacity});
  for (LspRef& lsp : scenario.lsps) {
    LspRequest request = *lsp;
    request.bandwidth = static_cast<Bandwidth>(20 + random.below(100));
    lsp = share(request);
  }
  return scenario;
}

Plan routers_plan(const Scenario& scenario, Objective objective) {
  PlanOptions options = bypass_options(objective);
  options.strategy = Strategy::local;
  return sound_plan(scenario, options);
}

}  // namespace

TEST_CASE("Bypass placement is the best of all on small networks") {
  const Objective objective = GENERATE(Objective::links, Objective::metric);
  int compared = 0;
  int overloaded = 0;
  int better_than_local = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed, objective);
    const Scenario scenario = small_scenario(seed, seed % 3 * 3);
    const Plan local = routers_plan(scenario, objective);
    EveryPlacement every(local, objective);
    if (every.count() > 2e5) continue;
    const auto found = every.worth_of(sound_plan(scenario, bypass_options(objective)));
    if (!found) continue;

    const Worth best = every.best();
    CHECK((*found)[0] == best[0]);
    // Where some overload must stay, a tunnel still pays to become guaranteed (rule 5).
    if (best[0] == 0) CHECK((*found)[1] == best[1]);
    ++compared;
    overloaded += best[0] > 0 ? 1 : 0;
    better_than_local += best < every.worth_of(local) ? 1 : 0;
  }
  CHECK(compared > 150);
  CHECK(overloaded > 15);
  CHECK(better_than_local > 30);
}

TEST_CASE("Headroom is the best of all on small networks, and its bound is below it") {
  int compared = 0;
  int above_ceiling = 0;
  int better_than_local = 0;
  int proven = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    const Scenario scenario = small_scenario(seed, 4 + seed % 3 * 3);
    const Plan local = routers_plan(scenario, Objective::headroom);
    const Plan plan = sound_plan(scenario, bypass_options(Objective::headroom));
    const Peak peak = find_peak(plan).value();
    CHECK(peak.utilisation <= std::max(kDefaultCeiling, find_peak(local, false)->utilisation));
    EveryPlacement every(local, Objective::headroom);
    const auto found = every.worth_of(plan);
    if (every.count() > 2e5 || !found) continue;

    const Worth best = every.best();
    CHECK((*found)[0] == std::max(kDefaultCeiling, peak.utilisation));
    CHECK((*found)[0] == best[0]);
    CHECK(find_peak(local)->lower_bound <= best[0]);
    // Above 100%, a tunnel pays to become guaranteed (rule 5).
    if (best[0] <= 1) CHECK(*found == best);
    ++compared;
    above_ceiling += best[0] > kDefaultCeiling && best[0] <= 1 ? 1 : 0;
    better_than_local += best < every.worth_of(local) ? 1 : 0;
    proven += best[0] > kDefaultCeiling && peak.is_proven() ? 1 : 0;
  }
  CHECK(compared > 230);
  CHECK(above_ceiling > 20);
  CHECK(better_than_local > 60);
  CHECK(proven > 60);
}

}  // namespace byway::test
