#include "solver/bypass/load_table.hpp"

namespace byway::bypass {

LoadTable::LoadTable(const Ted& ted, const IdVector<ArcId, Bandwidth>& reserved, Tunnels& tunnels)
    : ted_(ted), reserved_(reserved), tunnels_(tunnels), pools_(ted.arc_count()), tally_(failure_count()) {
  for (const TunnelId id : tunnels.ids()) {
    list_failures(tunnels[id].rules.protected_arc, failures_);
    first_failure_.push_back(failures_.size());
    if (tunnels[id].size() == 0) continue;
    for (const ArcId arc : tunnels[id].route) touch(arc).push_back({id, arc});
  }
  refresh();
}

void LoadTable::list_failures(ArcId arc, std::vector<FailureId>& failures) const {
  const LinkId link = link_of(arc);
  failures.push_back(id_at<FailureId>(index_of(ted_.failing_with(link).front())));
  failures.push_back(id_at<FailureId>(ted_.link_count() + index_of(ted_.arc(arc).head)));
  for (const Srlg srlg : ted_.link(link).srlgs) {
    // An SRLG of one link does nothing that the link's own failure does not.
    if (ted_.links_in(srlg).size() == 1) continue;
    const auto position = std::ranges::lower_bound(ted_.srlgs(), srlg) - ted_.srlgs().begin();
    failures.push_back(id_at<FailureId>(ted_.link_count() + ted_.node_count() + position));
  }
}

Failure LoadTable::failure_at(FailureId id) const {
  if (index_of(id) < ted_.link_count()) return {Failure::Kind::link, index_of(id)};
  const auto node = static_cast<std::uint32_t>(index_of(id) - ted_.link_count());
  if (node < ted_.node_count()) return {Failure::Kind::node, node};
  return {Failure::Kind::srlg, ted_.srlgs()[node - ted_.node_count()]};
}

bool LoadTable::survives(ArcId arc, FailureId failure) const {
  if (index_of(failure) < ted_.link_count()) return true;
  const std::size_t node = index_of(failure) - ted_.link_count();
  if (node < ted_.node_count()) return index_of(ted_.arc(arc).head) != node;
  return !std::ranges::binary_search(ted_.link(arc).srlgs, failure_at(failure).subject);
}

void LoadTable::tally(std::span<const Use> uses, Tally& tally) const {
  const auto protected_pool = [&](Use use) {
    return ted_.arc(tunnels_[use.tunnel].rules.protected_arc).pool;
  };
  tally.total.clear();
  for (std::size_t i = 0; i < uses.size(); ++i) {
    const BypassDraft& tunnel = tunnels_[uses[i].tunnel];
    for (const FailureId failure : failures_of(uses[i].tunnel)) {
      if (!survives(uses[i].arc, failure)) continue;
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

void LoadTable::assume_spare(std::span<const Spare> spare) {
  assumed_ = spare;
  for (const Spare& entry : spare)
    pools_[entry.arc].spare = std::max(pools_[entry.arc].spare, entry.bandwidth);
}

const Spare* LoadTable::find_assumed(ArcId pool) const {
  const auto found = std::ranges::lower_bound(assumed_, pool, {}, &Spare::arc);
  return found == assumed_.end() || found->arc != pool ? nullptr : &*found;
}

Bandwidth LoadTable::assumed_spare(ArcId pool) const {
  const Spare* assumed = find_assumed(pool);
  return assumed ? assumed->bandwidth : 0;
}

Spare LoadTable::describe(ArcId pool) const {
  const Spare* assumed = find_assumed(pool);
  const bool as_assumed = assumed && assumed->bandwidth == spare(pool);
  return {pool, spare(pool), as_assumed ? assumed->failure : failure_at(pools_[pool].worst),
          std::max<Bandwidth>(0, reserved_[pool] + spare(pool) - ted_.arc(pool).capacity)};
}

std::vector<Use>& LoadTable::touch(ArcId arc) {
  Pool& pool = pools_[ted_.arc(arc).pool];
  if (!pool.stale) stale_.push_back(ted_.arc(arc).pool);
  pool.stale = true;
  return pool.uses;
}

void LoadTable::reroute(TunnelId id, Route route) {
  BypassDraft& tunnel = tunnels_[id];
  if (route == tunnel.route) return;
  for (const ArcId arc : tunnel.route) std::erase(touch(arc), Use{id, arc});
  tunnel.route = std::move(route);
  tunnel.shortest = false;
  for (const ArcId arc : tunnel.route) {
    std::vector<Use>& uses = touch(arc);
    uses.insert(std::ranges::lower_bound(uses, Use{id, arc}), {id, arc});
  }
}

void LoadTable::refresh() {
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
  }
  stale_.clear();
}

std::pair<FailureId, Bandwidth> LoadTable::tallied_peak(Use use) const {
  std::pair<FailureId, Bandwidth> peak;
  for (const FailureId failure : failures_of(use.tunnel)) {
    if (tally_.total[failure] > peak.second && survives(use.arc, failure)) {
      peak = {failure, tally_.total[failure]};
    }
  }
  return peak;
}

Bandwidth LoadTable::peak_with(TunnelId id, ArcId arc) {
  const auto own = failures_of(id);
  trial_.clear();
  for (const Use use : uses(ted_.arc(arc).pool)) {
    const auto theirs = failures_of(use.tunnel);
    if (use.tunnel != id && std::ranges::find_first_of(theirs, own) != theirs.end()) trial_.push_back(use);
  }
  trial_.insert(std::ranges::lower_bound(trial_, Use{id, arc}), {id, arc});
  tally(trial_, tally_);
  return tallied_peak({id, arc}).second;
}

IdVector<TunnelId, std::optional<Congestion>> LoadTable::congestion() {
  IdVector<TunnelId, std::optional<Congestion>> found(tunnels_.size());
  if (!ted_.has_bandwidth_limits()) return found;
  IdVector<TunnelId, Bandwidth> excess(tunnels_.size());
  for (const ArcId pool : ted_.arcs()) {
    if (uses(pool).empty() || spare(pool) <= room(pool)) continue;
    tally(uses(pool), tally_);
    for (const Use use : uses(pool)) {
      const auto [failure, load] = tallied_peak(use);
      if (load - room(pool) <= excess[use.tunnel]) continue;
      excess[use.tunnel] = load - room(pool);
      found[use.tunnel] = {use.arc, failure_at(failure)};
    }
  }
  return found;
}

}  // namespace byway::bypass
