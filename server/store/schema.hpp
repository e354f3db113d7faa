#pragma once

#include <span>
#include <string_view>

#include "server/store/sqlite.hpp"

namespace byway {

/// Script N takes a database from schema version N to N + 1. A released script is never edited.
std::span<const std::string_view> migrations();

/// Only reads. Throws StoreError for a database that is another program's, newer than `known_version`, or
/// damaged.
void check_database(sql::Database& database, std::size_t known_version);

/// Runs the scripts that the database has not had, within the caller's transaction.
void migrate(sql::Database& database, std::span<const std::string_view> scripts);

}  // namespace byway
