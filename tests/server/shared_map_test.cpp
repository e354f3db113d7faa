#include "server/shared_map.hpp"

#include <catch2/catch.hpp>
#include <map>

#include "base/random.hpp"

namespace byway::test {

TEST_CASE("copies of a shared map do not see one another's changes") {
  Random random(1);
  std::vector<std::pair<SharedMap<int>, std::map<std::string, int>>> versions(1);
  for (int step = 0; step < 6000; ++step) {
    if (step % 1000 == 0) versions.push_back(versions.back());
    auto& [shared, plain] = versions.back();
    const std::string key = std::to_string(random.below(3000));
    REQUIRE((shared.find(key) ? *shared.find(key) : -1) == (plain.contains(key) ? plain[key] : -1));
    if (random.chance(0.3)) {
      shared.erase(key);
      plain.erase(key);
    } else {
      shared.set(key, plain[key] = step);
    }
  }
  for (const auto& [shared, plain] : versions) {
    std::map<std::string, int> found;
    shared.for_each([&](const std::string& key, int value) { found[key] = value; });
    CHECK(found == plain);
    CHECK(shared.size() == plain.size());
  }
}

}  // namespace byway::test
