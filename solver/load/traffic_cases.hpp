#pragma once

// The sets of rates under which a plan must hold (rule 14 of docs/rules.md).

#include <algorithm>
#include <span>

#include "solver/plan.hpp"

namespace byway {

/// An LSP's bit/s in one case. They are whole, so that sums of them are exact.
struct Rate {
  double primary = 0;
  double repaired = 0;
};

class TrafficCases {
 public:
  struct Range {
    std::size_t begin = 0;
    std::size_t end = 0;
  };

  /// The plan must outlive it.
  explicit TrafficCases(const Plan& plan);

  std::size_t count() const { return promised_.end; }
  /// What really flows, and is measured against capacity: each matrix, or else the LSPs' bandwidths; grown.
  Range traffic() const { return traffic_; }
  /// What a guarantee must hold for, against reservable bandwidth: the bandwidths that are signalled and
  /// protected, and any traffic that the operator has stated beyond those.
  Range promised() const { return promised_; }
  /// The matrix's; empty without one.
  std::string name(std::size_t index) const;

  /// One for each case.
  void rates_of(const LspRequest& request, std::vector<Rate>& rates) const;
  /// What is known only as a link's `reserved`.
  double reserved(std::size_t index, Bandwidth bandwidth) const;

 private:
  struct Sharers {
    double bandwidth = 0;
    double count = 0;
  };

  double rate_in(const TrafficMatrix& matrix, const LspRequest& request) const;

  std::span<const TrafficMatrix> matrices_;
  double factor_;
  Range traffic_;
  Range promised_;
  /// The LSPs between each two routers; empty unless a matrix needs it.
  std::map<std::pair<std::string, std::string>, Sharers> sharers_;
};

/// Grown traffic may pass what a Bandwidth holds.
inline Bandwidth whole_bits(double load) {
  return static_cast<Bandwidth>(std::min(load, static_cast<double>(kUnlimited)));
}

/// Of a link's physical rate; 0 where that is unlimited.
inline double utilisation(double load, Bandwidth rate) {
  return rate >= kUnlimited ? 0 : load / static_cast<double>(std::max<Bandwidth>(rate, 1));
}

}  // namespace byway
