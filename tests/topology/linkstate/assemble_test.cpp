#include "topology/linkstate/assemble.hpp"

#include <catch2/catch.hpp>

#include "tests/support/networks.hpp"
#include "tests/topology/linkstate/advertising.hpp"
#include "topology/linkstate/reservations.hpp"

namespace byway::test {
namespace {

Network assembled(const LinkState& state, LoneHalves lone = LoneHalves::shown_as_down) {
  Warnings warnings;
  return assemble(state, lone, warnings).network;
}

std::string link_names(const Network& network) {
  std::string all;
  for (const Link& link : network.links) all += (all.empty() ? "" : " ") + link.name + (link.up ? "" : "!");
  return all;
}

}  // namespace

TEST_CASE("the directions of parallel links pair by address, and keep their own values") {
  LinkState state;
  advertise(state, "a", "b", "10.0.1.1", "10.0.1.2").te_metric = 11;
  advertise(state, "a", "b", "10.0.2.1").srlgs = {7};
  HalfLink& back = advertise(state, "b", "a", "10.0.2.2");
  back.igp_metric = 22;
  back.srlgs = {8, 7};
  back.unreserved = 400;
  advertise(state, "b", "a", "10.0.1.2", "10.0.1.1").te_metric = 12;
  Network network = assembled(state);
  REQUIRE(link_names(network) == "a-b@10.0.1.1 a-b@10.0.2.1");
  CHECK(link_named(network, "a-b@10.0.1.1").forward.metric == 11);
  CHECK(link_named(network, "a-b@10.0.1.1").reverse.metric == 12);
  CHECK(link_named(network, "a-b@10.0.2.1").reverse == LinkDirection{22, 22, 1000, 600});
  CHECK(link_named(network, "a-b@10.0.2.1").srlgs == std::vector<Srlg>{7, 8});
}

TEST_CASE("unnumbered and IPv6 links pair by what they have") {
  LinkState state;
  for (const std::uint32_t index : {1U, 2U}) {
    HalfLink& there = advertise(state, "a", "b", "fe80::1");
    there.local_ids.index = index;
    there.remote_ids.index = 10 - index;
    advertise(state, "b", "a").local_ids.index = 10 - index;
  }
  advertise_link(state, "b", "c", "2001:db8::");
  Network network = assembled(state);
  REQUIRE(link_names(network) == "a-b@1 a-b@2 b-c");
  CHECK(link_named(network, "a-b@1").to.id == 9);
  CHECK(link_named(network, "b-c").to.address == IpAddress::parse("2001:db8::2"));
}

TEST_CASE("copies from another level or address family count once") {
  LinkState state;
  advertise_link(state, "a", "b", "10.0.1.");
  state.links[0].te_metric = 2;
  advertise_link(state, "a", "b", "10.0.1.");
  state.links[2].area = state.links[3].area = "level-1";
  state.links[2].te_metric = 1;
  state.links[2].srlgs = {5};
  advertise_link(state, "a", "b", "2001:db8::");
  const Network network = assembled(state);
  REQUIRE(link_names(network) == "a-b");
  CHECK(network.links.front().forward.metric == 2);
  CHECK(network.links.front().srlgs == std::vector<Srlg>{5});
}

TEST_CASE("a link that one end advertises is never up") {
  LinkState state;
  advertise(state, "b", "a", "10.0.1.2", "10.0.1.1");
  advertise(state, "a", "b", "10.0.2.1", "10.0.2.2");
  advertise(state, "a", "c");
  CHECK(link_names(assembled(state)) == "a-b! b-a! a-c!");
  CHECK(assembled(state, LoneHalves::left_out).links.empty());
  CHECK(assembled(state, LoneHalves::left_out).nodes.size() == 2);
}

TEST_CASE("a LAN of two is a link, and one of three is links that fail together") {
  LinkState state;
  const auto join = [&](const std::string& router, const std::string& address, Metric metric) {
    for (const char* lan : {"lan-of-level-1", "lan-of-level-2"}) {
      advertise(state, router, lan, address).te_metric = metric;
      advertise(state, lan, router);
    }
  };
  join("a", "10.0.0.1", 1);
  join("b", "10.0.0.2", 2);
  advertise(state, "gone", "lan-of-level-2", "10.0.0.9");
  REQUIRE(link_names(assembled(state)) == "a-b");
  CHECK(assembled(state).links.front().lan.empty());

  join("c", "10.0.0.3", 3);
  const Ted ted(assembled(state));
  REQUIRE(link_names(ted.network()) == "a-b a-c b-c");
  CHECK(ted.node_count() == 4);
  CHECK(ted.failing_with(LinkId{0}).size() == 3);
  CHECK(ted.arc(route_over(ted, "c a")[0]).metric == 3);
  CHECK(ted.arc(route_over(ted, "c a")[0]).pool == ted.arc(route_over(ted, "c b")[0]).pool);
}

TEST_CASE("a router in two IGPs is one, but two with one router ID in one IGP are two") {
  LinkState state;
  const IpAddress id = *IpAddress::parse("10.255.0.1");
  state.add_router({ospf_vertex(id)});
  state.add_router({vertex_called("a"), "core", id, true});
  REQUIRE(assembled(state).nodes.size() == 1);
  CHECK(assembled(state).nodes.front() == Node{.name = "core", .router_id = id, .draining = true});

  state.add_router({vertex_called("b"), "core", id});
  Network network = assembled(state);
  CHECK(node_named(network, "core_b").router_id_made_up);
  CHECK(node_named(network, "core_10.255.0.1").router_id == id);
}

TEST_CASE("the order of advertisements does not matter") {
  Random random(5);
  LinkState state;
  for (int link = 0; link < 40; ++link) {
    const std::string subnet = "10.0." + std::to_string(link) + ".";
    const std::string from(1, static_cast<char>('a' + random.below(6)));
    advertise_link(state, from, std::string(1, static_cast<char>('g' + random.below(3))), subnet);
    advertise(state, from, "lan" + std::to_string(random.below(4)), subnet + "3").te_metric = link;
  }
  const Network first = assembled(state);
  REQUIRE(first.links.size() > 40);
  for (int round = 0; round < 10; ++round) {
    for (HalfLink& half : state.links) std::swap(half, state.links[random.below(state.links.size())]);
    REQUIRE(assembled(state) == first);
  }
}

TEST_CASE("a planned LSP is counted once before and after it is signalled") {
  CHECK(foreign_share(50, {}) == 50);
  CHECK(foreign_share(50, {0, 100}, 50) == 50);     // planned
  CHECK(foreign_share(150, {0, 100}, 50) == 50);    // signalled
  CHECK(foreign_share(180, {0, 100}, 50) == 80);    // another LSP came
  CHECK(foreign_share(110, {100, 100}, 80) == 10);  // a router reports ours, and others went
  CHECK(foreign_share(40, {100, 100}, 10) == 0);
}

TEST_CASE("only LSPs with given paths come off the reservations") {
  Network network = sketch("A-B B-C");
  for (Link& link : network.links) link.forward.reserved = link.reverse.reserved = 100;
  const std::vector lsps{share(lsp_along("A B C", 30)), share(lsp_along("B C", 90)),
                         share(lsp_between("C", "A", 5))};
  discount_known_lsps(network, 0, 2, lsps);
  CHECK(link_named(network, "A-B").forward.reserved == 70);
  CHECK(link_named(network, "B-C").forward.reserved == 0);
  CHECK(link_named(network, "B-C").reverse.reserved == 100);
}

}  // namespace byway::test
