#include "tests/support/paths.hpp"

#include <stdexcept>

namespace byway::test {

std::filesystem::path source_path(const std::string& relative) {
  return std::filesystem::path(BYWAY_SOURCE_DIR) / relative;
}

std::filesystem::path reference_path(const std::string& relative) {
  const auto folder = source_path("../shared");
  // tests/CMakeLists.txt looks for these words.
  if (!std::filesystem::is_directory(folder)) throw std::runtime_error("../shared is not there");
  return folder / relative;
}

}  // namespace byway::test
