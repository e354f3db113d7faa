#include "topology/bgp/rib.hpp"

#include <catch2/catch.hpp>
#include <set>

#include "tests/topology/bgp/updates.hpp"

namespace byway::test {
namespace {

using namespace std::chrono_literals;

/// Routes are named by single digits.
struct Reflecting {
  bgp::Rib rib{{}};
  bgp::Time now;

  static std::string nlris(std::string_view routes) {
    std::string all;
    for (const char route : routes) all += link_nlri(0, route - '0');
    return all;
  }
  void announce(const std::string& peer, std::string_view routes) {
    rib.apply(peer, update_with(reach(nlris(routes))), now);
  }
  void withdraw(const std::string& peer, std::string_view routes) {
    rib.apply(peer, update_with(unreach(nlris(routes))), now);
  }
  void sync(const std::string& peer, std::string_view routes) {
    rib.session_up(peer, now);
    announce(peer, routes);
  }

  /// How often there was something to show.
  int wait(bgp::Duration time) {
    const bgp::Time end = now + time;
    int changes = 0;
    for (auto due = rib.deadline(); due && *due <= end; due = rib.deadline())
      changes += rib.advance(now = std::max(now, *due)).changed ? 1 : 0;
    now = end;
    return changes;
  }

  std::string routes() const {
    std::multiset<char> found;
    for (const HalfLink& link : rib.link_state().links) found.insert(link.remote.id.back());
    return {found.begin(), found.end()};
  }
};

}  // namespace

TEST_CASE_METHOD(Reflecting, "a table is shown once, when it has arrived") {
  rib.session_up("a", now);
  withdraw("a", "");  // End-of-RIB on an empty table
  for (const char* route : {"1", "2", "3"}) {
    announce("a", route);
    CHECK(wait(900ms) == 0);
  }
  CHECK(rib.is_stale());
  CHECK(wait(1min) == 1);
  CHECK_FALSE(rib.is_stale());
}

TEST_CASE_METHOD(Reflecting, "an End-of-RIB needs no waiting, and later changes only a moment's") {
  sync("a", "123");
  withdraw("a", "");
  CHECK(wait(0ms) == 1);
  withdraw("a", "2");
  CHECK(wait(100ms) == 1);
  CHECK(routes() == "13");
  announce("a", "13");
  CHECK(wait(1min) == 0);
}

TEST_CASE_METHOD(Reflecting, "steady churn cannot put off a withdrawal") {
  sync("a", "123");
  wait(1min);
  withdraw("a", "1");
  for (int step = 0; step < 10; ++step) {
    step % 2 == 0 ? announce("a", "4") : withdraw("a", "4");
    wait(99ms);
  }
  announce("a", "5");
  CHECK(wait(10ms) == 1);
  CHECK(routes() == "235");
}

TEST_CASE_METHOD(Reflecting, "a lost peer's routes stay as stale until the next sync has settled") {
  sync("a", "123");
  wait(1min);
  withdraw("a", "1");  // as it shuts down
  rib.session_down("a");
  CHECK(wait(10h) == 0);
  CHECK((routes() == "123" && rib.is_stale()));
  sync(GENERATE("a", "its successor"), "124");
  wait(2s);
  CHECK(routes() == "1234");
  wait(1s);
  CHECK((routes() == "124" && !rib.is_stale()));
}

TEST_CASE_METHOD(Reflecting, "a sweep of most routes waits longer") {
  sync("a", "12345");
  wait(1min);
  sync("a", "1");
  wait(59s);
  CHECK(routes() == "12345");
  wait(1s);
  CHECK(routes() == "1");
}

TEST_CASE_METHOD(Reflecting, "withdrawing everything is a loss of the feed, not of the network") {
  sync("a", "123");
  wait(1min);
  withdraw("a", "12");
  wait(500ms);
  withdraw("a", "3");
  CHECK(wait(1h) == 0);
  CHECK((routes() == "123" && rib.is_stale()));
  announce("a", "123");
  wait(1min);
  CHECK_FALSE(rib.is_stale());
}

TEST_CASE_METHOD(Reflecting, "a route stands while any peer has it, and a lost peer does not keep it up") {
  sync("a", "1234");
  sync("b", "123");
  wait(1min);
  withdraw("b", "1");
  wait(1s);
  CHECK(routes() == "1234");
  rib.session_down("a");
  withdraw("b", "2");
  wait(1s);
  CHECK(routes() == "134");
  rib.sweep_all();
  CHECK((routes() == "3" && !rib.is_stale()));
}

TEST_CASE_METHOD(Reflecting, "a route whose attribute is lost keeps its values") {
  rib.session_up("a", now);
  rib.apply("a", update_with(reach(nlris("1")) + path_attribute(29, tlv(1092, "00000014"))), now);
  announce("a", "1");
  CHECK(rib.link_state().links.at(0).te_metric == 20);
}

TEST_CASE_METHOD(Reflecting, "a peer cannot pass the limit on routes, also by coming back as another") {
  rib = bgp::Rib({}, {.routes = 3});
  rib.session_up("a", now);
  CHECK_FALSE(rib.apply("a", update_with(reach(nlris("1234"))), now));
  CHECK(routes() == "123");
  rib.session_down("a");
  rib.session_up("b", now);
  CHECK(rib.apply("b", update_with(reach(nlris("12"))), now));
  CHECK_FALSE(rib.apply("b", update_with(reach(nlris("4"))), now));
  rib.sweep_all();
  CHECK(rib.apply("b", update_with(reach(nlris("4"))), now));
}

TEST_CASE_METHOD(Reflecting, "one attribute counts against the limit for every route that it serves") {
  const auto with_400_bytes = [](std::string_view routes) {
    return update_with(reach(nlris(routes)) + path_attribute(29, tlv(1096, std::string(800, '7'))));
  };
  rib = bgp::Rib({}, {.bytes = 1'000});
  sync("a", "123");
  CHECK(rib.apply("a", with_400_bytes("12"), now));
  CHECK_FALSE(rib.apply("a", with_400_bytes("3"), now));
  withdraw("a", "1");
  wait(1min);
  CHECK(rib.apply("a", with_400_bytes("3"), now));
}

TEST_CASE_METHOD(Reflecting, "of very many lost peers, those that had least are forgotten") {
  sync("a", "12");
  rib.session_down("a");
  for (int peer = 10; peer < 210; ++peer) {
    rib.session_up(std::to_string(peer), now);
    rib.apply(std::to_string(peer), update_with(reach(link_nlri(0, peer))), now);
    rib.session_down(std::to_string(peer));
  }
  CHECK(rib.counts("a").stale == 2);
  CHECK(rib.link_state().links.size() == 2 + 127);
}

}  // namespace byway::test
