// Ruin and recreate under simulated annealing. Each move lifts some members and lays them again one by one,
// each on the route that adds least energy: its cost, plus its overload at a weight of each link's own.

#include "solver/bypass/annealer.hpp"

#include <cmath>

#include "solver/bypass/quick_search.hpp"
#include "solver/bypass/ruin.hpp"

namespace byway::bypass {
namespace {

using Member = Region::Member;

/// Temperatures, in sizes of a tunnel. A short run starts cooler, as it has no time to mend what it melts.
constexpr double kHot = 1.4;
constexpr double kCold = 0.05;
/// Of the first run's temperature, for the later ones.
constexpr double kReheat = 0.45;
/// For each member in focus.
constexpr Work kAmpleWork = 10'000;
constexpr Work kWorkPerRun = 70'000;
/// How far that size is the largest in the move, not the mean. Large and small then freeze at about one time.
constexpr double kOwnScale = 0.6;

// What searches add to an arc's price, for each bit/s of the tunnel. Spare bandwidth that is there already is
// not quite free, since others could have used it.
constexpr double kArcToll = 0.008;
/// A higher toll keeps searches near, and so quick.
constexpr double kHurriedArcToll = 0.035;
constexpr double kCrowdingToll = 0.02;
constexpr double kShunnedToll = 0.5;
/// For each mean metric: enough to break ties, and no more.
constexpr double kMetricToll = 1e-7;
/// The most by which a search's prices are off, as a share.
constexpr double kNoise = 0.25;

constexpr double kLeastWeight = 1.5;
constexpr double kTopWeight = 1e6;
/// What a weight is multiplied by in a whole run of stages, if its link is overloaded in all or in none.
constexpr double kWeightRise = 1e8;
constexpr double kWeightFall = 0.02;

constexpr Work kWorkPerStage = 2000;
/// What lifting and laying a member costs beside its search.
constexpr Work kWorkPerMember = 30;
/// Routes that a search under limits may extend, for each node.
constexpr std::size_t kPatience = 8;
constexpr int kPolishPasses = 4;

/// What it adds if a lifted member takes an arc.
struct Effect {
  double overload;
  /// In bit/s.
  double cost;
  /// The share of the arc's spare bandwidth that the member's failures would use.
  double crowding;
};

class Annealer {
 public:
  Annealer(Region& region, std::size_t focus, std::uint64_t seed, RouteSearch& search)
      : region_(region),
        focus_(region.members().first(focus)),
        random_(seed),
        quick_search_(region),
        search_(search) {
    for (const Member& member : focus_) mean_size_ += member.size / static_cast<double>(focus);
  }

  void run(Work work, const std::function<void(double)>& report) {
    polish();
    if (work <= 0) return;
    noise_.resize(2 * region_.pools().size());
    for (double& noise : noise_) noise = 2 * random_.fraction() - 1;
    Ruin ruin(region_, focus_.size(), random_);

    const Work work_per_member = work / static_cast<double>(focus_.size());
    const double leisure = std::min(1.0, work_per_member / kAmpleWork);
    arc_toll_ = std::lerp(kHurriedArcToll, kArcToll, leisure);
    const double hot = std::max(kCold, kHot * std::sqrt(leisure));
    // Past some length a run gains nothing more, and it is better to warm its result and cool it again.
    const int runs = static_cast<int>(std::clamp(work_per_member / kWorkPerRun, 1.0, 1e6));
    for (int run = 0; run < runs; ++run) {
      cool(ruin, run == 0 ? hot : hot * kReheat, work / runs, [&](double done) {
        if (report) report((run + done) / runs);
      });
      restore_best();
      polish();
    }
  }

 private:
  Work spent() const { return static_cast<Work>(quick_search_.work()) + other_work_; }

  void cool(Ruin& ruin, double hot, Work work, const std::function<void(double)>& report) {
    remember_best();
    set_weights(kLeastWeight);
    const int stages = static_cast<int>(std::clamp(work / kWorkPerStage, 5.0, 200.0));
    const Work start = spent();
    bool adaptive = true;
    for (int stage = 0; stage < stages; ++stage) {
      // Where overload cannot be avoided, every bit/s of it must count alike.
      if (stage == stages * 4 / 5 && best_.overload > 0) {
        restore_best();
        set_weights(kTopWeight);
        adaptive = false;
      }
      const double heat = hot * std::pow(kCold / hot, static_cast<double>(stage) / (stages - 1));
      while (spent() - start < work * (stage + 1) / stages) move(ruin, heat);
      if (adaptive) adapt_weights(stages);
      report(static_cast<double>(stage) / stages);
    }
  }

  void set_weights(double weight) {
    for (Region::Pool& pool : region_.pools()) pool.weight = weight;
  }

  /// A link that stays overloaded grows dearer, until the overload is pushed on to where it can be absorbed.
  void adapt_weights(int stages) {
    const double rise = std::pow(kWeightRise, 1.0 / stages);
    const double fall = std::pow(kWeightFall, 1.0 / stages);
    for (Region::Pool& pool : region_.pools()) {
      pool.weight = std::clamp(pool.weight * (pool.most.excess > 0 ? rise : fall), kLeastWeight, kTopWeight);
    }
  }

  void remember_best() {
    best_ = region_.score();
    best_routes_.resize(region_.members().size());
    std::ranges::transform(region_.members(), best_routes_.begin(), &Member::route);
  }

  void restore_best() {
    for (std::size_t i = 0; i < best_routes_.size(); ++i) {
      Member& member = region_.members()[i];
      if (member.route == best_routes_[i]) continue;
      lift_alone(member);
      region_.lay(member, best_routes_[i]);
    }
  }

  void lift_alone(Member& member) {
    region_.checkpoint();
    region_.lift(member);
    region_.settle();
  }

  Effect effect(const Member& member, const Neighbour& arc) const {
    const Region::Pool& pool = region_.pool_of(arc.arc);
    const Burden peak = region_.peak_with(member, arc.arc);
    const double spare = std::max(peak.spare, pool.most.spare);
    const Costs costs = region_.goal().costs;
    return {std::max(0.0, peak.excess - pool.most.excess),
            costs.per_metric * member.size * arc.metric * region_.energy_per_cost() +
                costs.per_spare * (spare - pool.most.spare),
            peak.spare / (spare + 1)};
  }

  double energy_of(const Member& member, const Route& route) const {
    double sum = 0;
    for (const ArcId arc : route) {
      const Effect added = effect(member, region_.arc(arc));
      sum += added.cost + added.overload * region_.pool_of(arc).weight;
    }
    return sum;
  }

  /// Leaves a lifted member's cheapest route in `route_`, if it has one for less than `bound`.
  template <typename PriceOf>
  [[gnu::flatten]] bool find_route(Member& member, double bound, const PriceOf& price_of) {
    const auto price_or_barred = [&](const Neighbour& arc) {
      static constexpr std::array kAccess{QuickSearch::kBarred, 0.0};
      return kAccess[region_.may_use(member, arc.arc) ? 1 : 0] + price_of(arc);
    };
    if (!quick_search_.find(member.from, member.to, bound, price_or_barred, route_)) return false;
    if (member.limits.admit(region_, route_)) return true;

    const auto whole_price = [&](const Neighbour& arc) -> std::optional<Price> {
      const double price = price_or_barred(arc);
      if (price >= bound) return std::nullopt;
      return Price{static_cast<Cost>(std::min(price / member.size * 1e6, 1e15)), arc.metric};
    };
    const std::uint64_t work_before = search_.work();
    const RouteQuery query{member.from, member.to, member.limits, kPatience * region_.node_count()};
    route_ = search_.find_at_limits(region_, query, whole_price);
    other_work_ += 2 * static_cast<Work>(search_.work() - work_before);
    return !route_.empty();
  }

  /// Lays a lifted member on a route that adds little energy, unless that is plainly more than `allowed`.
  bool recreate(Member& member, std::optional<ArcId> shunned, double noise_level, double allowed) {
    const double* noise = &noise_[random_.below(noise_.size() / 2)];
    const auto price_of = [&](const Neighbour& arc) {
      const auto [overload, cost, crowding] = effect(member, arc);
      const double toll =
          arc_toll_ + kCrowdingToll * crowding * crowding + (arc.arc == shunned ? kShunnedToll : 0);
      return (cost + overload * region_.pool_of(arc.arc).weight + member.size * toll) *
             (1 + noise_level * noise[index_of(arc.arc)]);
    };
    const double tolls =
        member.size * (arc_toll_ + kCrowdingToll) * static_cast<double>(member.route.size() + 2);
    if (!find_route(member, (std::max(0.0, allowed) + tolls) * (1 + noise_level / 2), price_of)) return false;
    const bool returns = !member.established.empty() &&
                         energy_of(member, member.established) <=
                             energy_of(member, route_) + member.move_cost * region_.energy_per_cost();
    region_.lay(member, returns ? member.established : route_);
    return true;
  }

  void move(Ruin& ruin, double heat) {
    region_.checkpoint();
    const auto lifted = ruin.next();
    other_work_ += kWorkPerMember * static_cast<Work>(lifted.size());
    const double largest = std::ranges::max(lifted, {}, &Member::size)->size;
    const double temperature = heat * mean_size_ * std::pow(largest / mean_size_, kOwnScale);
    // Drawn first, so that a move can be dropped as soon as it passes it: laying the rest only adds energy.
    const double allowed = -temperature * std::log(1 - random_.fraction());
    const double noise_level = kNoise * random_.fraction();
    for (Member* member : lifted) {
      if (!recreate(*member, ruin.shunned(), noise_level, allowed - region_.energy_gain()) ||
          region_.energy_gain() > allowed) {
        region_.undo();
        return;
      }
    }
    if (region_.score() < best_) remember_best();
  }

  /// Lays a member that was lifted alone, or puts it back if the score would not be below `before`.
  bool try_route(Member& member, const Route& route, Score before) {
    region_.lay(member, route);
    if (region_.score() < before) return true;
    region_.undo();
    return false;
  }

  bool improve_alone(Member& member) {
    const Score before = region_.score();
    if (!member.established.empty() && member.route != member.established) {
      lift_alone(member);
      if (try_route(member, member.established, before)) return true;
    }
    const double metric_toll = member.size * kMetricToll / region_.mean_metric();
    const auto price_of = [&](const Neighbour& arc) {
      const Effect added = effect(member, arc);
      return added.cost + added.overload * kTopWeight + metric_toll * arc.metric;
    };
    lift_alone(member);
    double present = 0;
    for (const ArcId arc : member.route) present += price_of(region_.arc(arc));
    if (find_route(member, present, price_of)) return try_route(member, route_, before);
    region_.undo();
    return false;
  }

  /// Successive survivable routing: moves one member at a time while that improves the score.
  void polish() {
    for (int pass = 0; pass < kPolishPasses; ++pass) {
      bool improved = false;
      for (Member& member : region_.members()) {
        if (&member <= &focus_.back() || region_.has_moved(member)) improved |= improve_alone(member);
      }
      if (!improved) return;
    }
  }

  Region& region_;
  std::span<Member> focus_;
  Random random_;
  double mean_size_ = 0;
  double arc_toll_ = 0;
  /// Each search reads it from another place on, one value for each arc.
  std::vector<double> noise_;
  QuickSearch quick_search_;
  RouteSearch& search_;
  Work other_work_ = 0;
  Route route_;
  Score best_;
  std::vector<Route> best_routes_;
};

}  // namespace

void anneal(Region& region, std::size_t focus, Work work, std::uint64_t seed, RouteSearch& search,
            const std::function<void(double)>& report) {
  Annealer(region, focus, seed, search).run(work, report);
}

}  // namespace byway::bypass
