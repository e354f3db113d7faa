#include <catch2/catch.hpp>

#include "signaling/pcep/codec.hpp"
#include "tests/server/pce/rig.hpp"

namespace byway::test {
namespace {

using namespace pcep;
using namespace std::chrono_literals;
using pce::Delivery;

const std::string kName = "A-to-D";

/// An operator's LSP, which its head-end has just been told to set up.
struct Initiating : Rig {
  Initiating() {
    put(lsp_between("A", "D", 8000));
    id = join("A");
    const Messages messages = take(id);
    REQUIRE(messages.size() == 1);
    pc_initiate = messages[0];
    obeyed = obeying(pc_initiate, lsp_report(kName, "A B C D", 5));
  }

  void remove() {
    change([](Draft& draft) { draft.remove_lsp(kName); });
  }

  SessionId id = 0;
  Message pc_initiate;
  Entry obeyed;
};

}  // namespace

TEST_CASE_METHOD(Initiating, "an operator's LSP is initiated, updated and removed") {
  const Entry& initiation = pc_initiate.entries.at(0);
  CHECK(pc_initiate.type == MessageType::initiate);
  CHECK(initiation.lsp == Lsp{.delegate = true, .administrative = true, .name = kName});
  CHECK(initiation.end_points == EndPoints{address("A"), address("D")});
  CHECK(initiation.bandwidth == 8000);
  CHECK(read_rsvp_objects(initiation, {}).bero == rsvp::encode_bero(ted(), planned(kName)));
  CHECK(status(kName).delivery == Delivery::sent);
  CHECK(report(id, obeyed).empty());
  CHECK(status(kName).delivery == Delivery::in_sync);
  CHECK(snapshot()->lsps.size() == 1);

  put(lsp_between("A", "D", 16000));
  CHECK(take(id).empty());
  advance(1s);
  const Message update = take(id).at(0);
  CHECK(update.entries.at(0).lsp->plsp_id == 5);
  CHECK(update.entries.at(0).bandwidth == 16000);
  CHECK(update.entries.at(0).srp->id > initiation.srp->id);
  report(id, obeying(update, obeyed));

  advance(1s);
  remove();
  const Entry removal = take(id).at(0).entries.at(0);
  CHECK(removal.srp->remove);
  CHECK(removal.lsp->plsp_id == 5);
  report(id, {.srp = removal.srp, .lsp = Lsp{.plsp_id = 5, .remove = true}});
  CHECK(pce().status().tunnels.size() == 0);
}

TEST_CASE_METHOD(Initiating, "an initiated LSP is neither repeated nor forgotten over a restart") {
  report(id, obeyed);
  obeyed.srp.reset();
  restart();
  SECTION("the router has it") {
    CHECK(take(join("A", {obeyed})).empty());
    CHECK(status(kName).delivery == Delivery::in_sync);
  }
  SECTION("the router has lost it") {
    CHECK(take(join("A")).at(0).entries.at(0).lsp->name == kName);
  }
  SECTION("it was deleted meanwhile") {
    remove();
    CHECK(take(join("A", {obeyed})).at(0).entries.at(0).srp->remove);
    CHECK(snapshot()->lsps.size() == 0);
  }
  SECTION("the router has taken back control") {
    obeyed.lsp->delegate = false;
    const SessionId second = join("A", {obeyed});
    advance(1h);
    const Messages messages = take(second);
    REQUIRE(messages.size() == 1);
    CHECK(messages[0].type == MessageType::initiate);
    CHECK(messages[0].entries.at(0).lsp->plsp_id == 5);
    CHECK_FALSE(messages[0].entries.at(0).ero);
  }
}

TEST_CASE_METHOD(Initiating, "a server with a new database removes nothing") {
  Rig other;
  obeyed.srp.reset();
  CHECK(other.take(other.join("A", {obeyed})).empty());
  CHECK(other.planned(kName).request->bandwidth == 8000);
}

TEST_CASE_METHOD(Initiating, "an initiation that was never stored is recognised from the router's report") {
  Rig other;
  other.put(lsp_between("A", "D", 8000));
  obeyed.srp.reset();
  const SessionId session_id = other.join("A", {obeyed});
  other.change([](Draft& draft) { draft.remove_lsp(kName); });
  CHECK(other.take(session_id).at(0).entries.at(0).srp->remove);
}

TEST_CASE_METHOD(Initiating, "an LSP that gets another egress is removed before it is initiated again") {
  report(id, obeyed);
  LspRequest moved = lsp_between("A", "C");
  moved.name = kName;
  put(moved);
  advance(2s);
  const Messages messages = take(id);
  REQUIRE(messages.size() == 1);
  REQUIRE(messages[0].entries.at(0).srp->remove);
  give(id, message_of(MessageType::report, {.lsp = Lsp{.plsp_id = 5, .remove = true}}));
  advance(1s);
  CHECK(take(id).at(0).entries.at(0).end_points->destination == address("C"));
}

TEST_CASE_METHOD(Initiating,
                 "a router's refusal is shown with its meaning, and it is asked only three times") {
  const bool names_update = GENERATE(true, false);
  Messages unanswered{pc_initiate};
  int attempts = 0;
  for (int second = 0; second < 3600; second += 5) {
    for (const Message& each : unanswered) {
      ++attempts;
      give(id, error_message(kUnacceptableParameters, names_update ? each.entries.at(0) : Entry()));
    }
    advance(5s);
    unanswered = take(id);
  }
  CHECK(attempts == 3);
  CHECK(status(kName).delivery == Delivery::refused);
  CHECK_THAT(status(kName).error, Catch::Contains("unacceptable parameters"));
  CHECK(history_says("unacceptable parameters"));
  pce().retry(kName);
  settle();
  CHECK(take(id).size() == 1);
}

TEST_CASE_METHOD(Initiating, "a router that does not answer is asked only three times") {
  advance(24h);
  CHECK(take(id).size() == 2);
  CHECK(status(kName).error == "the router has not answered 3 attempts");
}

TEST_CASE_METHOD(Initiating, "an LSP that RSVP cannot set up shows why, and is tried again") {
  Entry failed = obeyed;
  failed.lsp->state = OperationalState::down;
  failed.lsp->error = LspError::signalling;
  failed.lsp->rsvp_error = encode_rsvp_error({address("C"), 0, 24, 2});
  report(id, failed);
  CHECK_THAT(status(kName).error,
             Catch::Contains("bad strict node") && Catch::Contains(address("C").to_string()));
  advance(10s);
  report(id, obeying(take(id).at(0), obeyed));
  CHECK(status(kName).error.empty());
}

TEST_CASE_METHOD(Initiating, "nothing goes to an LSP that is revoked or shut down") {
  report(id, obeyed);
  (GENERATE(true, false) ? obeyed.lsp->delegate : obeyed.lsp->administrative) = false;
  report(id, obeyed);
  set_link("F-G", false);
  advance(1h);
  CHECK(take(id).empty());
}

TEST_CASE_METHOD(Initiating, "the pause holds back and shows what would be sent") {
  report(id, obeyed);
  pce().set_paused(true);
  set_link("F-G", false);
  advance(1h);
  CHECK(take(id).empty());
  CHECK(pce().status().deliveries[Delivery::held] == 1);
  Message held = decode(status(kName).held.value().bytes);
  pce().set_paused(false);
  settle();
  const Message sent = take(id).at(0);
  held.entries.at(0).srp = sent.entries.at(0).srp;
  CHECK(sent == held);
  CHECK_FALSE(status(kName).held);
}

TEST_CASE("updates are paced, one to a message") {
  Rig rig;
  for (int i = 0; i < 20; ++i) {
    LspRequest request = lsp_between("A", "D");
    request.name += std::to_string(i);
    rig.put(request);
  }
  const SessionId id = rig.join("A");
  for (int i = 0; i < 20; ++i) {
    const Messages messages = rig.take(id);
    REQUIRE(messages.size() == 1);
    CHECK(messages[0].entries.size() == 1);
    rig.advance(10ms);
  }
}

TEST_CASE("a bypass is initiated before a BERO names it, and removed after the last one") {
  Rig rig;
  const SessionId head = rig.join("A", {}, true);
  const SessionId plr = rig.join("C");
  const SessionId plain = rig.join("B", {}, false);
  LspRequest request = lsp_along("A B C D", 8000);
  request.protection.method = Method::bypass;
  rig.put(request);
  CHECK(rig.take(plain).empty());
  const Message at_plr = rig.take(plr).at(0);
  const Entry& bypass = at_plr.entries.at(0);
  CHECK_FALSE(bypass.lspa->local_protection);
  CHECK(bypass.bandwidth == 0);
  CHECK(read_rsvp_objects(bypass, {}).detour == rsvp::Detour{{{rig.address("C"), IpAddress()}}});

  const Message at_head = rig.take(head).at(0);
  CHECK(read_rsvp_objects(at_head.entries.at(0), {}).detour->pairs.at(0).avoid_node == rig.address("B"));
  rig.report(head, rig.obeying(at_head, rig.lsp_report(at_head.entries[0].lsp->name, "A F G C")));
  rig.advance(5s);
  CHECK(rig.take(head).empty());
  rig.report(plr, rig.obeying(at_plr, rig.lsp_report(bypass.lsp->name, "C G H D")));
  CHECK(read_rsvp_objects(rig.take(head).at(0).entries.at(0), {}).bero ==
        rsvp::encode_bero(rig.ted(), rig.planned(kName)));
  CHECK(rig.snapshot()->lsps.size() == 1);

  if (GENERATE(false, true)) {
    // It leaves the plan when its link fails, and stays for as long as the LSP is on it.
    rig.set_link("C-D", false);
    rig.advance(1h);
    CHECK(rig.take(plr).empty());
  }
  rig.change([](Draft& draft) { draft.remove_lsp(kName); });
  rig.advance(29s);
  CHECK(rig.take(plr).empty());
  rig.advance(1s);
  CHECK(rig.take(plr).at(0).entries.at(0).srp->remove);
}

}  // namespace byway::test
