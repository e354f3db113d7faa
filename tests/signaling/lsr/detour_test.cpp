// One-to-one backup: RFC 4090, with the BERO and the BRRO.

#include <catch2/catch.hpp>

#include "tests/signaling/lab/testbed.hpp"

namespace byway::test {
using namespace rsvp;
using enum MessageType;

namespace {

using Routes = std::vector<std::string>;

/// The figure of draft -02, whose LSP is A B C D.
constexpr std::string_view kFigure =
    "A-B B-C C-D A-F:11 B-F F-G C-G G-H H-D B-I C-I:11 I-J J-D A-K K-L L-M M-D";
const Routes kAlone{"A K L M D", "B I J D", "C G H D"};
const Routes kMerged{"A F G H D", "B F G H D", "C G H D"};
/// Not what routers would choose, with or without BRROs.
const Routes kApart{"A K L M D", "B I J D", "C I J D"};

constexpr std::string_view kExample1 =
    "R1-R2 R2-R3 R3-R4 R4-R5 R1-R6 R6-R7 R2-R7 R7-R8 R3-R8 R4-R8 R8-R9 R4-R9 R9-R5";
const Routes kExample1Detours{"R1 R6 R7 R8 R3", "R2 R7 R8 R4", "R3 R8 R9 R5", "R4 R9 R5"};

lab::LabOptions in_dialect(Dialect dialect) {
  return with_router("", [=](lsr::Config& config) { config.code_points.dialect = dialect; });
}

std::vector<BrroEntry> entries_of(const std::vector<Brro>& brros) {
  std::vector<BrroEntry> entries;
  for (const Brro& brro : brros) entries.insert(entries.end(), brro.entries.begin(), brro.entries.end());
  return entries;
}

std::vector<SentMessage> detour_paths(const Testbed& bed, std::string_view from) {
  auto paths = bed.sent(path, from);
  std::erase_if(paths, [](const SentMessage& sent) { return !sent.has(object_class::kDetour); });
  return paths;
}

/// Tells B that C has this detour.
void report_from_c(Testbed& bed, std::string_view detour) {
  ResvMessage changed = to_resv(bed.last(resv, "C", "B").message, {});
  changed.reservations[0].brros = {
      {{{bed.router_id("C"), 1, hops_of(bed.ted(), route_over(bed.ted(), detour))}}}};
  bed.inject("C", "B", to_message(changed, {}));
}

}  // namespace

TEST_CASE("on the draft's figure routers alone use 10 links, and with BRROs 6") {
  Testbed alone(kFigure, without(lsr::Feature::brro));
  alone.signal("A", alone.tunnel("A B C D", Method::detour));
  CHECK(alone.backups() == kAlone);
  CHECK(alone.status().active()->brros.empty());

  Testbed merging(kFigure, in_dialect(GENERATE(Dialect::draft02, Dialect::draft00)));
  merging.signal("A", merging.tunnel("A B C D", Method::detour));
  CHECK(merging.backups() == kMerged);
  // Each waited for the one downstream, so none had to move.
  CHECK(merging.sent(path_tear).empty());
}

TEST_CASE("PLRs follow the BERO, trim it, and report back") {
  const Dialect dialect = GENERATE(Dialect::draft02, Dialect::draft00);
  Testbed bed(kFigure, in_dialect(dialect));
  bed.signal("A", bed.tunnel("A B C D", Method::detour, kApart));
  CHECK(bed.backups() == kApart);

  const auto plrs_after = [&](std::string_view from, std::string_view to) {
    return plr_routes(*bed.last(path, from, to).message.find<Bero>(248)).size();
  };
  CHECK((plrs_after("A", "B") == 2 && plrs_after("B", "C") == 1 && plrs_after("C", "D") == 0));
  for (const SentMessage& sent : detour_paths(bed, "")) {
    REQUIRE((!sent.has(248) && !sent.has(object_class::kFastReroute) && !sent.path().has_flag(0x19)));
  }

  const lsr::LspStatus& lsp = *bed.status().active();
  CHECK(lsp.brros.size() == (dialect == Dialect::draft02 ? 3 : 1));
  const auto entries = entries_of(lsp.brros);
  REQUIRE(entries.size() == 3);
  for (std::size_t i = 0; i < 3; ++i) {
    CHECK(nodes_of(bed.ted(),
                   route_of(bed.ted(), *bed.ted().find_owner(entries[i].plr), entries[i].route).route) ==
          kApart[i]);
  }
  const int capable = dialect == Dialect::draft02 ? rro_flag::kBrroCapable : 0;
  CHECK(lsp.own_flags == (0x0d | capable));
  CHECK(entries[2].flags == (0x05 | capable));
  // C's detour came first, so B's is the one that was merged at I.
  CHECK(entries[1].route[0].flags == (dialect == Dialect::draft00 ? rro_flag::kMerged : 0));
  CHECK(entries[2].route[0].flags == 0);
}

TEST_CASE("a PLR finds itself in the BERO by any of its addresses") {
  Testbed bed(kFigure);
  const auto hops = [&](std::string_view nodes) { return hops_of(bed.ted(), route_over(bed.ted(), nodes)); };
  lsr::TunnelConfig config = bed.tunnel("A B C D", Method::detour);
  config.bero = make_bero(std::vector<PlrRoute>{{hops("F A")[0].address, hops(kApart[0])},
                                                {bed.router_id("B"), hops(kApart[1])},
                                                {hops("G C")[0].address, hops(kApart[2])}});
  bed.signal("A", config);
  CHECK(bed.backups() == kApart);
}

TEST_CASE("the head-end asks for protection by its session flags and FAST_REROUTE") {
  const Method method = GENERATE(Method::detour, Method::bypass);
  Testbed bed(kFigure);
  bed.signal("A", bed.tunnel("A B C D", method, {}, 800));
  const PathMessage sent = bed.last(path, "A", "B").path();
  // Local, bandwidth and node protection, label recording and the SE style.
  CHECK(sent.attribute.value().flags == 0x1f);
  CHECK(sent.fast_reroute.value().flags == (method == Method::detour ? 0x01 : 0x02));
  CHECK(sent.fast_reroute.value().bandwidth() == 800);
}

TEST_CASE("in -00 backups are recorded only on request") {
  Testbed bed(kFigure, in_dialect(Dialect::draft00));
  lsr::TunnelConfig config = bed.tunnel("A B C D", Method::detour, kApart);
  config.attribute.flags ^= session_flag::kRecordBackups;
  bed.signal("A", config);
  CHECK(bed.backups() == kApart);
  CHECK(std::ranges::none_of(bed.log, [](const SentMessage& sent) { return sent.has(249); }));
}

TEST_CASE("RFC 4090's example 1 holds with the sender-template method only") {
  const auto method = GENERATE(lsr::DetourMethod::sender_template, lsr::DetourMethod::path_specific);
  Testbed bed(kExample1, with_router("", [=](lsr::Config& config) { config.detour_method = method; }));
  bed.signal("R1", bed.tunnel("R1 R2 R3 R4 R5", Method::detour, kExample1Detours));
  if (method == lsr::DetourMethod::sender_template) {
    CHECK(bed.backups() == kExample1Detours);
    CHECK(detour_paths(bed, "R1").at(0).path().sender.address != bed.router_id("R1"));
    CHECK(detour_paths(bed, "R3").size() == 1);
  } else {
    CHECK(bed.backups()[0] == "R1 R6 R7 R8 R4");
  }
  bed.fail("link:R2-R3");
  bed.lab.run_for(10min);
  CHECK(bed.packet() == "R1 R2 R7 R8 R4 R5");
}

TEST_CASE("a head-end with one address falls back on the path-specific method") {
  Network network = sketch(kFigure);
  for (Link& link : network.links) link.from.address = link.to.address = std::nullopt;
  Testbed bed(network, with_router("", [](lsr::Config& config) {
                config.detour_method = lsr::DetourMethod::sender_template;
              }));
  bed.signal("A", bed.tunnel("A B C D", Method::detour, kAlone));
  CHECK(bed.backups() == kAlone);
  CHECK(bed.last(path, "A", "K").path().sender == bed.last(path, "A", "B").path().sender);
  CHECK(bed.last(path, "A", "K").has(object_class::kDetour));
  CHECK(bed.last(path, "B", "I").path().sender.address == bed.router_id("B"));
}

TEST_CASE("a merging node ignores an Avoid_Node_ID that is zero or the egress") {
  Testbed bed(kFigure);
  bed.signal("A", bed.tunnel("A B C D", Method::detour, kMerged));
  PathMessage last_detour = bed.last(path, "C", "G").path();
  Detour::Pair& pair = last_detour.detour.value().pairs.at(0);
  CHECK(pair.avoid_node.is_zero());
  if (GENERATE(false, true)) pair.avoid_node = bed.router_id("D");
  bed.inject("C", "G", to_message(last_detour, {}));
  const Detour merged = bed.last(path, "G", "H").path().detour.value();
  CHECK((merged.pairs.size() == 3 && merged.pairs.back() == pair));
  CHECK(bed.sent(path_err).empty());
}

TEST_CASE("in RFC 4090's example 4, R8 forwards R3's detour") {
  // R3's detour comes first or last.
  Testbed bed("R1-R2 R2-R3 R3-R4 R4-R5 R5-R6 R2-R7 R7-R8 R3-R8 R8-R9 R4-R9 R9-R5",
              with_router(GENERATE("R2", "R3"), [](lsr::Config& config) { config.backup_delay = 2s; }));
  lsr::TunnelConfig config =
      bed.tunnel("R1 R2 R3 R4 R5 R6", Method::detour, {"", "R2 R7 R8 R9 R4", "R3 R8 R9 R5"});
  bed.signal("R1", config);
  const PathMessage forwarded = bed.last(path, "R8", "R9").path();
  CHECK(forwarded.ero == hops_of(bed.ted(), route_over(bed.ted(), "R8 R9 R5 R6")));
  CHECK(forwarded.detour->pairs.size() == 2);
  CHECK(detour_paths(bed, "R5").empty());
  // R4 is not in the BERO, and need not protect.
  CHECK(bed.backups() == Routes{"", "R2 R7 R8 R9 R5", "R3 R8 R9 R5", "", ""});

  // R8 tears its detour down only when both have gone.
  bed.log.clear();
  bed.fail("link:R3-R8");
  bed.lab.run_for(1ms);
  CHECK(bed.sent(path_tear, "R8").empty());
  CHECK(bed.last(path, "R8", "R9").path().detour->pairs.size() == 1);
  bed.router("R1").remove_tunnel("lsp");
  bed.lab.run_for(1s);
  CHECK(bed.lab.counters().path_states == 0);
}

TEST_CASE("detours that cannot merge are refused, and their PLR finds another way") {
  // Each passes the node that the other avoids.
  Testbed bed("A-B B-C C-D D-E A-X B-X X-Y Y-C Y-Z Z-B B-W W-E Y-V V-E A-U U-T T-S S-E");
  bed.signal("A", bed.tunnel("A B C D E", Method::detour, {"A X Y C", "B X Y Z B W E"}));
  CHECK_FALSE(bed.sent(path_err, "X").empty());
  for (const char* node : {"node:B", "node:C"}) {
    bed.fail(node);
    CHECK(bed.lab.walk(bed.node("A"), "lsp").delivered);
    bed.restore(node);
    bed.lab.run_for(10min);
  }
}

TEST_CASE("a PLR whose detour is merged onto a shared risk looks for another") {
  Network network = sketch("A-B B-C C-D A-X B-X X-Y Y-D Y-Z Z-D A-U:30 U-D:30");
  link_named(network, "A-B").srlgs = link_named(network, "Y-D").srlgs = {7};
  Testbed bed(network, without(lsr::Feature::brro));
  bed.signal("A", bed.tunnel("A B C D", Method::detour));
  CHECK(bed.backups()[0] == "A U D");
  CHECK(bed.backups()[1] == "B X Y D");
}

TEST_CASE("a BERO's loose hops are expanded") {
  Testbed bed(kFigure, with_router("A", [](lsr::Config& config) { config.max_bero_size = 60; }));
  bed.signal("A", bed.tunnel("A B C D", Method::detour, {"A K L M D", "B F G H D", "C I J D"}));
  CHECK(bed.status().active()->bero_was_cut);
  const Bero sent = *bed.last(path, "A", "B").path().bero;
  CHECK((sent.size() <= 60 && sent.entries[0].hops.back().loose));
  CHECK(bed.backups() == Routes{"A K L M D", "B I J D", "C I J D"});
}

TEST_CASE("a PLR computes its own route where the BERO's cannot serve") {
  lab::LabOptions options;
  SECTION("its TED has a link down") {
    options.distort = [](const Node& node, Network& network) {
      if (node.name == "B") link_named(network, "I-J").up = false;
      return true;
    };
  }
  SECTION("a router on it knows no DETOUR") {
    options = without(lsr::Feature::fast_reroute, "I");
  }
  Testbed bed(kFigure, options);
  bed.signal("A", bed.tunnel("A B C D", Method::detour, kAlone));
  CHECK(bed.backups() == Routes{"A K L M D", "B F G H D", "C G H D"});
}

TEST_CASE("a router without RFC 4090 rejects a DETOUR as of an unknown class") {
  Testbed bed(kFigure, without(lsr::Feature::fast_reroute, "I"));
  bed.signal("A", bed.tunnel("A B C D", Method::detour, kAlone));
  CHECK(to_notice(bed.last(path_err, "I", "B").message).error.kind() == ErrorKind{13, 63 << 8 | 7});
  CHECK(bed.sent(path, "I").empty());
}

TEST_CASE("a PLR leaves a BERO route that fails, and returns when it is mended") {
  Testbed bed(kFigure);
  bed.signal("A", bed.tunnel("A B C D", Method::detour, kAlone));
  bed.fail("link:I-J");
  bed.lab.run_for(5s);
  CHECK(bed.backups()[1] == "B F G H D");
  bed.restore("link:I-J");
  bed.lab.run_for(5s);
  CHECK(bed.backups() == kAlone);
}

TEST_CASE("a router without the BERO or the BRRO passes them on and changes only its own detour") {
  const Dialect dialect = GENERATE(Dialect::draft02, Dialect::draft00);
  lab::LabOptions options = with_router("B", [](lsr::Config& config) {
    config.features.turn_off(lsr::Feature::bero);
    config.features.turn_off(lsr::Feature::brro);
  });
  options.config.code_points.dialect = dialect;
  Testbed bed(kFigure, options);
  bed.signal("A", bed.tunnel("A B C D", Method::detour, {"A K L M D", "B F G H D", "C I J D"}));
  CHECK(bed.backups() == kApart);
  const auto bero_after = [&](std::string_view from, std::string_view to) {
    return to_path(bed.last(path, from, to).message, options.config.code_points).bero.value();
  };
  CHECK(bero_after("B", "C") == bero_after("A", "B"));
  CHECK(entries_of(bed.status().active()->brros).size() == 2);
  CHECK_FALSE(detour_paths(bed, "B").at(0).has(248));
}

TEST_CASE("merged detours reserve once, and a refused one keeps its route without bandwidth") {
  Network network = sketch(kFigure);
  link_named(network, "G-H").forward.bandwidth = 100;
  link_named(network, "F-G").forward.bandwidth = GENERATE(100, 99);
  const bool fits = link_named(network, "F-G").forward.bandwidth == 100;
  Testbed bed(network);
  bed.signal("A", bed.tunnel("A B C D", Method::detour, kMerged));
  CHECK(bed.backups() == kMerged);
  CHECK(bed.free_bandwidth("G H") == 0);
  const auto entries = entries_of(bed.status().active()->brros);
  CHECK(((entries.at(0).flags & rro_flag::kBandwidthProtection) != 0) == fits);
  CHECK((entries.at(2).flags & rro_flag::kBandwidthProtection) != 0);
}

TEST_CASE("a downstream detour's links count as having bandwidth") {
  Network network = sketch(kFigure);
  for (Link& link : network.links) link.forward.bandwidth = link.reverse.bandwidth = 100;
  Testbed bed(network);
  bed.signal("A", bed.tunnel("A B C D", Method::detour));
  CHECK(bed.backups() == kMerged);
  CHECK((bed.status().active()->own_flags & rro_flag::kBandwidthProtection) != 0);
}

TEST_CASE("a PLR with no detour sends an empty BRRO, and one that stays silent is not awaited for ever") {
  Testbed bed("A-B B-C C-D A-X X-C B-Y Y-C");
  SECTION("empty") {
    bed.signal("A", bed.tunnel("A B C D", Method::detour));
    CHECK(bed.last(resv, "C", "B").reservation().brros ==
          std::vector<Brro>{{{{bed.router_id("C"), rro_flag::kBrroCapable}}}});
  }
  SECTION("silent") {
    bed.drop = [](const SentMessage& sent) { return sent.from == "C" && sent.has(249); };
    bed.signal("A", bed.tunnel("A B C D", Method::detour));
    bed.lab.run_until(20s);
    CHECK(bed.backups() == Routes{"", "", ""});
    bed.lab.run_until(22s);
  }
  CHECK(bed.backups() == Routes{"A X C", "B Y C", ""});
}

TEST_CASE("BRROs are limited by the threshold and the MTU, the nearest kept") {
  const bool by_mtu = GENERATE(false, true);
  Testbed bed(kFigure, with_router("B", [=](lsr::Config& config) {
                by_mtu ? config.mtu = 280 : config.max_brros = 1;
              }));
  bed.signal("A", bed.tunnel("A B C D", Method::detour));
  const auto entries = entries_of(bed.last(resv, "B", "A").reservation().brros);
  REQUIRE(entries.size() == 1);
  CHECK(entries[0].plr == bed.router_id("B"));
  CHECK(bed.backups() == kMerged);
}

TEST_CASE("BRROs that outgrow the MTU lose their labels first") {
  const auto relayed_by_b = [](std::size_t mtu) {
    Testbed bed(kFigure, with_router("B", [=](lsr::Config& config) { config.mtu = mtu; }));
    bed.signal("A", bed.tunnel("A B C D", Method::detour));
    ResvMessage changed = to_resv(bed.last(resv, "C", "B").message, {});
    changed.reservations[0].brros.at(0).entries.at(0).route.push_back(Subobject::label(99));
    bed.inject("C", "B", to_message(changed, {}));
    return bed.last(resv, "B", "A");
  };
  const SentMessage whole = relayed_by_b(1500);
  auto entries = entries_of(whole.reservation().brros);
  REQUIRE(entries.at(1).route.back() == Subobject::label(99));
  entries[1].route.pop_back();
  // One byte too few, with the IP header.
  CHECK(entries_of(relayed_by_b(whole.datagram.payload.size() + 23).reservation().brros) == entries);
}

TEST_CASE("a BRRO in a Path is dropped") {
  Testbed bed(kFigure);
  bed.signal("A", bed.tunnel("A B C D", Method::none));
  PathMessage other = bed.last(path, "A").path();
  other.session.tunnel_id = 99;
  Message message = to_message(other, {});
  message.objects.push_back({249, Brro{{{bed.router_id("A")}}}});
  bed.inject("A", "B", message);
  CHECK(bed.last(path, "B").path().session == other.session);
  CHECK_FALSE(bed.last(path, "B").has(249));
}

TEST_CASE("a PLR reoptimises once a period, and ignores a BRRO that flaps") {
  Testbed bed("A-B B-C C-D B-F C-F F-G G-D B-I C-I:11 I-J J-D");
  bed.signal("B", bed.tunnel("B C D", Method::detour));
  REQUIRE(bed.backups()[0] == "B F G D");
  bed.drop = [](const SentMessage& sent) { return sent.from == "C" && sent.message.type == resv; };
  report_from_c(bed, "C I J D");
  bed.lab.run_until(30s);
  CHECK(bed.backups()[0] == "B F G D");
  bed.lab.run_until(32s);
  CHECK(bed.backups()[0] == "B I J D");

  report_from_c(bed, "C F G D");
  bed.lab.run_until(120s);
  CHECK(bed.backups()[0] == "B I J D");
  bed.lab.run_until(125s);
  CHECK(bed.backups()[0] == "B F G D");
}

TEST_CASE("local repair tells the head-end, and outlasts the state that was cut off") {
  Testbed bed("A-B B-C C-D D-E E-F B-X X-D D-Y Y-F");
  bed.signal("A", bed.tunnel("A B C D E F", Method::detour));
  bed.fail(GENERATE("link:B-C", "node:C"));
  CHECK(bed.packet() == "A B X D E F");
  bed.lab.run_for(1s);
  CHECK(bed.status().error == ErrorSpec{bed.router_id("B"), 0, 25, 3});
  CHECK(bed.status().active()->is_repaired());
  CHECK(bed.sent(path_tear, "D", "E").empty());
  bed.lab.run_for(20min);
  CHECK(bed.packet() == "A B X D E F");
  // The merge point still holds the protected LSP, so those downstream still protect it.
  bed.fail("node:E");
  bed.lab.run_for(20min);
  CHECK(bed.packet() == "A B X D Y F");
  bed.router("A").remove_tunnel("lsp");
  bed.lab.run_for(1s);
  CHECK(bed.lab.counters().path_states == 0);
}

TEST_CASE("a detour in use outlasts the one that it had merged into") {
  const auto method = GENERATE(lsr::DetourMethod::sender_template, lsr::DetourMethod::path_specific);
  // C's detour comes first and leads from X on. Cut off by the failure, it expires.
  Testbed bed("A-B B-C C-D B-X C-X X-Y Y-D Y-Z Z-D",
              with_router("", [=](lsr::Config& config) { config.detour_method = method; }));
  const std::string own = GENERATE("B X Y D", "B X Y Z D");
  bed.signal("A", bed.tunnel("A B C D", Method::detour, {"", own, "C X Y D"}));
  bed.fail("link:B-C");
  bed.lab.run_for(10min);
  CHECK(bed.packet() == "A " + own);
  CHECK(bed.status().active()->lsp_id == 1);
}

TEST_CASE("detours that together outgrow a message do not stop the router") {
  Testbed bed(kFigure);
  bed.signal("A", bed.tunnel("A B C D", Method::detour, kMerged));
  PathMessage flood = bed.last(path, "F", "G").path();
  for (std::uint32_t sender = 1; sender <= 20; ++sender) {
    flood.sender = {IpAddress::v4(sender), 99};
    flood.detour->pairs.clear();
    for (std::uint32_t i = 0; i < 500; ++i) flood.detour->pairs.push_back({IpAddress::v4(1000 * sender + i)});
    bed.inject("F", "G", to_message(flood, {}));
  }
  CHECK(bed.backups() == kMerged);
}

TEST_CASE("a ResvTear stops at a PLR whose detour is up") {
  Testbed bed("A-B B-C C-D D-E B-X X-E");
  bed.signal("A", bed.tunnel("A B C D E", Method::detour, {"", "B X E"}));
  bed.fail("link:D-E");
  bed.lab.run_for(10min);
  CHECK(bed.packet() == "A B X E");
  CHECK(bed.sent(resv_tear, "B").empty());
  bed.fail("link:X-E");
  bed.lab.run_for(3s);
  CHECK(bed.status().active() == nullptr);
}

TEST_CASE("an LSP reverts locally, globally or not at all") {
  const auto revert = GENERATE(lsr::Revert::local, lsr::Revert::global, lsr::Revert::none);
  const Method method = GENERATE(Method::detour, Method::bypass);
  Testbed bed(kFigure, with_router("", [=](lsr::Config& config) { config.revert = revert; }));
  bed.signal("A", bed.tunnel("A B C D", method, {"", "B I J D", ""}));
  bed.fail("link:B-C");
  bed.lab.run_for(GENERATE(2s, 600s));
  bed.restore("link:B-C");
  for (int step = 0; step < 2000; ++step) {
    bed.lab.run_for(5ms);
    REQUIRE(bed.lab.walk(bed.node("A"), "lsp").delivered);
    if (revert == lsr::Revert::local && step == 900) CHECK(bed.packet() == "A B I J D");
  }
  CHECK(bed.packet() == (revert == lsr::Revert::none ? "A B I J D" : "A B C D"));
  CHECK(bed.status().active()->lsp_id == (revert == lsr::Revert::global ? 2 : 1));
}

TEST_CASE("a changed BERO goes out under a new LSP ID, and the LSP is never without protection") {
  Testbed bed(kFigure);
  bed.signal("A", bed.tunnel("A B C D", Method::detour, kApart));
  bed.router("A").set_tunnel(bed.tunnel("A B C D", Method::detour, kMerged));
  const Failure failure{Failure::Kind::node, index_of(bed.node("C"))};
  for (int step = 0; step < 600; ++step) {
    bed.lab.run_for(5ms);
    REQUIRE(bed.lab.walk(bed.node("A"), "lsp", {&failure, 1}).delivered);
  }
  CHECK(bed.backups() == kMerged);
  CHECK((bed.status().lsps.size() == 1 && bed.status().active()->lsp_id == 2));
}

}  // namespace byway::test
