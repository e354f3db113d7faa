#include "topology/bgp/rib.hpp"

#include <algorithm>
#include <unordered_set>

namespace byway::bgp {

void Rib::Table::set(Route& route, Standing standing) {
  --standings.at(static_cast<std::size_t>(route.standing));
  ++standings.at(static_cast<std::size_t>(standing));
  route.standing = standing;
}

Rib::Table::Position Rib::Table::erase(Position route) {
  --standings.at(static_cast<std::size_t>(route->second.standing));
  bytes -= variable_bytes(route->first, route->second.advert);
  return routes.erase(route);
}

void Rib::Table::drop(Standing standing) {
  for (auto route = routes.begin(); count(standing) > 0;)
    route = route->second.standing == standing ? erase(route) : std::next(route);
}

void Rib::Table::note_change(Time now) {
  if (!burst) burst = Burst{now};
  burst->last = now;
  ++burst->size;
}

void Rib::session_up(const std::string& peer, Time now) {
  Table& table = tables_[peer];
  make_stale(table);
  table.phase = SyncPhase::syncing;
  table.last_new_route = now;
}

void Rib::session_down(const std::string& peer) {
  Table& table = tables_[peer];
  make_stale(table);
  table.phase = SyncPhase::lost;
  if (table.routes.empty()) tables_.erase(peer);

  // Every announcement is looked up in each table, so a peer that keeps changing its identity must not leave
  // them without end.
  constexpr std::ptrdiff_t kMostLostPeers = 128;
  const auto is_lost = [](const auto& entry) { return entry.second.phase == SyncPhase::lost; };
  if (std::ranges::count_if(tables_, is_lost) <= kMostLostPeers) return;
  tables_.erase(std::ranges::min_element(tables_, {}, [&](const auto& entry) {
    return std::pair(!is_lost(entry), entry.second.routes.size());
  }));
}

/// Withdrawals that were not shown yet become stale too: a peer that shuts down may send them first.
void Rib::make_stale(Table& table) {
  table.size_when_lost = table.routes.size();
  table.burst.reset();
  table.end_of_rib = false;
  // What another peer announces is that peer's to withdraw.
  const auto another_has = [&](const std::string& nlri) {
    return std::ranges::any_of(tables_, [&](const auto& other) {
      if (&other.second == &table) return false;
      const auto copy = other.second.routes.find(nlri);
      return copy != other.second.routes.end() && copy->second.standing != Standing::stale;
    });
  };
  for (auto route = table.routes.begin(); route != table.routes.end();) {
    table.set(route->second, Standing::stale);
    route = another_has(route->first) ? table.erase(route) : std::next(route);
  }
}

bool Rib::apply(const std::string& peer, Update update, Time now) {
  Table& table = tables_.at(peer);
  for (const std::string& nlri : update.withdrawn) {
    const auto known = table.routes.find(nlri);
    if (known == table.routes.end()) continue;
    table.set(known->second, Standing::withdrawn);
    table.note_change(now);
  }
  for (Announcement& announcement : update.announced) {
    if (!announce(table, std::move(announcement), now)) return false;
  }
  // A route reflector that has just started sends this on an empty table, which proves nothing.
  if (update.end_of_rib && table.count(Standing::live) > 0) table.end_of_rib = true;
  return true;
}

bool Rib::has_room(const Table& table, std::size_t more_routes, std::size_t more_bytes) const {
  std::size_t routes = more_routes;
  std::size_t bytes = more_bytes;
  for (const auto& [name, other] : tables_) {
    if (&other != &table && other.phase != SyncPhase::lost) continue;
    routes += other.routes.size();
    bytes += other.bytes;
  }
  return routes <= limits_.routes && bytes <= limits_.bytes;
}

bool Rib::announce(Table& table, Announcement announcement, Time now) {
  for (auto& [name, other] : tables_) {
    if (&other == &table || other.count(Standing::stale) == 0) continue;
    const auto copy = other.routes.find(announcement.nlri);
    if (copy != other.routes.end() && copy->second.standing == Standing::stale) other.erase(copy);
  }
  auto entry = table.routes.find(announcement.nlri);
  const bool added = entry == table.routes.end();
  // A lost attribute does not mean that the link has lost its values (RFC 9552 section 8.2.2).
  const bool differs = added || (announcement.described && entry->second.advert != announcement.advert);
  if (differs) {
    const std::size_t before = added ? 0 : variable_bytes(entry->first, entry->second.advert);
    const std::size_t after = variable_bytes(announcement.nlri, announcement.advert);
    if (after > before && !has_room(table, added ? 1 : 0, after - before)) return false;
    if (added) {
      entry = table.routes.try_emplace(std::move(announcement.nlri)).first;
      ++table.standings.at(static_cast<std::size_t>(Standing::stale));
    }
    entry->second.advert = std::move(announcement.advert);
    table.bytes = table.bytes - before + after;
  }
  Route& route = entry->second;
  if (route.standing == Standing::stale) table.last_new_route = now;
  if (differs || route.standing != Standing::live) table.note_change(now);
  table.set(route, Standing::live);
  return true;
}

std::optional<Time> Rib::burst_due(const Table& table) const {
  constexpr std::size_t kLargeBurst = 1'000;
  // In multiples of the pause that ends one.
  constexpr int kLongestBurst = 10;
  constexpr int kLongestLargeBurst = 30;
  if (!table.burst) return std::nullopt;
  const bool syncing = table.phase == SyncPhase::syncing;
  if (syncing && table.end_of_rib) return table.burst->last;
  const bool large =
      table.burst->size >= kLargeBurst || table.count(Standing::withdrawn) > table.count(Standing::live);
  if (!syncing && !large)
    return std::min(table.burst->last + times_.settle, table.burst->first + kLongestBurst * times_.settle);
  // Values change all the time in a live network, so only new routes prolong a sync.
  const Time last = syncing ? std::max(table.last_new_route, table.burst->first) : table.burst->last;
  return std::min(last + times_.sync_quiet, table.burst->first + kLongestLargeBurst * times_.sync_quiet);
}

std::optional<Time> Rib::sweep_due(const Table& table) const {
  if (table.phase != SyncPhase::settling || table.count(Standing::withdrawn) > 0) return std::nullopt;
  const bool most_is_missing = table.count(Standing::stale) > table.count(Standing::live);
  return table.last_new_route + (most_is_missing ? times_.stale_time : times_.sweep_delay);
}

bool Rib::sweep(Table& table) {
  const bool had_stale = table.count(Standing::stale) > 0;
  table.drop(Standing::stale);
  table.phase = SyncPhase::current;
  // A lost peer whose routes have mostly come back through others has been replaced.
  const std::size_t replaced = std::erase_if(tables_, [](const auto& other) {
    return other.second.phase == SyncPhase::lost &&
           2 * other.second.routes.size() <= other.second.size_when_lost;
  });
  return had_stale || replaced > 0;
}

void Rib::sweep_all() {
  for (auto& [name, table] : tables_) table.drop(Standing::stale);
  std::erase_if(tables_, [](const auto& entry) { return entry.second.phase == SyncPhase::lost; });
}

Rib::Verdict Rib::advance(Time now) {
  Verdict verdict;
  const auto is_due = [&](std::optional<Time> time) { return time && *time <= now; };
  for (auto& [name, table] : tables_) {
    if (is_due(burst_due(table))) {
      table.burst.reset();
      if (table.count(Standing::live) == 0) {
        session_up(name, now);
        continue;
      }
      table.drop(Standing::withdrawn);
      if (table.phase == SyncPhase::syncing) table.phase = SyncPhase::settling;
      verdict.changed = true;
    }
    if (is_due(sweep_due(table))) {
      verdict.changed = sweep(table) || verdict.changed;
      verdict.swept = true;
    }
  }
  return verdict;
}

std::optional<Time> Rib::deadline() const {
  std::optional<Time> earliest;
  for (const auto& [name, table] : tables_) {
    for (const auto due : {burst_due(table), sweep_due(table)}) {
      if (due && (!earliest || due < earliest)) earliest = due;
    }
  }
  return earliest;
}

LinkState Rib::link_state() const {
  LinkState state;
  std::unordered_set<std::string_view> seen;
  for (const auto& [name, table] : tables_) {
    state.links.reserve(table.routes.size());
    for (const auto& [nlri, route] : table.routes) {
      if (tables_.size() == 1 || seen.insert(nlri).second) add_advert(state, route.advert);
    }
  }
  return state;
}

Rib::PeerCounts Rib::counts(const std::string& peer) const {
  const auto found = tables_.find(peer);
  if (found == tables_.end()) return {};
  return {found->second.phase, found->second.count(Standing::live), found->second.count(Standing::stale)};
}

bool Rib::is_stale() const {
  const auto has_stale = [](const auto& entry) { return entry.second.count(Standing::stale) > 0; };
  const auto delivered = [](const auto& entry) { return entry.second.phase >= SyncPhase::settling; };
  return std::ranges::any_of(tables_, has_stale) || std::ranges::none_of(tables_, delivered);
}

}  // namespace byway::bgp
