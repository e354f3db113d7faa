#include "solver/headroom/layout.hpp"

#include "base/ranges.hpp"

namespace byway::bypass {
namespace {

/// What moving a primary takes for each of its hops, and moving a tunnel beside its search.
constexpr double kWorkPerHop = 45;
constexpr double kWorkPerLift = 20;

}  // namespace

Layout::Checkpoint::Checkpoint(Layout& layout) : layout_(layout), is_noted_(layout.loads.tunnels().size()) {
  layout.checkpoints_.push_back(this);
}

void Layout::Checkpoint::advance() {
  for (const auto& entry : routes_) is_noted_[entry.first] = false;
  routes_.clear();
  choices_.clear();
}

void Layout::Checkpoint::restore() {
  // Checkpoints end in the reverse order of their making, so earlier ones have noted all of these.
  for (const auto& [id, route] : routes_) {
    layout_.loads.lift(id);
    layout_.loads.lay(id, route);
  }
  for (; !choices_.empty(); choices_.pop_back()) layout_.move(*choices_.back().first, choices_.back().second);
  advance();
  layout_.spots.settle();
}

void Layout::lift(TunnelId id, Tariff tariff) {
  other_work_ += kWorkPerLift;
  loads.lift(id);
  router.aim(id, tariff);
}

void Layout::lay(TunnelId id, const Route& route) {
  if (route == tunnel(id).route) return loads.lay(id);
  for (Checkpoint* checkpoint : checkpoints_) {
    if (checkpoint->is_noted_[id]) continue;
    checkpoint->is_noted_[id] = true;
    checkpoint->routes_.emplace_back(id, tunnel(id).route);
  }
  loads.lay(id, route);
}

bool Layout::reroute(TunnelId id, Tariff tariff, double least_saving) {
  lift(id, tariff);
  // Sums in another order differ in their last bits, which is no gain.
  const double bound = router.price_of(tunnel(id).route) * (1 - 1e-13) - least_saving;
  const bool moves = router.find(bound, found_) < bound;
  lay(id, moves ? found_ : tunnel(id).route);
  return moves;
}

bool Layout::has_room(const Primary& primary, std::size_t path) {
  const Bandwidth bandwidth = primary.lsp->request->bandwidth;
  const Route& present = primary.paths[primary.chosen].arcs;
  return std::ranges::all_of(primary.paths[path].arcs, [&](ArcId arc) {
    return ledger_->has_room(arc, bandwidth) || crosses(present, loads.ted().arc(arc).pool);
  });
}

void Layout::move(Primary& primary, std::size_t path) {
  loads.remove(primary.flow());
  ledger_->release(primary.flow().path, primary.lsp->request->bandwidth);
  primary.chosen = path;
  loads.add(primary.flow());
  ledger_->hold(primary.flow().path, primary.lsp->request->bandwidth);
  other_work_ += kWorkPerHop * static_cast<double>(primary.flow().path.size()) *
                 (1 + 0.2 * static_cast<double>(loads.cases().count()));
}

void Layout::choose(Primary& primary, std::size_t path) {
  if (path == primary.chosen) return;
  for (Checkpoint* checkpoint : checkpoints_) checkpoint->choices_.emplace_back(&primary, primary.chosen);
  move(primary, path);
}

bool Layout::crosses(std::span<const ArcId> arcs, ArcId pool) const {
  return std::ranges::any_of(arcs, [&](ArcId arc) { return loads.ted().arc(arc).pool == pool; });
}

void Layout::list_tunnels(CellId cell, std::vector<TunnelId>& found) {
  found.clear();
  ++other_work_;
  if (loads.is_normal(cell)) return;
  for (const Activation* activation : loads.activated_by(loads.failure_of(cell))) {
    other_work_ += 0.3;
    const TunnelId id = activation->tunnel;
    if (movable[id] && crosses(loads.travelled(*activation, tunnel(id).route), loads.pool_of(cell)) &&
        loads.most_carried(*activation, loads.cases().traffic()) > 0) {
      found.push_back(id);
    }
  }
  shuffle(found);
}

void Layout::list_primaries(CellId cell, std::vector<Primary*>& found) {
  found.clear();
  if (primaries_.empty()) return;
  const ArcId pool = loads.pool_of(cell);
  for (Primary* primary : primaries_near_[pool]) {
    if (crosses(primary->flow().path, pool)) found.push_back(primary);
  }
  std::vector<TunnelId> tunnels;
  list_tunnels(cell, tunnels);
  for (const TunnelId id : tunnels) {
    for (Primary* primary : primaries_near_[loads.ted().arc(tunnel(id).rules.protected_arc).pool]) {
      if (holds(primary->flow().tunnels, std::optional(id))) found.push_back(primary);
    }
  }
  other_work_ += 0.3 * static_cast<double>(primaries_near_[pool].size() * (1 + tunnels.size()));
  shuffle(found);
}

void Layout::set_primaries(std::span<Primary> primaries, Ledger& ledger) {
  primaries_ = primaries;
  ledger_ = &ledger;
  primaries_near_.resize(loads.ted().arc_count());
  for (Primary& primary : primaries) {
    for (const Primary::Path& path : primary.paths) {
      for (const ArcId arc : path.arcs) {
        std::vector<Primary*>& near = primaries_near_[loads.ted().arc(arc).pool];
        if (near.empty() || near.back() != &primary) near.push_back(&primary);
      }
    }
  }
}

}  // namespace byway::bypass
