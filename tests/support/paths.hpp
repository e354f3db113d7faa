#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace byway::test {

/// A file of the checkout.
std::filesystem::path source_path(const std::string& relative);

/// A file of the optional reference material in ../shared. If it is missing, says that a test is skipped.
std::optional<std::filesystem::path> reference_path(const std::string& relative);

}  // namespace byway::test
