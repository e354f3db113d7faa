#pragma once

// The cheapest route for one lifted tunnel, by its metric and by what it would do to the loads.

#include "solver/headroom/hot_spots.hpp"
#include "solver/headroom/two_way_search.hpp"

namespace byway::bypass {

/// What a route is charged, beside 1 for each bit/s that travels over an arc of the mean metric.
struct Tariff {
  /// For each bit/s above the ceiling.
  double excess = 0;
  /// Load above the target costs its cell's price, and is else barred.
  bool may_pass_target = false;
  /// For each bit/s above an arc's reservable bandwidth. May be kBarred.
  double overload = 0;
  /// A tunnel that need not be SRLG-disjoint may outlive fewer failures than it does.
  bool may_add_risks = false;
};

class PricedRouter {
 public:
  PricedRouter(const LoadTable& loads, const HotSpots& spots);

  /// The tunnel and tariff that the calls below are about.
  void aim(TunnelId id, Tariff tariff);
  double price_of(const Route& route) const;
  /// What only its metric costs.
  double length_price(const Route& route) const {
    return per_metric_ * static_cast<double>(ted_.metric_of(route));
  }
  /// Leaves a route in `route` and gives its price, if one is found that costs less than `bound`. Else it
  /// gives `bound`.
  double find(double bound, Route& route);
  /// The route of the least metric, whatever the loads.
  Route shortest();

  double mean_metric() const { return mean_metric_; }
  /// In arcs priced, for each failure and traffic case.
  double work() const { return work_; }

 private:
  /// How a search treats the SRLGs that the tunnel shares with its link.
  enum class Risks : std::uint8_t {
    /// It keeps clear of those that it outlives now, and pays for all load in the others.
    priced,
    /// The same, but their load is free, since it stops where the route is cut.
    unpriced,
    /// It may cross any, which is of use only if it then outlives as many.
    swapped,
  };

  bool may_use(ArcId arc) const;
  bool outlives_as_many(const Route& route) const;
  double load_price(const Activation& activation, ArcId pool) const;
  double arc_price(ArcId arc, Risks risks) const;
  template <typename PriceOf>
  const Route& search(double bound, const PriceOf& price_of);

  const LoadTable& loads_;
  const HotSpots& spots_;
  const Ted& ted_;
  double mean_metric_ = 1;
  TwoWaySearch two_way_;
  RouteSearch limited_;
  Route limited_route_;
  double work_ = 0;

  TunnelId id_{};
  const BypassDraft* tunnel_ = nullptr;
  Tariff tariff_;
  double per_metric_ = 0;
  /// Those that carry traffic.
  std::vector<const Activation*> active_;
  /// Failures that its route outlives, and that its rules alone would not keep it clear of.
  std::vector<const Activation*> to_outlive_;
  /// An SRLG takes its route too, so the load stops somewhere along it.
  bool is_doomed_ = false;
};

}  // namespace byway::bypass
