#include "server/pce/changes.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "server/controller.hpp"
#include "topology/formats/limits.hpp"

namespace byway::pce {
namespace {

constexpr std::size_t kMaxNotesOfAKind = 50;

constexpr auto kSwitchTable = "pcep";
constexpr auto kPausedKey = "paused";
/// Its keys are the head-end, a line feed, and the symbolic name.
constexpr auto kInitiatedTable = "pcep-initiated";

/// So that routers leave room for operators.
constexpr Bandwidth kMaxTotalForRouters = kBandwidthSumLimit / 2;

Bandwidth demand_of(const LspRequest& request) {
  return std::max(request.bandwidth, request.backup_bandwidth());
}

Refusals put_routers_lsps(Draft& draft, std::span<const LspRef> requests) {
  Refusals refusals;
  if (requests.empty()) return refusals;
  Bandwidth total = 0;
  draft.lsps().for_each(
      [&](const std::string& /*name*/, const LspEntry& entry) { total += demand_of(*entry.request); });
  for (const LspRef& request : requests) {
    const LspEntry* entry = draft.find_lsp(request->name);
    if (is_operators(entry)) continue;
    const Bandwidth growth = demand_of(*request) - (entry != nullptr ? demand_of(*entry->request) : 0);
    try {
      if (entry == nullptr && draft.lsps().size() >= kMaxLsps)
        throw InputError(fmt::format("the plan has {} LSPs, which is all that it may", kMaxLsps));
      if (growth > 0 && total + growth > kMaxTotalForRouters)
        throw InputError("the LSPs' bandwidths would add up to more than " +
                         format_bandwidth(kMaxTotalForRouters));
      draft.put_lsp(request, std::string(kOwner));
      total += growth;
    } catch (const InputError& error) {
      refusals.emplace_back(request, error.what());
    }
  }
  return refusals;
}

}  // namespace

void Changes::note(HistoryEntry entry) {
  if (++noted[entry.kind] <= kMaxNotesOfAKind) history.push_back(std::move(entry));
}

Refusals Changes::apply(Draft& draft) const {
  Refusals refusals = put_routers_lsps(draft, puts);
  for (const std::string& name : removals) {
    if (!is_operators(draft.find_lsp(name))) draft.remove_lsp(name);
  }
  for (const auto& [name, new_hints] : hints) {
    const LspEntry* entry = draft.find_lsp(name);
    if (entry == nullptr) continue;
    auto request = std::make_shared<LspRequest>(*entry->request);
    request->hints = new_hints;
    draft.put_lsp(std::move(request), entry->owner);
  }
  for (const auto& [tunnel, is_initiated] : initiated) {
    std::string key = tunnel.first + '\n' + tunnel.second;
    if (is_initiated) {
      draft.put_record(kInitiatedTable, std::move(key), "{}");
    } else {
      draft.erase_record(kInitiatedTable, std::move(key));
    }
  }
  for (const HistoryEntry& entry : history) draft.note(entry);
  for (const auto& [kind, count] : noted) {
    if (count <= kMaxNotesOfAKind) continue;
    draft.note({.kind = kind, .summary = fmt::format("and {} more of this kind", count - kMaxNotesOfAKind)});
  }
  return refusals;
}

Saved read_saved(const Controller& controller) {
  Saved saved;
  controller.read_records(kSwitchTable, [&](std::string_view key, std::string_view value) {
    if (key == kPausedKey) saved.paused = value == "true";
  });
  controller.read_records(kInitiatedTable, [&](std::string_view key, std::string_view /*value*/) {
    const std::size_t split = key.find('\n');
    saved.initiated.emplace(key.substr(0, split), key.substr(split + 1));
  });
  return saved;
}

void save_pause(Draft& draft, bool paused) {
  draft.put_record(kSwitchTable, kPausedKey, paused ? "true" : "false");
  draft.note(
      {.kind = "pcep-pause",
       .summary = paused ? "Updates and initiations are paused" : "Updates and initiations are resumed"});
}

}  // namespace byway::pce
