// Routers that say anything in any order, while the operator and the network change too.

#include <catch2/catch.hpp>

#include "signaling/pcep/codec.hpp"
#include "solver/verifier.hpp"
#include "tests/server/pce/rig.hpp"

namespace byway::test {
namespace {

using namespace pcep;
using namespace std::chrono_literals;

class Soak : public Rig {
 public:
  explicit Soak(std::uint64_t seed) : Rig(draft_figure(), {.max_session_lsps = 5}), random_(seed) {}

  void step() {
    const std::string route = pick(kRoutes);
    const std::string head = route.substr(0, 1);
    const std::string name = pick(kNames);
    SessionId& id = sessions_[head];
    if (id == 0 || std::ranges::count(closed, id) > 0) id = open(router_open(head, random_.chance(0.8)));
    Entry entry = lsp_report(name, route, static_cast<std::uint32_t>(1 + random_.below(6)));
    switch (random_.below(12)) {
      case 0: close(std::exchange(id, 0)); break;
      case 1: give(id, message_of(MessageType::report, {.lsp = Lsp{}})); break;
      case 2: act_as_operator(name, route); break;
      case 3: set_link(pick(std::array{"B-C", "F-G", "J-D"}), random_.chance(0.6)); break;
      case 4: advance(random_.below(20) * 1s); break;
      case 5:
        entry.rp = RequestParameters{.id = 1};
        entry.end_points = EndPoints{entry.lsp->identifiers->sender, entry.lsp->identifiers->endpoint};
        garble(id, MessageType::request, entry);
        break;
      case 6:
      case 7: answer_updates(id, entry); break;
      default:
        entry.lsp->delegate = random_.chance(0.7);
        entry.lsp->remove = random_.chance(0.2);
        entry.lsp->created = random_.chance(0.3);
        entry.lsp->state = static_cast<OperationalState>(random_.below(5));
        entry.lsp->identifiers->lsp_id = static_cast<std::uint16_t>(random_.below(7));
        garble(id, MessageType::report, entry);
    }
    // Otherwise the next event finds work still undone.
    if (random_.chance(0.6)) settle();
  }

  void close_all() {
    for (const auto& [head, id] : sessions_) close(id);
  }

 private:
  static constexpr std::array kRoutes{"A B C D", "A K L M D", "A B C", "B C D", "B I J D", "C G H D"};
  static constexpr std::array kNames{"x", "y", "x@A", "BP-A-C-1"};

  std::string pick(const auto& choices) { return choices[random_.below(choices.size())]; }

  void act_as_operator(const std::string& name, const std::string& route) {
    LspRequest request = lsp_along(route);
    request.name = name;
    request.protection.method = random_.chance(0.5) ? Method::bypass : Method::detour;
    const bool removes = random_.chance(0.3);
    change([&](Draft& draft) {
      const LspEntry* entry = draft.find_lsp(name);
      if (entry != nullptr && !entry->owner.empty()) return;
      removes ? void(draft.remove_lsp(name)) : draft.put_lsp(share(request));
    });
    pce().set_paused(random_.chance(0.2));
    if (random_.chance(0.2)) pce().retry(name);
  }

  void answer_updates(SessionId id, Entry entry) {
    for (const Message& update : take(id)) {
      if (update.type != MessageType::update && update.type != MessageType::initiate) continue;
      const Entry& wanted = update.entries.at(0);
      entry.lsp->name = wanted.lsp->name;
      if (wanted.lsp->plsp_id != 0) entry.lsp->plsp_id = wanted.lsp->plsp_id;
      if (wanted.end_points) entry.lsp->identifiers->endpoint = wanted.end_points->destination;
      entry.lsp->remove = wanted.srp->remove;
      give(id, random_.chance(0.2) ? error_message(kNameInUse, wanted)
                                   : message_of(MessageType::report, obeying(update, entry)));
    }
  }

  void garble(SessionId id, MessageType type, const Entry& entry) {
    Bytes bytes = encode(message_of(type, entry));
    while (random_.chance(0.3))
      bytes[4 + random_.below(bytes.size() - 4)] ^= static_cast<std::uint8_t>(1 << random_.below(8));
    pce().receive(id, decode(bytes), now());
  }

  Random random_;
  std::map<std::string, SessionId> sessions_;
};

}  // namespace

TEST_CASE("whatever routers say, the plan stays sound and nothing is left when they have gone") {
  const int seed = GENERATE(range(1, 41));
  CAPTURE(seed);
  Soak soak(seed);
  for (int step = 0; step < 200; ++step) soak.step();
  soak.settle();
  CHECK_THAT(verify_plan(*soak.snapshot()->plan, {.demand_best = false}),
             Catch::Equals(std::vector<std::string>()));

  soak.close_all();
  soak.advance(5min);
  const pce::PceStatus& status = soak.pce().status();
  CHECK(status.tunnels.size() == 0);
  CHECK(status.backup_states.counts == decltype(status.backup_states.counts){});
  CHECK(soak.settle() == pce::kNever);
  soak.snapshot()->lsps.for_each(
      [](const std::string& /*name*/, const LspEntry& entry) { CHECK(entry.owner.empty()); });
}

}  // namespace byway::test
