#pragma once

// From needs to tunnels: rules 5, 9 and 10 of docs/rules.md, bandwidth aside.

#include "solver/bypass/load_table.hpp"
#include "solver/bypass/needs.hpp"
#include "solver/options.hpp"
#include "solver/parallel.hpp"

namespace byway::bypass {

/// The tunnels of an earlier plan, in terms of the present Ted.
class Incumbents {
 public:
  struct Entry {
    const Bypass* bypass;
    NodeId merge_point;
    /// Empty if one of its links no longer exists.
    Route route;
  };

  explicit Incumbents(const Ted& ted) : by_arc_(ted.arc_count()) {}

  void add(ArcId protected_arc, Entry entry) { by_arc_.add(protected_arc, entries_.add(std::move(entry))); }

  /// The first with the same protected arc and merge point that `accept`s, or null.
  template <typename Accept>
  const Entry* find(const RouteRules& rules, Accept&& accept) const {
    for (const EntryId id : by_arc_[rules.protected_arc]) {
      if (entries_[id].merge_point == rules.merge_point && accept(entries_[id])) return &entries_[id];
    }
    return nullptr;
  }

 private:
  enum class EntryId : std::uint32_t {};

  IdVector<EntryId, Entry> entries_;
  Buckets<ArcId, EntryId> by_arc_;
};

/// Gives each need its level and its tunnel. A tunnel starts on its incumbent's route if that can be kept,
/// and else on its shortest. The result points into `incumbents`.
Tunnels form_tunnels(const Ted& ted, Needs& needs, const Incumbents& incumbents, const PlanOptions& options,
                     Workers& workers);

/// Adds the plan's LSPs to an empty table, and lays the tunnels that were formed for their needs.
void add_lsps(LoadTable& loads, const Plan& plan, const Needs& needs);

}  // namespace byway::bypass
