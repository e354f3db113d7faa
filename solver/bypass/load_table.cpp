#include "solver/bypass/load_table.hpp"

#include <map>
#include <numeric>

namespace byway::bypass {

LoadTable::LoadTable(const Ted& ted, const TrafficCases& cases, Tunnels& tunnels)
    : ted_(ted),
      cases_(cases),
      tunnels_(tunnels),
      stride_(cases.count()),
      is_laid_(tunnels.size()),
      rows_(failure_count(ted)),
      columns_(ted.arc_count()),
      normal_(ted.arc_count() * stride_),
      change_(normal_.size()),
      fixed_change_(change_.size()) {
  for (const ArcId arc : ted.arcs()) {
    cells_.add({.pool = arc});
    is_limited_.push_back(limit(arc) < kUnlimited);
    const ArcId pool = ted.arc(arc).pool;
    for (std::size_t i = 0; i < stride_ && ted.arc(arc).usable; ++i)
      normal_[index_of(pool) * stride_ + i] = cases.reserved(i, ted.direction(pool).reserved);
  }
  list_activations();
}

void LoadTable::list_activations() {
  std::map<std::pair<ArcId, FailureId>, std::uint32_t> share_rows;
  first_of_failure_.resize(failure_count(ted_) + 2);
  for (const TunnelId id : tunnels_.ids()) {
    const BypassDraft& tunnel = tunnels_[id];
    const RouteRules& rules = tunnel.rules;
    first_routes_.push_back(ted_.has_rates() ? tunnel.route : Route());
    failures_.clear();
    list_failures(ted_, rules.protected_arc, failures_);
    for (const FailureId failure : failures_) {
      Activation activation{id, failure, failure_at(ted_, failure)};
      activation.exposed = (activation.what.kind == Failure::Kind::node && !rules.level.node) ||
                           (activation.what.kind == Failure::Kind::srlg && !rules.level.srlg);
      activation.delivers = travelled(activation, tunnel.route).size() == tunnel.route.size();
      if (tunnel.allowance > 0) {
        const std::pair row(ted_.arc(rules.protected_arc).pool, failure);
        activation.shares = share_rows.try_emplace(row, share_rows.size()).first->second;
      }
      activations_.push_back(activation);
      ++first_of_failure_[index_of(failure) + 2];
    }
    first_activation_.push_back(activations_.size());
  }
  carried_.resize(activations_.size() * stride_);
  shares_.resize(share_rows.size());
  has_allowances_ = !shares_.empty();
  std::partial_sum(first_of_failure_.begin(), first_of_failure_.end(), first_of_failure_.begin());
  by_failure_.resize(activations_.size());
  for (const Activation& activation : activations_)
    by_failure_[first_of_failure_[index_of(activation.failure) + 1]++] = &activation;
}

void LoadTable::keep_to(std::span<const TunnelId> tunnels) {
  wanted_.resize(failure_count(ted_));
  for (const TunnelId id : tunnels) {
    for (const Activation& activation : activations(id)) wanted_[activation.failure] = true;
  }
}

void LoadTable::touch(CellId id) {
  if (tracking_ && !std::exchange(cells_[id].touched, true)) touched_.push_back(id);
}

template <typename Visit>
void LoadTable::for_each_cell(FailureId failure, std::span<const ArcId> arcs, const Visit& visit) {
  for (const ArcId arc : arcs) {
    const ArcId pool = ted_.arc(arc).pool;
    if (!is_limited_[pool]) continue;
    const CellId id = rows_[failure].find_or_add(pool, id_at<CellId>(cells_.size()));
    if (index_of(id) == cells_.size()) {
      columns_.add(pool, cells_.add({failure, pool}));
      change_.resize(change_.size() + stride_);
      fixed_change_.resize(change_.size());
    }
    touch(id);
    visit(index_of(id) * stride_, pool);
  }
}

void LoadTable::count(const Flow& flow, double sign) {
  if (!ted_.has_rates() || flow.path.empty()) return;
  cases_.rates_of(*flow.lsp.request, rates_);
  for (Rate& rate : rates_) rate = {sign * rate.primary, sign * rate.repaired};

  strikes_.assign(1, {failure_id(ted_, ted_.arc(flow.path[0]).tail), 0});
  for (std::size_t hop = 0; hop < flow.path.size(); ++hop) {
    const ArcId pool = ted_.arc(flow.path[hop]).pool;
    for (std::size_t i = 0; i < stride_; ++i) normal_[index_of(pool) * stride_ + i] += rates_[i].primary;
    if (tracking_) {
      touch(normal_cell(pool));
      for (const CellId id : columns_[pool]) touch(id);
    }
    failures_.clear();
    list_failures(ted_, flow.path[hop], failures_);
    for (const FailureId failure : failures_) strikes_.emplace_back(failure, hop);
  }
  if (!wanted_.empty()) std::erase_if(strikes_, [&](const auto& strike) { return !wanted_[strike.first]; });
  std::ranges::sort(strikes_);

  const auto backup_at = [&](std::size_t hop) -> std::span<const ArcId> {
    if (flow.tunnels.empty())
      return flow.lsp.backups.empty() ? std::span<const ArcId>() : flow.lsp.backups[hop].route;
    return flow.tunnels[hop] ? first_routes_[*flow.tunnels[hop]] : std::span<const ArcId>();
  };
  for (auto strike = strikes_.begin(); strike != strikes_.end();) {
    const FailureId failure = strike->first;
    down_hops_.clear();
    for (; strike != strikes_.end() && strike->first == failure; ++strike)
      down_hops_.push_back(strike->second);
    const Failure what = failure_at(ted_, failure);
    follow(
        ted_, flow.path, down_hops_, backup_at,
        [&](ArcId arc) { return takes_down(ted_, what, link_of(arc)); },
        [&](const Diversion& diversion) { divert(flow, failure, diversion); });
  }
}

void LoadTable::divert(const Flow& flow, FailureId failure, const Diversion& diversion) {
  const auto add_fixed = [&](std::span<const ArcId> arcs, double sign, double Rate::*part) {
    for_each_cell(failure, arcs, [&](std::size_t at, ArcId /*pool*/) {
      for (std::size_t i = 0; i < stride_; ++i) {
        change_[at + i] += sign * (rates_[i].*part);
        fixed_change_[at + i] += sign * (rates_[i].*part);
      }
    });
  };
  add_fixed(diversion.relieved, -1, &Rate::primary);
  if (flow.tunnels.empty()) return add_fixed(diversion.travelled, 1, &Rate::repaired);

  const std::optional<TunnelId> tunnel = flow.tunnels[diversion.hop];
  if (!tunnel) return;
  const auto all = activations(*tunnel);
  const auto activation = std::ranges::find(all, failure, &Activation::failure);
  // A head-end that has failed sets off nothing.
  if (activation == all.end()) return;
  const std::size_t first = (&*activation - activations_.data()) * stride_;
  for (std::size_t i = 0; i < stride_; ++i) carried_[first + i] += rates_[i].repaired;
  if (!is_laid_[*tunnel]) return;
  for_each_cell(failure, travelled(*activation, tunnels_[*tunnel].route),
                [&](std::size_t at, ArcId /*pool*/) {
                  for (std::size_t i = 0; i < stride_; ++i) change_[at + i] += rates_[i].repaired;
                });
}

void LoadTable::charge(TunnelId id, int sign) {
  const BypassDraft& tunnel = tunnels_[id];
  is_laid_[id] = sign > 0;
  for (const Activation& activation : activations(id)) {
    if (tunnel.allowance == 0 && most_carried(activation, {0, stride_}) == 0) continue;
    const double* traffic = carried(activation);
    for_each_cell(activation.failure, travelled(activation, tunnel.route), [&](std::size_t at, ArcId pool) {
      double unclaimed = 0;
      if (tunnel.allowance > 0) {
        Share& share = shares_[activation.shares].find_or_add(pool, {});
        unclaimed = -share.unclaimed(tunnel.allowance);
        share = {share.claimed + sign * tunnel.demand, share.tunnels + sign};
        unclaimed += share.unclaimed(tunnel.allowance);
      }
      for (std::size_t i = 0; i < stride_; ++i) change_[at + i] += sign * traffic[i] + unclaimed;
    });
  }
}

void LoadTable::lift(TunnelId id) {
  charge(id, -1);
}

void LoadTable::lay(TunnelId id) {
  charge(id, 1);
}

void LoadTable::lay(TunnelId id, const Route& route) {
  BypassDraft& tunnel = tunnels_[id];
  if (route != tunnel.route) {
    tunnel.route = route;
    tunnel.shortest = false;
  }
  lay(id);
}

void LoadTable::lay_all() {
  for (const TunnelId id : tunnels_.ids()) lay(id);
}

bool LoadTable::is_exact() const {
  return !ted_.has_rates() || std::ranges::all_of(activations_, [&](const Activation& activation) {
    const Route& route = tunnels_[activation.tunnel].route;
    return activation.delivers == (travelled(activation, route).size() == route.size());
  });
}

double LoadTable::most_carried(const Activation& activation, Cases cases) const {
  const double* traffic = carried(activation);
  const BypassDraft& tunnel = tunnels_[activation.tunnel];
  return std::max(*std::max_element(traffic + cases.begin, traffic + cases.end),
                  static_cast<double>(tunnel.allowance > tunnel.demand ? tunnel.allowance : 0));
}

double LoadTable::most_load(CellId id, Cases cases) const {
  double most = 0;
  for (std::size_t i = cases.begin; i < cases.end; ++i) most = std::max(most, load(id, i));
  return most;
}

Bandwidth LoadTable::rate(CellId id) const {
  const LinkDirection& direction = ted_.direction(pool_of(id));
  return is_normal(id) ? without_member(direction.rate(), direction.members) : direction.rate();
}

double LoadTable::peak() const {
  double most = 0;
  for (const CellId id : cells()) most = std::max(most, utilisation(id));
  return most;
}

double LoadTable::room(FailureId failure, ArcId pool) const {
  const std::size_t at = index_of(cell(failure, pool)) * stride_;
  double most = 0;
  for (std::size_t i = cases_.promised().begin; i < cases_.promised().end; ++i)
    most = std::max(most, normal_[index_of(pool) * stride_ + i] + fixed_change_[at + i]);
  return std::max(0.0, static_cast<double>(limit(pool)) - most);
}

LoadTable::Change LoadTable::with_allowance(Change change, const Activation& activation, ArcId pool,
                                            bool alone) const {
  const BypassDraft& tunnel = tunnels_[activation.tunnel];
  if (tunnel.allowance == 0) return change;
  const Share* found = shares_[activation.shares].find(pool);
  const Share share = found != nullptr ? *found : Share();
  const double held = share.unclaimed(tunnel.allowance);
  change.after += Share{share.claimed + tunnel.demand, 1}.unclaimed(tunnel.allowance) - held;
  if (alone) change.before -= held;
  return change;
}

double LoadTable::overload_with(TunnelId id, ArcId arc) const {
  const ArcId pool = ted_.arc(arc).pool;
  double most = 0;
  for (const Activation& activation : activations(id)) {
    if (is_down(activation, arc) || most_carried(activation, cases_.promised()) == 0) continue;
    most = std::max(most, change_by(activation, cell(activation.failure, pool), cases_.promised()).after);
  }
  return most - static_cast<double>(limit(pool));
}

double LoadTable::overload(const Activation& activation, ArcId arc) const {
  if (most_carried(activation, cases_.promised()) == 0) return 0;
  const ArcId pool = ted_.arc(arc).pool;
  return most_load(cell(activation.failure, pool), cases_.promised()) - static_cast<double>(limit(pool));
}

bool LoadTable::is_guaranteed(TunnelId id) const {
  return std::ranges::all_of(activations(id), [&](const Activation& activation) {
    return std::ranges::all_of(travelled(activation, tunnels_[id].route),
                               [&](ArcId arc) { return overload(activation, arc) <= 0; });
  });
}

Overloads LoadTable::overloads() const {
  Overloads found;
  found.tunnels.resize(tunnels_.size());
  found.pools.resize(ted_.arc_count());
  if (!ted_.has_rates()) return found;
  double worst_of_all = 0;
  for (const TunnelId id : tunnels_.ids()) {
    double worst = 0;
    for (const Activation& activation : activations(id)) {
      for (const ArcId arc : travelled(activation, tunnels_[id].route)) {
        const double excess = overload(activation, arc);
        Bandwidth& of_pool = found.pools[ted_.arc(arc).pool];
        if (excess > 0) of_pool = std::max(of_pool, whole_bits(excess));
        if (excess <= worst) continue;
        worst = excess;
        found.tunnels[id] = {arc, activation.what};
      }
    }
    if (worst > worst_of_all) found.worst = found.tunnels[id];
    worst_of_all = std::max(worst_of_all, worst);
  }
  return found;
}

}  // namespace byway::bypass
