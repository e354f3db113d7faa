// The PCE against the lab's routers, in simulated time: BERO out, BRRO back, and plan again.

#include <catch2/catch.hpp>

#include "signaling/lab/lab.hpp"
#include "signaling/pcep/codec.hpp"
#include "signaling/pcep/pcc.hpp"
#include "solver/verifier.hpp"
#include "tests/server/pce/rig.hpp"

namespace byway::test {
namespace {

using namespace std::chrono_literals;
using feedback::BackupState;
using pce::Statistic;

class ClosedLoop : public Rig {
 public:
  /// `own` are the routers' LSPs, for which they ask.
  ClosedLoop(const Network& network, std::span<const LspRef> own, lab::LabOptions options = {})
      : Rig(network), lab(make_ted(network), std::move(options)) {
    for (const NodeId node : ted().nodes()) {
      clients_.push_back(
          std::make_unique<pcep::Pcc>(lab.lsr(node), pcep::PccOptions{.name = ted().node(node).name}));
    }
    for (const LspRef& lsp : own) clients_[index_of(*ted().find_node(lsp->from))]->add_lsp(ted(), *lsp);
    connect();
  }

  void connect() {
    sessions_.clear();
    for (const auto& client : clients_) {
      client->session_down(now());
      sessions_.push_back(open(client->open()));
      client->session_up(router_open("PCE"));
    }
  }

  void run(pce::Time duration) {
    for (const pce::Time end = now() + duration;;) {
      while (carry_messages()) settle();
      const pce::Time in_lab =
          std::chrono::ceil<pce::Time>(std::min<lab::Time>(lab.next_event() - lab.now(), 1h));
      const pce::Time step = std::min({std::max<pce::Time>(in_lab, 20ms), settle() - now(), end - now()});
      if (step <= 0s) return;
      advance(step);
      lab.run_for(step);
    }
  }

  std::int64_t updates() { return pce().status().statistics[Statistic::update]; }
  std::int64_t backups(BackupState state) { return pce().status().backup_states[state]; }

  /// Nothing more is sent, the verifier accepts the plan, and packets get round every failure that it covers.
  void check_settled() {
    const auto before = updates();
    run(4min);
    CHECK(updates() == before);
    CHECK_THAT(verify_plan(*snapshot()->plan, {.demand_best = false}),
               Catch::Equals(std::vector<std::string>()));
    for (const auto& lsp : snapshot()->plan->lsps) {
      const std::string& name = lsp->request->name;
      CAPTURE(name);
      for (std::size_t hop = 0; hop < lsp->backups.size(); ++hop) {
        if (status(name).backups[hop].state != BackupState::confirmed) continue;
        const std::vector<Failure> failure{{Failure::Kind::link, index_of(link_of(lsp->path[hop]))}};
        CHECK(lab.walk(*ted().find_node(lsp->request->from), name, failure).delivered);
      }
    }
  }

  Failure link(const std::string& name) const {
    return {Failure::Kind::link, index_of(*ted().find_link(name))};
  }

  lab::Lab lab;

 private:
  bool carry_messages() {
    bool any = false;
    for (std::size_t i = 0; i < clients_.size(); ++i) {
      for (const pcep::Message& message : take(sessions_[i])) {
        lab.lsr(id_at<NodeId>(i));
        clients_[i]->receive(message);
        any = true;
      }
    }
    lab.run_for(0s);
    for (std::size_t i = 0; i < clients_.size(); ++i) {
      const auto changed = lab.lsr(id_at<NodeId>(i)).take_changed_tunnels();
      for (const pcep::Message& message : clients_[i]->poll(changed, now())) {
        give(sessions_[i], message);
        any = true;
      }
    }
    lab.run_for(0s);
    return any;
  }

  std::vector<std::unique_ptr<pcep::Pcc>> clients_;
  std::vector<SessionId> sessions_;
};

const std::string kLsp = "A-to-D";
const std::string kAllConfirmed = "confirmed confirmed confirmed";

std::vector<LspRef> figure_lsp(Method method = Method::detour) {
  LspRequest request = lsp_along("A B C D", 8000);
  request.protection.method = method;
  return {share(request)};
}

lab::LabOptions without(const std::string& name, const std::vector<lsr::Feature>& features) {
  return {.configure = [=](const Node& node, lsr::Config& config) {
    for (const lsr::Feature feature : features) {
      if (node.name == name) config.features.turn_off(feature);
    }
  }};
}

}  // namespace

TEST_CASE("request, BERO, signalling and BRRO end in a confirmed plan that survives a restart") {
  const Method method = GENERATE(Method::detour, Method::bypass);
  const bool initiated = GENERATE(false, true);
  CAPTURE(name_of(method), initiated);
  ClosedLoop loop(draft_figure(), initiated ? std::vector<LspRef>() : figure_lsp(method));
  if (initiated) loop.put(*figure_lsp(method)[0]);
  loop.run(20s);
  CHECK(loop.backup_states(kLsp) == kAllConfirmed);
  CHECK(loop.updates() == 0);

  loop.restart();
  loop.connect();
  loop.check_settled();
  CHECK(loop.backup_states(kLsp) == kAllConfirmed);
  CHECK(loop.snapshot()->lsps.size() == 1);
  CHECK(loop.pce().status().statistics[Statistic::initiation] == 0);
}

TEST_CASE("the loop settles when a link under a detour fails") {
  ClosedLoop loop(draft_figure(), figure_lsp());
  loop.run(20s);
  loop.lab.fail(loop.link("F-G"));
  if (GENERATE(false, true)) loop.set_link("F-G", false);
  loop.run(2min);
  CHECK(loop.backup_states(kLsp) == kAllConfirmed);
  CHECK(std::ranges::count(distinct_backup_arcs(loop.planned(kLsp)), *loop.ted().find_link("F-G"), link_of) ==
        0);
  CHECK(loop.updates() <= 2);
  loop.check_settled();
}

TEST_CASE("the best plan comes back once the failed link works again") {
  ClosedLoop loop(draft_figure(), figure_lsp());
  loop.lab.fail(loop.link("F-G"));
  loop.run(2min);
  CHECK(loop.planned(kLsp).detour_links > 6);
  loop.lab.restore(loop.link("F-G"));
  loop.run(11min);
  CHECK(loop.planned(kLsp).detour_links == 6);
  CHECK(loop.backup_states(kLsp) == kAllConfirmed);
}

TEST_CASE("the loop settles when a PLR's TED disagrees with ours") {
  ClosedLoop loop(draft_figure(), figure_lsp(), {.distort = [](const Node& node, Network& network) {
                    if (node.name == "B") link_named(network, "B-F").up = false;
                    return node.name == "B";
                  }});
  loop.run(2min);
  CHECK(loop.history_says("B took another route"));
  CHECK(loop.backup_states(kLsp) == kAllConfirmed);
  CHECK(loop.updates() <= 2);
  loop.check_settled();
}

TEST_CASE("the loop settles when a node ignores the BERO, and comes to rest for good") {
  const bool reports = GENERATE(true, false);
  // By itself C would go over I.
  const Network network = sketch("A-B B-C C-D A-F B-F F-G C-G G-H H-D B-I I-J J-D:11 C-I:5");
  ClosedLoop loop(
      network, figure_lsp(),
      reports ? without("C", {lsr::Feature::bero}) : without("C", {lsr::Feature::bero, lsr::Feature::brro}));
  loop.run(2min);
  CHECK(loop.backup_states(kLsp) == (reports ? kAllConfirmed : "confirmed confirmed unreported"));
  CHECK(loop.updates() == (reports ? 1 : 0));
  loop.check_settled();
  loop.run(90min);
  const auto updates = loop.updates();
  CHECK(updates == (reports ? 7 : 0));
  loop.run(90min);
  CHECK(loop.updates() == updates);
}

TEST_CASE("a PLR that sets up no backup is given up on") {
  ClosedLoop loop(draft_figure(), figure_lsp(), without("B", {lsr::Feature::fast_reroute}));
  loop.run(5min);
  CHECK(loop.status(kLsp).backups.at(1).state == BackupState::failed);
  CHECK(loop.updates() <= 5);
  loop.check_settled();
}

TEST_CASE("local repair is shown, and an LSP that Byway routed then moves") {
  ClosedLoop loop(draft_figure(), {});
  loop.put(lsp_between("A", "D"));
  loop.run(20s);
  loop.lab.fail(loop.link("B-C"));
  loop.run(3s);
  CHECK(loop.status(kLsp).backups.at(1).state == BackupState::in_use);
  CHECK(loop.status(kLsp).repaired_at == std::vector<std::string>{"B"});
  loop.set_link("B-C", false);
  loop.run(30s);
  CHECK(loop.status(kLsp).repaired_at.empty());
  CHECK(loop.status(kLsp).delivery == pce::Delivery::in_sync);
  CHECK(loop.backups(BackupState::confirmed) == std::ssize(loop.planned(kLsp).path));
  loop.check_settled();
}

TEST_CASE("the loop settles on random networks with a hidden failure and an older router") {
  const std::uint64_t seed = GENERATE(range(1, 13));
  CAPTURE(seed);
  Random random(seed);
  const Scenario scenario =
      random_scenario(random, {.nodes = 10,
                               .extra_links = 10,
                               .lsps = 3,
                               .method = seed % 3 == 0 ? Method::bypass : Method::detour,
                               .constraints = false});
  const std::string older = scenario.network.nodes[id_at<NodeId>(random.below(10))].name;
  ClosedLoop loop(scenario.network, scenario.lsps, without(older, {lsr::Feature::bero}));
  loop.run(1min);
  const LspPlan& first = *loop.snapshot()->plan->lsps.at(0);
  for (const ArcId arc : distinct_backup_arcs(first)) {
    const auto carries = [&](const auto& lsp) {
      return std::ranges::count(lsp->path, link_of(arc), link_of) > 0;
    };
    if (std::ranges::any_of(loop.snapshot()->plan->lsps, carries)) continue;
    loop.lab.fail({Failure::Kind::link, index_of(link_of(arc))});
    break;
  }
  loop.run(4min);
  CHECK(loop.backups(BackupState::confirmed) > 0);
  CHECK(loop.backups(BackupState::sent) == 0);
  for (const LspRef& lsp : scenario.lsps) CHECK(loop.status(lsp->name).updates <= 6);
  loop.check_settled();
}

}  // namespace byway::test
