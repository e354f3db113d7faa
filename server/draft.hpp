#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/snapshot.hpp"

namespace byway {

/// A write to an extension's stored records.
struct RecordWrite {
  std::string table;
  std::string key;
  /// Absent: erase it.
  std::optional<std::string> value;
};

/// The next state, while changes are made to it on the controller's thread. It shows the earlier changes of
/// the same burst. All that one change does is stored in one transaction, or not at all.
class Draft {
 public:
  explicit Draft(SnapshotRef committed);

  /// The last committed state, with its plan.
  const Snapshot& committed() const { return *committed_; }
  /// As Snapshot::input_version, counting the changes so far.
  Version input_version() const;

  /// The base network: before extensions shape it.
  const Network& network() const { return *state_.base; }
  /// An equal network causes no new version. This and put_lsp throw InputError for what a network file could
  /// not hold, since the store could not give it back.
  void set_network(Network network);
  /// Has the extensions shape the network again, as when the overlay has changed.
  void reshape_network() { state_.reshape = true; }

  /// Valid until the next put or removal.
  const LspEntry* find_lsp(std::string_view name) const { return state_.lsps.find(name); }
  const SharedMap<LspEntry>& lsps() const { return state_.lsps; }
  /// Adds or replaces by name. An equal request is not planned again. Hints are part of the request.
  void put_lsp(const LspRef& request, std::string owner = {});
  /// False if there is none.
  bool remove_lsp(std::string_view name);

  /// Also moves what works but could be better, whatever the hold time.
  void reoptimise() { state_.reoptimise = true; }

  /// Records are text or bytes under a table's name and a key, which Controller::read_records gives back
  /// after a restart. Later releases must be able to read them: JSON with named fields is best.
  void put_record(std::string table, std::string key, std::string value);
  void erase_record(std::string table, std::string key);

  /// Adds to the history and the event stream. The controller adds an entry for each new plan itself.
  void note(HistoryEntry entry) { history_.push_back(std::move(entry)); }

  Parts& parts() { return state_.parts; }
  const Parts& parts() const { return state_.parts; }

 private:
  friend class Transaction;

  /// What is cheap to copy, so that a change which throws can be undone.
  struct State {
    std::shared_ptr<const Network> base;
    SharedMap<LspEntry> lsps;
    Parts parts;
    std::uint64_t next_lsp_id = 1;
    bool reshape = false;
    bool reoptimise = false;
  };

  SnapshotRef committed_;
  State state_;
  /// The LSPs put or removed, with repeats.
  std::vector<std::string> touched_;
  std::vector<RecordWrite> records_;
  std::vector<HistoryEntry> history_;
};

}  // namespace byway
