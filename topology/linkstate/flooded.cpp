#include "topology/linkstate/flooded.hpp"

#include <algorithm>
#include <tuple>

namespace byway {

const FloodedInstance& newest_instance(const std::vector<FloodedInstance>& instances) {
  constexpr double kWithdrawnSeconds = 60;
  constexpr double kLongestLifeSeconds = 65'535;
  std::vector<const FloodedInstance*> in_time;
  in_time.reserve(instances.size());
  for (const FloodedInstance& instance : instances) in_time.push_back(&instance);
  std::ranges::stable_sort(in_time, {}, &FloodedInstance::seconds);
  const auto rank = [](const FloodedInstance* instance) {
    return std::tie(instance->sequence, instance->withdrawn, instance->checksum);
  };
  const FloodedInstance* newest = in_time.front();
  for (const FloodedInstance* later : in_time) {
    // Sequence numbers start again once routers have forgotten the old instance: soon after it is withdrawn,
    // and else when it has outlived the longest lifetime.
    const bool forgotten =
        later->seconds - newest->seconds > (newest->withdrawn ? kWithdrawnSeconds : kLongestLifeSeconds);
    if (forgotten || rank(later) >= rank(newest)) newest = later;
  }
  return *newest;
}

bool fletcher_holds(ByteView bytes) {
  unsigned sum = 0;
  unsigned sum_of_sums = 0;
  for (const std::uint8_t byte : bytes) {
    sum = (sum + byte) % 255;
    sum_of_sums = (sum_of_sums + sum) % 255;
  }
  return sum == 0 && sum_of_sums == 0;
}

}  // namespace byway
