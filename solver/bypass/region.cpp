#include "solver/bypass/region.hpp"

namespace byway::bypass {

Route Region::in_network(const Route& route) const {
  Route translated;
  for (const ArcId arc : route) translated.push_back(network_arcs_[arc]);
  return translated;
}

bool Region::has_moved(const Member& member) const {
  return !std::ranges::equal(member.route, member.tunnel->route, {},
                             [&](ArcId arc) { return network_arcs_[arc]; });
}

Cost Region::delay_of(std::span<const ArcId> route) const {
  Cost sum = 0;
  for (const ArcId id : route) sum += ted_.delay(network_arcs_[id]).microseconds;
  return sum;
}

double Region::metric_of(const Route& route) const {
  double sum = 0;
  for (const ArcId arc : route) sum += arcs_[arc].metric;
  return sum;
}

void Region::add_loads(Member& member) {
  for (const ArcId arc : member.route) {
    const std::uint32_t pool = index_of(pool_ids_[arc]);
    pools_[ArcId{pool}].users.push_back(&member);
    for (const Rows rows : member.rows) {
      if (survives_[rows.load + index_of(arc)] == 0) continue;
      double added = member.demand;
      if (member.allowance > 0) {
        Share& share = shares_[rows.shares + pool];
        added = growth(share, member);
        share = {share.demand + member.demand, share.tunnels + 1};
      }
      Burden& load = loads_[rows.load + pool];
      load = {load.spare + added, load.excess + added + rows.beyond_demand};
    }
  }
}

void Region::remove_loads(Member& member) {
  for (const ArcId arc : member.route) {
    const std::uint32_t pool = index_of(pool_ids_[arc]);
    std::vector<Member*>& users = pools_[ArcId{pool}].users;
    *std::ranges::find(users, &member) = users.back();
    users.pop_back();
    for (const Rows rows : member.rows) {
      if (survives_[rows.load + index_of(arc)] == 0) continue;
      double removed = member.demand;
      if (member.allowance > 0) {
        Share& share = shares_[rows.shares + pool];
        share = {share.demand - member.demand, share.tunnels - 1};
        removed = growth(share, member);
      }
      Burden& load = loads_[rows.load + pool];
      load = {load.spare - removed, load.excess - removed - rows.beyond_demand};
    }
  }
}

void Region::count_route(const Member& member, double sign) {
  const double metric = metric_of(member.route);
  score_.metric += sign * metric;
  score_.cost += goal_.costs.per_metric * sign * member.size * metric;
  if (member.established.empty() || member.route == member.established) return;
  score_.cost += sign * member.move_cost;
  if (goal_.reluctant) score_.uprooted += sign;
}

void Region::set_most(ArcId id, Burden most) {
  Pool& pool = pools_[id];
  saved_spares_.emplace_back(id, pool.most);
  const double overload_gain = most.excess - pool.most.excess;
  score_.overload += overload_gain;
  penalty_gain_ += overload_gain * pool.weight;
  score_.cost += goal_.costs.per_spare * (most.spare - pool.most.spare);
  pool.most = most;
}

void Region::lift(Member& member) {
  if (lifted_count_ == lifted_.size()) lifted_.emplace_back();
  Lifted& entry = lifted_[lifted_count_++];
  entry.member = &member;
  entry.route = member.route;
  entry.laid = false;
  for (const ArcId arc : member.route) {
    Pool& pool = pools_[pool_ids_[arc]];
    if (pool.stale) continue;
    const Burden own = peak(member, pool_ids_[arc]);
    if (own.spare < pool.most.spare && (own.excess < pool.most.excess || own.excess == 0)) continue;
    pool.stale = true;
    stale_.push_back(pool_ids_[arc]);
  }
  remove_loads(member);
  count_route(member, -1);
}

void Region::settle() {
  for (const ArcId id : stale_) {
    Pool& pool = pools_[id];
    Burden most = pool.fixed;
    for (const Member* user : pool.users) most.raise_to(peak(*user, id));
    pool.stale = false;
    set_most(id, most);
  }
  stale_.clear();
}

void Region::lay(Member& member, const Route& route) {
  member.route = route;
  add_loads(member);
  count_route(member, 1);
  for (const ArcId arc : route) {
    Burden most = peak(member, pool_ids_[arc]);
    most.raise_to(pool_of(arc).most);
    if (most != pool_of(arc).most) set_most(pool_ids_[arc], most);
  }
  for (Lifted& entry : std::span(lifted_).first(lifted_count_)) entry.laid |= entry.member == &member;
}

void Region::checkpoint() {
  saved_score_ = score_;
  penalty_gain_ = 0;
  saved_spares_.clear();
  lifted_count_ = 0;
}

void Region::undo() {
  for (Lifted& entry : std::span(lifted_).first(lifted_count_)) {
    Member& member = *entry.member;
    if (entry.laid && member.route == entry.route) continue;
    if (entry.laid) remove_loads(member);
    member.route.swap(entry.route);
    add_loads(member);
  }
  for (; !saved_spares_.empty(); saved_spares_.pop_back()) {
    pools_[saved_spares_.back().first].most = saved_spares_.back().second;
  }
  score_ = saved_score_;
  checkpoint();
}

}  // namespace byway::bypass
