#include "server/feed/learned_network.hpp"

#include <catch2/catch.hpp>

#include "tests/server/support.hpp"
#include "tests/support/networks.hpp"
#include "tests/topology/linkstate/advertising.hpp"

namespace byway::test {
namespace {

using namespace std::chrono_literals;

/// A triangle, less the links whose numbers are not in `links`.
LinkState advertised_triangle(std::string_view links = "123") {
  LinkState state;
  if (links.find('1') != std::string_view::npos) advertise_link(state, "a", "b", "10.0.1.");
  if (links.find('2') != std::string_view::npos) advertise_link(state, "b", "c", "10.0.2.");
  if (links.find('3') != std::string_view::npos) advertise_link(state, "a", "c", "10.0.3.");
  return state;
}

struct Learning {
  static std::shared_ptr<const Assembly> assembled(const LinkState& state) {
    Warnings warnings;
    return std::make_shared<const Assembly>(assemble(state, LoneHalves::left_out, warnings));
  }

  void hear(const FeedNews& news) {
    running->apply([&](Draft& draft) { follow_routers(draft, news, {}, now); });
  }
  void put(const LspRequest& request, const std::string& owner = {}) {
    running->apply([&](Draft& draft) { draft.put_lsp(share(request), owner); });
  }
  Link link(std::string_view name) {
    Network network = *running->snapshot()->base;
    return link_named(network, name);
  }
  LearnedNetwork learned() { return *running->snapshot()->parts.get<LearnedNetwork>(); }
  std::vector<HistoryEntry> notes() { return running->history({.kind = "feed"}); }

  Running running;
  Follower::Time now;
};

}  // namespace

TEST_CASE_METHOD(Learning, "a stored network is left alone until the feed has delivered") {
  running->apply(put_scenario({sketch("x-y")}));
  const SnapshotRef before = running->snapshot();
  hear({.swept = true, .inherited = FeedNews::Inherited::drop});
  CHECK(running->snapshot()->base == before->base);
  CHECK(running->snapshot()->parts.get<LearnedNetwork>() == nullptr);
}

TEST_CASE_METHOD(Learning,
                 "links that no router confirms go at a sweep, unless they are most of the network") {
  running->apply(put_scenario({assembled(advertised_triangle())->network}));
  const bool few = GENERATE(true, false);
  hear({assembled(advertised_triangle(few ? "12" : "1"))});
  CHECK(learned().inherited_links == (few ? 1 : 2));
  hear({.swept = true, .inherited = FeedNews::Inherited::drop_if_few});
  CHECK(running->snapshot()->base->links.size() == (few ? 2 : 3));
  hear({.inherited = FeedNews::Inherited::drop});
  CHECK(running->snapshot()->base->links.size() == (few ? 2 : 1));
  CHECK(learned().inherited_links == 0);
}

TEST_CASE_METHOD(Learning, "LSPs follow a router's new name, and keep their owner") {
  hear({assembled(advertised_triangle())});
  put(lsp_along("a b c"), "pcep");
  LinkState named = advertised_triangle();
  named.add_router({vertex_called("a")}).name = "Oslo";
  hear({assembled(named)});
  const SnapshotRef snapshot = running->snapshot();
  const LspEntry& entry = *snapshot->lsps.find("a-to-c");
  CHECK(nodes_of(snapshot->ted(), entry.plan->path) == "Oslo b c");
  CHECK(entry.owner == "pcep");
  CHECK_THAT(notes().at(0).summary, Catch::Contains("1 node, such as Oslo for a"));
}

TEST_CASE_METHOD(Learning, "a link that flaps is noted once, and comes up at the next look") {
  for (const char* links : {"123", "23", "123", "23", "123", "23", "123", "123"})
    hear({assembled(advertised_triangle(links))});
  CHECK_FALSE(link("a-b").up);
  CHECK(learned().damped_links == std::vector<std::string>{"a-b"});
  REQUIRE(notes().size() == 1);
  CHECK(notes()[0].subject == "a-b");

  now = learned().next_look.value();
  hear({});
  CHECK(link("a-b").up);
  CHECK(learned().damped_links.empty());
}

TEST_CASE_METHOD(Learning, "of what routers say is held, only the part of unknown LSPs is reserved") {
  Assembly held = *assembled(advertised_triangle());
  link_named(held.network, "a-b").forward.reserved = link_named(held.network, "a-b").reverse.reserved = 500;
  hear({std::make_shared<const Assembly>(held)});
  CHECK(link("a-b").forward.reserved == 500);
  Bandwidth unknown = 200;
  SECTION("an LSP with a given path is in the network") {
    put(lsp_along("a b", 300));
  }
  SECTION("so is one that a router reports") {
    put(lsp_between("a", "b", 300), "pcep");
  }
  SECTION("one that Byway has routed may not be yet") {
    put(lsp_between("a", "b", 300));
    unknown = 500;
  }
  hear({});
  CHECK(link("a-b").forward.reserved == unknown);
  CHECK(link("a-b").reverse.reserved == 500);
}

}  // namespace byway::test
