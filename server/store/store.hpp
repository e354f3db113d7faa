#pragma once

// The state in SQLite: one row for each node, link, LSP and bypass, so that a write costs what it changes.

#include <functional>
#include <mutex>
#include <optional>

#include "base/descriptor.hpp"
#include "server/store/documents.hpp"
#include "server/store/history_query.hpp"
#include "server/store/sqlite.hpp"
#include "server/transaction.hpp"

namespace byway {

/// Everything here throws StoreError.
class Store {
 public:
  /// Opens or creates a database; with no path, one in memory. One that is in use, damaged, or from a newer
  /// release is left as it is.
  Store(const std::string& path, HistoryRetention retention);

  /// The state at opening. Call it once.
  SnapshotRef take_state() { return std::move(opened_); }

  /// One transaction, which is durable on return. It numbers and dates the history. From one thread.
  void write(Difference& difference, std::int64_t unix_ms);

  // From any thread.
  void read_records(const std::string& table,
                    const std::function<void(std::string_view key, std::string_view value)>& visit) const;
  std::vector<HistoryEntry> history(const HistoryQuery& query) const;
  void back_up(const std::string& path) const;

 private:
  void load();
  void put(StateTable table, std::int64_t id, const std::string& document, ByteView routes = {});
  void erase(StateTable table, std::int64_t id);
  RowIds write_network(const Commit& commit, const NetworkMatch& match);
  void write_plan(const Commit& commit, const RowIds& rows);
  void write_records(std::span<const RecordWrite> records);
  void write_history(Commit& commit, std::int64_t unix_ms);

  std::string name_;
  /// Closing it would drop SQLite's own locks, so it goes last.
  Descriptor lock_;
  std::string location_;
  HistoryRetention retention_;
  std::optional<sql::Database> writer_;
  mutable std::mutex reading_;
  mutable std::optional<sql::Database> reader_;
  RowIds rows_;
  SnapshotRef opened_;
};

}  // namespace byway
