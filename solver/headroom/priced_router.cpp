#include "solver/headroom/priced_router.hpp"

namespace byway::bypass {
namespace {

/// Arcs that one search may price. Bypasses are short, so only a hopeless search comes near it.
constexpr std::size_t kMostPricedArcs = 3000;
/// Routes that a search under limits may extend.
constexpr std::size_t kMostLimitedRoutes = 1000;

}  // namespace

PricedRouter::PricedRouter(const LoadTable& loads, const HotSpots& spots)
    : loads_(loads), spots_(spots), ted_(loads.ted()), two_way_(ted_), limited_(ted_) {
  double total = 0;
  for (const ArcId arc : ted_.arcs()) total += ted_.arc(arc).metric;
  if (total > 0) mean_metric_ = total / static_cast<double>(ted_.arc_count());
}

void PricedRouter::aim(TunnelId id, Tariff tariff) {
  id_ = id;
  tunnel_ = &loads_.tunnels()[id];
  tariff_ = tariff;
  active_.clear();
  to_outlive_.clear();
  is_doomed_ = false;
  double delivered = 0;
  for (const Activation& activation : loads_.activations(id)) {
    if (activation.exposed && activation.delivers) to_outlive_.push_back(&activation);
    const double traffic = loads_.most_carried(activation, loads_.cases().traffic());
    if (traffic == 0) continue;
    active_.push_back(&activation);
    delivered += activation.delivers ? traffic : 0;
    is_doomed_ |= !activation.delivers && activation.what.kind == Failure::Kind::srlg;
  }
  per_metric_ = std::max(delivered, 1.0) / mean_metric_;
}

bool PricedRouter::may_use(ArcId arc) const {
  return tunnel_->may_use(ted_, arc) &&
         std::ranges::none_of(to_outlive_, [&](const Activation* one) { return loads_.is_down(*one, arc); });
}

double PricedRouter::load_price(const Activation& activation, ArcId pool) const {
  const CellId cell = loads_.cell(activation.failure, pool);
  const auto [before, after] =
      loads_.change_by(activation, cell, loads_.cases().traffic(), tariff_.may_pass_target);
  const double ceiling = spots_.ceiling_load(pool);
  if (after <= ceiling || after <= before) return 0;
  const double price = tariff_.excess * (after - std::max(before, ceiling));
  const double target = spots_.target_load(pool);
  if (after <= target) return price;
  if (!tariff_.may_pass_target) return kBarred;
  return price + (loads_.is_normal(cell) ? 1 : spots_.price(cell)) * (after - std::max(before, target));
}

bool PricedRouter::outlives_as_many(const Route& route) const {
  const auto activations = loads_.activations(id_);
  const auto outlives = [&](const Activation& one) {
    return loads_.travelled(one, route).size() == route.size();
  };
  return std::ranges::count_if(activations, outlives) >=
         std::ranges::count_if(activations, &Activation::delivers);
}

double PricedRouter::arc_price(ArcId arc, Risks risks) const {
  if (risks == Risks::swapped ? !tunnel_->may_use(ted_, arc) : !may_use(arc)) return kBarred;
  const Arc& values = ted_.arc(arc);
  double price = per_metric_ * values.metric;
  for (const Activation* activation : active_) {
    const bool left_out =
        risks == Risks::unpriced && !activation->delivers && activation->what.kind == Failure::Kind::srlg;
    if (!left_out && !loads_.is_down(*activation, arc)) price += load_price(*activation, values.pool);
  }
  if (tariff_.overload == 0) return price;
  const double overload = loads_.overload_with(id_, arc);
  return overload > 0 ? price + tariff_.overload * overload : price;
}

double PricedRouter::price_of(const Route& route) const {
  double price = length_price(route);
  for (const Activation* activation : active_) {
    for (const ArcId arc : loads_.travelled(*activation, route))
      price += load_price(*activation, ted_.arc(arc).pool);
  }
  for (const ArcId arc : tariff_.overload > 0 ? std::span(route) : std::span<const ArcId>()) {
    if (const double overload = loads_.overload_with(id_, arc); overload > 0)
      price += tariff_.overload * overload;
  }
  return price;
}

template <typename PriceOf>
const Route& PricedRouter::search(double bound, const PriceOf& price_of) {
  const RouteRules& rules = tunnel_->rules;
  const NodeId plr = ted_.arc(rules.protected_arc).tail;
  const std::uint64_t work_before = two_way_.work() + 2 * limited_.work();
  const Route* route = &two_way_.find(plr, rules.merge_point, bound, kMostPricedArcs, price_of).route;
  if (!route->empty() && !rules.met_by(ted_, *route)) {
    const double unit = 1e6 / (per_metric_ * mean_metric_);
    const auto whole_price = [&](const Neighbour& next) -> std::optional<Price> {
      const double price = price_of(next.arc);
      if (price >= bound) return std::nullopt;
      return Price{static_cast<Cost>(std::min(price * unit, 1e15)), next.metric};
    };
    limited_route_ = limited_.find_at_limits(ted_, {plr, rules.merge_point, rules.limits, kMostLimitedRoutes},
                                             whole_price);
    route = &limited_route_;
  }
  const auto arcs =
      static_cast<double>(two_way_.work() + 2 * limited_.work() - work_before + tunnel_->route.size());
  work_ += arcs * (1 + static_cast<double>(active_.size()) *
                           (0.4 + 0.05 * static_cast<double>(loads_.cases().count())));
  return *route;
}

double PricedRouter::find(double bound, Route& route) {
  for (const Risks risks : {Risks::priced, Risks::unpriced, Risks::swapped}) {
    if (risks == Risks::unpriced && !is_doomed_) continue;
    if (risks == Risks::swapped && (to_outlive_.empty() || !(is_doomed_ || tariff_.may_add_risks))) break;
    const Route& found = search(bound, [&](ArcId arc) { return arc_price(arc, risks); });
    const bool serves =
        !found.empty() && (risks != Risks::swapped || tariff_.may_add_risks || outlives_as_many(found));
    if (const double price = serves ? price_of(found) : kBarred; price < bound) {
      bound = price;
      route = found;
    }
  }
  return bound;
}

Route PricedRouter::shortest() {
  const Route& found =
      search(kBarred, [&](ArcId arc) { return may_use(arc) ? per_metric_ * ted_.arc(arc).metric : kBarred; });
  return found.empty() ? tunnel_->route : found;
}

}  // namespace byway::bypass
