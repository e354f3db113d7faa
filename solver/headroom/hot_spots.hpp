#pragma once

// Which links are too full in which failures: above the ceiling, and above the peak that the search aims at.

#include "solver/bypass/load_table.hpp"

namespace byway::bypass {

/// With constant-time membership, in an order that depends only on the calls made.
class CellSet {
 public:
  void set(CellId id, bool member);
  std::span<const CellId> members() const { return members_; }
  bool holds(CellId id) const { return index_of(id) < places_.size() && places_[id] != 0; }

 private:
  std::vector<CellId> members_;
  /// Counted from 1.
  IdVector<CellId, std::uint32_t> places_;
};

class HotSpots {
 public:
  /// In bit/s, summed over links and failures.
  struct Growth {
    /// Above the ceiling.
    double excess = 0;
    /// Above the target, each bit/s at its cell's price.
    double priced = 0;
  };

  /// The target starts at the ceiling.
  HotSpots(LoadTable& loads, double ceiling);

  /// Catches up with the table, and says what has changed since the last time. All below may be out of date
  /// without it.
  Growth settle();

  /// At least the ceiling.
  double peak() const;
  /// As Growth::excess, in all.
  double excess() const { return excess_; }
  std::span<const CellId> above_ceiling() const { return above_ceiling_.members(); }
  std::span<const CellId> above_target() const { return above_target_.members(); }
  bool is_above_target(CellId id) const { return above_target_.holds(id); }
  /// At least the ceiling.
  void set_target(double target);

  double ceiling_load(ArcId pool) const { return ceiling_loads_[pool]; }
  double target_load(ArcId pool) const { return share_of(target_, rates_[pool]); }
  double price(CellId id) const { return index_of(id) < states_.size() ? states_[id].price : 1; }
  /// What the cell's load above the target costs.
  double priced(CellId id) const { return states_[id].price * states_[id].over; }
  void raise_price(CellId id);
  void reset_prices();

 private:
  struct State {
    double excess = 0;
    double over = 0;
    double price = 1;
  };

  /// The most bit/s that are within this share of a rate, whatever the rounding of the share.
  static double share_of(double share, double rate) { return share * rate * (1 + 1e-14); }
  double rate_of(CellId id) const;
  void update(CellId id, Growth& growth);

  LoadTable& loads_;
  double ceiling_;
  double target_;
  double excess_ = 0;
  /// Infinite where there is no limit.
  IdVector<ArcId, double> rates_;
  IdVector<ArcId, double> ceiling_loads_;
  IdVector<CellId, State> states_;
  CellSet above_ceiling_;
  CellSet above_target_;
  std::vector<CellId> raised_;
};

}  // namespace byway::bypass
