#include "server/pce/changes.hpp"

#include <fmt/core.h>

#include "server/controller.hpp"
#include "server/pce/options.hpp"

namespace byway::pce {
namespace {

constexpr std::size_t kMaxNotesOfAKind = 50;

constexpr auto kSwitchTable = "pcep";
constexpr auto kPausedKey = "paused";
/// Its keys are the head-end, a line feed, and the symbolic name.
constexpr auto kInitiatedTable = "pcep-initiated";

}  // namespace

void Changes::note(HistoryEntry entry) {
  if (++noted[entry.kind] <= kMaxNotesOfAKind) history.push_back(std::move(entry));
}

void Changes::apply(Draft& draft) const {
  const auto is_ours = [&](const std::string& name) {
    const LspEntry* entry = draft.find_lsp(name);
    return entry == nullptr || entry->owner == kOwner;
  };
  for (const LspRef& request : puts) {
    if (is_ours(request->name)) draft.put_lsp(request, std::string(kOwner));
  }
  for (const std::string& name : removals) {
    if (is_ours(name)) draft.remove_lsp(name);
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
