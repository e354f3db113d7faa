#pragma once

#include <fmt/core.h>

#include "base/error.hpp"

namespace byway {

/// Counts what a reader keeps of a file that has no size limit of its own.
class MemoryBudget {
 public:
  /// About ten times what a plan of 200,000 LSPs takes.
  static constexpr std::size_t kUsualBytes = std::size_t{4} << 30;

  explicit MemoryBudget(std::size_t bytes = kUsualBytes) : limit_(bytes) {}

  /// Throws InputError once the budget is spent.
  void spend(std::size_t bytes, const std::string& place) {
    spent_ += bytes;
    if (spent_ > limit_)
      throw InputError(place, fmt::format("what is read takes more than {} MiB of memory", limit_ >> 20));
  }

 private:
  std::size_t limit_;
  std::size_t spent_ = 0;
};

}  // namespace byway
