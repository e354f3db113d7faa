#pragma once

// Traffic as it was measured or is expected, where that is not what the LSPs signal.

#include <map>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "base/bandwidth.hpp"

namespace byway {

/// The rates at one time, or in one case. An LSP that it does not cover carries its signalled bandwidth.
struct TrafficMatrix {
  std::string name;
  std::unordered_map<std::string, Bandwidth> by_lsp;
  /// By head-end and egress. The LSPs between them share it in proportion to their bandwidths, or else
  /// equally.
  std::map<std::pair<std::string, std::string>, Bandwidth> by_ends;
  bool operator==(const TrafficMatrix&) const = default;
};

using TrafficMatrices = std::vector<TrafficMatrix>;

}  // namespace byway
