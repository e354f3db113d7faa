#include "solver/headroom/hot_spots.hpp"

#include <cmath>
#include <limits>

namespace byway::bypass {
namespace {

/// For each round that a cell ends above the target.
constexpr double kPriceRise = 1.3;
constexpr double kTopPrice = 1e12;

double as_limit(Bandwidth rate) {
  return rate >= kUnlimited ? std::numeric_limits<double>::infinity()
                            : static_cast<double>(std::max<Bandwidth>(rate, 1));
}

}  // namespace

void CellSet::set(CellId id, bool member) {
  if (holds(id) == member) return;
  if (member) {
    if (places_.size() <= index_of(id)) places_.resize(std::size_t{index_of(id)} + 1);
    members_.push_back(id);
    places_[id] = static_cast<std::uint32_t>(members_.size());
    return;
  }
  members_[places_[id] - 1] = members_.back();
  places_[members_.back()] = places_[id];
  members_.pop_back();
  places_[id] = 0;
}

HotSpots::HotSpots(LoadTable& loads, double ceiling) : loads_(loads), ceiling_(ceiling), target_(ceiling) {
  for (const ArcId arc : loads.ted().arcs()) {
    rates_.push_back(as_limit(loads.ted().direction(arc).rate()));
    ceiling_loads_.push_back(std::floor(share_of(ceiling, rates_.back())));
  }
  Growth ignored;
  for (const CellId id : loads.cells()) update(id, ignored);
  loads.track_changes();
}

double HotSpots::rate_of(CellId id) const {
  return loads_.is_normal(id) ? as_limit(loads_.rate(id)) : rates_[loads_.pool_of(id)];
}

void HotSpots::update(CellId id, Growth& growth) {
  const ArcId pool = loads_.pool_of(id);
  const auto cases = loads_.cases().traffic();
  const double load = loads_.most_load(id, cases);
  const double rate = rate_of(id);
  const double above = std::max(0.0, load - std::floor(share_of(ceiling_, rate)));
  // The normal load stands in every failure that does not change it, so other cells count their difference.
  const double normal =
      std::max(0.0, loads_.most_load(LoadTable::normal_cell(pool), cases) - ceiling_loads_[pool]);
  const double excess =
      above + (loads_.is_normal(id) ? static_cast<double>(failure_count(loads_.ted())) : -1) * normal;
  const double over = std::max(0.0, load - share_of(target_, rate));

  if (states_.size() <= index_of(id)) states_.resize(std::size_t{index_of(id)} + 1);
  State& state = states_[id];
  excess_ += excess - state.excess;
  growth.excess += excess - std::exchange(state.excess, excess);
  growth.priced += state.price * (over - std::exchange(state.over, over));
  above_ceiling_.set(id, above > 0);
  above_target_.set(id, over > 0);
}

HotSpots::Growth HotSpots::settle() {
  Growth growth;
  loads_.take_touched([&](CellId id) { update(id, growth); });
  return growth;
}

double HotSpots::peak() const {
  double peak = ceiling_;
  for (const CellId id : above_target().empty() ? above_ceiling() : above_target())
    peak = std::max(peak, loads_.utilisation(id));
  return peak;
}

void HotSpots::set_target(double target) {
  settle();
  target_ = std::max(target, ceiling_);
  Growth ignored;
  for (const CellId id : above_ceiling()) update(id, ignored);
}

void HotSpots::raise_price(CellId id) {
  if (states_[id].price == 1) raised_.push_back(id);
  states_[id].price = std::min(kTopPrice, states_[id].price * kPriceRise);
}

void HotSpots::reset_prices() {
  for (const CellId id : raised_) states_[id].price = 1;
  raised_.clear();
}

}  // namespace byway::bypass
