#pragma once

// What the PCE hands to the controller, and what it gets back from the store after a restart.

#include <map>
#include <set>

#include "server/draft.hpp"
#include "server/pce/options.hpp"

namespace byway {
class Controller;
}

namespace byway::pce {

inline bool is_operators(const LspEntry* entry) {
  return entry != nullptr && entry->owner != kOwner;
}

/// A head-end and a symbolic name.
using TunnelName = std::pair<std::string, std::string>;

/// Requests that the controller cannot take, each with the cause.
using Refusals = std::vector<std::pair<LspRef, std::string>>;

/// For one transaction.
struct Changes {
  /// Routers' own LSPs.
  std::vector<LspRef> puts;
  std::vector<std::string> removals;
  /// For LSPs of any owner.
  std::vector<std::pair<std::string, std::vector<BackupHint>>> hints;
  /// Whether Byway has initiated each.
  std::map<TunnelName, bool> initiated;
  std::vector<HistoryEntry> history;
  /// Of each kind, how many entries were offered.
  std::map<std::string, std::size_t> noted;

  /// A burst is cut to its first entries and a count.
  void note(HistoryEntry entry);
  bool only_history() const { return puts.empty() && removals.empty() && hints.empty() && initiated.empty(); }
  /// Never touches an operator's LSP that has taken a name meanwhile, but for its hints. Leaves out the
  /// puts that would make the whole transaction fail.
  Refusals apply(Draft& draft) const;
};

struct Saved {
  bool paused = false;
  std::set<TunnelName> initiated;
};

Saved read_saved(const Controller& controller);
void save_pause(Draft& draft, bool paused);

}  // namespace byway::pce
