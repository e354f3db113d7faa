#include "topology/bgp/session.hpp"

#include <catch2/catch.hpp>

#include "tests/topology/bgp/updates.hpp"

namespace byway::test {
namespace {

using namespace std::chrono_literals;
using Catch::Contains;

std::string bgp_message(int type, const std::string& body = "") {
  return std::string(32, 'f') + hex_length(body, 2, 19) + hex_number(type, 1) + body;
}

/// From AS 4200000000, which needs AS_TRANS.
std::string peer_open(const std::string& hold = "001e", const std::string& identifier = "0a000002",
                      const std::string& capabilities = "0104 4004 00 47  4104 fa56ea00") {
  return bgp_message(1, "04 5ba0" + hold + identifier + hex_length(capabilities, 1, 2) + "02" +
                            hex_length(capabilities, 1) + capabilities);
}

struct Speaker {
  bgp::Session session{{4'200'000'000, 4'200'000'000, IpAddress::v4(0x0a000001), 90}};
  bgp::Time now;
  bgp::Actions opening = session.start(now);

  bgp::Actions hear(const std::string& hex) { return session.receive(from_hex(hex), now); }
  static std::string notification_in(const bgp::Actions& actions) {
    REQUIRE(actions.closed);
    return to_hex(ByteView(actions.send.back()).subspan(18));
  }
};

}  // namespace

TEST_CASE_METHOD(Speaker, "our OPEN offers BGP-LS, long messages, End-of-RIB and a 4-byte AS") {
  CHECK(opening.send.at(0) ==
        from_hex(bgp_message(1, "04 5ba0 005a 0a000001 14 0212 0104 40040047 0600 4002 0000 4104 fa56ea00")));
}

TEST_CASE_METHOD(Speaker, "a session comes up from bytes that arrive one at a time") {
  const std::string update = bgp_message(
      2,
      to_hex(update_body(reach(link_nlri(1, 2)) + path_attribute(29, tlv(1157, std::string(10'000, '0'))))));
  std::size_t routes = 0;
  for (const std::uint8_t byte :
       from_hex(peer_open() + bgp_message(4) + bgp_message(5, "40040047") + update)) {
    for (const bgp::Update& each : session.receive({&byte, 1}, now).updates) routes += each.announced.size();
  }
  CHECK(session.state() == bgp::SessionState::established);
  CHECK(session.hold_seconds() == 30);
  CHECK(routes == 1);
}

TEST_CASE_METHOD(Speaker, "an OPEN with extended optional parameters is understood") {
  CHECK(hear(bgp_message(1, "04 5ba0 001e 0a000002 ff ff 000f 02 000c 0104 40040047 4104 fa56ea00")).opened);
}

TEST_CASE_METHOD(Speaker, "keepalives go every third of the hold time, and silence ends the session") {
  hear(peer_open() + bgp_message(4));
  REQUIRE(session.deadline() == now + 10s);
  CHECK(session.tick(now += 10s).send.at(0) == from_hex(bgp_message(4)));
  hear(bgp_message(4));
  CHECK_FALSE(session.tick(now + 29s).closed);
  CHECK(notification_in(session.tick(now + 30s)) == "030400");
  CHECK_FALSE(session.deadline());
}

TEST_CASE_METHOD(Speaker, "a hold time of zero needs no timers") {
  CHECK(hear(peer_open("0000") + bgp_message(4)).established);
  CHECK_FALSE(session.deadline());
}

TEST_CASE_METHOD(Speaker, "each fault gets its NOTIFICATION") {
  const auto [heard, sent] = GENERATE(table<std::string, std::string>({
      {"474554", "030101"},
      {std::string(32, 'f') + "0012 04", "0301020012"},
      {bgp_message(9), "03010309"},
      {bgp_message(1, "03 0001 001e 0a000002 00"), "0302010004"},
      {peer_open("001e", "0a000002", "0104 40040047"), "030202"},
      {peer_open("001e", "0a000001"), "030203"},
      {peer_open("0002"), "030206"},
      {peer_open("001e", "0a000002", "0104 00010001 4104 fa56ea00"), "030207010440040047"},
      {peer_open("001e", "0a000002", "4109"), "030200"},
      {bgp_message(4), "030501"},
      {peer_open() + bgp_message(2, "00000000"), "030502"},
      {peer_open() + bgp_message(4) + peer_open(), "030503"},
      {peer_open() + bgp_message(4) + bgp_message(2, "00ff0000"), "030301"},
  }));
  CHECK(notification_in(hear(heard)) == sent);
}

TEST_CASE_METHOD(Speaker, "the peer's NOTIFICATION is told in words and not answered") {
  const bgp::Actions actions = hear(bgp_message(3, "0602 03 62791b"));
  CHECK_THAT(actions.closed.value(), Contains(R"(administrative shutdown (6/2): "by\x1b")"));
  CHECK(actions.send.empty());
}

}  // namespace byway::test
