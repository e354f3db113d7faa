#include "solver/headroom/headroom.hpp"

#include "solver/headroom/negotiation.hpp"
#include "solver/headroom/peak_bound.hpp"
#include "solver/headroom/shortening.hpp"

namespace byway::bypass {
namespace {

// A million takes some 25 ms.
/// A small network's work grows with the square of its tunnels, up to a limit.
constexpr double kWorkPerPair = 2000;
constexpr double kSmallHeadroomWork = 20e6;
/// A large one's grows in step with them.
constexpr double kHeadroomWorkPerTunnel = 2500;
/// For a tunnel that joins a standing plan.
constexpr double kWorkPerJoiningTunnel = 5000;
constexpr int kMostSettlingPasses = 20;

class HeadroomSearch {
 public:
  explicit HeadroomSearch(const Task& task)
      : task_(task),
        options_(task.options),
        loads_(task.loads),
        layout_(loads_, options_.ceiling),
        spots_(layout_.spots) {
    for (const TunnelId id : loads_.tunnels().ids()) {
      const bool is_fresh = layout_.tunnel(id).established == nullptr;
      layout_.movable.push_back(is_fresh || options_.reoptimise);
      if (is_fresh) fresh_.push_back(id);
      if (layout_.movable[id]) movable_.push_back(id);
    }
  }

  void run() {
    const bool is_first_plan = fresh_.size() == loads_.tunnels().size();
    const auto count = static_cast<double>(fresh_.size());
    const double work =
        options_.effort * (is_first_plan || options_.reoptimise ? headroom_work(movable_.size())
                                                                : kWorkPerJoiningTunnel * count);
    if (!movable_.empty()) seek_peak(work);
    spots_.set_target(spots_.peak());

    if (options_.reoptimise && !is_first_plan) find_step(work);
    // Annealing would shuffle tunnels that have no need to move.
    std::vector<TunnelId> unsettled;
    for (const TunnelId id : movable_) {
      layout_.movable[id] = !is_established(id);
      if (layout_.movable[id]) unsettled.push_back(id);
    }
    const double share = static_cast<double>(unsettled.size()) /
                         static_cast<double>(std::max<std::size_t>(1, movable_.size()));
    const std::size_t step = shorten(layout_, unsettled, work * share, options_.progress);
    if (is_first_plan || !options_.reoptimise) step_ = step;
    settle();
  }

 private:
  bool is_established(TunnelId id) const {
    const BypassDraft& tunnel = layout_.tunnel(id);
    return tunnel.established != nullptr && *tunnel.established == tunnel.route;
  }

  void seek_peak(double work) {
    const double before = spots_.peak();
    if (spots_.above_ceiling().empty()) return;
    const double floor = std::max(options_.ceiling, bound_peak(loads_, movable_, work / 10).utilisation);
    Layout::Checkpoint start(layout_);
    lower_peak(layout_, Movers::tunnels, floor, work, options_.progress);
    // A search is a lottery: for a gain as small as its luck, a running network is left alone.
    const bool is_slight = before - spots_.peak() < options_.min_gain * (before - options_.ceiling);
    if (fresh_.empty() && is_slight) start.restore();
  }

  /// The price of excess that a first plan would end at.
  void find_step(double work) {
    if (spots_.above_ceiling().empty() || movable_.size() <= kFewTunnels) return;
    Layout::Checkpoint start(layout_);
    step_ = shorten(layout_, movable_, work, options_.progress);
    start.restore();
  }

  /// Moves one tunnel, if that is better and costs it no guarantee.
  bool improve(TunnelId id) {
    const BypassDraft& tunnel = layout_.tunnel(id);
    if (tunnel.shortest && spots_.above_ceiling().empty()) return false;
    const double overload = seeks_guarantees() && loads_.is_guaranteed(id) ? kBarred : 0;
    const Tariff tariff{.excess = kExcessPrices[step_], .overload = overload};
    if (tunnel.established == nullptr) return layout_.reroute(id, tariff);

    // Its route may have been chosen a step higher or lower, so another must be better at both.
    const std::size_t lower = movable_.size() <= kFewTunnels ? step_ : std::max<std::size_t>(step_, 1) - 1;
    const Tariff lenient{.excess = kExcessPrices[lower], .overload = overload};
    const Tariff strict{.excess = kExcessPrices[std::min(step_ + 1, kExcessPrices.size() - 1)],
                        .overload = overload};
    const auto is_worth_it = [&](const Route& route) {
      return std::ranges::all_of(std::array{lenient, strict}, [&](Tariff one) {
        layout_.router.aim(id, one);
        const double least_saving = options_.min_gain * layout_.router.length_price(*tunnel.established);
        return layout_.router.price_of(route) < layout_.router.price_of(*tunnel.established) - least_saving;
      });
    };
    const Route before = tunnel.route;
    Route route = before;
    layout_.lift(id, lenient);
    if (is_established(id)) layout_.router.find(layout_.router.price_of(before), route);
    if (is_established(id) && !is_worth_it(route)) {
      layout_.router.aim(id, strict);
      layout_.router.find(layout_.router.price_of(before), route);
    }
    layout_.lay(id, is_worth_it(route) ? route : *tunnel.established);
    return tunnel.route != before;
  }

  /// A ceiling above 100% accepts overload.
  bool seeks_guarantees() const { return options_.ceiling <= 1; }

  /// Rule 5: congested tunnels go where they fit. One whose overload has grown also moves just to lessen it.
  bool seek_guarantees() {
    if (!seeks_guarantees()) return false;
    const Overloads overloads = loads_.overloads();
    const auto has_grown = [&](ArcId arc) {
      const ArcId pool = loads_.ted().arc(arc).pool;
      return task_.earlier_overload != nullptr && overloads.pools[pool] > (*task_.earlier_overload)[pool];
    };
    std::vector<TunnelId> congested;
    for (const TunnelId id : loads_.tunnels().ids()) {
      if (overloads.tunnels[id]) congested.push_back(id);
    }
    const bool retries =
        task_.earlier_overload != nullptr &&
        (options_.reoptimise || congested.size() * loads_.ted().node_count() <= kMostRetryVisits);
    std::ranges::stable_partition(congested, [&](TunnelId id) { return !is_established(id); });
    bool moved = false;
    for (const TunnelId id : congested) {
      const bool is_worse = is_established(id) && std::ranges::any_of(layout_.tunnel(id).route, has_grown);
      if ((is_established(id) && !is_worse && !retries) || loads_.is_guaranteed(id)) continue;
      moved |=
          layout_.reroute(id, {.excess = kExcessPrices[step_], .overload = kBarred}) ||
          layout_.reroute(id, {.excess = kExcessPrices[step_], .overload = kBarred, .may_add_risks = true}) ||
          (is_worse && lessens_overload(id));
    }
    return moved;
  }

  bool lessens_overload(TunnelId id) {
    constexpr double kOverloadPrice = 1e6;
    const double size = loads_.most_carried(loads_.activations(id)[0], loads_.cases().promised());
    return layout_.reroute(id, {.overload = kOverloadPrice}, options_.min_gain * kOverloadPrice * size);
  }

  /// Ends where no single move helps, so that planning again moves nothing.
  void settle() {
    for (int pass = 0; pass < kMostSettlingPasses; ++pass) {
      if (options_.progress) options_.progress("bypasses", 1, 1);
      spots_.settle();
      bool moved = false;
      for (const TunnelId id : movable_) moved |= improve(id);
      spots_.settle();
      spots_.set_target(spots_.peak());
      if (!seek_guarantees() && !moved) return;
    }
  }

  const Task& task_;
  const PlanOptions& options_;
  LoadTable& loads_;
  Layout layout_;
  HotSpots& spots_;
  std::size_t step_ = kExcessPrices.size() - 1;
  std::vector<TunnelId> fresh_;
  std::vector<TunnelId> movable_;
};

}  // namespace

double headroom_work(std::size_t tunnels) {
  const auto count = static_cast<double>(tunnels);
  return std::min(kWorkPerPair * count * count, kSmallHeadroomWork) + kHeadroomWorkPerTunnel * count;
}

void Headroom::place(const Task& task) const {
  HeadroomSearch(task).run();
}

}  // namespace byway::bypass
