#include "solver/headroom/peak_bound.hpp"

#include <cmath>
#include <map>

#include "base/ranges.hpp"
#include "solver/bypass/route_probe.hpp"
#include "solver/headroom/two_way_search.hpp"

namespace byway::bypass {
namespace {

constexpr int kPriceRounds = 300;
constexpr int kRoundsPerCut = 10;
/// How steeply prices rise with utilisation, in the first round and in the last.
constexpr double kFirstSteepness = 20;
constexpr double kLastSteepness = 300;
constexpr std::size_t kMostBoundArcs = 20'000;
constexpr std::size_t kMostWorstCases = 3;
constexpr std::size_t kMostInConflict = 40;

/// Whether some routes get through and others do not. The loads of that failure then depend on which it
/// takes.
bool may_be_cut(const Activation& activation) {
  return activation.exposed && activation.what.kind == Failure::Kind::srlg;
}

/// Whether the table's loads in a failure are the least that any placement has: it counts on no tunnel that
/// another route would cut.
bool is_sure(const LoadTable& loads, FailureId failure) {
  return std::ranges::none_of(loads.activated_by(failure),
                              [](const Activation* one) { return may_be_cut(*one) && one->delivers; });
}

bool may_take(const LoadTable& loads, TunnelId id, ArcId arc) {
  return loads.tunnels()[id].may_use(loads.ted(), arc);
}

using FailureSet = IdVector<FailureId, bool>;

/// A failure, and the traffic case in which it fills a link most.
struct WorstCase {
  double utilisation = 0;
  FailureId failure{};
  std::size_t index = 0;
};

/// Worst first.
std::vector<WorstCase> worst_cases(const LoadTable& loads, const FailureSet& sure) {
  std::vector<WorstCase> worst;
  for (const FailureId failure : IdRange<FailureId>(failure_count(loads.ted()))) {
    if (!sure[failure]) continue;
    WorstCase found{0, failure};
    loads.row(failure).for_each([&](CellId id) {
      for (std::size_t index = 0; index < loads.cases().traffic().end; ++index) {
        const double level = utilisation(loads.load(id, index), loads.rate(id));
        if (level > found.utilisation) found = {level, failure, index};
      }
    });
    worst.push_back(found);
  }
  std::ranges::stable_sort(worst, std::greater{}, &WorstCase::utilisation);
  return worst;
}

/// How full a lifted tunnel would make an arc.
double level_alone(const LoadTable& loads, const FailureSet& sure, TunnelId id, ArcId arc) {
  const ArcId pool = loads.ted().arc(arc).pool;
  double most = 0;
  for (const Activation& activation : loads.activations(id)) {
    if (!sure[activation.failure] || may_be_cut(activation) || loads.is_down(activation, arc)) continue;
    most = std::max(
        most,
        loads.change_by(activation, loads.cell(activation.failure, pool), loads.cases().traffic()).after);
  }
  return utilisation(most, loads.ted().direction(pool).rate());
}

/// The lifted tunnels whose whole routes a failure loads, the largest first.
std::vector<const Activation*> tunnels_of(const LoadTable& loads, WorstCase worst,
                                          const IdVector<TunnelId, bool>& is_lifted) {
  const auto traffic = [&](const Activation* one) { return loads.carried(*one)[worst.index]; };
  std::vector<const Activation*> found;
  for (const Activation* one : loads.activated_by(worst.failure)) {
    if (is_lifted[one->tunnel] && !may_be_cut(*one) && traffic(one) > 0) found.push_back(one);
  }
  std::ranges::stable_sort(found, std::greater{}, traffic);
  return found;
}

/// The least, over a lifted tunnel's routes, of the fullest that it alone would make a link; or `bound` if
/// that is more.
double bottleneck(const LoadTable& loads, const FailureSet& sure, TunnelId id, double bound,
                  RouteProbe& probe) {
  const auto level_at = [&](ArcId arc) { return level_alone(loads, sure, id, arc); };
  const BypassDraft& tunnel = loads.tunnels()[id];
  if (std::ranges::all_of(tunnel.route, [&](ArcId arc) { return level_at(arc) <= bound; })) return bound;
  for (;;) {
    // Every route takes one of the arcs that a failed search has turned down.
    double least_refused = kBarred;
    const bool fits = probe.connects(tunnel.rules, [&](ArcId arc) {
      if (!may_take(loads, id, arc)) return false;
      const double level = level_at(arc);
      if (level > bound) least_refused = std::min(least_refused, level);
      return level <= bound;
    });
    if (fits || least_refused == kBarred) return bound;
    bound = least_refused;
  }
}

/// For any prices on the links, the peak is at least the price of all load, each tunnel on its cheapest
/// route, over the price of all capacity. Good prices come from spreading the tunnels as if they could be
/// split.
class PriceBound {
 public:
  explicit PriceBound(const LoadTable& loads)
      : loads_(loads), ted_(loads.ted()), search_(ted_), place_(ted_.arc_count()) {}

  double work() const { return static_cast<double>(search_.work()); }

  double of(WorstCase worst, std::span<const Activation* const> tunnels, double most_work) {
    worst_ = worst;
    pools_.clear();
    place_.clear();
    tunnels_ = tunnels;
    for (const Activation* one : tunnels) spread(*one, loads_.tunnels()[one->tunnel].route, 1);
    double bound = 0;
    for (int round = 0; round < kPriceRounds && work() < most_work && !pools_.empty(); ++round) {
      const double top = level(std::ranges::max(pools_, {}, level));
      const double steepness = std::lerp(kFirstSteepness, kLastSteepness, 1.0 * round / kPriceRounds) / top;
      if (round % kRoundsPerCut == kRoundsPerCut - 1) {
        // The best prices are often the same on all links of a cut, which rounding finds long before the
        // rounds do.
        for (const double slack : {1.0, 4.0}) {
          for (Pool& pool : pools_) pool.price = (top - level(pool)) * steepness < slack ? 1 : 0;
          bound = std::max(bound, evaluate(0));
        }
      }
      for (Pool& pool : pools_) pool.price = std::exp(steepness * (level(pool) - top)) / pool.rate;
      bound = std::max(bound, evaluate(1.0 / (round + 5)));
    }
    return bound;
  }

 private:
  struct Pool {
    double rate = 0;
    double fixed = 0;
    double spread = 0;
    double price = 0;
  };

  static double level(const Pool& pool) { return (pool.fixed + pool.spread) / pool.rate; }
  double traffic(const Activation& activation) const { return loads_.carried(activation)[worst_.index]; }

  void spread(const Activation& activation, const Route& route, double share) {
    for (const ArcId arc : loads_.travelled(activation, route)) {
      const ArcId pool = ted_.arc(arc).pool;
      const Bandwidth rate = ted_.direction(pool).rate();
      if (rate >= kUnlimited) continue;
      if (place_.find(pool) == nullptr) {
        place_.set(pool, pools_.size());
        pools_.push_back({static_cast<double>(std::max<Bandwidth>(rate, 1)),
                          loads_.load(loads_.cell(worst_.failure, pool), worst_.index)});
      }
      pools_[place_[pool]].spread += share * traffic(activation);
    }
  }

  /// The bound that the present prices give. This share of each tunnel moves to its cheapest route.
  double evaluate(double share) {
    double load_price = 0;
    double capacity_price = 0;
    for (Pool& pool : pools_) {
      load_price += pool.price * pool.fixed;
      capacity_price += pool.price * pool.rate;
      pool.spread *= 1 - share;
    }
    for (const Activation* activation : tunnels_) {
      const RouteRules& rules = loads_.tunnels()[activation->tunnel].rules;
      const auto& found = search_.find(
          ted_.arc(rules.protected_arc).tail, rules.merge_point, kBarred, kMostBoundArcs, [&](ArcId arc) {
            if (!may_take(loads_, activation->tunnel, arc)) return kBarred;
            const std::size_t* place = place_.find(ted_.arc(arc).pool);
            return place == nullptr || loads_.is_down(*activation, arc) ? 0 : pools_[*place].price;
          });
      if (found.least < kBarred) load_price += found.least * traffic(*activation);
      if (share > 0) spread(*activation, found.route, share);
    }
    // The margin is for the rounding of these sums.
    return load_price / capacity_price * (1 - 1e-13);
  }

  const LoadTable& loads_;
  const Ted& ted_;
  TwoWaySearch search_;
  WorstCase worst_;
  std::span<const Activation* const> tunnels_;
  /// Those that a tunnel has been on. The rest have no price.
  std::vector<Pool> pools_;
  Stamped<ArcId, std::size_t> place_;
};

/// Shows that a failure's largest tunnels cannot all stay below a peak. Wherever some of them reach it on one
/// link, one of those must keep off that link, and it tries each in turn.
class ConflictSearch {
 public:
  ConflictSearch(const LoadTable& loads, const FailureSet& sure, WorstCase worst, double work)
      : loads_(loads), sure_(sure), ted_(loads.ted()), worst_(worst), most_work_(work), search_(ted_) {}

  bool cannot_fit(std::span<const Activation* const> tunnels) {
    tunnels_ = tunnels;
    kept_off_.assign(tunnels.size(), {});
    return cannot_fit();
  }

 private:
  using Users = std::map<ArcId, std::vector<std::size_t>>;

  bool reach_peak(ArcId pool, std::span<const std::size_t> users, double more = 0) const {
    double load = loads_.load(loads_.cell(worst_.failure, pool), worst_.index) + more;
    for (const std::size_t user : users) load += loads_.carried(*tunnels_[user])[worst_.index];
    return utilisation(load, ted_.direction(pool).rate()) >= worst_.utilisation;
  }

  const TwoWaySearch::Result& route(std::size_t i, const Users& users) {
    const Activation& one = *tunnels_[i];
    const RouteRules& rules = loads_.tunnels()[one.tunnel].rules;
    return search_.find(
        ted_.arc(rules.protected_arc).tail, rules.merge_point, kBarred, kMostBoundArcs, [&](ArcId arc) {
          const ArcId pool = ted_.arc(arc).pool;
          if (!may_take(loads_, one.tunnel, arc) ||
              level_alone(loads_, sure_, one.tunnel, arc) >= worst_.utilisation)
            return kBarred;
          if (loads_.is_down(one, arc)) return 0.0;
          if (holds(kept_off_[i], pool)) return kBarred;
          const auto others = users.find(pool);
          return others != users.end() && reach_peak(pool, others->second, loads_.carried(one)[worst_.index])
                     ? 1.0
                     : 0.0;
        });
  }

  /// False also when the work has run out.
  bool cannot_fit() {
    Users users;
    for (std::size_t i = 0; i < tunnels_.size() && static_cast<double>(search_.work()) < most_work_; ++i) {
      const TwoWaySearch::Result& found = route(i, users);
      if (found.route.empty()) return found.least == kBarred;
      for (const ArcId arc : loads_.travelled(*tunnels_[i], found.route)) {
        const ArcId pool = ted_.arc(arc).pool;
        std::vector<std::size_t>& on_it = users[pool];
        on_it.push_back(i);
        if (!reach_peak(pool, on_it)) continue;
        return std::ranges::all_of(on_it, [&](std::size_t user) {
          kept_off_[user].push_back(pool);
          const bool hopeless = cannot_fit();
          kept_off_[user].pop_back();
          return hopeless;
        });
      }
    }
    return false;
  }

  const LoadTable& loads_;
  const FailureSet& sure_;
  const Ted& ted_;
  WorstCase worst_;
  double most_work_;
  TwoWaySearch search_;
  std::span<const Activation* const> tunnels_;
  std::vector<Route> kept_off_;
};

}  // namespace

PeakBound bound_peak(LoadTable& loads, std::span<const TunnelId> movable, double work) {
  const Ted& ted = loads.ted();
  FailureSet sure(failure_count(ted));
  for (const FailureId failure : sure.ids()) sure[failure] = is_sure(loads, failure);
  const std::vector<WorstCase> worst = work > 0 ? worst_cases(loads, sure) : std::vector<WorstCase>();
  IdVector<TunnelId, bool> is_lifted(loads.tunnels().size());
  for (const TunnelId id : movable) {
    loads.lift(id);
    is_lifted[id] = true;
  }

  PeakBound bound;
  for (const CellId id : loads.cells()) {
    if (loads.is_normal(id) || sure[loads.failure_of(id)])
      bound.utilisation = std::max(bound.utilisation, loads.utilisation(id));
  }
  RouteProbe probe(ted);
  for (const TunnelId id : movable) {
    const double level = bottleneck(loads, sure, id, bound.utilisation, probe);
    if (level > bound.utilisation) bound = {level, Peak::Proof::one_tunnel, {}, id};
  }
  PriceBound prices(loads);
  for (const WorstCase& one : worst) {
    if (one.utilisation <= bound.utilisation * (1 + 1e-9) || prices.work() >= work) break;
    const double level = prices.of(one, tunnels_of(loads, one, is_lifted), work);
    if (level > bound.utilisation) bound = {level, Peak::Proof::all_tunnels, failure_at(ted, one.failure)};
  }
  for (const WorstCase& one : std::span(worst).first(std::min(worst.size(), kMostWorstCases))) {
    if (one.utilisation <= bound.utilisation * (1 + 1e-9)) break;
    const auto tunnels = tunnels_of(loads, one, is_lifted);
    if (ConflictSearch(loads, sure, one, work / 2)
            .cannot_fit(std::span(tunnels).first(std::min(tunnels.size(), kMostInConflict))))
      bound = {one.utilisation, Peak::Proof::largest_tunnels, failure_at(ted, one.failure)};
  }

  for (const TunnelId id : movable) loads.lay(id);
  return bound;
}

}  // namespace byway::bypass
