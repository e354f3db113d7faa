#include "base/bandwidth.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

namespace byway {

std::string format_bandwidth(Bandwidth bandwidth) {
  if (bandwidth >= kUnlimited) return "unlimited";
  constexpr std::array prefixes{"", "k", "M", "G", "T", "P", "E"};
  auto value = static_cast<double>(bandwidth);
  std::size_t prefix = 0;
  for (; std::abs(value) >= 999.95; ++prefix) value /= 1000;
  return fmt::format("{:.4g} {}bit/s", value, prefixes.at(prefix));
}

float bandwidth_to_wire(Bandwidth bandwidth) {
  return static_cast<float>(static_cast<double>(bandwidth) / 8);
}

Bandwidth bandwidth_from_wire(float bytes_per_second) {
  if (!(bytes_per_second > 0)) return 0;
  const double bits = 8.0 * bytes_per_second;
  if (bits >= static_cast<double>(kMaxBandwidth)) return kMaxBandwidth;
  for (Bandwidth step = kMaxBandwidth; step > 1; step /= 10) {
    const Bandwidth rounded = std::llround(bits / static_cast<double>(step)) * step;
    if (bandwidth_to_wire(rounded) == bytes_per_second) return rounded;
  }
  return std::llround(bits);
}

}  // namespace byway
