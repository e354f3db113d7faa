#pragma once

#include <filesystem>
#include <string>

namespace byway::test {

/// A file of the checkout.
std::filesystem::path source_path(const std::string& relative);

/// A file of the optional reference material in ../shared. Tag the test "[shared]": without that folder
/// this throws, and ctest lists the test as skipped.
std::filesystem::path reference_path(const std::string& relative);

}  // namespace byway::test
