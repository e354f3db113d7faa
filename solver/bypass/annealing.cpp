#include "solver/bypass/annealing.hpp"

#include <cmath>

#include "base/random.hpp"
#include "solver/bypass/annealer.hpp"
#include "solver/bypass/guarantees.hpp"
#include "solver/bypass/neighbourhoods.hpp"
#include "solver/per_worker.hpp"

namespace byway::bypass {
namespace {

// Work at effort 1. A million takes some 30 ms.
/// A small network's grows with the cube of its tunnels, up to a limit.
constexpr Work kWorkPerTriple = 120;
constexpr Work kSmallNetworkWork = 60e6;
/// A large one's grows in step with them.
constexpr Work kWorkPerTunnel = 6'000;
/// For a tunnel that joins a standing plan, and one that may have to give way in it.
constexpr Work kWorkPerNewTunnel = 2'000;
constexpr Work kWorkPerCongestedTunnel = 100'000;
constexpr Work kMostWorkForCongestion = 3e6;

/// How often a large network is cut into neighbourhoods, differently each time.
constexpr int kRounds = 2;
/// Rounds that chase overload: how many, their part of the work, and what each should leave of it at most.
constexpr int kMostChases = 12;
constexpr double kChaseShare = 8;
constexpr double kWorthwhile = 0.95;
constexpr std::size_t kHopelessShare = 10;
/// The arcs of a neighbourhood. Wide ones find more to share, and cost more to set up.
constexpr std::size_t kWide = 800;
constexpr std::size_t kNarrow = 280;
/// A tunnel's share of the work grows with this power of its size.
constexpr double kWorkBias = 0.8;
constexpr std::size_t kProgressSteps = 1000;

Work full_work(std::size_t tunnels, const PlanOptions& options) {
  // The tunnels that share an allowance move much as one.
  const Work per_tunnel = options.protect_all ? kWorkPerTunnel / 4 : kWorkPerTunnel;
  const auto count = static_cast<double>(tunnels);
  return std::max(std::min(kWorkPerTriple * count * count * count, kSmallNetworkWork), per_tunnel * count);
}

class Placer {
 public:
  Placer(SpareTable& table, Costs costs, const PlanOptions& options, Workers& workers)
      : table_(table), costs_(costs), options_(options), workers_(workers), workspaces_(table, workers) {}

  /// The tunnels that hold bandwidth and are `wanted`.
  template <typename Wanted>
  std::vector<TunnelId> select(Wanted&& wanted) const {
    std::vector<TunnelId> selected;
    for (const TunnelId id : table_.tunnels().ids()) {
      if (table_.tunnels()[id].size() > 0 && wanted(id)) selected.push_back(id);
    }
    return selected;
  }

  void improve(const std::vector<TunnelId>& movable, Work work, bool thorough) {
    if (movable.empty()) return;
    // Allowances take a row of a region's tables for each protected link.
    const std::size_t arcs = thorough && !options_.protect_all ? kWide : kNarrow;
    const int rounds = thorough && !is_one_neighbourhood(table_.ted(), arcs) ? kRounds : 1;
    const Goal goal{costs_, options_.reoptimise ? options_.min_gain * cost_per_use() : 0};
    for (int round = 0; round < rounds; ++round) {
      if (round > 0) seek_guarantees(table_, movable, costs_);
      std::vector<TunnelId> seeds = movable;
      if (costs_.per_spare == 0) {
        const auto congestion = table_.loads().overloads().tunnels;
        std::erase_if(seeds, [&](TunnelId id) { return table_.tunnels()[id].shortest && !congestion[id]; });
      }
      const Work share = std::min(work, full_work(4 * seeds.size(), options_)) / rounds;
      run_round(movable, std::move(seeds), goal, share, arcs, {1.0 * round / rounds, 1.0 / rounds});
    }
    if (rounds > 1) chase_overload(movable, goal, work / kChaseShare, arcs);
  }

  /// Lets tunnels on established routes make way where overload has grown.
  void relieve(const IdVector<ArcId, Bandwidth>& earlier_overload) {
    if (!table_.ted().has_rates()) return;
    const auto congestion = table_.loads().overloads().tunnels;
    const auto seeds =
        select([&](TunnelId id) { return congestion[id] && overload_grew(id, earlier_overload); });
    if (seeds.empty()) return;
    // Only tunnels that work at the same time compete for a link.
    IdVector<FailureId, bool> involved(failure_count(table_.ted()));
    for (const TunnelId id : seeds) {
      for (const Activation& activation : table_.loads().activations(id)) involved[activation.failure] = true;
    }
    const auto rivals = select([&](TunnelId id) {
      return std::ranges::any_of(table_.loads().activations(id),
                                 [&](const Activation& one) -> bool { return involved[one.failure]; });
    });
    const auto count = static_cast<double>(seeds.size());
    const Work work =
        std::max(std::min(kWorkPerCongestedTunnel * count, kMostWorkForCongestion), kWorkPerTunnel * count);
    run_round(rivals, seeds, {costs_, kReluctance, true}, work, kNarrow, {1, 0});
  }

  void guarantee(const IdVector<ArcId, Bandwidth>& earlier_overload) {
    const auto congestion = table_.loads().overloads().tunnels;
    std::vector<TunnelId> congested;
    for (const TunnelId id : congestion.ids()) {
      if (congestion[id]) congested.push_back(id);
    }
    if (!options_.reoptimise && congested.size() * table_.ted().node_count() > kMostRetryVisits) {
      std::erase_if(congested, [&](TunnelId id) {
        const BypassDraft& tunnel = table_.tunnels()[id];
        return tunnel.established && !tunnel.former->bandwidth_guaranteed &&
               !overload_grew(id, earlier_overload);
      });
    }
    seek_guarantees(table_, std::move(congested), costs_);
  }

 private:
  /// Goal::move_share while tunnels make way: it steers the search toward few moves.
  static constexpr double kReluctance = 0.5;

  /// A stretch of the progress bar.
  struct Part {
    double start;
    double length;
  };

  double total_overload() const {
    double sum = 0;
    for (const ArcId pool : table_.ted().arcs()) sum += table_.overload(pool);
    return sum;
  }

  /// Further rounds for the congested tunnels alone, for as long as they pay.
  void chase_overload(const std::vector<TunnelId>& movable, const Goal& goal, Work work, std::size_t arcs) {
    for (int round = 0, idle = 0; round < kMostChases && idle < 2; ++round) {
      const double before = total_overload();
      if (before == 0) return;
      seek_guarantees(table_, movable, costs_);
      const auto congestion = table_.loads().overloads().tunnels;
      std::vector<TunnelId> seeds = movable;
      std::erase_if(seeds, [&](TunnelId id) { return !congestion[id]; });
      // Where so many are congested, the links are plainly too small.
      if (seeds.size() > movable.size() / kHopelessShare) return;
      run_round(movable, std::move(seeds), goal, work, arcs, {1, 0});
      idle = total_overload() < kWorthwhile * before ? 0 : idle + 1;
    }
  }

  bool overload_grew(TunnelId id, const IdVector<ArcId, Bandwidth>& earlier_overload) const {
    return std::ranges::any_of(table_.tunnels()[id].route, [&](ArcId arc) {
      const ArcId pool = table_.ted().arc(arc).pool;
      return table_.overload(pool) > static_cast<double>(earlier_overload[pool]);
    });
  }

  /// What the objective charges, on average, for a bit/s of tunnel on an arc (or on a unit of metric).
  double cost_per_use() const {
    if (costs_.per_spare == 0) return 1;
    double spare = 0;
    double unshared = 0;
    for (const ArcId pool : table_.ted().arcs()) spare += static_cast<double>(table_.spare(pool));
    for (const BypassDraft& tunnel : table_.tunnels()) {
      unshared += static_cast<double>(tunnel.size()) * static_cast<double>(tunnel.route.size());
    }
    return spare / unshared;
  }

  /// Large tunnels make most of the cost, so they get more of the work.
  double importance(std::span<const TunnelId> tunnels) const {
    double sum = 0;
    for (const TunnelId id : tunnels)
      sum += std::pow(static_cast<double>(table_.tunnels()[id].size()), kWorkBias);
    return sum;
  }

  /// Roughly the largest first, as the small ones fit in the spare bandwidth that those leave.
  void order(std::vector<TunnelId>& seeds) {
    std::vector<std::pair<double, TunnelId>> keyed;
    keyed.reserve(seeds.size());
    for (const TunnelId id : seeds) {
      keyed.emplace_back(-static_cast<double>(table_.tunnels()[id].size()) * (0.2 + random_.fraction()), id);
    }
    std::ranges::sort(keyed);
    std::ranges::transform(keyed, seeds.begin(), [](const auto& entry) { return entry.second; });
  }

  void report(Part part, double done) const {
    if (!options_.progress || part.length == 0) return;
    const double share = std::min(1.0, part.start + part.length * done);
    options_.progress("bypasses", static_cast<std::size_t>(share * kProgressSteps), kProgressSteps);
  }

  void run_round(std::span<const TunnelId> movable, std::vector<TunnelId> seeds, const Goal& goal, Work work,
                 std::size_t arcs, Part part) {
    if (seeds.empty()) return;
    order(seeds);
    const double total = importance(seeds);
    Neighbourhoods neighbourhoods(table_, movable, seeds, arcs);
    double done = 0;
    for (auto wave = neighbourhoods.next_wave(); !wave.empty(); wave = neighbourhoods.next_wave()) {
      std::vector<double> shares;
      shares.reserve(wave.size());
      for (const Neighbourhood& next : wave) {
        shares.push_back(importance(std::span(next.members).first(next.focus)) / total);
      }
      std::function<void(double)> report_within;
      if (wave.size() == 1) report_within = [&](double within) { report(part, done + within * shares[0]); };

      const std::uint64_t seed = random_.next();
      std::vector<std::vector<Route>> routes(wave.size());
      workers_.for_each(wave.size(), [&](std::size_t i, std::size_t worker) {
        Region region(table_, wave[i], goal, workspaces_[worker]);
        anneal(region, wave[i].focus, options_.effort * work * shares[i], seed + i,
               workspaces_[worker].search, report_within);
        for (const Region::Member& member : region.members())
          routes[i].push_back(region.in_network(member.route));
      });

      for (std::size_t i = 0; i < wave.size(); ++i) {
        for (std::size_t m = 0; m < routes[i].size(); ++m) table_.reroute(wave[i].members[m], routes[i][m]);
        done += shares[i];
      }
      table_.refresh();
      report(part, done);
    }
  }

  SpareTable& table_;
  Costs costs_;
  const PlanOptions& options_;
  Workers& workers_;
  PerWorker<RegionWorkspace> workspaces_;
  Random random_{1};
};

}  // namespace

void Annealing::place(const Task& task) const {
  const PlanOptions& options = task.options;
  SpareTable table(task.loads, task.other_spare);
  Placer placer(table, costs_, options, task.workers);
  const auto all = placer.select([](TunnelId /*id*/) { return true; });
  const auto fresh = placer.select([&](TunnelId id) { return !table.tunnels()[id].established; });
  if (task.earlier_overload == nullptr) {
    placer.improve(fresh, 0, false);
    return seek_guarantees(table, fresh, costs_);
  }
  const auto& earlier_overload = *task.earlier_overload;
  if (all.empty()) return placer.guarantee(earlier_overload);

  // The fewer tunnels are new, the less there is to gain, and the sooner an answer is expected.
  const double new_share = static_cast<double>(fresh.size()) / static_cast<double>(all.size());
  const double thoroughness = std::max(std::pow(new_share, 3), options.reoptimise ? 0.25 : 0);
  const Work work = std::max(thoroughness * full_work(all.size(), options),
                             kWorkPerNewTunnel * static_cast<double>(fresh.size()));
  placer.improve(options.reoptimise ? all : fresh, work, thoroughness >= 0.1);
  if (!options.reoptimise && fresh.size() < all.size()) placer.relieve(earlier_overload);
  placer.guarantee(earlier_overload);
}

}  // namespace byway::bypass
