#pragma once

#include <span>
#include <string>
#include <vector>

#include "solver/analysis/failure_names.hpp"

namespace byway::cli {

/// The values of --fail. It needs no plan, so that a slip is told before minutes are spent on one. Throws
/// InputError.
std::vector<Failure> named_failures(const Network& network, std::span<const std::string> texts);

}  // namespace byway::cli
