#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>

namespace byway {

/// An entry goes once either limit is passed.
struct HistoryRetention {
  std::size_t entries = 100'000;
  std::chrono::milliseconds age = std::chrono::days(90);
};

struct HistoryQuery {
  std::optional<std::string> kind;
  std::optional<std::string> subject;
  std::optional<std::uint64_t> version;
  /// Only entries with a lower id, or a higher one.
  std::optional<std::uint64_t> before;
  std::optional<std::uint64_t> after;
  std::size_t limit = 100;
};

}  // namespace byway
