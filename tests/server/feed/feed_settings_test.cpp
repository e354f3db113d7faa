#include "server/feed/feed_settings.hpp"

#include <catch2/catch.hpp>

#include "server/settings.hpp"

namespace byway::test {
namespace {

FeedSettings feed_settings(const std::string& keys) {
  return FeedSettings(Settings::parse("[bgp]\n" + keys, "byway.toml"));
}

}  // namespace

TEST_CASE(
    "a BGP peer has the feed's AS number and key unless it has its own, and is dialled if nothing listens") {
  const bool listens = GENERATE(false, true);
  const FeedSettings feed = feed_settings(std::string(listens ? "listen = '127.0.0.1'" : "") + R"(
      asn = 65000
      password = "common"
      peers = [{address = "192.0.2.1"}, {address = "192.0.2.2:1790", asn = 65001, password = "own", connect = true}])");
  CHECK(feed.enabled());
  const BgpPeerSettings& plain = feed.peers.at(0);
  CHECK(plain.endpoint.to_string() == "192.0.2.1:179");
  CHECK((plain.asn == 65000 && plain.password == "common" && plain.connect == !listens));
  const BgpPeerSettings& own = feed.peers.at(1);
  CHECK((own.endpoint.port == 1790 && own.asn == 65001 && own.password == "own" && own.connect));
  CHECK_FALSE(feed_settings("asn = 65000").enabled());
}

TEST_CASE("each of the feed's times is read from its own key") {
  const FeedSettings feed = feed_settings(
      "connect_retry = 1\nsettle = 2\nsync_quiet = 3\nsweep_delay = 4\nstale_time = 5\nflap_hold = 6\n"
      "longest_flap_hold = 7\nflap_window = 8\nforget_after = 9\nhold_time = '9500ms'");
  std::chrono::seconds expected(0);
  for (const auto time : {feed.connect_retry, feed.rib.settle, feed.rib.sync_quiet, feed.rib.sweep_delay,
                          feed.rib.stale_time, feed.follow.flap_hold, feed.follow.longest_flap_hold,
                          feed.follow.flap_window, feed.follow.forget_after}) {
    CHECK(time == ++expected);
  }
  CHECK(feed.hold_seconds == 10);
}

TEST_CASE("feed settings that cannot work are refused with their key and the cause") {
  const auto [keys, key, cause] = GENERATE(table<std::string, std::string, std::string>({
      {"listen = '127.0.0.1'", "bgp.listen", "needs our AS number"},
      {"asn = 1\nlisten = '192.0.2.1'", "bgp.listen", "who may connect"},
      {"router_id = '2001:db8::1'", "bgp.router_id", "IPv4"},
      {"hold_time = 2", "bgp.hold_time", "from 3"},
      {"connect_retry = 0", "bgp.connect_retry", "at least"},
      {"password = '" + std::string(81, 'x') + "'", "bgp.password", "80 bytes"},
      {"peers = [{asn = 1}]", "bgp.peers.address", "needs one"},
      {"peers = [{address = '192.0.2.1'}, {address = '192.0.2.1:179'}]", "bgp.peers.address", "twice"},
      {"peers = [{address = '192.0.2.1', connect = false}]", "bgp.peers.connect", "never be reached"},
      {"peers = [{address = '192.0.2.1', source = '::1'}]", "bgp.peers.source", "same family"},
  }));
  CHECK_THROWS_WITH(feed_settings(keys), Catch::Contains(key + ":") && Catch::Contains(cause));
}

}  // namespace byway::test
