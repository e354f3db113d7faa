#pragma once

// A thin C++ face on SQLite. Every failure throws StoreError.

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>

#include "base/bytes.hpp"
#include "server/store/store_error.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace byway::sql {

class Database;

/// One run of a statement.
class Query {
 public:
  ~Query();
  Query(const Query&) = delete;
  Query& operator=(const Query&) = delete;

  /// Steps to the next row, if there is one.
  bool next();
  std::int64_t integer(int column) const;
  /// Text or a blob, valid until the next step.
  std::string_view text(int column) const;

 private:
  friend class Database;
  template <typename... Values>
  Query(Database& database, sqlite3_stmt* statement, const Values&... values)
      : database_(database), statement_(statement) {
    (bind(values), ...);
  }

  void bind(std::int64_t value);
  void bind(std::string_view text);
  void bind(ByteView blob);

  Database& database_;
  sqlite3_stmt* statement_;
  int bound_ = 0;
};

/// One connection, for one thread at a time.
class Database {
 public:
  /// `name` is what errors call it.
  Database(const std::string& location, std::string name);
  ~Database();
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;

  /// Any number of statements, without values.
  void execute(const std::string& script);
  /// Statements are prepared once. The values must outlive the query.
  template <typename... Values>
  Query query(const std::string& statement, const Values&... values) {
    return Query(*this, prepared(statement), values...);
  }
  template <typename... Values>
  void run(const std::string& statement, const Values&... values) {
    query(statement, values...).next();
  }
  /// The first column of the first row, or 0.
  std::int64_t integer(const std::string& statement);

  /// Whether closing may move the write-ahead log into the database's file.
  void checkpoint_on_close(bool allowed);
  void lift_memory_limit();
  void copy_to(Database& target);

  const std::string& name() const { return name_; }
  [[noreturn]] void fail_as_damaged(const std::string& cause) const;

 private:
  friend class Query;
  friend class WriteTransaction;
  struct Closer {
    void operator()(sqlite3* handle) const;
  };

  sqlite3_stmt* prepared(const std::string& statement);
  void check(int result) const;

  std::string name_;
  std::unique_ptr<sqlite3, Closer> handle_;
  std::unordered_map<std::string, sqlite3_stmt*> statements_;
};

/// Rolls back unless it is committed.
class WriteTransaction {
 public:
  explicit WriteTransaction(Database& database);
  ~WriteTransaction();
  void commit();

 private:
  Database& database_;
};

}  // namespace byway::sql
