#include "signaling/lsr/brro_relay.hpp"

#include <algorithm>

#include "signaling/lsr/plr.hpp"

namespace byway::lsr {
namespace {

/// A BRRO that changes twice within this many reoptimisation periods is ignored for as long again.
constexpr int kFlapPeriods = 3;

std::vector<BrroEntry> received_entries(const Branch& branch) {
  std::vector<BrroEntry> entries;
  if (!branch.resv) return entries;
  for (const Brro& brro : branch.resv->brros)
    entries.insert(entries.end(), brro.entries.begin(), brro.entries.end());
  return entries;
}

/// Nothing while the PLR is still at work, since an empty BRRO would release those upstream too soon.
std::optional<BrroEntry> own_entry(const Router& router, const Branch& branch, std::size_t room) {
  if (!branch.plr || !uses_brros(router, branch.leader->path) ||
      (!branch.plr->standby && !branch.plr->retry_at)) {
    return std::nullopt;
  }
  BrroEntry entry{router.id, protection_flags(router, branch)};
  if (const auto& standby = branch.plr->standby) {
    entry.route = standby->recorded;
    fit_brro_entry(entry, standby->up_to_merge_point, room);
  }
  return entry;
}

std::size_t packed_size(const Router& router, std::span<const BrroEntry> entries) {
  const bool stacked = router.config.code_points.dialect == Dialect::draft00;
  std::size_t size = kObjectHeaderSize * (stacked ? 1 : entries.size());
  for (const BrroEntry& entry : entries) size += entry.size();
  return size;
}

std::vector<Brro> pack(const Router& router, std::vector<BrroEntry> entries) {
  std::vector<Brro> brros;
  for (BrroEntry& entry : entries) {
    if (brros.empty() || router.config.code_points.dialect == Dialect::draft02) brros.emplace_back();
    brros.back().entries.push_back(std::move(entry));
  }
  return brros;
}

std::vector<IpAddress> addresses_in(const Hops& hops) {
  std::vector<IpAddress> addresses;
  for (const Subobject& hop : hops) {
    if (hop.is_hop()) addresses.push_back(hop.address);
  }
  return addresses;
}

}  // namespace

bool uses_brros(const Router& router, const PathMessage& path) {
  return router.understood.brro != 0 && (router.config.code_points.dialect == Dialect::draft02 ||
                                         path.has_flag(session_flag::kRecordBackups));
}

std::vector<Brro> brros_to_send(const Router& router, const Branch& branch, std::size_t room) {
  std::vector<BrroEntry> entries = received_entries(branch);
  auto own = own_entry(router, branch, room - std::min(room, kObjectHeaderSize));
  // A PLR without a backup must pass on at least one BRRO.
  const std::size_t most =
      std::max<std::size_t>(router.config.max_brros, own && !branch.has_standby() ? 2 : 1);
  if (own) entries.insert(entries.begin(), std::move(*own));
  if (entries.size() > most) entries.resize(most);
  if (packed_size(router, entries) > room) {
    for (BrroEntry& entry : entries) std::erase_if(entry.route, std::mem_fn(&Subobject::is_label));
  }
  while (!entries.empty() && packed_size(router, entries) > room) entries.pop_back();
  return pack(router, std::move(entries));
}

std::vector<Brro> all_brros(const Router& router, const Branch& branch) {
  std::vector<BrroEntry> entries = received_entries(branch);
  if (auto own = own_entry(router, branch, kMaxSubobjectSize))
    entries.insert(entries.begin(), std::move(*own));
  return pack(router, std::move(entries));
}

bool awaits_brro(const LspView& view) {
  if (view.method != Method::detour || !uses_brros(view.router, view.path) || view.downstream.size() < 2)
    return false;
  // Draft -00 has no flag, so any PLR may answer.
  const bool all_promise = view.router.config.code_points.dialect == Dialect::draft00;
  const auto promiser = std::ranges::find_if(view.downstream, [&](const RecordedNode& node) {
    return all_promise || (node.flags & rro_flag::kBrroCapable) != 0;
  });
  if (promiser == view.downstream.end()) return false;
  return std::ranges::none_of(view.branch.resv->brros, [&](const Brro& brro) {
    return brro.entries.empty() || std::ranges::any_of(brro.entries, [&](const BrroEntry& entry) {
             return promiser->has_address(view.ted, entry.plr);
           });
  });
}

void watch_brros(Router& router, Lsp& lsp, const LspView& view, Plr& plr) {
  const Time window = kFlapPeriods * router.config.reoptimise_period;
  // Or a neighbour that records other routers in each Resv would make it grow for ever.
  std::erase_if(plr.brro_history, [&](const auto& entry) { return !view.position_of(entry.first); });
  for (const Brro& brro : view.branch.resv->brros) {
    for (const BrroEntry& entry : brro.entries) {
      if (entry.route.empty() || !view.position_of(entry.plr)) continue;
      BrroHistory& history = plr.brro_history[entry.plr];
      auto route = addresses_in(entry.route);
      // One that was only shortened to fit is the same.
      const std::size_t common = std::min(route.size(), history.route.size());
      if (common > 0 &&
          std::ranges::equal(std::span(route).first(common), std::span(history.route).first(common)))
        continue;
      if (history.changed && router.now - *history.changed < window)
        history.ignored_until = router.now + window;
      if (common > 0) history.changed = router.now;
      history.route = std::move(route);
      plr.brros_changed = true;
    }
  }
  for (auto& [address, history] : plr.brro_history) {
    if (history.ignored_until == Time{0} || !router.reached(lsp, history.ignored_until)) continue;
    history.ignored_until = Time{0};
    plr.brros_changed = true;
  }
}

std::vector<Route> downstream_detours(const LspView& view, const Plr& plr) {
  std::vector<Route> detours;
  for (const BrroEntry& entry : received_entries(view.branch)) {
    const auto history = plr.brro_history.find(entry.plr);
    const auto start = view.ted.find_owner(entry.plr);
    if (!start || history == plr.brro_history.end() || history->second.ignored_until != Time{0}) continue;
    Route route = view.up_to_merge_point(route_of(view.ted, *start, entry.route).route);
    if (!route.empty()) detours.push_back(std::move(route));
  }
  return detours;
}

}  // namespace byway::lsr
