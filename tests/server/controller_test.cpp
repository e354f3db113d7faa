#include "server/controller.hpp"

#include <algorithm>
#include <catch2/catch.hpp>
#include <future>
#include <thread>

#include "server/lsp_status.hpp"
#include "solver/verifier.hpp"
#include "tests/server/support.hpp"
#include "tests/support/networks.hpp"

namespace byway::test {
namespace {

Scenario two_rings() {
  return {sketch("A-B B-C A-D D-C A-E:30 E-C:30 X-Y Y-Z Z-X C-X"),
          {share(lsp_along("A B C", 5)), share(lsp_along("X Y", 5))}};
}

Change set_link(const std::string& name, bool up) {
  return [name, up](Draft& draft) {
    Network network = draft.network();
    link_named(network, name).up = up;
    draft.set_network(std::move(network));
  };
}

void change_network_at_random(Random& random, Network& network) {
  Link& link = network.links[id_at<LinkId>(random.below(network.links.size()))];
  Node& node = network.nodes[id_at<NodeId>(random.below(network.nodes.size()))];
  switch (random.below(9)) {
    case 0: node.up = random.chance(0.7); break;
    case 1: node.draining = !node.draining; break;
    case 2: link.draining = !link.draining; break;
    case 3: link.forward.metric = static_cast<Metric>(1 + random.below(9)); break;
    case 4: link.srlgs = {static_cast<Srlg>(random.below(3))}; break;
    case 5:
      if (network.links.size() > network.nodes.size()) network.links.erase(network.links.begin());
      break;
    case 6:
      if (node.name != network.nodes[link.from.node].name) {
        Link added{"new" + std::to_string(random.next()),
                   {link.from.node},
                   {id_at<NodeId>(&node - network.nodes.data())}};
        network.links.insert(network.links.begin(), std::move(added));
      }
      break;
    default: link.up = random.chance(0.6);
  }
}

void change_at_random(Random& random, const std::vector<LspRef>& pool, Draft& draft) {
  LspRequest lsp = *pool[random.below(pool.size())];
  if (random.chance(0.5)) {
    Network network = draft.network();
    change_network_at_random(random, network);
    draft.set_network(std::move(network));
  } else if (random.chance(0.15)) {
    draft.reoptimise();
  } else if (random.chance(0.3)) {
    draft.remove_lsp(lsp.name);
  } else {
    if (random.chance(0.5)) lsp.path = {};
    lsp.protection.method = random.chance(0.5) ? Method::detour : Method::bypass;
    draft.put_lsp(share(lsp), random.chance(0.3) ? "router" : "");
  }
}

struct Shaper : Extension {
  void shape_network(const Draft& draft, Network& network) const override {
    if (const auto name = draft.parts().get<std::string>()) link_named(network, *name).srlgs = {9};
  }
};

}  // namespace

TEST_CASE("a change replans only what it touches") {
  std::vector<std::string> moved;
  Running running({}, [&](Controller& controller) {
    controller.subscribe([&](const Commit& commit) {
      moved.clear();
      for (const LspChange& change : commit.lsps) moved.push_back(change.name());
    });
  });
  const SnapshotRef before = running->apply(put_scenario(two_rings()));
  const SnapshotRef after = running->apply(set_link("A-D", false));
  CHECK(moved == std::vector<std::string>{"A-to-C"});
  CHECK(after->plan->lsps[1] == before->plan->lsps[1]);
  CHECK(nodes_of(after->ted(), after->plan->lsps[0]->backups[0].route) == "A E C");
  CHECK(nodes_of(before->ted(), before->plan->lsps[0]->backups[0].route) == "A D C");
  CHECK(running->apply(set_link("A-D", false))->version == after->version);
}

TEST_CASE("a burst is one version, less the change that throws, and reads give the last one meanwhile") {
  Running running;
  running->apply(put_scenario(two_rings()));
  std::promise<void> entered;
  std::promise<void> release;
  running->submit([&](Draft&) {
    entered.set_value();
    release.get_future().wait();
  });
  entered.get_future().wait();
  for (int i = 0; i < 100; ++i) running->submit(set_link("A-D", i % 2 == 0));
  bool refused = false;
  running->submit(
      [](Draft& draft) {
        draft.remove_lsp("X-to-Y");
        draft.put_record("t", "k", "v");
        throw InputError("no");
      },
      [&](const Outcome& outcome) { refused = outcome.error != nullptr; });
  CHECK(running->snapshot()->version == 1);
  release.set_value();

  const SnapshotRef after = running->apply([](Draft&) {});
  CHECK(refused);
  CHECK(after->version == 2);
  CHECK(after->plan->lsps.size() == 2);
  CHECK_FALSE(after->ted().link(*after->ted().find_link("A-D")).up);
  running->read_records("t", [](std::string_view, std::string_view) { FAIL("the record was kept"); });
}

TEST_CASE("the timer's reoptimisation gives way to a change that waits, and is taken up again") {
  std::promise<bool> came_first;
  std::promise<void> reoptimised;
  std::function<void()> while_solving;
  const auto progress = [&](std::string_view, std::size_t, std::size_t) {
    if (while_solving) std::exchange(while_solving, nullptr)();
  };
  Metrics metrics;
  Controller controller({"", {.threads = 1, .progress = progress}, std::chrono::milliseconds(0)}, metrics);
  controller.subscribe([&](const Commit& commit) {
    if (commit.before->improvable && !commit.after->improvable) reoptimised.set_value();
    if (commit.before->improvable || !commit.after->improvable) return;
    while_solving = [&] {
      controller.submit([&](Draft& draft) { came_first.set_value(draft.committed().improvable); });
      // A short solve is not interrupted.
      std::this_thread::sleep_for(std::chrono::milliseconds(250));
    };
  });
  controller.start();
  controller.apply(put_scenario(two_rings()));
  controller.apply(set_link("A-D", false));
  REQUIRE(reoptimised.get_future().wait_for(std::chrono::minutes(1)) == std::future_status::ready);
  controller.apply([](Draft&) {});
  auto order = came_first.get_future();
  REQUIRE(order.wait_for(std::chrono::seconds(0)) == std::future_status::ready);
  CHECK(order.get());
}

TEST_CASE("a broken pinned path is locally repaired while its old backup works") {
  Running running;
  running->apply(put_scenario(two_rings()));
  const auto after = [&](const std::string& link, bool up) {
    const SnapshotRef snapshot = running->apply(set_link(link, up));
    const LspStatus status = status_of(snapshot->ted(), *snapshot->lsps.find("A-to-C"));
    return std::string(name_of(status.state)) + " " + nodes_of(snapshot->ted(), status.route);
  };
  CHECK(after("A-B", false) == "locally-repaired A D C");
  CHECK(after("D-C", false) == "down ");
  CHECK(after("D-C", true) == "locally-repaired A D C");
  CHECK(after("A-B", true) == "up ");
}

TEST_CASE("what an extension lays over the network is stored beside it") {
  const ScratchFolder folder;
  Shaper shaper;
  std::string expected;
  {
    Running running(folder.file("db"), [&](Controller& controller) { controller.attach(shaper); });
    running->apply(put_scenario(two_rings()));
    const SnapshotRef shaped = running->apply([](Draft& draft) {
      draft.parts().set(std::string("A-B"));
      draft.reshape_network();
    });
    CHECK(shaped->ted().links_in(9).size() == 1);
    CHECK(*shaped->base == two_rings().network);
    expected = state_text(*shaped);
  }
  CHECK(state_text(*Running(folder.file("db"))->snapshot()) == expected);
}

TEST_CASE("what the store could not give back is refused") {
  Running running;
  for (const std::string& name : {std::string(), std::string(" padded"), std::string("a\nb"),
                                  std::string("\xff"), std::string(300, 'x')}) {
    Scenario scenario = two_rings();
    LspRequest lsp = *scenario.lsps[0];
    scenario.network.links.front().name = lsp.name = name;
    CHECK_THROWS_AS(running->apply([&](Draft& draft) { draft.put_lsp(share(lsp)); }), InputError);
    CHECK_THROWS_AS(running->apply(put_scenario(scenario)), InputError);
  }
  Scenario scenario = two_rings();
  scenario.network.nodes.front().vendor = "\xff";
  CHECK_THROWS_AS(running->apply(put_scenario(scenario)), InputError);
  CHECK(running->snapshot()->version == 0);
  running->stop();
  CHECK_THROWS_AS(running->apply([](Draft&) {}), Unavailable);
}

TEST_CASE("after any seeded changes the live plan verifies, and a restart gives it back") {
  for (std::uint64_t seed = 1; seed <= 30; ++seed) {
    const ScratchFolder folder;
    Random random(seed);
    const Scenario scenario =
        random_scenario(random, {9, 10, 10, Method::detour, seed % 2 == 0, seed % 3 * 4});
    std::optional<Running> running(std::in_place, folder.file("db"));
    (*running)->apply(put_scenario(scenario));
    for (int step = 1; step <= 40; ++step) {
      CAPTURE(seed, step);
      const SnapshotRef snapshot = (*running)->apply([&](Draft& draft) {
        for (std::size_t count = 1 + random.below(3); count > 0; --count)
          change_at_random(random, scenario.lsps, draft);
      });
      const std::vector<std::string> faults = verify_plan(*snapshot->plan, {.demand_best = false});
      CAPTURE(faults);
      REQUIRE(faults.empty());
      REQUIRE(snapshot->lsps.size() == snapshot->plan->lsps.size());
      if (step % 5 != 0) continue;
      running.emplace(folder.file("db"));
      REQUIRE(state_text(*(*running)->snapshot()) == state_text(*snapshot));
      REQUIRE((*running)->snapshot()->plan->reserved == snapshot->plan->reserved);
    }
  }
}

}  // namespace byway::test
