#include "server/store/schema.hpp"

#include <fmt/core.h>

#include <array>

#include "base/text.hpp"

namespace byway {
namespace {

constexpr std::int64_t kApplicationId = 0x42595759;  // "BYWY"

// docs/server.md describes the documents.
constexpr std::array kMigrations{std::string_view(R"sql(
CREATE TABLE state    (id INTEGER PRIMARY KEY, document TEXT NOT NULL, routes BLOB NOT NULL, crc INTEGER NOT NULL);
CREATE TABLE nodes    (id INTEGER PRIMARY KEY, document TEXT NOT NULL, routes BLOB NOT NULL, crc INTEGER NOT NULL);
CREATE TABLE links    (id INTEGER PRIMARY KEY, document TEXT NOT NULL, routes BLOB NOT NULL, crc INTEGER NOT NULL);
CREATE TABLE lsps     (id INTEGER PRIMARY KEY, document TEXT NOT NULL, routes BLOB NOT NULL, crc INTEGER NOT NULL);
CREATE TABLE bypasses (id INTEGER PRIMARY KEY, document TEXT NOT NULL, routes BLOB NOT NULL, crc INTEGER NOT NULL);
CREATE TABLE spare    (id INTEGER PRIMARY KEY, document TEXT NOT NULL, routes BLOB NOT NULL, crc INTEGER NOT NULL);
CREATE TABLE records (
  collection TEXT NOT NULL, key TEXT NOT NULL, value BLOB NOT NULL, crc INTEGER NOT NULL,
  PRIMARY KEY (collection, key));
CREATE TABLE history (
  id INTEGER PRIMARY KEY AUTOINCREMENT, version INTEGER NOT NULL, unix_ms INTEGER NOT NULL,
  kind TEXT NOT NULL, subject TEXT NOT NULL, summary TEXT NOT NULL, details TEXT NOT NULL);
CREATE INDEX history_by_subject ON history (subject);
CREATE INDEX history_by_time ON history (unix_ms);
)sql")};

}  // namespace

std::span<const std::string_view> migrations() {
  return kMigrations;
}

void check_database(sql::Database& database, std::size_t known_version) {
  const std::int64_t application = database.integer("PRAGMA application_id");
  const std::int64_t version = database.integer("PRAGMA user_version");
  if (application == 0 && version == 0 && database.integer("SELECT count(*) FROM sqlite_schema") == 0) return;
  if (application != kApplicationId) throw StoreError(database.name(), "this is another program's database");
  if (version > static_cast<std::int64_t>(known_version)) {
    throw StoreError(database.name(),
                     fmt::format("a newer Byway wrote this database (schema {}, and this one knows up to {})",
                                 version, known_version));
  }
  if (version < 1) database.fail_as_damaged("it has no schema version");
  sql::Query verdict = database.query("PRAGMA quick_check(1)");
  if (verdict.next() && verdict.text(0) != "ok") database.fail_as_damaged(clean_name(verdict.text(0)));
}

void migrate(sql::Database& database, std::span<const std::string_view> scripts) {
  const auto done = static_cast<std::size_t>(database.integer("PRAGMA user_version"));
  if (done == scripts.size()) return;
  for (const std::string_view script : scripts.subspan(done)) database.execute(std::string(script));
  database.execute(
      fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", kApplicationId, scripts.size()));
}

}  // namespace byway
