#include <catch2/catch.hpp>

#include "signaling/pcep/attributes.hpp"
#include "tests/server/pce/rig.hpp"

namespace byway::test {
namespace {

using namespace pcep;
using namespace std::chrono_literals;

Network figure_with_limits() {
  Network network = draft_figure();
  link_named(network, "B-C").forward = {
      .metric = 10, .igp_metric = 500, .bandwidth = 100'000'000'000, .admin_groups = 1};
  link_named(network, "C-D").srlgs = {7};
  return network;
}

struct Asking : Rig {
  Asking() : Rig(figure_with_limits()) {}

  SessionId id = join("A");
  Entry request{.rp = RequestParameters{.id = 9}, .end_points = EndPoints{address("A"), address("D")}};

  Entry ask() {
    const Messages messages = exchange(id, MessageType::request, request);
    REQUIRE(messages.size() == 1);
    return messages[0].entries.at(0);
  }

  std::string path() {
    const Entry reply = ask();
    REQUIRE(reply.errors.empty());
    if (reply.no_path) return "none";
    return nodes_of(
        ted(),
        rsvp::route_of(ted(), *ted().find_node("A"), decode_route(*reply.ero, rsvp::RouteKind::ero)).route);
  }

  /// The BERO's route of each PLR, such as "A F G H D, B F G H D".
  std::string backups(const Entry& reply) const {
    std::string text;
    for (const auto& [plr, hops] : rsvp::plr_routes(rsvp::decode_bero(read_rsvp_objects(reply, {}).bero))) {
      text += (text.empty() ? "" : ", ") +
              nodes_of(ted(), rsvp::route_of(ted(), *ted().find_owner(plr), hops).route);
    }
    return text;
  }
};

}  // namespace

TEST_CASE_METHOD(Asking, "a request for local protection gets its ERO and the draft's BERO") {
  request.lspa = Lspa{.local_protection = true};
  request.metrics = {{.type = MetricType::te, .wants_value = true}};
  const bool named = GENERATE(false, true);
  if (named) request.lsp = Lsp{.plsp_id = 4, .name = "x"};
  const Entry reply = ask();
  CHECK(reply.rp->id == 9);
  CHECK(reply.lsp.has_value() == named);
  CHECK(reply.ero == ero("A B C D"));
  CHECK(reply.lspa->local_protection);
  CHECK(reply.metrics.at(0).value == 30);
  CHECK(backups(reply) == "A F G H D, B F G H D, C G H D");
  CHECK(snapshot()->lsps.size() == (named ? 1 : 0));
}

TEST_CASE_METHOD(Asking,
                 "no vendor object goes to a router that did not ask for protection or announce the BERO") {
  CHECK(ask().vendor.empty());
  close(id);
  id = join("A", {}, false);
  request.lspa = Lspa{.local_protection = true};
  const Entry reply = ask();
  CHECK(reply.ero == ero("A B C D"));
  CHECK(reply.vendor.empty());
}

TEST_CASE_METHOD(Asking, "SESSION_ATTRIBUTE and FAST_REROUTE shape the protection") {
  request.lspa = Lspa{.local_protection = true};
  request.lsp = Lsp{.plsp_id = 4, .name = "x"};
  request.bandwidth = 8000;
  request.vendor = {wrap_rsvp_objects(
      {.attribute = rsvp::SessionAttribute{.flags = 0x01},
       .fast_reroute = rsvp::FastReroute{.hop_limit = 4, .flags = 1, .rate = 500, .affinities = {8}}},
      {})};
  ask();
  CHECK(planned("x").request->protection == Protection{Method::detour, false, true, 4000, 4, {8}});
}

TEST_CASE_METHOD(Asking, "each constraint of a request steers its path") {
  SECTION("bandwidth, where an exact fit fits") {
    request.bandwidth = 100'000'000'000;
    CHECK(path() == "A B C D");
    request.bandwidth = 100'100'000'000;
    CHECK(path() != "A B C D");
  }
  SECTION("affinities") {
    request.lspa = Lspa{.affinities = {.include_all = 1}};
    CHECK(path() == "none");
  }
  SECTION("metrics") {
    request.metrics = {{.type = MetricType::te, .bound = true, .value = 30}};
    CHECK(path() == "A B C D");
    request.metrics[0].value = GENERATE(29.0F, -1.0F);
    CHECK(path() == "none");
    request.metrics = {{.type = MetricType::hops, .bound = true, .value = 2}};
    CHECK(path() == "none");
    request.metrics = {{.type = MetricType::igp}};
    CHECK(path().find("B C") == std::string::npos);
    request.metrics.push_back({.type = MetricType::te, .bound = true, .value = 30});
    CHECK(path() == "none");
  }
  SECTION("the IRO") {
    request.iro = encode_route(std::vector{rsvp::Subobject::host(address("L"))});
    CHECK(path() == "A K L M D");
    request.iro = ero("A B I J D");
    CHECK(path() == "A B I J D");
    request.iro = encode_route(std::vector{rsvp::Subobject::host(*IpAddress::parse("203.0.113.1"))});
    CHECK(path() == "none");
  }
  SECTION("the XRO") {
    request.xro = {{.address = address("F")}, {.address = address("K")}};
    const IpAddress interface = ted().hop_address(route_over(ted(), "C D")[0]);
    request.xro.push_back(GENERATE_COPY(Exclusion{.address = interface},
                                        Exclusion{.kind = Exclusion::Kind::srlg, .number = 7},
                                        Exclusion{.scope = Exclusion::Scope::interface, .address = interface},
                                        Exclusion{.scope = Exclusion::Scope::srlgs, .address = interface}));
    if (request.xro.back().scope == Exclusion::Scope::node &&
        request.xro.back().kind == Exclusion::Kind::prefix) {
      request.xro.back().address = address("C");
    }
    CHECK(path() == "A B I J D");
    request.xro.push_back({.best_effort = true, .address = address("B")});
    CHECK(path() == "A B I J D");
    request.xro.back().best_effort = false;
    CHECK(path() == "none");
  }
}

TEST_CASE_METHOD(Asking, "a router's constraints come back from PCEP's objects as they went in") {
  LspRequest wanted = lsp_between("A", "D");
  wanted.path = {.nodes = {"B", "J"}, .loose = {"J", "D"}};
  wanted.limits = {{"G"}, {"L-M"}, {7}, 9, 400, true};
  const Attributes attributes = constraints_of(ted(), wanted);
  LspRequest read = lsp_between("A", "D");
  attributes.apply_limits(ted(), read, true);
  CHECK(read.limits == wanted.limits);
  CHECK(attributes.included_path(ted(), read) == PathRequest{.nodes = {"B", "J", "D"}, .loose = {"J", "D"}});
}

TEST_CASE_METHOD(Asking,
                 "named requests do not share bandwidth, and give it back if they are never reported") {
  request.bandwidth = 60'000'000'000;
  request.lsp = Lsp{.plsp_id = 1, .name = "first"};
  CHECK(path() == "A B C D");
  request.lsp = Lsp{.plsp_id = 2, .name = "second"};
  CHECK(path() != "A B C D");

  // To reoptimise, its own bandwidth counts as free.
  request = {.rp = RequestParameters{.id = 3, .reoptimise = true},
             .end_points = request.end_points,
             .rro = ero("A B C D"),
             .bandwidth = request.bandwidth};
  CHECK(path() == "A B C D");
  advance(3min);
  CHECK(snapshot()->lsps.size() == 0);
}

TEST_CASE_METHOD(Asking, "the longest request still gets a reply") {
  request.lspa = Lspa{.local_protection = true};
  request.lsp = Lsp{.plsp_id = 1, .name = "x"};
  SECTION("by its name") {
    request.lsp->name.assign(65'440, 'x');
  }
  SECTION("by its metrics") {
    request.metrics.assign(5'455, {.wants_value = true});
  }
  CHECK(path() == "A B C D");
}

TEST_CASE_METHOD(Asking, "NO-PATH says what is unknown, and leaves nothing in the plan") {
  request.lsp = Lsp{.plsp_id = 1, .name = "x"};
  SECTION("the ends") {
    request.end_points = EndPoints{*IpAddress::parse("2001:db8::1"), *IpAddress::parse("2001:db8::2")};
    CHECK(ask().no_path == NoPath{.unknown_destination = true, .unknown_source = true});
  }
  SECTION("segment routing") {
    request.rp->setup_type = kSegmentRouting;
    const Entry reply = ask();
    CHECK(reply.no_path);
    CHECK(reply.rp->setup_type == kSegmentRouting);
  }
  SECTION("a constraint") {
    request.lspa = Lspa{.affinities = {.include_all = 2}};
    CHECK(ask().no_path == NoPath{});
  }
  CHECK(snapshot()->lsps.size() == 0);
  CHECK(history_says("No path for request 9 of A"));
}

TEST_CASE_METHOD(Asking, "a request that cannot be served gets the right error") {
  using Spoil = void (*)(Entry&);
  const auto [spoil, code] = GENERATE(table<Spoil, ErrorCode>({
      {+[](Entry& entry) { entry.rp.reset(); }, kRpMissing},
      {+[](Entry& entry) { entry.rp->id = 0; }, kUnknownRequest},
      {+[](Entry& entry) { entry.end_points.reset(); }, kEndPointsMissing},
      {+[](Entry& entry) { entry.rp->bidirectional = true; }, kCapabilityNotSupported},
      {+[](Entry& entry) { entry.rp->reoptimise = true; }, kRroMissing},
      {+[](Entry& entry) {
         entry.vendor = {{9, {}, true}};
       },
       kUnsupportedType},
      {+[](Entry& entry) {
         entry.vendor = {{kExampleEnterprise, {0, 9, 9, 9}}};
       },
       kMalformedObject},
      {+[](Entry& entry) {
         entry.iro = Bytes{1, 1, 0, 0};
       },
       kMalformedObject},
      {+[](Entry& entry) { entry.metrics = {{.type = MetricType{12}, .mandatory = true}}; },
       kUnsupportedParameter},
      {+[](Entry& entry) { entry.xro = {{.kind = Exclusion::Kind::other, .number = 32}}; },
       kUnsupportedParameter},
  }));
  request.bandwidth = 8;
  spoil(request);
  const Entry answer = ask();
  CHECK(answer.errors == std::vector{code});
  CHECK(answer.rp == request.rp);
  CHECK(closed.empty());
}

TEST_CASE_METHOD(Asking, "a reply waits for its bypasses, but not for ever, and can be cancelled") {
  request.lspa = Lspa{.local_protection = true};
  request.lsp = Lsp{.plsp_id = 4, .name = "x"};
  request.vendor = {
      wrap_rsvp_objects({.fast_reroute = rsvp::FastReroute{.flags = rsvp::FastReroute::kFacility}}, {})};
  const Messages first = exchange(id, MessageType::request, request);
  REQUIRE(first.size() == 1);
  REQUIRE(first[0].type == MessageType::initiate);
  const auto replies = [&](Messages messages) {
    std::erase_if(messages, [](const Message& message) { return message.type != MessageType::reply; });
    return messages;
  };
  SECTION("it comes up") {
    const Messages then =
        report(id, obeying(first[0], lsp_report(first[0].entries[0].lsp->name, "A F G C", 7)));
    CHECK_THAT(backups(then.at(0).entries[0]), Catch::StartsWith("A F G C, B "));
  }
  SECTION("it does not") {
    advance(10s);
    CHECK(backups(replies(take(id)).at(0).entries[0]) == "B I J D, C G H D, ");
  }
  SECTION("the router cancels") {
    exchange(id, MessageType::notification, {.rp = request.rp, .notifications = {kRequestCancelled}});
    advance(1min);
    CHECK(replies(take(id)).empty());
    CHECK(snapshot()->lsps.size() == 0);
  }
}

}  // namespace byway::test
