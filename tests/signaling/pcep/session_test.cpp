#include "signaling/pcep/session.hpp"

#include <catch2/catch.hpp>

#include "signaling/pcep/codec.hpp"

namespace byway::test {
namespace {

using namespace pcep;
using namespace std::chrono_literals;

const std::string kOpenHex = "2001000c 01100008 200a2801";
const std::string kKeepaliveHex = "20020004";
const std::string kStartTlsHex = "200d0004";
const std::string kReportHex = "200a000c 20100008 00001000";

/// Such as "Open Keepalive", "PCErr:1/2 closed" or "Close:2 closed".
std::string summary(const SessionActions& actions) {
  std::string text;
  const auto add = [&](const std::string& word) { text += (text.empty() ? "" : " ") + word; };
  for (const Bytes& bytes : actions.send) {
    const Message message = decode(bytes);
    add(std::string(message_name(message.type)));
    if (message.close_reason) text += ":" + std::to_string(static_cast<int>(*message.close_reason));
    for (const Entry& entry : message.entries) {
      text += ":" + std::to_string(entry.errors.at(0).type) + "/" + std::to_string(entry.errors.at(0).value);
    }
  }
  if (actions.start_tls) add("handshake");
  if (actions.came_up) add("up");
  for (const Message& message : actions.received) add("got-" + std::string(message_name(message.type)));
  if (actions.closed) add("closed");
  return text;
}

std::string feed(Session& session, const std::string& hex, Time now = 0s) {
  return summary(session.receive(from_hex(hex), now));
}

Session started(SessionOptions options = {}) {
  Session session(std::move(options));
  session.start(0s);
  return session;
}

Session established(const std::string& open = kOpenHex) {
  Session session = started();
  REQUIRE(feed(session, open + kKeepaliveHex) == "Keepalive up");
  return session;
}

}  // namespace

TEST_CASE("a PCEP session comes up however the stream is cut") {
  Session session({});
  CHECK(summary(session.start(0s)) == "Open");
  std::string all;
  const Bytes stream = from_hex(kOpenHex + kKeepaliveHex + kReportHex);
  for (const std::uint8_t byte : stream) all += summary(session.receive({&byte, 1}, 0s));
  CHECK(all ==
        "Keepalive"
        "up"
        "got-PCRpt");
  CHECK(session.peer().dead_timer == 40);
}

TEST_CASE("a PCEP session sends keepalives when idle, and ends on the peer's dead timer") {
  Session session = established();
  CHECK(session.deadline() == 30s);
  session.note_sent(5s);
  CHECK(summary(session.tick(34s)).empty());
  CHECK(summary(session.tick(35s)) == "Keepalive");
  CHECK(feed(session, kKeepaliveHex, 39s).empty());
  CHECK(summary(session.tick(78s)) == "Keepalive");
  CHECK(session.deadline() == 79s);
  CHECK(summary(session.tick(79s)) == "Close:2 closed");

  Session without_keepalives = established("2001000c 01100008 20002801");
  CHECK(summary(without_keepalives.tick(10h)) == "Keepalive");
}

TEST_CASE("a PCEP session that does not open gets the error of RFC 5440 appendix A") {
  Session session = started();
  SECTION("no Open") {
    CHECK(summary(session.tick(60s)) == "PCErr:1/2 closed");
  }
  SECTION("no Keepalive") {
    feed(session, kOpenHex, 10s);
    CHECK(summary(session.tick(69s)).empty());
    CHECK(summary(session.tick(70s)) == "PCErr:1/7 closed");
  }
  SECTION("something else") {
    const std::string hex =
        GENERATE(as<std::string>(), kKeepaliveHex, kReportHex, "47455420", "20010004",
                 "2001000c 01100008 400a2801", "20010014 01100008 200a2801 01100008 200a2801");
    CHECK(feed(session, hex) == "PCErr:1/1 closed");
  }
  SECTION("a second session") {
    Session second = started({.admit = [](const Open& /*open*/) { return false; }});
    CHECK(feed(second, kOpenHex) == "PCErr:9/1 closed");
  }
}

TEST_CASE("PCEP timers are negotiated once in each direction") {
  Session session = started();
  const std::string unworkable = "2001000c 01100008 201e0501";
  const std::string proposal = "20060014 0d100008 00000104 01100008 20051400";
  SECTION("ours") {
    CHECK(feed(session, kOpenHex + proposal) == "Keepalive Open");
    SECTION("accepted") {
      CHECK(feed(session, kKeepaliveHex) == "up");
      CHECK(session.deadline() == 5s);
    }
    SECTION("refused again") {
      CHECK(feed(session, proposal) == "PCErr:1/6 closed");
    }
  }
  SECTION("the peer's") {
    const SessionActions actions = session.receive(from_hex(unworkable + kKeepaliveHex), 0s);
    CHECK(summary(actions) == "PCErr:1/4");
    CHECK(decode(actions.send.at(0)).open->dead_timer == 120);
    const bool gives_way = GENERATE(true, false);
    CHECK(feed(session, gives_way ? kOpenHex : unworkable) ==
          (gives_way ? "Keepalive up" : "PCErr:1/5 closed"));
  }
}

TEST_CASE("an established PCEP session ends only when the stream cannot be followed") {
  Session session = established();
  CHECK(feed(session, "200a000c 20100000 00001000") == "got-PCRpt");
  for (const Time now : {0s, 10s, 20s, 30s, 60s}) CHECK(feed(session, "20630004", now) == "PCErr:2/0");
  SECTION("five unknown messages in a minute") {
    CHECK(feed(session, "20630004", 61s) == "Close:5 closed");
  }
  SECTION("a bad header") {
    CHECK(feed(session, kReportHex + "00000000") == "Close:3 got-PCRpt closed");
  }
  SECTION("the peer closes") {
    CHECK_THAT(*session.receive(from_hex("2007000c 0f100008 00000002"), 0s).closed,
               Catch::Contains("dead timer"));
  }
  CHECK(feed(session, kReportHex).empty());
}

TEST_CASE("StartTLS follows RFC 8253") {
  SECTION("required") {
    Session session({.tls = TlsMode::required});
    CHECK(summary(session.start(0s)) == "StartTLS");
    const SessionActions actions = session.receive(from_hex(kStartTlsHex + "160301"), 0s);
    CHECK(actions.start_tls == from_hex("160301"));
    CHECK(summary(session.secured(1s)) == "Open");
    CHECK(feed(session, kOpenHex + kKeepaliveHex) == "Keepalive up");
    CHECK(session.is_secure());
    CHECK(feed(session, kStartTlsHex) == "PCErr:25/1 closed");
  }
  SECTION("the first message") {
    const auto [mode, hex, expected] = GENERATE(table<TlsMode, std::string, std::string>({
        {TlsMode::required, kOpenHex, "PCErr:1/1 closed"},
        {TlsMode::required, kKeepaliveHex, "PCErr:25/2 closed"},
        {TlsMode::optional, kOpenHex, "Open Keepalive"},
        {TlsMode::optional, kStartTlsHex, "StartTLS handshake"},
        {TlsMode::off, kStartTlsHex, "PCErr:25/4 closed"},
    }));
    Session session = started({.tls = mode});
    CHECK(feed(session, hex) == expected);
  }
  SECTION("silence") {
    CHECK(summary(started({.tls = TlsMode::optional}).tick(60s)) == "PCErr:25/5 closed");
  }
}

}  // namespace byway::test
