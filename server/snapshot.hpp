#pragma once

// The live state at one moment. It never changes, so any thread may read it for as long as it likes.

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <typeindex>
#include <vector>

#include "server/shared_map.hpp"
#include "solver/plan.hpp"

namespace byway {

/// Of the network, the requests and their plan. An empty server has 0.
using Version = std::uint64_t;
using LspPlanRef = std::shared_ptr<const LspPlan>;

enum class LspState : std::uint8_t { up, locally_repaired, down };
constexpr auto enum_names(LspState /*tag*/) {
  return names("up", "locally-repaired", "down");
}

/// The routes that routers were last given for a pinned LSP whose path has broken since, by names.
struct BrokenPath {
  std::vector<std::string> nodes;
  std::vector<std::string> links;
  /// The links of each PLR's backup, or nothing at all.
  std::vector<std::vector<std::string>> backups;
  bool operator==(const BrokenPath&) const = default;
};

struct LspEntry {
  /// Its place among the LSPs, and its row in the store.
  std::uint64_t id = 0;
  /// The extension that made it. Empty: the operator, who may not change the others through REST.
  std::string owner;
  /// The version in which its request last changed.
  Version revision = 0;
  LspRef request;
  /// In a Draft, null or out of date for a request that was just put.
  LspPlanRef plan;
  std::shared_ptr<const BrokenPath> broken;
};

/// Extensions' own immutable values, one of each type. They are not stored.
class Parts {
 public:
  /// Null if there is none.
  template <typename Part>
  std::shared_ptr<const Part> get() const {
    const auto found = parts_.find(typeid(Part));
    return found == parts_.end() ? nullptr : std::static_pointer_cast<const Part>(found->second);
  }
  template <typename Part>
  void set(Part part) {
    parts_[typeid(Part)] = std::make_shared<const Part>(std::move(part));
  }

 private:
  std::map<std::type_index, std::shared_ptr<const void>> parts_;
};

struct Snapshot {
  Version version = 0;
  /// The last version that changed the network or a request, and not only the plan.
  Version input_version = 0;
  /// The network as it was given or learned. The plan's has the same nodes and links in the same order, as
  /// the extensions shaped them.
  std::shared_ptr<const Network> base;
  /// Never null, and neither is its Ted.
  std::shared_ptr<const Plan> plan;
  SharedMap<LspEntry> lsps;
  Parts parts;
  /// The planning settings that the plan was made with, as far as they are not the defaults.
  std::string planned_with;
  /// The same for the settings under which its routes would hold anyway, such as the ceiling and the traffic.
  std::string steered_by;
  /// Those have changed since it was stored, and the next transaction is to go over the plan.
  bool is_outdated = false;
  /// Something has changed since the last reoptimisation that may allow better backups.
  bool improvable = false;

  const Ted& ted() const { return *plan->ted; }
};

using SnapshotRef = std::shared_ptr<const Snapshot>;

struct HistoryEntry {
  /// A word for programs, such as "plan", "link" or "pcep-session".
  std::string kind;
  /// The name of the LSP, link, node or peer, if there is one.
  std::string subject;
  /// A sentence for people.
  std::string summary;
  /// A JSON object, or empty.
  std::string details;

  // Filled in when it is committed.
  std::uint64_t id = 0;
  Version version = 0;
  std::int64_t unix_ms = 0;
};

/// An LSP that is new (`before` is null), gone (`after` is null), or has another request or plan. Each plan
/// refers to the Ted of its own snapshot.
struct LspChange {
  LspPlanRef before;
  LspPlanRef after;
  /// Its path or a backup runs over other links than before.
  bool moved = false;

  const std::string& name() const { return (after ? after : before)->request->name; }
};

/// What one durable transaction changed. One that only wrote records or history keeps the version.
struct Commit {
  SnapshotRef before;
  SnapshotRef after;
  bool network_changed = false;
  std::vector<LspChange> lsps;
  /// New, gone, rerouted or resized.
  std::vector<BypassId> bypasses;
  std::vector<HistoryEntry> history;
};

}  // namespace byway
