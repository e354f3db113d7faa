#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace byway {

/// The example that is used when no network is given.
inline constexpr std::string_view kDefaultExample = "backbone";

/// The network files of examples/, which are compiled in, by their names without ".json".
std::vector<std::string_view> example_names();
std::optional<std::string_view> find_example(std::string_view name);

}  // namespace byway
