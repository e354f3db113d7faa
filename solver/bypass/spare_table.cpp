#include "solver/bypass/spare_table.hpp"

namespace byway::bypass {

SpareTable::SpareTable(LoadTable& loads, std::span<const Spare> assumed)
    : loads_(loads),
      ted_(loads.ted()),
      tunnels_(loads.tunnels()),
      pools_(ted_.arc_count()),
      assumed_(assumed),
      tally_(failure_count(ted_)) {
  for (const Spare& entry : assumed) pools_[entry.arc].spare = entry.bandwidth;
  for (const TunnelId id : tunnels_.ids()) {
    if (tunnels_[id].size() == 0) continue;
    for (const ArcId arc : tunnels_[id].route) touch(arc).push_back({id, arc});
  }
  refresh();
}

void SpareTable::tally(std::span<const Use> uses, Tally& tally) const {
  const auto protected_pool = [&](Use use) {
    return ted_.arc(tunnels_[use.tunnel].rules.protected_arc).pool;
  };
  tally.total.clear();
  for (std::size_t i = 0; i < uses.size(); ++i) {
    const BypassDraft& tunnel = tunnels_[uses[i].tunnel];
    for (const Activation& activation : loads_.activations(uses[i].tunnel)) {
      if (loads_.is_down(activation, uses[i].arc)) continue;
      const FailureId failure = activation.failure;
      if (tunnel.allowance == 0) {
        tally.total.add(failure, tunnel.demand);
        continue;
      }
      // `sharing` holds one more than the demand, so that it tells a demand of 0 from none.
      tally.sharing.add(failure, tunnel.demand + (tally.sharing[failure] == 0 ? 1 : 0));
    }
    if (tunnel.allowance == 0) continue;
    if (i + 1 < uses.size() && protected_pool(uses[i + 1]) == protected_pool(uses[i])) continue;
    for (const FailureId failure : tally.sharing.loaded()) {
      tally.total.add(failure, std::max(tunnel.allowance, tally.sharing[failure] - 1));
    }
    tally.sharing.clear();
  }
}

const Spare* SpareTable::find_assumed(ArcId pool) const {
  const auto found = std::ranges::lower_bound(assumed_, pool, {}, &Spare::arc);
  return found == assumed_.end() || found->arc != pool ? nullptr : &*found;
}

Bandwidth SpareTable::assumed_spare(ArcId pool) const {
  const Spare* assumed = find_assumed(pool);
  return assumed ? assumed->bandwidth : 0;
}

Spare SpareTable::describe(ArcId pool, Bandwidth overload) const {
  const Spare* assumed = find_assumed(pool);
  const bool as_assumed = assumed && assumed->bandwidth == spare(pool);
  return {pool, spare(pool), as_assumed ? assumed->failure : failure_at(ted_, pools_[pool].worst),
          std::max(overload, assumed ? assumed->overload : 0)};
}

std::vector<Use>& SpareTable::touch(ArcId arc) {
  Pool& pool = pools_[ted_.arc(arc).pool];
  if (!pool.stale) stale_.push_back(ted_.arc(arc).pool);
  pool.stale = true;
  return pool.uses;
}

void SpareTable::reroute(TunnelId id, const Route& route) {
  const BypassDraft& tunnel = tunnels_[id];
  if (route == tunnel.route) return;
  for (const ArcId arc : tunnel.route) std::erase(touch(arc), Use{id, arc});
  loads_.lift(id);
  loads_.lay(id, route);
  if (tunnel.size() == 0) return;
  for (const ArcId arc : tunnel.route) {
    std::vector<Use>& uses = touch(arc);
    uses.insert(std::ranges::lower_bound(uses, Use{id, arc}), {id, arc});
  }
}

void SpareTable::refresh() {
  for (const ArcId id : stale_) {
    Pool& pool = pools_[id];
    tally(pool.uses, tally_);
    pool.stale = false;
    pool.spare = assumed_spare(id);
    for (const FailureId failure : tally_.total.loaded()) {
      const Bandwidth load = tally_.total[failure];
      if (load < pool.spare || (load == pool.spare && failure > pool.worst)) continue;
      pool.spare = load;
      pool.worst = failure;
    }
    pool.overload = 0;
    if (loads_.limit(id) >= kUnlimited) continue;
    for (const Use use : pool.uses) {
      for (const Activation& activation : loads_.activations(use.tunnel)) {
        if (!loads_.is_down(activation, use.arc))
          pool.overload = std::max(pool.overload, loads_.overload(activation, use.arc));
      }
    }
  }
  stale_.clear();
}

Bandwidth SpareTable::peak_with(TunnelId id, ArcId arc) {
  const auto own = loads_.activations(id);
  trial_.clear();
  for (const Use use : uses(ted_.arc(arc).pool)) {
    const auto theirs = loads_.activations(use.tunnel);
    const auto shared =
        std::ranges::find_first_of(theirs, own, {}, &Activation::failure, &Activation::failure);
    if (use.tunnel != id && shared != theirs.end()) trial_.push_back(use);
  }
  trial_.insert(std::ranges::lower_bound(trial_, Use{id, arc}), {id, arc});
  tally(trial_, tally_);
  Bandwidth peak = 0;
  for (const Activation& activation : own) {
    if (!loads_.is_down(activation, arc)) peak = std::max(peak, tally_.total[activation.failure]);
  }
  return peak;
}

std::vector<Spare> list_spare(LoadTable& loads, const Overloads& overloads) {
  const SpareTable table(loads, {});
  std::vector<Spare> spare;
  for (const ArcId pool : loads.ted().arcs()) {
    if (table.spare(pool) > 0 || overloads.pools[pool] > 0)
      spare.push_back(table.describe(pool, overloads.pools[pool]));
  }
  return spare;
}

}  // namespace byway::bypass
