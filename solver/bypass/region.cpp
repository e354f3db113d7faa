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
      if (member.allowance == 0) {
        loads_[rows.load + pool] += member.demand;
        continue;
      }
      Share& share = shares_[rows.shares + pool];
      loads_[rows.load + pool] += growth(share, member);
      share = {share.demand + member.demand, share.tunnels + 1};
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
      if (member.allowance == 0) {
        loads_[rows.load + pool] -= member.demand;
        continue;
      }
      Share& share = shares_[rows.shares + pool];
      share = {share.demand - member.demand, share.tunnels - 1};
      loads_[rows.load + pool] -= growth(share, member);
    }
  }
}

void Region::count_route(const Member& member, double sign) {
  const double metric = metric_of(member.route);
  score_.metric += sign * metric;
  if (goal_.objective == Objective::metric) score_.cost += sign * member.size * metric;
  if (member.established.empty() || member.route == member.established) return;
  score_.cost += sign * member.move_cost;
  if (goal_.reluctant) score_.uprooted += sign;
}

void Region::set_spare(ArcId id, double spare) {
  Pool& pool = pools_[id];
  saved_spares_.emplace_back(id, pool.spare);
  const double overload_gain = std::max(0.0, spare - pool.room) - std::max(0.0, pool.spare - pool.room);
  score_.overload += overload_gain;
  penalty_gain_ += overload_gain * pool.weight;
  if (goal_.objective == Objective::links) score_.cost += spare - pool.spare;
  pool.spare = spare;
}

void Region::lift(Member& member) {
  if (lifted_count_ == lifted_.size()) lifted_.emplace_back();
  Lifted& entry = lifted_[lifted_count_++];
  entry.member = &member;
  entry.route = member.route;
  entry.laid = false;
  for (const ArcId arc : member.route) {
    Pool& pool = pools_[pool_ids_[arc]];
    if (pool.stale || peak(member, pool_ids_[arc]) < pool.spare) continue;
    pool.stale = true;
    stale_.push_back(pool_ids_[arc]);
  }
  remove_loads(member);
  count_route(member, -1);
}

void Region::settle() {
  for (const ArcId id : stale_) {
    Pool& pool = pools_[id];
    double spare = pool.fixed_spare;
    for (const Member* user : pool.users) spare = std::max(spare, peak(*user, id));
    pool.stale = false;
    set_spare(id, spare);
  }
  stale_.clear();
}

void Region::lay(Member& member, const Route& route) {
  member.route = route;
  add_loads(member);
  count_route(member, 1);
  for (const ArcId arc : route) {
    const double load = peak(member, pool_ids_[arc]);
    if (load > pool_of(arc).spare) set_spare(pool_ids_[arc], load);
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
    pools_[saved_spares_.back().first].spare = saved_spares_.back().second;
  }
  score_ = saved_score_;
  checkpoint();
}

}  // namespace byway::bypass
