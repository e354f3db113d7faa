// The server's small parts: settings, the shared map and the event stream.

#include <catch2/catch.hpp>
#include <map>
#include <nlohmann/json.hpp>

#include "server/events.hpp"
#include "server/settings.hpp"
#include "server/shared_map.hpp"
#include "topology/base/random.hpp"

namespace byway::test {

TEST_CASE("settings give their values") {
  using namespace std::chrono_literals;
  const Settings settings = Settings::parse(R"(
    [a]
    times = { bare = 1.5, quick = "250 ms", long = "2h" }
    allow = "192.0.2.0/24"
    [[a.peers]]
    at = "2001:db8::1"
    [[a.peers]]
    at = "[::1]:99"
  )",
                                            "s.toml");
  const SettingsTable table = settings.table("a");
  CHECK(table.table("times").duration("bare") == 1500ms);
  CHECK(table.table("times").duration("quick") == 250ms);
  CHECK_THROWS_WITH(settings.reject_unread(), "s.toml:4: a.allow: there is no such setting");
  CHECK(table.table("times").duration("long") == 2h);
  CHECK(table.prefixes("allow").at(0).contains(*IpAddress::parse("192.0.2.77")));
  CHECK(table.tables("peers").at(0).endpoint("at", 179)->to_string() == "[2001:db8::1]:179");
  CHECK(table.tables("peers").at(1).endpoint("at", 179)->to_string() == "[::1]:99");
  CHECK_FALSE(settings.table("absent").flag("x"));
  CHECK_NOTHROW(settings.reject_unread());
}

TEST_CASE("a bad setting is named by its line, or by its flag") {
  Settings settings = Settings::parse("[a]\nn = 7\nt = nan\ne = '192.0.2.1:70000'", "s.toml");
  const SettingsTable table = settings.table("a");
  CHECK_THROWS_WITH(table.integer("n", 0, 5), "s.toml:2: a.n: expected a whole number from 0 to 5");
  CHECK_THROWS_WITH(table.duration("t"), Catch::StartsWith("s.toml:3: a.t: expected a time"));
  CHECK_THROWS_WITH(table.endpoint("e", 1), Catch::Contains("\"70000\" is not a port"));
  settings.set("a", "n", 9, "--number");
  CHECK_THROWS_WITH(table.integer("n", 0, 5), Catch::StartsWith("--number: "));
  CHECK_THROWS_AS(Settings::parse("a = " + std::string(100'000, '['), "s.toml"), InputError);
}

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

TEST_CASE("a slow reader of events is told of the gap, and a quick one misses nothing") {
  Events events;
  std::size_t woken = 0;
  Events::Reader quick(events, [&] { ++woken; });
  Events::Reader slow(events, [] {});
  const std::size_t count = Events::kBacklogEvents + 1;
  for (std::size_t i = 0; i < count; ++i) {
    events.publish("tick", {{"n", i}});
    REQUIRE(*quick.next() == R"({"type":"tick","n":)" + std::to_string(i) + "}");
  }
  CHECK(woken == count);
  CHECK(*slow.next() == R"({"type":"overflow","missed":4097})");
  CHECK_FALSE(slow.next());
}

}  // namespace byway::test
