#include "solver/load/traffic_cases.hpp"

#include <algorithm>
#include <cmath>

namespace byway {

TrafficCases::TrafficCases(const Plan& plan) : factor_(1 + plan.growth) {
  if (plan.traffic) matrices_ = *plan.traffic;
  traffic_ = promised_ = {0, std::max<std::size_t>(1, matrices_.size())};
  const auto protects_another_amount = [](const auto& lsp) {
    return lsp->request->backup_bandwidth() != lsp->request->bandwidth;
  };
  if (!matrices_.empty() || std::ranges::any_of(plan.lsps, protects_another_amount)) {
    // The signalled bandwidths are then a case of their own, the last.
    ++promised_.end;
    if (matrices_.empty() && plan.growth == 0) promised_.begin = traffic_.end;
  }
  if (std::ranges::all_of(matrices_, [](const TrafficMatrix& matrix) { return matrix.by_ends.empty(); }))
    return;
  for (const auto& lsp : plan.lsps) {
    Sharers& sharers = sharers_[{lsp->request->from, lsp->request->to}];
    sharers = {sharers.bandwidth + static_cast<double>(lsp->request->bandwidth), sharers.count + 1};
  }
}

std::string TrafficCases::name(std::size_t index) const {
  return index < matrices_.size() ? matrices_[index].name : "";
}

double TrafficCases::rate_in(const TrafficMatrix& matrix, const LspRequest& request) const {
  const auto signalled = static_cast<double>(request.bandwidth);
  if (const auto named = matrix.by_lsp.find(request.name); named != matrix.by_lsp.end())
    return static_cast<double>(named->second);
  if (matrix.by_ends.empty()) return signalled;
  const auto between = matrix.by_ends.find({request.from, request.to});
  if (between == matrix.by_ends.end()) return signalled;
  const Sharers& sharers = sharers_.at(between->first);
  return static_cast<double>(between->second) *
         (sharers.bandwidth > 0 ? signalled / sharers.bandwidth : 1 / sharers.count);
}

void TrafficCases::rates_of(const LspRequest& request, std::vector<Rate>& rates) const {
  const auto signalled = static_cast<double>(request.bandwidth);
  rates.assign(count(), {signalled, static_cast<double>(request.backup_bandwidth())});
  for (std::size_t index = 0; index < traffic_.end; ++index) {
    const double rate =
        std::round(factor_ * (matrices_.empty() ? signalled : rate_in(matrices_[index], request)));
    rates[index] = {rate, rate};
  }
}

double TrafficCases::reserved(std::size_t index, Bandwidth bandwidth) const {
  return std::round((index < traffic_.end ? factor_ : 1) * static_cast<double>(bandwidth));
}

}  // namespace byway
