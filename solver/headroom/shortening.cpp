#include "solver/headroom/shortening.hpp"

#include <cmath>

#include "base/ranges.hpp"

namespace byway::bypass {
namespace {

constexpr std::size_t kMostInTheWay = 5;
constexpr std::size_t kMostBystanders = 2;
constexpr double kSeedFirstChance = 0.6;
constexpr int kStages = 12;
/// The share of a run's stages that anneal the excess. The rest hold it, and anneal the metric.
constexpr double kExcessShare = 0.6;
/// The last bit/s above the ceiling can cost very long routes, which people feel more. So for their sake the
/// metric travelled in tunnels grows by no more than this, unless the tunnels are too few for a mean to tell.
constexpr double kMostAddedMetric = 0.03;
/// Temperatures, in bit/s of the seed.
constexpr double kWarm = 0.2;
constexpr double kFrozen = 0.005;

/// Ruin and recreate: lifts a tunnel with some that are in its way, and lays them again in another order.
class Shortener {
 public:
  explicit Shortener(Layout& layout)
      : layout_(layout),
        loads_(layout.loads),
        best_(layout),
        last_(layout),
        shortest_(loads_.tunnels().size()) {}

  void run(std::span<const TunnelId> seeds, double excess_price, double work, const Progress& progress) {
    tariff_ = {.excess = excess_price};
    const double start = layout_.work();
    std::vector<TunnelId> wanting;
    for (int stage = 0; stage < kStages; ++stage) {
      if (progress) progress("bypasses", 1, 2);
      layout_.spots.settle();
      wanting.clear();
      std::ranges::copy_if(seeds, std::back_inserter(wanting),
                           [&](TunnelId id) { return is_hot(id) || is_long(id); });
      if (wanting.empty()) break;
      const double done = static_cast<double>(stage) / kStages;
      const bool on_excess = done < kExcessShare && !layout_.spots.above_ceiling().empty();
      if (stage == static_cast<int>(kExcessShare * kStages)) return_to_best();
      const double cooled =
          done < kExcessShare ? done / kExcessShare : (done - kExcessShare) / (1 - kExcessShare);
      const double heat = (on_excess ? excess_price : 1) * kWarm * std::pow(kFrozen / kWarm, cooled);
      while (layout_.work() - start < work * (stage + 1) / kStages)
        move(wanting[layout_.random.below(wanting.size())], heat);
    }
    return_to_best();
  }

 private:
  void return_to_best() {
    best_.restore();
    last_.advance();
    above_best_ = 0;
  }

  bool is_hot(TunnelId id) const {
    return std::ranges::any_of(loads_.activations(id), [&](const Activation& activation) {
      return std::ranges::any_of(loads_.travelled(activation, layout_.tunnel(id).route), [&](ArcId arc) {
        const ArcId pool = loads_.ted().arc(arc).pool;
        return loads_.most_load(loads_.cell(activation.failure, pool), loads_.cases().traffic()) >
               layout_.spots.ceiling_load(pool);
      });
    });
  }

  bool is_long(TunnelId id) {
    const BypassDraft& tunnel = layout_.tunnel(id);
    return !tunnel.shortest && loads_.ted().metric_of(tunnel.route) > loads_.ted().metric_of(shortest(id));
  }

  const Route& shortest(TunnelId id) {
    if (shortest_[id].empty()) {
      layout_.router.aim(id, {});
      shortest_[id] = layout_.router.shortest();
    }
    return shortest_[id];
  }

  template <typename Range>
  auto any_of(const Range& items) {
    return items[layout_.random.below(items.size())];
  }

  void pick(TunnelId id) {
    if (layout_.movable[id] && !holds(picked_, id)) picked_.push_back(id);
  }

  /// The seed, tunnels on a link that it is on or would like to be on, and a few others of the same failure.
  void pick_around(TunnelId seed) {
    picked_.assign(1, seed);
    const auto activations = loads_.activations(seed);
    const FailureId failure = any_of(activations).failure;
    const auto rivals = loads_.activated_by(failure);
    const std::size_t kind = layout_.random.below(3);
    const Route& route =
        kind == 0 ? shortest(seed) : layout_.tunnel(kind == 1 ? seed : any_of(rivals)->tunnel).route;
    const ArcId pool = loads_.ted().arc(any_of(route)).pool;
    const std::size_t most = 1 + layout_.random.below(kMostInTheWay);
    layout_.list_tunnels(loads_.cell(failure, pool), users_);
    for (const TunnelId id : std::span(users_).first(std::min(most, users_.size()))) pick(id);
    for (std::size_t left = layout_.random.below(kMostBystanders + 1); left > 0; --left)
      pick(any_of(rivals)->tunnel);
    // Tunnels that share an allowance free a link only if all of them leave it.
    for (const Activation* rival : layout_.tunnel(seed).allowance > 0 ? rivals : rivals.first(0)) {
      if (picked_.size() < 4 * kMostInTheWay &&
          layout_.tunnel(rival->tunnel).rules.protected_arc == layout_.tunnel(seed).rules.protected_arc)
        pick(rival->tunnel);
    }
    layout_.shuffle(picked_);
    if (layout_.random.chance(kSeedFirstChance))
      std::iter_swap(picked_.begin(), std::ranges::find(picked_, seed));
  }

  void move(TunnelId seed, double heat) {
    pick_around(seed);
    const double size = loads_.most_carried(loads_.activations(seed)[0], loads_.cases().traffic());
    const double allowed = -heat * size * std::log(1 - layout_.random.fraction());
    double gain = 0;
    double least_to_come = 0;
    least_.clear();
    for (const TunnelId id : picked_) {
      const Route& shortest_route = shortest(id);
      layout_.lift(id, tariff_);
      gain += layout_.router.price_of(layout_.tunnel(id).route);
      least_.push_back(layout_.router.length_price(shortest_route));
      least_to_come += least_.back();
    }
    std::size_t laid = 0;
    for (; laid < picked_.size() && gain < kBarred; ++laid) {
      least_to_come -= least_[laid];
      layout_.router.aim(picked_[laid], tariff_);
      const double bound = gain + allowed - least_to_come;
      const double price = layout_.router.find(bound, route_);
      if (price >= bound) break;
      gain -= price;
      layout_.lay(picked_[laid], route_);
    }
    if (laid < picked_.size()) {
      for (const TunnelId id : std::span(picked_).subspan(laid)) loads_.lay(id);
      return last_.restore();
    }
    last_.advance();
    above_best_ -= gain;
    if (above_best_ >= -1e-9 * size) return;
    above_best_ = 0;
    best_.advance();
  }

  Layout& layout_;
  LoadTable& loads_;
  Layout::Checkpoint best_;
  Layout::Checkpoint last_;
  Tariff tariff_;
  double above_best_ = 0;
  /// Found as they are needed.
  IdVector<TunnelId, Route> shortest_;
  std::vector<TunnelId> picked_;
  std::vector<TunnelId> users_;
  std::vector<double> least_;
  Route route_;
};

double travelled_metric(Layout& layout, std::span<const TunnelId> tunnels) {
  double sum = 0;
  for (const TunnelId id : tunnels) {
    layout.router.aim(id, {});
    sum += layout.router.length_price(layout.tunnel(id).route);
  }
  return sum;
}

}  // namespace

std::size_t shorten(Layout& layout, std::span<const TunnelId> tunnels, double work,
                    const Progress& progress) {
  constexpr std::size_t kLast = kExcessPrices.size() - 1;
  if (tunnels.empty()) return kLast;
  Layout::Checkpoint within_limit(layout);
  Shortener shortener(layout);
  if (tunnels.size() <= kFewTunnels || layout.spots.above_ceiling().empty()) {
    shortener.run(tunnels, kExcessPrices.back(), work, progress);
    return kLast;
  }
  // The first run also undoes what the negotiation has lengthened in vain, so it gets twice the work.
  const double share = work / (kExcessPrices.size() + 1);
  shortener.run(tunnels, kExcessPrices[0], 2 * share, progress);
  const double limit = (1 + kMostAddedMetric) * travelled_metric(layout, tunnels);
  for (std::size_t step = 1; step < kExcessPrices.size(); ++step) {
    within_limit.advance();
    shortener.run(tunnels, kExcessPrices[step], share, progress);
    if (travelled_metric(layout, tunnels) <= limit) continue;
    within_limit.restore();
    return step - 1;
  }
  return kLast;
}

}  // namespace byway::bypass
