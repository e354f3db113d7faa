// What the router refuses, and what it does alone. The closed loop's tests cover the rest.

#include "signaling/pcep/pcc.hpp"

#include <catch2/catch.hpp>

#include "tests/support/networks.hpp"

namespace byway::test {
namespace {

using namespace pcep;
using namespace std::chrono_literals;

/// A router with an LSP of its own, PLSP-ID 1, for which it has asked.
struct LoneRouter {
  LoneRouter() {
    pcc.add_lsp(*ted, lsp_between("A", "B"));
    pcc.session_up(pcc.open());
    greeting = pcc.poll({}, 0s);
  }

  std::vector<Message> give(MessageType type, const Entry& entry) {
    pcc.receive(message_of(type, entry));
    router.advance(0s);
    return pcc.poll(router.take_changed_tunnels(), 0s);
  }

  std::vector<ErrorCode> errors_of(MessageType type, const Entry& entry) {
    return give(type, entry).at(0).entries.at(0).errors;
  }

  TedRef ted = make_ted(sketch("A-B"));
  lsr::Lsr router{ted, NodeId{0}, {}};
  Pcc pcc{router, {.name = "A"}};
  std::vector<Message> greeting;
  Entry order{.srp = Srp{.id = 8},
              .lsp = Lsp{.delegate = true, .name = "new"},
              .end_points = EndPoints{ted->node(NodeId{0}).router_id, ted->node(NodeId{1}).router_id},
              .ero = encode_route(rsvp::hops_of(*ted, route_over(*ted, "A B")))};
};

}  // namespace

TEST_CASE_METHOD(LoneRouter, "a router synchronises, asks, and delegates even without a path") {
  REQUIRE(greeting.size() == 3);
  CHECK(greeting[0].entries.at(0).lsp->sync);
  CHECK_FALSE(greeting[0].entries.at(0).lsp->delegate);
  CHECK(greeting[1].entries.at(0).lsp->plsp_id == 0);
  CHECK(greeting[2].type == MessageType::request);

  const Entry reply{.rp = greeting[2].entries.at(0).rp, .no_path = NoPath{}};
  const Entry report = give(MessageType::reply, reply).at(0).entries.at(0);
  CHECK(report.lsp->delegate);
  CHECK(report.ero == Bytes());
  CHECK(pcc.take_complaints().size() == 1);
  CHECK(errors_of(MessageType::reply, reply) == std::vector{kUnknownRequest});
}

TEST_CASE_METHOD(LoneRouter, "a router refuses what RFC 8231 and RFC 8281 forbid") {
  using Spoil = void (*)(Entry&);
  const auto [type, spoil, code] = GENERATE(table<MessageType, Spoil, ErrorCode>({
      {MessageType::update, +[](Entry& entry) { entry.lsp->plsp_id = 1; }, kNotDelegated},
      {MessageType::update, +[](Entry& entry) { entry.lsp->plsp_id = 9; }, kUnknownPlspId},
      {MessageType::update, +[](Entry& entry) { entry.srp.reset(); }, kSrpMissing},
      {MessageType::initiate, +[](Entry& entry) { entry.lsp->plsp_id = 1; }, kNonZeroPlspId},
      {MessageType::initiate, +[](Entry& entry) { entry.lsp->name = "A-to-B"; }, kNameInUse},
      {MessageType::initiate, +[](Entry& entry) { entry.lsp->name.clear(); }, kNameMissing},
      {MessageType::initiate, +[](Entry& entry) { entry.ero.reset(); }, kEroMissing},
      {MessageType::initiate, +[](Entry& entry) { entry.ero = Bytes{1, 0, 0, 0}; }, kMalformedObject},
      {MessageType::initiate, +[](Entry& entry) { entry.srp->setup_type = kSegmentRouting; },
       kUnsupportedSetupType},
  }));
  spoil(order);
  CHECK(errors_of(type, order) == std::vector{code});
  CHECK(router.tunnel_names().empty());
}

TEST_CASE_METHOD(LoneRouter, "an initiated LSP outlasts its session by the state timeout") {
  const Entry report = give(MessageType::initiate, order).at(0).entries.at(0);
  CHECK(report.srp->id == 8);
  CHECK(report.lsp->created);
  pcc.session_down(0s);
  for (const Time now : {599s, 600s}) {
    CHECK(pcc.poll({}, now).empty());
    router.advance(now);
    CHECK((router.tunnel("new") != nullptr) == (now < 600s));
  }
}

TEST_CASE_METHOD(LoneRouter, "a PCE can make a router hold only so much") {
  lsr::Lsr small(ted, NodeId{0}, {.max_memory = 1 << 20});
  Pcc client(small, {.name = "A"});
  client.session_up(client.open());
  for (const char letter : {'x', 'y'}) {
    order.lsp->name.assign(10'000, letter);
    client.receive(message_of(MessageType::initiate, order));
  }
  CHECK(small.tunnel_names().size() == 1);
  CHECK(client.poll({}, 0s).at(1).entries.at(0).errors == std::vector{kInitiatedLimitReached});
}

}  // namespace byway::test
