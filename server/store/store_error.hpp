#pragma once

#include <stdexcept>
#include <string>

namespace byway {

/// The database cannot be opened, read or written. The message names it and the cause.
class StoreError : public std::runtime_error {
 public:
  StoreError(const std::string& database, const std::string& cause, bool is_full = false)
      : runtime_error(database + ": " + cause), disk_full(is_full) {}
  bool disk_full;
};

}  // namespace byway
