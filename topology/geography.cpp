#include "topology/geography.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace byway {

double great_circle_km(const Position& first, const Position& second) {
  constexpr double kEarthDiameterKm = 12'742;
  constexpr double kRadians = std::numbers::pi / 180;
  const auto haversine = [](double degrees) { return std::pow(std::sin(degrees * kRadians / 2), 2); };
  const double share = haversine(first.lat - second.lat) + std::cos(first.lat * kRadians) *
                                                               std::cos(second.lat * kRadians) *
                                                               haversine(first.lon - second.lon);
  return kEarthDiameterKm * std::asin(std::sqrt(std::clamp(share, 0.0, 1.0)));
}

std::optional<std::uint32_t> estimate_delay(const Node& first, const Node& second) {
  constexpr double kMicrosecondsPerFibreKm = 5;
  // Cables follow roads, rails and coasts.
  constexpr double kRouteFactor = 1.5;
  // Inventories write 0, 0 for a place that they do not know.
  const auto is_located = [](const Node& node) { return node.position.value_or(Position()) != Position(); };
  if (!is_located(first) || !is_located(second)) return std::nullopt;
  const double fibre_km = kRouteFactor * great_circle_km(*first.position, *second.position);
  return static_cast<std::uint32_t>(std::lround(kMicrosecondsPerFibreKm * fibre_km));
}

}  // namespace byway
