#include <catch2/catch.hpp>

#include "tests/server/pce/rig.hpp"

namespace byway::test {
namespace {

using namespace pcep;
using namespace std::chrono_literals;
using pce::Delivery;
using pce::TunnelState;

Entry undelegated(Entry entry) {
  entry.lsp->delegate = false;
  return entry;
}

/// Adds what PLRs that follow the plan would record.
Entry with_brros(const Rig& rig, Entry entry, const std::string& name) {
  const LspPlan& lsp = rig.planned(name);
  RsvpObjects objects = read_rsvp_objects(entry, {});
  rsvp::Hops rro = rsvp::hops_of(rig.ted(), lsp.path);
  for (std::size_t hop = 0; hop < lsp.backups.size(); ++hop) {
    rro[hop].flags = rsvp::rro_flag::kProtectionAvailable;
    const IpAddress plr = rig.ted().node(rig.ted().arc(lsp.path[hop]).tail).router_id;
    objects.brros.push_back({{{plr, 0, rsvp::hops_of(rig.ted(), repaired_route(rig.ted(), lsp, hop))}}});
  }
  entry.rro = encode_route(rro);
  entry.vendor = {wrap_rsvp_objects(objects, {})};
  return entry;
}

}  // namespace

TEST_CASE("an LSP that is not delegated is planned where it is, and never touched") {
  Rig rig;
  Entry report = undelegated(rig.lsp_report("x", "A B I J D"));
  rsvp::Hops rro = decode_route(*report.rro, rsvp::RouteKind::rro);
  rro[0].flags = rsvp::rro_flag::kProtectionAvailable;
  report.rro = encode_route(rro);
  report.actual_bandwidth = 8000;
  const bool understands_bero = GENERATE(false, true);
  const SessionId id = rig.join("A", {report}, understands_bero);
  CHECK(nodes_of(rig.ted(), rig.planned("x").path) == "A B I J D");
  CHECK(rig.planned("x").method == (understands_bero ? Method::detour : Method::bypass));
  CHECK(rig.planned("x").request->bandwidth == 8000);
  rig.advance(1h);
  CHECK(rig.backup_states("x") == "unreported unreported failed failed");
  CHECK(rig.status("x").replans == 0);
  rig.set_link("I-J", false);
  rig.advance(1h);
  CHECK(rig.take(id).empty());
  CHECK(rig.status("x").delivery == Delivery::advice);
}

TEST_CASE("a delegated LSP keeps its path while that works") {
  Rig rig;
  const SessionId id = rig.join("A", {rig.lsp_report("x", "A K L M D")}, false);
  CHECK(rig.take(id).empty());
  CHECK(rig.status("x").delivery == Delivery::in_sync);
  SECTION("it breaks") {
    rig.set_link("L-M", false);
  }
  SECTION("it drains") {
    rig.change([](Draft& draft) {
      Network network = draft.network();
      node_named(network, "L").draining = true;
      draft.set_network(network);
    });
  }
  const Entry update = rig.take(id).at(0).entries.at(0);
  CHECK(update.ero == rig.ero("A B C D"));
  CHECK(update.lsp == Lsp{.plsp_id = 1, .delegate = true, .administrative = true});
  CHECK(update.vendor.empty());
}

TEST_CASE("delegation with an empty ERO and RRO gets a path, once the sync has ended") {
  Rig rig;
  Entry report = rig.lsp_report("x", "A B C D");
  report.ero = report.rro = Bytes();
  report.lsp->state = OperationalState::down;
  report.lsp->identifiers->lsp_id = 0;
  report.lsp->sync = true;
  const SessionId id = rig.open(router_open("A"));
  CHECK(rig.report(id, report).empty());
  const Messages messages = rig.report(id, {.lsp = Lsp{}});
  CHECK(messages.at(0).type == MessageType::update);
  CHECK(messages.at(0).entries.at(0).ero == rig.ero("A B C D"));
  CHECK(rig.backup_states("x") == "sent sent sent");
}

TEST_CASE("feedback counts only for the LSP ID that carries the BERO") {
  Rig rig;
  Entry old = rig.lsp_report("x", "A B C D");
  const SessionId id = rig.join("A", {old});
  const Message update = rig.take(id).at(0);
  rig.report(id, with_brros(rig, old, "x"));
  CHECK(rig.backup_states("x") == "sent sent sent");

  Entry made = rig.obeying(update, old);
  if (GENERATE(false, true)) made.vendor.clear();
  rig.report(id, with_brros(rig, made, "x"));
  CHECK(rig.backup_states("x") == "confirmed confirmed confirmed");
  rig.report(id, old);
  old.lsp->remove = true;
  rig.report(id, old);
  rig.advance(1h);
  CHECK(rig.backup_states("x") == "confirmed confirmed confirmed");
  CHECK(rig.status("x").lsp_id == 2);
  CHECK(rig.take(id).empty());
  CHECK(rig.history_says("x: every backup is confirmed"));

  made.lsp->remove = true;
  rig.report(id, made);
  CHECK(rig.snapshot()->lsps.size() == 0);
  CHECK(rig.pce().status().tunnels.size() == 0);
}

TEST_CASE("LSPs outlast their session or a restart, and a resync neither repeats nor loses any") {
  Rig rig;
  Entry kept = undelegated(rig.lsp_report("kept", "A B C D", 1));
  kept.bandwidth = 8000;
  const SessionId first = rig.join("A", {kept, undelegated(rig.lsp_report("gone", "A B C", 2))});
  rig.join("B", {undelegated(rig.lsp_report("kept", "B C D"))});
  REQUIRE(rig.planned("kept@B").request->from == "B");
  const auto plan = rig.snapshot()->lsps.find("kept")->plan;
  const bool restarts = GENERATE(false, true);
  restarts ? rig.restart() : rig.close(first);
  rig.advance(119s);
  CHECK(rig.status("kept").state == TunnelState::stale);
  CHECK(rig.snapshot()->plan->reserved[route_over(rig.ted(), "A B")[0]] >= 8000);

  SECTION("the router comes back") {
    if (restarts) rig.join("B", {undelegated(rig.lsp_report("kept", "B C D"))});
    kept.lsp->plsp_id = 2;
    rig.join("A", {kept, undelegated(rig.lsp_report("new", "A F", 1))});
    CHECK(rig.snapshot()->lsps.find("gone") == nullptr);
    rig.advance(1h);
    CHECK(rig.snapshot()->lsps.size() == 3);
    CHECK(rig.snapshot()->lsps.find("kept")->plan == plan);
    CHECK(rig.status("kept").state == TunnelState::up);
  }
  SECTION("it does not") {
    rig.advance(1s);
    CHECK(rig.snapshot()->lsps.size() == (restarts ? 0 : 1));
  }
}

TEST_CASE("a bad report gets its error, and costs neither the session nor the LSP") {
  using Spoil = void (*)(Entry&);
  const auto [spoil, code] = GENERATE(table<Spoil, ErrorCode>({
      {+[](Entry& entry) { entry.lsp.reset(); }, kLspMissing},
      {+[](Entry& entry) { entry.ero.reset(); }, kEroMissing},
      {+[](Entry& entry) { entry.lsp->identifiers.reset(); }, kIdentifiersMissing},
      {+[](Entry& entry) {
         entry.rro = Bytes{1, 0, 0, 0};
       },
       kMalformedObject},
      {+[](Entry& entry) {
         entry.vendor = {{kExampleEnterprise, {0, 8, 249, 1, 1, 99, 0, 0}}};
       },
       kMalformedObject},
  }));
  Rig rig;
  Entry report = undelegated(rig.lsp_report("x", "A B C D"));
  const SessionId id = rig.join("A", {report});
  spoil(report);
  CHECK(rig.report(id, report).at(0).entries.at(0).errors == std::vector{code});
  CHECK(rig.closed.empty());
  CHECK(nodes_of(rig.ted(), rig.planned("x").path) == "A B C D");
  CHECK_THAT(rig.session("A").error, Catch::Contains(meaning_of(code)));
}

TEST_CASE("what cannot be planned is listed with the cause, and planned once it can be") {
  Rig rig;
  Entry segments = rig.lsp_report("sr", "A B C D", 1);
  segments.ero = from_hex("24080009 03e82000");
  segments.rro.reset();
  if (GENERATE(false, true)) segments.srp = Srp{.setup_type = kSegmentRouting};
  Entry beyond = rig.lsp_report("beyond", "A B C D", 2);
  beyond.lsp->identifiers->endpoint = *IpAddress::parse("203.0.113.9");
  Entry astray = rig.lsp_report("astray", "A B C", 3);
  astray.rro = astray.ero =
      encode_route(std::vector{rsvp::Subobject::host(*IpAddress::parse("203.0.113.1"))});
  const SessionId id = rig.join("A", {segments, beyond, astray}, false);
  CHECK(rig.take(id).empty());
  CHECK(rig.snapshot()->lsps.size() == 0);
  CHECK(rig.status("sr").state == TunnelState::unsupported);
  CHECK(rig.status("beyond").error == "no node has its endpoint 203.0.113.9");
  CHECK(rig.status("astray").error == "no node has its hop 203.0.113.1");

  rig.change([](Draft& draft) {
    Network network = draft.network();
    node_named(network, "D").router_id = *IpAddress::parse("203.0.113.9");
    draft.set_network(network);
  });
  CHECK(rig.status("beyond").state == TunnelState::up);
  rig.close(id);
  CHECK_THROWS(rig.status("sr"));
}

TEST_CASE("routers' names become names that the plan can hold") {
  Rig rig;
  LspRequest operators = lsp_along("B C");
  operators.name = "taken";
  rig.put(operators);
  const std::string long_name(300, 'n');
  const std::vector<Entry> reports{rig.lsp_report("taken", "A B", 1), rig.lsp_report("a\nb\xff", "A B", 2),
                                   rig.lsp_report(long_name + "1", "A B", 3),
                                   rig.lsp_report(long_name + "2", "A B", 4)};
  rig.close(rig.join("A", reports));
  rig.join("A", reports);
  CHECK(rig.snapshot()->lsps.size() == 5);
  CHECK(rig.planned("taken").request->from == "B");
  CHECK(rig.status("taken@A").symbolic_name == "taken");
  for (const auto& lsp : rig.snapshot()->plan->lsps) {
    CHECK(lsp->request->name.size() <= 255);
    CHECK(lsp->request->name.find_first_of("\n\xff") == std::string::npos);
  }
}

TEST_CASE("a session may report only so many LSPs") {
  Rig rig(draft_figure(), {.max_session_lsps = 1});
  const SessionId id =
      rig.join("A", {undelegated(rig.lsp_report("x", "A B", 1)), rig.lsp_report("y", "A B", 2)});
  CHECK(rig.take(id).at(0).entries.at(0).notifications == std::vector{kResourceLimitExceeded});
  CHECK(rig.closed == std::vector{id});
  CHECK(rig.status("x").state == TunnelState::stale);
}

TEST_CASE("a router that is not stateful, or allows no updates, is held to its Open") {
  Rig rig;
  const SessionId stateless = rig.open({.speaker = "A"});
  CHECK(rig.report(stateless, rig.lsp_report("x", "A B")).at(0).entries.at(0).errors ==
        std::vector{kReportWithoutCapability});
  const SessionId passive = rig.open({.stateful = StatefulCapability{}, .speaker = "B"});
  CHECK(rig.report(passive, rig.lsp_report("y", "B C")).at(0).entries.at(0).errors ==
        std::vector{kNotDelegated});
  CHECK_FALSE(rig.status("y").delegated);
}

TEST_CASE("feedback that is posted goes round the same loop") {
  Rig rig;
  rig.put(lsp_along("A B C D"));
  const rsvp::BrroEntry own{rig.address("B"), 0, rsvp::hops_of(rig.ted(), route_over(rig.ted(), "B I J D"))};
  const Bytes first = rsvp::encode_bero(rig.ted(), rig.planned("A-to-D"));
  REQUIRE(rig.pce().post_report("A-to-D", {.brro = {{own}}, .bero = first}));
  rig.settle();
  CHECK(rig.backup_states("A-to-D") == "unreported deviated unreported");
  rig.advance(5s);
  CHECK(nodes_of(rig.ted(), rig.planned("A-to-D").backups[1].route) == "B I J D");
  CHECK(rig.backup_states("A-to-D") == "planned planned planned");
  CHECK_FALSE(rig.pce().post_report("A-to-D", {.brro = {{own}}, .bero = first}));

  rig.pce().retry("A-to-D");
  rig.settle();
  CHECK(rsvp::encode_bero(rig.ted(), rig.planned("A-to-D")) == first);
}

}  // namespace byway::test
