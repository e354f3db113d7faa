#include "server/events.hpp"

#include <catch2/catch.hpp>

namespace byway::test {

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
