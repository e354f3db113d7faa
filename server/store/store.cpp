#include "server/store/store.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>

#include <algorithm>
#include <atomic>
#include <boost/crc.hpp>
#include <filesystem>

#include "server/store/schema.hpp"

namespace byway {
namespace {

/// SQLite notices broken structure, but not a changed byte within a value.
std::int64_t checksum(std::string_view first, std::string_view second) {
  boost::crc_32_type crc;
  crc.process_bytes(first.data(), first.size());
  crc.process_bytes(second.data(), second.size());
  return crc.checksum();
}

Descriptor lock_database(const std::string& path) {
  Descriptor file(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0640));
  if (!file) throw StoreError(path, "cannot open the database: " + last_system_error());
  if (flock(file.get(), LOCK_EX | LOCK_NB) != 0) {
    throw StoreError(path, errno == EWOULDBLOCK ? "the database is in use by another server"
                                                : "cannot lock the database: " + last_system_error());
  }
  return file;
}

std::string memory_location() {
  static std::atomic<unsigned> made = 0;
  return fmt::format("file:/byway-{}?vfs=memdb", ++made);
}

std::uint32_t first_free_row(const std::vector<std::uint32_t>& rows) {
  return rows.empty() ? 1 : std::ranges::max(rows) + 1;
}

std::int64_t signed_id(std::uint64_t id) {
  return static_cast<std::int64_t>(std::min<std::uint64_t>(id, INT64_MAX));
}

}  // namespace

Store::Store(const std::string& path, HistoryRetention retention)
    : name_(path.empty() ? "the database in memory" : path),
      lock_(path.empty() ? Descriptor() : lock_database(path)),
      // SQLite would take a relative path that begins with "file:" as a URI.
      location_(path.empty() ? memory_location() : std::filesystem::canonical(path).string()),
      retention_(retention) {
  const bool has_log = !path.empty() && std::filesystem::exists(location_ + "-wal");
  if (has_log && std::filesystem::file_size(location_) == 0 &&
      std::filesystem::file_size(location_ + "-wal") > 0) {
    // SQLite would delete the log, which may be all that is left.
    throw StoreError(
        name_, "the database is missing or empty, but its -wal file is not; restore it, or remove that");
  }
  writer_.emplace(location_, name_);
  writer_->checkpoint_on_close(!has_log);
  writer_->lift_memory_limit();
  check_database(*writer_, migrations().size());
  writer_->execute(
      "PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 67108864; PRAGMA cache_size = -32768");
  load();
  // Only now, as it writes to the file, and a backup is restored in the other mode.
  writer_->execute("PRAGMA journal_mode = WAL");
  writer_->checkpoint_on_close(true);
  reader_.emplace(location_, name_);
  reader_->execute("PRAGMA query_only = ON");
}

void Store::load() {
  sql::WriteTransaction transaction(*writer_);
  migrate(*writer_, migrations());
  const RowSource source = [&](StateTable table, const RowVisitor& visit) {
    sql::Query rows =
        writer_->query(fmt::format("SELECT id, document, routes, crc FROM {} ORDER BY id", name_of(table)));
    while (rows.next()) {
      if (checksum(rows.text(1), rows.text(2)) != rows.integer(3)) {
        throw InputError(fmt::format("row {} of {} fails its checksum", rows.integer(0), name_of(table)));
      }
      visit(rows.integer(0), rows.text(1), bytes_of(rows.text(2)));
    }
  };
  try {
    opened_ = read_state(source, rows_);
    for (sql::Query rows = writer_->query("SELECT key, value, crc FROM records"); rows.next();) {
      if (checksum(rows.text(0), rows.text(1)) != rows.integer(2))
        throw InputError("a record fails its checksum");
    }
  } catch (const InputError& error) {
    writer_->fail_as_damaged(error.what());
  }
  transaction.commit();
}

void Store::put(StateTable table, std::int64_t id, const std::string& document, ByteView routes) {
  writer_->run(fmt::format("REPLACE INTO {} VALUES (?, ?, ?, ?)", name_of(table)), id, document, routes,
               checksum(document, text_of(routes)));
}

void Store::erase(StateTable table, std::int64_t id) {
  writer_->run(fmt::format("DELETE FROM {} WHERE id = ?", name_of(table)), id);
}

void Store::write(Difference& difference, std::int64_t unix_ms) {
  Commit& commit = difference.commit;
  const Snapshot& before = *commit.before;
  const Snapshot& after = *commit.after;
  const bool new_head = after.plan != before.plan || after.improvable != before.improvable;
  if (!new_head && difference.records.empty() && commit.history.empty()) return;

  sql::WriteTransaction transaction(*writer_);
  std::optional<RowIds> rows;
  if (commit.network_changed || after.base != before.base) rows = write_network(commit, difference.match);
  if (after.plan != before.plan) write_plan(commit, rows ? *rows : rows_);
  if (new_head) put(StateTable::state, kHeadRow, head_document(after));
  write_records(difference.records);
  write_history(commit, unix_ms);
  transaction.commit();
  if (rows) rows_ = std::move(*rows);
}

RowIds Store::write_network(const Commit& commit, const NetworkMatch& match) {
  const Snapshot& before = *commit.before;
  const Snapshot& after = *commit.after;
  for (const NodeId id : match.removed_nodes()) erase(StateTable::nodes, rows_.nodes[id]);
  for (const LinkId id : match.removed_links()) erase(StateTable::links, rows_.links[id]);

  RowIds rows;
  std::uint32_t free_row = first_free_row(rows_.nodes);
  for (const NodeId id : after.ted().nodes()) {
    const auto former = match.former(id);
    rows.nodes.push_back(former ? rows_.nodes[*former] : free_row++);
    const bool same = former && before.base->nodes[*former] == after.base->nodes[id] &&
                      before.ted().node(*former) == after.ted().node(id);
    if (!same) put(StateTable::nodes, rows.nodes[id], node_document(after, id));
  }
  free_row = first_free_row(rows_.links);
  for (const LinkId id : after.ted().links()) {
    const auto former = match.former(id);
    rows.links.push_back(former ? rows_.links[*former] : free_row++);
    const bool same = former && NetworkMatch::same(before.base->links[*former], after.base->links[id]) &&
                      NetworkMatch::same(before.ted().link(*former), after.ted().link(id));
    if (!same) put(StateTable::links, rows.links[id], link_document(after, id));
  }
  if (rows != rows_) put(StateTable::state, kOrderRow, order_document(rows));
  return rows;
}

void Store::write_plan(const Commit& commit, const RowIds& rows) {
  const Plan& plan = *commit.after->plan;
  for (const LspChange& change : commit.lsps) {
    if (const LspEntry* entry = commit.after->lsps.find(change.name())) {
      put(StateTable::lsps, signed_id(entry->id), lsp_document(*entry), pack_lsp_plan(*entry->plan, rows));
    } else {
      erase(StateTable::lsps, signed_id(commit.before->lsps.find(change.name())->id));
    }
  }
  for (const BypassId id : commit.bypasses) {
    if (std::ranges::binary_search(plan.bypasses, id, {}, &Bypass::id)) {
      const Bypass& bypass = plan.bypass(id);
      put(StateTable::bypasses, index_of(id), bypass_document(bypass, rows), pack_route(bypass.route, rows));
    } else {
      erase(StateTable::bypasses, index_of(id));
    }
  }
  if (plan.spare == commit.before->plan->spare && rows == rows_) return;
  const auto old_spare = stored_spare(*commit.before->plan, rows_);
  const auto new_spare = stored_spare(plan, rows);
  std::vector<StoredSpare> gone;
  std::vector<StoredSpare> changed;
  std::ranges::set_difference(old_spare, new_spare, std::back_inserter(gone), {}, &StoredSpare::arc,
                              &StoredSpare::arc);
  std::ranges::set_difference(new_spare, old_spare, std::back_inserter(changed));
  for (const StoredSpare& spare : gone) erase(StateTable::spare, spare.arc);
  for (const StoredSpare& spare : changed) put(StateTable::spare, spare.arc, spare_document(spare));
}

void Store::write_records(std::span<const RecordWrite> records) {
  for (const auto& [table, key, value] : records) {
    if (value) {
      writer_->run("REPLACE INTO records VALUES (?, ?, ?, ?)", table, key, bytes_of(*value),
                   checksum(key, *value));
    } else {
      writer_->run("DELETE FROM records WHERE collection = ? AND key = ?", table, key);
    }
  }
}

void Store::write_history(Commit& commit, std::int64_t unix_ms) {
  if (commit.history.empty()) return;
  for (HistoryEntry& entry : commit.history) {
    entry.version = commit.after->version;
    entry.unix_ms = unix_ms;
    writer_->run("INSERT INTO history VALUES (NULL, ?, ?, ?, ?, ?, ?)", signed_id(entry.version), unix_ms,
                 entry.kind, entry.subject, entry.summary, entry.details);
    entry.id = static_cast<std::uint64_t>(writer_->integer("SELECT last_insert_rowid()"));
  }
  writer_->run("DELETE FROM history WHERE id <= ?",
               signed_id(commit.history.back().id) - signed_id(retention_.entries));
  writer_->run("DELETE FROM history WHERE unix_ms < ?", unix_ms - retention_.age.count());
}

void Store::read_records(
    const std::string& table,
    const std::function<void(std::string_view key, std::string_view value)>& visit) const {
  // A connection of its own, so that `visit` may take its time and read more.
  sql::Database database(location_, name_);
  for (sql::Query rows =
           database.query("SELECT key, value FROM records WHERE collection = ? ORDER BY key", table);
       rows.next();) {
    visit(rows.text(0), rows.text(1));
  }
}

std::vector<HistoryEntry> Store::history(const HistoryQuery& query) const {
  const std::string kind = query.kind.value_or("");
  const std::string subject = query.subject.value_or("");
  // The index on subjects is used only if the statement compares with it plainly.
  const std::string statement = fmt::format(
      "SELECT kind, subject, summary, details, id, version, unix_ms FROM history "
      "WHERE id > ?1 AND id < ?2 AND {} AND {} AND {} ORDER BY id DESC LIMIT ?6",
      query.kind ? "kind = ?3" : "1", query.subject ? "subject = ?4" : "1",
      query.version ? "version = ?5" : "1");
  const std::scoped_lock lock(reading_);
  sql::Query rows = reader_->query(statement, signed_id(query.after.value_or(0)),
                                   signed_id(query.before.value_or(INT64_MAX)), kind, subject,
                                   signed_id(query.version.value_or(0)), signed_id(query.limit));
  std::vector<HistoryEntry> entries;
  while (rows.next()) {
    entries.push_back({std::string(rows.text(0)), std::string(rows.text(1)), std::string(rows.text(2)),
                       read_details(rows.text(3)), static_cast<std::uint64_t>(rows.integer(4)),
                       static_cast<Version>(rows.integer(5)), rows.integer(6)});
  }
  return entries;
}

void Store::back_up(const std::string& path) const {
  sql::Database source(location_, name_);
  sql::Database target(std::filesystem::absolute(path), path);
  source.copy_to(target);
  // So that the copy is one file, which can be read from anywhere.
  target.execute("PRAGMA journal_mode = DELETE");
}

}  // namespace byway
