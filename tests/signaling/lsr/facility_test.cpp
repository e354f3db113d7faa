// Facility backup: RFC 4090, node-ids (RFC 4561), and MP_NOTIFY with FRR_SWITCH.

#include <catch2/catch.hpp>
#include <set>

#include "signaling/lsr/recorded_route.hpp"
#include "tests/signaling/lab/testbed.hpp"

namespace byway::test {
using namespace rsvp;
using enum MessageType;

namespace {

/// RFC 4090's example 2, with a second bypass route and one more hop.
constexpr std::string_view kExample2 = "R1-R2 R2-R3 R3-R4 R4-R5 R5-R10 R2-R6 R6-R7 R7-R4 R2-X:20 X-Y Y-R4";
constexpr std::string_view kStraight = "R1 R2 R3 R4 R5 R10";
constexpr std::string_view kBypassed = "R1 R2 R6 R7 R4 R5 R10";
constexpr CodePoints kClasses;

/// One LSP, or several, with R2's bypass up.
class BypassBed : public Testbed {
 public:
  explicit BypassBed(lab::LabOptions options = {}, int lsps = 1) : Testbed(kExample2, std::move(options)) {
    signal("R2", bypass("first", "R2 R6 R7 R4"));
    lsr::TunnelConfig config = tunnel(kStraight, Method::bypass, {"", "R2 R6 R7 R4"});
    for (int i = 1; i < lsps; ++i) {
      config.name = "lsp" + std::to_string(i);
      router("R1").set_tunnel(config);
    }
    config.name = "lsp";
    signal("R1", config);
  }

  std::vector<SentMessage> tunnelled(MessageType type) const {
    auto found = sent(type, "R2");
    std::erase_if(found, [](const SentMessage& one) { return !one.datagram.tunnel_label; });
    return found;
  }

  std::size_t switched() const {
    const auto lists = last(path, "R2", "R6").path().frr_switches;
    return lists.empty() ? 0 : lists[0].lsps.size();
  }
};

}  // namespace

TEST_CASE("a PLR stacks the merge point's label under the bypass's") {
  const auto space = GENERATE(lsr::LabelSpace::global, lsr::LabelSpace::per_interface);
  BypassBed bed(with_router("", [=](lsr::Config& config) { config.label_space = space; }));
  // A label that holds on one interface must be asked for through the bypass beforehand.
  CHECK(bed.tunnelled(path).size() == (space == lsr::LabelSpace::global ? 0 : 1));
  const auto entry = bed.router("R2").forwarding(bed.lab.interface_of(route_over(bed.ted(), "R2 R1")[0]),
                                                 bed.last(resv, "R2", "R1").reservation().label);
  CHECK((entry->bypass == "first" && entry->follows_bero && entry->backup->labels.size() == 2));
  // The bypass has no bandwidth.
  CHECK((entry->flags & 0x0d) == (rro_flag::kProtectionAvailable | rro_flag::kNodeProtection));
  bed.fail(GENERATE("link:R2-R3", "node:R3"));
  CHECK(bed.packet() == kBypassed);
  bed.lab.run_for(30min);
  CHECK(bed.switched() == (space == lsr::LabelSpace::global ? 1 : 0));
  CHECK(bed.packet() == kBypassed);
  CHECK(bed.sent(path_tear, "R4").empty());
  bed.router("R1").remove_tunnel("lsp");
  bed.lab.run_for(1s);
  CHECK(bed.router("R10").counters().path_states == 0);
}

TEST_CASE("the Path through a bypass is made as RFC 4090 section 6.4.3 says") {
  BypassBed bed(without(lsr::Feature::frr_switch, GENERATE("R2", "R4")));
  bed.fail("link:R2-R3");
  bed.lab.run_for(1s);
  const PathMessage backup = bed.tunnelled(path).at(0).path();
  CHECK((backup.sender.address == bed.router_id("R2") && backup.hop.address == bed.router_id("R2")));
  CHECK_FALSE(backup.has_flag(0x19));
  CHECK((backup.ero->size() == 3 && backup.ero->front().address == bed.router_id("R4")));
  CHECK(bed.last(resv, "R4").datagram.destination == bed.router_id("R2"));
  CHECK(bed.switched() == 0);
}

TEST_CASE("a PLR makes the bypass that the BERO names, or its own, and removes it with its last LSP") {
  Testbed bed(kExample2);
  const bool with_bero = GENERATE(true, false);
  bed.signal("R1",
             bed.tunnel(kStraight, Method::bypass,
                        with_bero ? std::vector<std::string>{"", "R2 X Y R4"} : std::vector<std::string>{}));
  CHECK(bed.backups()[1] == (with_bero ? "R2 X Y R4" : "R2 R6 R7 R4"));
  CHECK(bed.router("R2").tunnel(bed.router("R2").tunnel_names().at(0))->automatic);
  bed.router("R1").remove_tunnel("lsp");
  bed.lab.run_for(1s);
  CHECK(bed.lab.counters().path_states == 0);
}

TEST_CASE("a router records its node-id in the chosen order, but not in a detour") {
  const auto [order, expected] = GENERATE(table<lsr::RroOrder, std::string>({
      {lsr::RroOrder::node_interface_label, "nil"},
      {lsr::RroOrder::interface_label_node, "iln"},
      {lsr::RroOrder::node_label_interface_label, "nlil"},
      {lsr::RroOrder::node_label, "nl"},
  }));
  Testbed bed("A-B A-X X-B",
              with_router("", [chosen = order](lsr::Config& config) { config.rro_order = chosen; }));
  bed.signal("A", bed.tunnel("A B", Method::detour));
  const auto recorded_by = [&](const char* router) {
    const Hops rro = bed.last(resv, router, "A").reservation().rro.value();
    std::string parts;
    for (const Subobject& part : rro) {
      const bool is_node_id = (part.flags & rro_flag::kNodeId) != 0 && part.address == bed.router_id(router);
      parts += part.is_label() ? 'l' : is_node_id ? 'n' : 'i';
    }
    return parts;
  };
  CHECK(recorded_by("B") == expected);
  CHECK(recorded_by("X") == "ii");
}

TEST_CASE("an RRO is read in any of the usual orders, with no help from the TED") {
  const Ted empty{Network{}};
  const std::string order = GENERATE("nil", "inl", "iln", "nli", "nlil", "ilnl", "nl", "il");
  Hops rro;
  for (std::uint32_t node = 1; node <= 3; ++node) {
    for (const char part : order) {
      rro.push_back(part == 'l' ? Subobject::label(100 + node)
                                : Subobject::host(IpAddress::v4(part == 'n' ? node : 50 + node),
                                                  part == 'n' ? rro_flag::kNodeId : 0));
    }
  }
  const auto nodes = lsr::recorded_nodes(empty, rro);
  REQUIRE(nodes.size() == 3);
  CHECK(nodes[1].address() == IpAddress::v4(order == "il" ? 52 : 2));
  CHECK(nodes[1].label->value == 102);
}

TEST_CASE("a merge point in another area is found by its node-id") {
  Network network = sketch("A-B B-C C-D A-X X-Y Y-C");
  for (const char* link : {"B-C", "C-D", "X-Y", "Y-C"}) link_named(network, link).area = "far";
  const auto order = GENERATE(lsr::RroOrder::node_interface_label, lsr::RroOrder::interface_label_node,
                              lsr::RroOrder::node_label_interface_label, lsr::RroOrder::node_label);
  const bool records_node_id = GENERATE(true, false);
  lab::LabOptions options = with_router("", [=](lsr::Config& config) {
    config.rro_order = order;
    if (!records_node_id) config.features.turn_off(lsr::Feature::node_id);
  });
  options.split_areas = true;
  Testbed bed(network, options);
  lsr::TunnelConfig bypass = bed.bypass("bypass", "A X Y C");
  // Case 1 ends at the node-id, and case 2 at an interface.
  if (GENERATE(1, 2) == 2) bypass.egress = bypass.ero.back().address;
  bed.signal("A", bypass);
  bed.signal("A", bed.tunnel("A B C D", Method::bypass));
  bed.fail("node:B");
  bed.lab.run_for(10min);
  CHECK(bed.packet() == (records_node_id ? "A X Y C D" : " lost"));
}

TEST_CASE("MP_NOTIFY goes as far as the merge point, and its ACK as far as the PLR") {
  BypassBed bed(without(lsr::Feature::frr_switch, GENERATE("R1", "R3")));
  const auto notifies = bed.last(path, "R3", "R4").path().mp_notifies;
  REQUIRE(notifies.size() == 1);
  CHECK(notifies[0] == RepairList{RepairList::Lists::bypasses,
                                  bed.router_id("R2"),
                                  bed.router_id("R4"),
                                  {{bed.router_id("R2"), 1, 1}}});
  CHECK_FALSE(bed.last(path, "R4", "R5").has(kClasses.mp_notify));
  CHECK(bed.last(resv, "R3", "R2").reservation().mp_notify_acks == notifies);
  CHECK_FALSE(bed.last(resv, "R2", "R1").has(kClasses.mp_notify_ack));

  bed.fail("link:R6-R7");
  bed.fail("link:X-Y");
  bed.lab.run_for(5s);
  CHECK_FALSE(bed.last(resv, "R4", "R3").has(kClasses.mp_notify_ack));
}

TEST_CASE("after FRR_SWITCH the bypass's refreshes alone keep the LSPs, until they revert") {
  BypassBed bed(with_router("", [](lsr::Config& config) { config.revert = lsr::Revert::local; }), 5);
  bed.fail("node:R3");
  bed.lab.run_for(30min);
  CHECK(bed.packet() == kBypassed);
  CHECK(bed.tunnelled(path).empty());
  CHECK(bed.switched() == 5);
  CHECK(bed.last(resv, "R6", "R2").reservation().frr_switch_acks ==
        bed.last(path, "R7", "R4").path().frr_switches);
  bed.restore("node:R3");
  bed.lab.run_for(30s);
  CHECK(bed.packet() == kStraight);
  CHECK(bed.switched() == 0);
  CHECK(bed.router("R4").counters().path_states == 6);
}

TEST_CASE("RFC 4090's way is taken when the list is full or gets no answer") {
  BypassBed bed(with_router("R2", [](lsr::Config& config) { config.mtu = 576; }), 30);
  const bool answered = GENERATE(true, false);
  bed.drop = [=](const SentMessage& sent) { return !answered && sent.has(kClasses.frr_switch_ack); };
  bed.fail("node:R3");
  bed.lab.run_for(2900ms);
  CHECK(bed.switched() > 0);
  bed.lab.run_for(200ms);
  CHECK((bed.switched() > 0) == answered);
  CHECK(bed.switched() < 30);
  std::set<Session> unlisted;
  for (const SentMessage& sent : bed.tunnelled(path)) unlisted.insert(sent.path().session);
  CHECK(bed.switched() + unlisted.size() == 30);
  CHECK(bed.last(path, "R7", "R4").datagram.payload.size() + 24 <= 576);
  bed.lab.run_for(10min);
  for (const std::string& name : bed.router("R1").tunnel_names()) CHECK(bed.packet(name) == kBypassed);
}

TEST_CASE("one MP_NOTIFY names several bypasses, and the second takes over during the repair") {
  BypassBed bed;
  bed.router("R2").set_tunnel(bed.bypass("second", "R2 X Y R4"));
  bed.lab.run_for(1s);
  CHECK(bed.last(resv, "R3", "R2").reservation().mp_notify_acks.at(0).lsps.size() == 2);
  bed.fail("node:R3");
  bed.lab.run_for(10min);
  bed.fail("link:R6-R7");
  bed.lab.run_for(10min);
  CHECK(bed.packet() == "R1 R2 X Y R4 R5 R10");
  CHECK(bed.tunnelled(path).empty());
  CHECK(bed.status().active()->lsp_id == 1);
}

TEST_CASE("an MP_NOTIFY names four bypasses at most") {
  BypassBed bed;
  for (const char* name : {"second", "third", "fourth", "fifth"})
    bed.router("R2").set_tunnel(bed.bypass(name, "R2 X Y R4"));
  bed.lab.run_for(1s);
  CHECK(bed.last(path, "R2", "R3").path().mp_notifies.at(0).lsps.size() == 4);
}

TEST_CASE("a bypass that moves during a repair keeps its LSPs") {
  BypassBed bed(GENERATE(lab::LabOptions{}, without(lsr::Feature::frr_switch)));
  bed.fail("node:R3");
  bed.lab.run_for(10min);
  bed.router("R2").set_tunnel(bed.bypass("first", "R2 X Y R4"));
  bed.lab.run_for(10min);
  CHECK(bed.packet() == "R1 R2 X Y R4 R5 R10");
  CHECK(bed.status().active()->lsp_id == 1);
}

TEST_CASE("errors, tears and confirmations cross the switch-over") {
  BypassBed bed(GENERATE(lab::LabOptions{}, without(lsr::Feature::frr_switch)));
  const PathMessage original = bed.last(path, "R1").path();
  bed.fail("node:R3");
  bed.lab.run_for(10min);
  bed.log.clear();
  Notice notice{.session = original.session,
                .senders = {original.sender},
                .hop = original.hop,
                .error = {bed.router_id("R1"), 0, 2, 0},
                .confirm = bed.router_id("R10")};
  SECTION("ResvErr") {
    notice.type = resv_err;
    bed.inject("R1", "R2", to_message(notice));
    CHECK(bed.tunnelled(resv_err).size() == 1);
    CHECK(to_notice(bed.last(resv_err, "R5", "R10").message).senders == notice.senders);
  }
  SECTION("ResvConf") {
    notice.type = resv_conf;
    bed.inject("R1", "R2", to_message(notice));
    CHECK_FALSE(bed.tunnelled(resv_conf).at(0).datagram.router_alert);
    CHECK(bed.last(resv_conf, "R4", "R5").datagram.router_alert);
    CHECK(bed.router("R10").counters().confirmations == 1);
  }
  SECTION("PathTear") {
    bed.router("R1").remove_tunnel("lsp");
    bed.lab.run_for(1s);
    CHECK_FALSE(bed.tunnelled(path_tear).at(0).datagram.router_alert);
    CHECK(bed.last(path_tear, "R4", "R5").datagram.router_alert);
  }
  SECTION("PathErr and ResvTear") {
    bed.fail("link:R5-R10");
    bed.lab.run_for(100ms);
    CHECK(bed.last(resv_tear, "R4").datagram.destination == bed.router_id("R2"));
    CHECK(bed.status().error == ErrorSpec{bed.router_id("R5"), 0, 24, 5});
    CHECK(bed.status().active() == nullptr);
  }
}

}  // namespace byway::test
