#include "server/store/sqlite.hpp"

#include <sqlite3.h>

#include <cerrno>
#include <system_error>

namespace byway::sql {

Query::~Query() {
  sqlite3_reset(statement_);
  sqlite3_clear_bindings(statement_);
}

// A null pointer would bind NULL, so empty values point at "".
void Query::bind(std::int64_t value) {
  database_.check(sqlite3_bind_int64(statement_, ++bound_, value));
}

void Query::bind(std::string_view text) {
  const char* data = text.empty() ? "" : text.data();
  database_.check(sqlite3_bind_text64(statement_, ++bound_, data, text.size(), nullptr, SQLITE_UTF8));
}

void Query::bind(ByteView blob) {
  const char* data = blob.empty() ? "" : text_of(blob).data();
  database_.check(sqlite3_bind_blob64(statement_, ++bound_, data, blob.size(), nullptr));
}

bool Query::next() {
  const int result = sqlite3_step(statement_);
  if (result != SQLITE_ROW && result != SQLITE_DONE) database_.check(result);
  return result == SQLITE_ROW;
}

std::int64_t Query::integer(int column) const {
  return sqlite3_column_int64(statement_, column);
}

std::string_view Query::text(int column) const {
  const auto* data = static_cast<const char*>(sqlite3_column_blob(statement_, column));
  return {data, static_cast<std::size_t>(sqlite3_column_bytes(statement_, column))};
}

void Database::Closer::operator()(sqlite3* handle) const {
  sqlite3_close_v2(handle);
}

Database::Database(const std::string& location, std::string name) : name_(std::move(name)) {
  constexpr int kFlags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX;
  constexpr int kBusyMilliseconds = 10'000;
  sqlite3* handle = nullptr;
  const int result = sqlite3_open_v2(location.c_str(), &handle, kFlags, nullptr);
  handle_.reset(handle);
  check(result);
  sqlite3_busy_timeout(handle, kBusyMilliseconds);
}

Database::~Database() {
  for (const auto& [text, statement] : statements_) sqlite3_finalize(statement);
}

void Database::execute(const std::string& script) {
  check(sqlite3_exec(handle_.get(), script.c_str(), nullptr, nullptr, nullptr));
}

std::int64_t Database::integer(const std::string& statement) {
  Query rows = query(statement);
  return rows.next() ? rows.integer(0) : 0;
}

sqlite3_stmt* Database::prepared(const std::string& statement) {
  sqlite3_stmt*& held = statements_[statement];
  if (!held)
    check(
        sqlite3_prepare_v3(handle_.get(), statement.c_str(), -1, SQLITE_PREPARE_PERSISTENT, &held, nullptr));
  return held;
}

void Database::checkpoint_on_close(bool allowed) {
  sqlite3_db_config(handle_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, allowed ? 0 : 1, nullptr);
}

void Database::lift_memory_limit() {
  sqlite3_int64 limit = INT64_MAX;
  sqlite3_file_control(handle_.get(), "main", SQLITE_FCNTL_SIZE_LIMIT, &limit);
}

void Database::copy_to(Database& target) {
  sqlite3_backup* backup = sqlite3_backup_init(target.handle_.get(), "main", handle_.get(), "main");
  if (!backup) target.check(sqlite3_errcode(target.handle_.get()));
  // One step is one read transaction, so the copy is of one version.
  const int result = sqlite3_backup_step(backup, -1);
  target.check(sqlite3_backup_finish(backup));
  if (result != SQLITE_DONE) target.check(result);
}

void Database::fail_as_damaged(const std::string& cause) const {
  throw StoreError(name_, "the database is damaged (" + cause + "); restore a backup");
}

void Database::check(int result) const {
  if (result == SQLITE_OK) return;
  // After a failed commit, sqlite3_system_errno() gives 0.
  const int system_error = result == SQLITE_IOERR ? errno : 0;
  std::string cause = sqlite3_errmsg(handle_.get());
  if (result == SQLITE_CORRUPT) fail_as_damaged(cause);
  if (result == SQLITE_NOTADB) cause = "this is not a Byway database, or it is damaged";
  if (system_error != 0) cause += ": " + std::generic_category().message(system_error);
  const bool full = system_error == ENOSPC || system_error == EDQUOT || system_error == EFBIG;
  throw StoreError(name_, cause, full || result == SQLITE_FULL);
}

WriteTransaction::WriteTransaction(Database& database) : database_(database) {
  database_.run("BEGIN IMMEDIATE");
}

WriteTransaction::~WriteTransaction() {
  sqlite3* handle = database_.handle_.get();
  if (sqlite3_get_autocommit(handle) == 0) sqlite3_exec(handle, "ROLLBACK", nullptr, nullptr, nullptr);
}

void WriteTransaction::commit() {
  database_.run("COMMIT");
}

}  // namespace byway::sql
