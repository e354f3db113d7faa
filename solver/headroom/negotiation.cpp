#include "solver/headroom/negotiation.hpp"

namespace byway::bypass {
namespace {

/// The part of the work that one target may take without getting any nearer.
constexpr double kAttemptShare = 0.1;
/// After so many misses, the target is too near the peak to be worth another try.
constexpr double kLeastStride = 1e-3;
/// Primaries that one visit to a cell tries.
constexpr std::size_t kPrimariesPerVisit = 3;
/// A target this near the floor, as a share of it, is the floor.
constexpr double kNearFloor = 0.004;

class Negotiation {
 public:
  Negotiation(Layout& layout, Movers movers) : layout_(layout), spots_(layout.spots), movers_(movers) {}

  /// Visits each cell that is above the target.
  void round() {
    cells_.assign(spots_.above_target().begin(), spots_.above_target().end());
    layout_.shuffle(cells_);
    for (const CellId cell : cells_) {
      if (!spots_.is_above_target(cell)) continue;
      relieve(cell);
      if (spots_.is_above_target(cell)) spots_.raise_price(cell);
      if (layout_.work() >= until) return;
    }
  }

  double until = 0;

 private:
  void relieve(CellId cell) {
    layout_.list_tunnels(cell, tunnels_);
    for (const TunnelId id : tunnels_) {
      layout_.reroute(id, {.may_pass_target = true});
      spots_.settle();
      if (!spots_.is_above_target(cell)) return;
    }
    if (movers_ == Movers::tunnels) return;
    layout_.list_primaries(cell, primaries_);
    // Trying a primary's paths takes long, so it waits until the price could pay for a move.
    std::erase_if(primaries_, [&](const Primary* one) {
      return one->chosen == 0 && one->least_price > spots_.priced(cell);
    });
    primaries_.resize(std::min(primaries_.size(), kPrimariesPerVisit));
    for (Primary* primary : primaries_) {
      layout_.choose_best(
          *primary, primary->paths[primary->chosen].price,
          [](const Primary::Path& path, HotSpots::Growth growth) { return growth.priced + path.price; });
      if (!spots_.is_above_target(cell)) return;
    }
  }

  Layout& layout_;
  HotSpots& spots_;
  Movers movers_;
  std::vector<CellId> cells_;
  std::vector<TunnelId> tunnels_;
  std::vector<Primary*> primaries_;
};

}  // namespace

bool meet_target(Layout& layout, Movers movers, double work) {
  Negotiation negotiation(layout, movers);
  negotiation.until = layout.work() + work;
  layout.spots.settle();
  layout.spots.reset_prices();
  while (!layout.spots.above_target().empty() && layout.work() < negotiation.until) negotiation.round();
  return layout.spots.above_target().empty();
}

void lower_peak(Layout& layout, Movers movers, double floor, double work, const Progress& progress) {
  HotSpots& spots = layout.spots;
  Negotiation negotiation(layout, movers);
  Layout::Checkpoint best(layout);
  spots.settle();
  double peak = spots.peak();
  // Of the way from the peak to the floor.
  double stride = 0.5;
  const double start = layout.work();
  negotiation.until = start + work;
  while (peak > floor * (1 + 1e-9) && stride > kLeastStride && layout.work() < start + work) {
    if (progress) progress("bypasses", static_cast<std::size_t>(100 * (layout.work() - start) / work), 200);
    spots.set_target(stride >= 0.5 && peak < floor * (1 + kNearFloor) ? floor
                                                                      : peak - stride * (peak - floor));
    spots.reset_prices();
    std::size_t fewest = SIZE_MAX;
    for (double give_up = start + work; !spots.above_target().empty() && layout.work() < give_up;) {
      if (spots.above_target().size() < fewest) {
        fewest = spots.above_target().size();
        give_up = std::min(start + work, layout.work() + kAttemptShare * work);
      }
      negotiation.round();
      layout.count_work(1 + 0.2 * static_cast<double>(spots.above_target().size()));
      if (const double now = spots.peak(); now < peak) {
        peak = now;
        best.advance();
      }
    }
    layout.count_work(1 + static_cast<double>(spots.above_ceiling().size()));
    stride = spots.above_target().empty() ? std::min(1.0, 2 * stride) : stride / 3;
    best.restore();
  }
  spots.set_target(peak);
}

}  // namespace byway::bypass
