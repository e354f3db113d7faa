#include "tests/support/paths.hpp"

#include <fmt/core.h>

namespace byway::test {

std::filesystem::path source_path(const std::string& relative) {
  return std::filesystem::path(BYWAY_SOURCE_DIR) / relative;
}

std::optional<std::filesystem::path> reference_path(const std::string& relative) {
  auto path = source_path("../shared") / relative;
  if (std::filesystem::exists(path)) return path;
  fmt::print("skipped: ../shared/{} is not there\n", relative);
  return std::nullopt;
}

}  // namespace byway::test
