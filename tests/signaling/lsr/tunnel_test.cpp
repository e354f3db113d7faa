// RSVP-TE without protection: RFC 2205 and RFC 3209.

#include <catch2/catch.hpp>

#include "tests/signaling/lab/testbed.hpp"

namespace byway::test {
using namespace rsvp;
using enum MessageType;

namespace {

/// Two ways from A to D, with 1000 bit/s on each link.
Network two_ways() {
  Network network = sketch("A-B B-C C-D B-E E-F F-D");
  for (Link& link : network.links) link.forward.bandwidth = link.reverse.bandwidth = 1000;
  return network;
}

/// The ends of link n (from 1) get the numbers 2n - 1 and 2n in place of addresses.
Network unnumbered(Network network) {
  std::uint32_t id = 0;
  for (Link& link : network.links) {
    for (LinkEnd* end : {&link.from, &link.to}) *end = {.node = end->node, .id = ++id};
  }
  return network;
}

ErrorKind last_error(const Testbed& bed, std::string_view from) {
  return to_notice(bed.last(path_err, from).message).error.kind();
}

}  // namespace

TEST_CASE("an LSP comes up, is refreshed, and leaves nothing behind") {
  Testbed bed(two_ways());
  bed.signal("A", bed.tunnel("A B C D", Method::none, {}, 400));
  CHECK(bed.packet() == "A B C D");
  CHECK(bed.free_bandwidth("C D") == 600);
  CHECK(bed.log.size() == 6);
  CHECK(bed.last(path, "B").datagram.router_alert);
  CHECK(bed.last(resv, "D").reservation().label == kImplicitNull);
  CHECK(bed.last(resv, "B").reservation().traffic.service == TrafficSpec::kControlledLoad);
  CHECK(to_resv(bed.last(resv, "B").message, {}).style == kSharedExplicitStyle);
  CHECK(bed.router("A").take_changed_tunnels() == std::vector<std::string>{"lsp"});

  bed.lab.run_for(1h);
  CHECK(bed.packet() == "A B C D");
  CHECK(bed.router("A").take_changed_tunnels().empty());
  const auto refreshes = bed.sent(path, "A");
  for (std::size_t i = 1; i < refreshes.size(); ++i) {
    REQUIRE((refreshes[i].time - refreshes[i - 1].time >= 15s &&
             refreshes[i].time - refreshes[i - 1].time <= 45s));
  }

  bed.router("A").remove_tunnel("lsp");
  bed.lab.run_for(1s);
  const lsr::Counters left = bed.lab.counters();
  CHECK(left.path_states + left.resv_states + left.labels == 0);
  CHECK(bed.free_bandwidth("C D") == 1000);
  CHECK(bed.lab.next_event() == lsr::kNever);
}

TEST_CASE("state expires 5.25 periods after its last refresh") {
  Testbed bed(two_ways());
  bed.signal("A", bed.tunnel("A B C D", Method::none));
  const MessageType silenced = GENERATE(path, resv);
  bed.drop = [&](const SentMessage& sent) {
    return sent.from == (silenced == path ? "B" : "C") && sent.message.type == silenced;
  };
  bed.lab.run_until(157s);
  CHECK(bed.packet() == "A B C D");
  bed.lab.run_until(158s);
  CHECK(bed.packet() != "A B C D");
  CHECK(bed.sent(silenced == path ? path_tear : resv_tear, silenced == path ? "C" : "B").size() == 1);
}

TEST_CASE("a lost Path or Resv is made good within seconds") {
  Testbed bed(two_ways());
  const MessageType lost = GENERATE(path, resv);
  bed.drop = [&](const SentMessage& sent) {
    return sent.from == "C" && sent.message.type == lost && sent.time < 500ms;
  };
  bed.signal("A", bed.tunnel("A B C D", Method::none));
  CHECK(bed.packet() == "A B C D");
}

TEST_CASE("an unanswered Path is repeated after 1, 2 and 4 seconds") {
  Testbed bed(two_ways());
  bed.drop = [](const SentMessage& /*sent*/) { return true; };
  bed.signal("A", bed.tunnel("A B C D", Method::none));
  std::vector<lsr::Time> times;
  for (const SentMessage& sent : bed.sent(path, "A")) times.push_back(sent.time);
  CHECK(times == std::vector<lsr::Time>{0s, 1s, 3s, 7s});
}

TEST_CASE("admission control refuses what does not fit, and the head-end tries again") {
  Testbed bed(two_ways());
  lsr::TunnelConfig other = bed.tunnel("C D", Method::none, {}, 700);
  bed.signal("C", other);
  bed.signal("A", bed.tunnel("A B C D", Method::none, {}, 400));
  CHECK(bed.status().active() == nullptr);
  CHECK(bed.status().error == ErrorSpec{bed.router_id("C"), 0, 1, 2});
  CHECK(bed.free_bandwidth("B C") == 1000);
  bed.router("C").remove_tunnel("lsp");
  bed.lab.run_for(30s);
  CHECK(bed.packet() == "A B C D");
  CHECK_FALSE(bed.status().error);
}

TEST_CASE("an exact fit fits, though bandwidth travels as a float") {
  const Bandwidth bandwidth = GENERATE(100'000'000'000, 123'456'789'123, 999'999'999);
  Network network = sketch("A-B B-C");
  for (Link& link : network.links) link.forward.bandwidth = bandwidth;
  Testbed bed(network);
  bed.signal("A", bed.tunnel("A B C", Method::none, {}, bandwidth));
  CHECK(bed.packet() == "A B C");
}

TEST_CASE("a higher priority preempts a lower one") {
  Testbed bed(two_ways());
  bed.signal("B", bed.tunnel("B C D", Method::none, {}, 700));
  lsr::TunnelConfig urgent = bed.tunnel("C D", Method::none, {}, 700);
  urgent.attribute.setup_priority = urgent.attribute.hold_priority = 3;
  bed.signal("C", urgent);
  CHECK(bed.packet() == "C D");
  CHECK(to_notice(bed.sent(path_err, "C").at(0).message).error.kind() == errors::kPreempted);
  CHECK(bed.router("B").tunnel("lsp")->active() == nullptr);
}

TEST_CASE("make-before-break shares bandwidth and loses no packet") {
  Testbed bed(two_ways());
  bed.signal("A", bed.tunnel("A B C D", Method::none, {}, 800));
  bed.router("A").set_tunnel(bed.tunnel("A B E F D", Method::none, {}, 900));
  for (int step = 0; step < 20; ++step) {
    bed.lab.run_for(1ms);
    REQUIRE(bed.lab.walk(bed.node("A"), "lsp").delivered);
  }
  CHECK(bed.packet() == "A B E F D");
  CHECK(bed.status().active()->lsp_id == 2);
  for (const SentMessage& sent : bed.sent(resv)) REQUIRE(to_resv(sent.message, {}).reservations.size() == 1);
  CHECK(bed.free_bandwidth("A B") == 100);
  CHECK(bed.free_bandwidth("B C") == 1000);

  bed.signal("A", bed.tunnel("A B C D", Method::none, {}, 2000));
  CHECK(bed.packet() == "A B E F D");
  CHECK(bed.status().error->kind() == errors::kNoBandwidth);
}

TEST_CASE("loose hops are expanded, and a tunnel with no route finds its own way round a failure") {
  Testbed bed(two_ways());
  lsr::TunnelConfig config = bed.tunnel("A B E F D", Method::none, {}, 800);
  config.ero = {config.ero[0], config.ero[2]};
  config.ero[1].loose = true;
  bed.signal("A", config);
  CHECK(bed.packet() == "A B E F D");

  config.ero.clear();
  bed.signal("A", config);
  CHECK(bed.packet() == "A B C D");
  bed.fail("node:C");
  bed.lab.run_for(5s);
  CHECK(bed.packet() == "A B E F D");
}

TEST_CASE("affinities steer CSPF, and are not checked on strict hops") {
  Network network = two_ways();
  link_named(network, "B-C").forward.admin_groups = 4;
  Testbed bed(network);
  lsr::TunnelConfig config = bed.tunnel("A B C D", Method::none);
  config.attribute.affinities = Affinities{.exclude_any = 4};
  const bool strict = GENERATE(false, true);
  if (!strict) config.ero.clear();
  bed.signal("A", config);
  CHECK(bed.packet() == (strict ? "A B C D" : "A B E F D"));
}

TEST_CASE("a Path that cannot be followed gets the right error") {
  Testbed bed(two_ways());
  bed.signal("A", bed.tunnel("A B C D", Method::none));
  PathMessage bad = bed.last(path, "A").path();
  bad.session.tunnel_id = 99;
  Hops& ero = *bad.ero;
  const auto error_for = [&](const Message& message) {
    bed.inject("A", "B", message);
    return last_error(bed, "B");
  };
  SECTION("first hop") {
    ero.erase(ero.begin());
    CHECK(error_for(to_message(bad, {})) == errors::kBadInitialSubobject);
  }
  SECTION("strict hop") {
    ero.erase(ero.begin() + 1);
    CHECK(error_for(to_message(bad, {})) == errors::kBadStrictNode);
  }
  SECTION("loose hop") {
    ero[1] = Subobject::host(IpAddress::v4(0xc0000201));
    ero[1].loose = true;
    CHECK(error_for(to_message(bad, {})) == errors::kBadLooseNode);
  }
  SECTION("AS number") {
    ero[1] = {.kind = Subobject::Kind::unknown, .unknown = {32, {0xfd, 0xe8}}};
    CHECK(error_for(to_message(bad, {})) == errors::kBadEro);
  }
  SECTION("IntServ flow") {
    Message message = to_message(bad, {});
    message.objects[0].body = FlowSession{bed.router_id("D"), 17, 0, 5004};
    bed.inject("A", "B", message);
    CHECK(bed.last(path_err, "B").message.find<ErrorSpec>(object_class::kErrorSpec)->kind() ==
          ErrorKind{errors::kUnknownCType, 1 << 8 | 1});
  }
  SECTION("INTEGRITY") {
    bad.passed.push_back({4, RawBody{1, Bytes(32)}});
    CHECK(error_for(to_message(bad, {})) == ErrorKind{errors::kUnknownClass, 4 << 8 | 1});
  }
  SECTION("loop") {
    bad.rro->push_back(ero[0]);
    CHECK(error_for(to_message(bad, {})) == errors::kRoutingLoop);
  }
  SECTION("unknown class") {
    bad.passed.push_back({66, RawBody{1, {0, 0, 0, 1}}});
    CHECK(error_for(to_message(bad, {})) == ErrorKind{errors::kUnknownClass, 66 << 8 | 1});
  }
  CHECK(bed.lab.counters().path_states == 4);
}

TEST_CASE("an ERO may name both ends of each link, and unknown objects go on by their class") {
  Testbed bed("A-B B-C B-C C-D");
  const auto hop = [](const char* address) { return Subobject::host(IpAddress::parse(address).value()); };
  bed.inject("A", "B",
             to_message(PathMessage{.session = {bed.router_id("D"), 1},
                                    .hop = {hop("10.0.1.1").address, 77},
                                    .refresh = 30s,
                                    .ero = Hops{hop("10.0.1.2"), hop("10.0.3.1"), hop("10.255.0.3"),
                                                hop("10.0.4.1"), hop("10.0.4.2"), hop("10.255.0.4")},
                                    .passed = {{150, RawBody{1}}, {220, RawBody{1}}},
                                    .sender = {bed.router_id("A"), 1}},
                        {}));
  CHECK(bed.last(path, "B").path().hop.address == hop("10.0.3.1").address);
  CHECK((bed.last(path, "C").has(220) && !bed.last(path, "C").has(150)));
  const ResvMessage answer = to_resv(bed.last(resv, "B").message, {});
  CHECK((answer.hop.handle == 77 && answer.style == kFixedFilterStyle && !answer.reservations[0].rro));
  CHECK(to_notice(bed.last(resv_err, "A").message).error.kind() == errors::kNoPath);
}

TEST_CASE("a Path is followed as other head-ends may write it") {
  Testbed bed(two_ways());
  bed.signal("A", bed.tunnel("A B C D", Method::none));
  PathMessage other = bed.last(path, "A").path();
  other.session.tunnel_id = 99;
  Hops& ero = other.ero.value();
  SECTION("a prefix and a label in its ERO") {
    ero[1] = Subobject::host(IpAddress::parse("10.0.2.3").value());
    ero[1].prefix_length = 31;
    ero.insert(ero.begin() + 1, Subobject::label(77));
  }
  SECTION("any L3PID") {
    other.l3pid = 0x6558;
  }
  SECTION("POLICY_DATA and ADSPEC") {
    other.passed = {{object_class::kPolicyData, RawBody{1, {0, 8, 0, 0}}},
                    {object_class::kAdspec, RawBody{2, {0, 0, 0, 1, 5, 0, 0, 0}}}};
  }
  bed.inject("A", "B", to_message(other, {}));
  const PathMessage arrived = bed.last(path, "C", "D").path();
  CHECK((arrived.session == other.session && arrived.l3pid == other.l3pid && arrived.passed == other.passed));
  CHECK(to_resv(bed.last(resv, "B", "A").message, {}).session == other.session);
}

TEST_CASE("a Resv with a label beyond 20 bits is refused") {
  Testbed bed(two_ways());
  bed.signal("A", bed.tunnel("A B C D", Method::none));
  ResvMessage bad = to_resv(bed.last(resv, "C").message, {});
  bad.reservations[0].label = 1 << 20;
  bed.inject("C", "B", to_message(bad, {}));
  CHECK(to_notice(bed.last(resv_err, "B").message).error.kind() == errors::kBadLabel);
  CHECK(bed.packet() == "A B C D");
}

TEST_CASE("a PathTear must name its sender") {
  Testbed bed(two_ways());
  bed.signal("A", bed.tunnel("A B C D", Method::none));
  const PathMessage sent = bed.last(path, "A").path();
  Notice tear{.type = path_tear, .session = sent.session, .hop = sent.hop};
  bed.inject("A", "B", to_message(tear));
  CHECK(bed.router("D").counters().path_states == 1);
  tear.senders = {sent.sender};
  bed.inject("A", "B", to_message(tear));
  CHECK(bed.router("D").counters().path_states == 0);
}

TEST_CASE("labels are recorded in the Resv only") {
  Testbed bed(two_ways());
  bed.signal("A", bed.tunnel("A B C D", Method::detour));
  const auto labels = [](const Hops& rro) { return std::ranges::count_if(rro, &Subobject::is_label); };
  CHECK(labels(bed.last(path, "C", "D").path().rro.value()) == 0);
  CHECK(labels(bed.last(resv, "B", "A").reservation().rro.value()) == 3);
}

TEST_CASE("a Path over an unnumbered link has an IF_ID RSVP_HOP") {
  Testbed bed(unnumbered(two_ways()));
  bed.signal("A", bed.tunnel("A B C D", Method::none));
  CHECK(bed.packet() == "A B C D");
  // RFC 3471 section 9.1.1: IF_INDEX, with B's router ID and its number for the link.
  const PathMessage sent = bed.last(path, "B", "C").path();
  CHECK(to_hex(sent.hop.interface_tlvs.value()) == "0003000c0aff000200000003");
  CHECK(sent.ero.value().at(0) == Subobject::unnumbered(bed.router_id("C"), 4));
  CHECK(sent.rro.value().at(0) == Subobject::unnumbered(bed.router_id("B"), 3));
}

TEST_CASE("a message with a wrong checksum is counted and changes nothing") {
  Testbed bed(two_ways());
  bed.signal("A", bed.tunnel("A B C D", Method::none));
  lsr::Datagram damaged = bed.last(path, "A").datagram;
  damaged.payload[19] ^= 1;
  bed.router("B").receive(damaged);
  bed.lab.run_for(1s);
  CHECK(bed.lab.counters().malformed == 1);
  CHECK(bed.log.size() == 6);
}

TEST_CASE("a router refuses LSPs beyond its limit") {
  Testbed bed(two_ways(), with_router("C", [](lsr::Config& config) { config.max_lsps = 1; }));
  bed.signal("A", bed.tunnel("A B C D", Method::none));
  bed.signal("B", bed.tunnel("B C D", Method::none));
  CHECK(bed.status().error->kind() == errors::kOutOfState);
}

TEST_CASE("a neighbour's Paths and Resvs take only its part of the memory, until they go") {
  Testbed bed(two_ways(), with_router("B", [](lsr::Config& config) { config.max_memory = 1 << 20; }));
  bed.signal("A", bed.tunnel("A B C D", Method::none));
  const Object ballast{220, RawBody{1, Bytes(20'000)}};
  PathMessage large = bed.last(path, "A").path();
  large.passed = {ballast};
  const auto offer = [&](std::uint16_t tunnel_id) {
    large.session.tunnel_id = tunnel_id;
    bed.inject("A", "B", to_message(large, {}));
    return bed.router("B").counters().path_states;
  };
  CHECK(offer(100) == 2);
  CHECK(offer(101) == 2);
  CHECK(last_error(bed, "B") == errors::kOutOfState);

  const auto answers = bed.sent(resv, "C");
  for (const SentMessage& sent : {answers.front(), answers.back()}) {
    ResvMessage swollen = to_resv(sent.message, {});
    swollen.reservations[0].passed = {ballast};
    bed.inject("C", "B", to_message(swollen, {}));
  }
  const auto is_for_room = [](const SentMessage& sent) {
    return to_notice(sent.message).error.kind() == errors::kOutOfState;
  };
  CHECK(std::ranges::count_if(bed.sent(resv_err, "B"), is_for_room) == 1);

  bed.lab.run_for(3min);
  CHECK(offer(101) == 2);
  CHECK(bed.last(path, "B").path().session.tunnel_id == 101);
}

TEST_CASE("a receiver that asks gets one ResvConf") {
  Testbed bed(two_ways(), with_router("D", [](lsr::Config& config) { config.confirm_reservations = true; }));
  bed.signal("A", bed.tunnel("A B C D", Method::none));
  bed.lab.run_for(5min);
  CHECK(bed.router("D").counters().confirmations == 1);
}

TEST_CASE("an RRO that outgrows the MTU is dropped, and the head-end is told") {
  std::string links;
  std::string nodes = "n0";
  for (int i = 1; i <= 30; ++i) {
    links += "n" + std::to_string(i - 1) + "-n" + std::to_string(i) + " ";
    nodes += " n" + std::to_string(i);
  }
  Testbed bed(links, with_router("", [](lsr::Config& config) { config.mtu = 576; }));
  bed.signal("n0", bed.tunnel(nodes, Method::detour));
  CHECK(bed.packet() == nodes);
  CHECK(bed.status().active()->rro.empty());
  CHECK(bed.status().error->kind() == errors::kRroNotification);
  for (const SentMessage& sent : bed.log) REQUIRE(sent.datagram.payload.size() + 24 <= 576);
  bed.log.clear();
  bed.lab.run_for(45s);
  CHECK(bed.last(path, "n0").path().rro);
}

TEST_CASE("Hellos find a failure that leaves the carrier up, and a neighbour that restarts") {
  lab::LabOptions options = with_router("", [](lsr::Config& config) { config.hello_interval = 100ms; });
  options.carrier_loss = false;
  Testbed bed(GENERATE(two_ways(), unnumbered(two_ways())), options);
  bed.signal("A", bed.tunnel("A B C D", Method::detour));
  SECTION("failure") {
    bed.fail("link:B-C");
    bed.lab.run_for(200ms);
    CHECK(bed.packet() == "A B lost");
    bed.lab.run_for(200ms);
    CHECK(bed.packet() == "A B E F D");
    bed.restore("link:B-C");
  }
  SECTION("restart") {
    bed.router("C").restart();
    bed.lab.run_for(200ms);
    CHECK(bed.packet() == "A B E F D");
  }
  bed.lab.run_for(10s);
  CHECK(bed.packet() == "A B C D");
}

}  // namespace byway::test
