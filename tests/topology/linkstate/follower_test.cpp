#include "topology/linkstate/follower.hpp"

#include <catch2/catch.hpp>

#include "tests/support/networks.hpp"
#include "tests/topology/linkstate/advertising.hpp"
#include "topology/formats/limits.hpp"

namespace byway::test {
namespace {

using namespace std::chrono_literals;

struct Following {
  Follower follower;
  Network network;
  Follower::Time now;
  Follower::Result last;

  /// A triangle, less the links whose numbers are not in `links`.
  static LinkState triangle(std::string_view links = "123") {
    LinkState state;
    if (links.find('1') != std::string_view::npos) advertise_link(state, "a", "b", "10.0.1.");
    if (links.find('2') != std::string_view::npos) advertise_link(state, "b", "c", "10.0.2.");
    if (links.find('3') != std::string_view::npos) advertise_link(state, "a", "c", "10.0.3.");
    return state;
  }

  void hear(const LinkState& state, bool swept = false, bool drop_inherited = false) {
    Warnings warnings;
    last = follower.follow(
        {network, assemble(state, LoneHalves::left_out, warnings), now, swept, drop_inherited});
    network = last.network;
  }
  bool is_up(std::string_view name) { return link_named(network, name).up; }
};

}  // namespace

TEST_CASE_METHOD(Following, "a withdrawn link stays in its place as down, until it is forgotten") {
  hear(triangle());
  Network expected = network;
  link_named(expected, "a-b").up = false;
  hear(triangle("23"));
  CHECK(network == expected);
  REQUIRE(last.next == now + 24h);
  now += 24h;
  hear(triangle("23"));
  CHECK(network.links.size() == 2);
  CHECK_FALSE(last.next);
}

TEST_CASE_METHOD(Following, "a sweep removes what was stale, with the routers that only it named") {
  hear(triangle());
  hear(triangle("1"), true);
  CHECK(network.links.size() == 1);
  CHECK(network.nodes.size() == 2);
}

TEST_CASE_METHOD(Following, "a flapping link is held down, and never held up") {
  hear(triangle());
  for (const auto hold : {0s, 0s, 2s, 4s, 8s, 16s, 30s, 30s}) {
    hear(triangle("23"));
    REQUIRE_FALSE(is_up("a-b"));
    hear(triangle());
    REQUIRE(is_up("a-b") == (hold == 0s));
    REQUIRE(last.next.value_or(now) == now + hold);
    now += hold;
    hear(triangle());
    REQUIRE(is_up("a-b"));
  }
  now += 5min;
  hear(triangle("23"));
  hear(triangle());
  CHECK(is_up("a-b"));
}

TEST_CASE_METHOD(Following, "after a restart the stored network stands until it is dropped") {
  hear(triangle());
  const Network stored = network;
  follower = Follower();
  hear(triangle("1"));
  CHECK(network == stored);
  CHECK(last.inherited_links == 2);
  hear(triangle("12"), true, true);
  CHECK(network.links.size() == 2);
  CHECK(last.inherited_links == 0);
}

TEST_CASE_METHOD(Following, "a hostname that arrives late renames the router, its links and the LSPs") {
  LinkState state = triangle();
  hear(state);
  state.add_router({vertex_called("a"), "Oslo", IpAddress::parse("10.255.0.1")});
  hear(state);
  CHECK(network.nodes.size() == 3);
  CHECK_FALSE(node_named(network, "Oslo").router_id_made_up);
  CHECK(is_up("Oslo-b"));
  LspRequest lsp = lsp_between("a", "c");
  lsp.path.links = {"a-b", "b-c"};
  CHECK(with_new_names(lsp, last).from == "Oslo");
  CHECK(with_new_names(lsp, last).path.links == std::vector<std::string>{"Oslo-b", "b-c"});

  const Network named = network;
  hear(triangle());
  CHECK(network == named);
}

TEST_CASE_METHOD(Following, "a given network keeps its names, directions and what routers do not advertise") {
  network = sketch("Bergen-Oslo");
  node_named(network, "Oslo").position = Position{60, 11};
  network.links.front().to.interface = "et-0/0/0";
  const Vertex oslo = ospf_vertex(node_named(network, "Oslo").router_id);
  const Vertex bergen = ospf_vertex(node_named(network, "Bergen").router_id);
  std::swap(network.links.front().from, network.links.front().to);
  LinkState state;
  advertise_link(state, "", "", "10.0.1.");
  std::tie(state.links[0].local, state.links[0].remote, state.links[0].te_metric) =
      std::tuple(bergen, oslo, 5);
  std::tie(state.links[1].local, state.links[1].remote, state.links[1].te_metric) =
      std::tuple(oslo, bergen, 6);
  hear(state);
  REQUIRE(network.links.size() == 1);
  CHECK(node_named(network, "Oslo").position == Position{60, 11});
  CHECK(link_named(network, "Bergen-Oslo").from.interface == "et-0/0/0");
  CHECK(link_named(network, "Bergen-Oslo").forward.metric == 6);
}

TEST_CASE_METHOD(Following, "what is withdrawn is not kept in a network that has outgrown the limits") {
  hear(triangle());
  while (network.nodes.size() <= kMaxNodes) {
    const auto number = static_cast<std::uint32_t>(network.nodes.size());
    network.nodes.add({std::to_string(number), IpAddress::v4(number)});
  }
  hear(triangle("1"));
  CHECK(network.links.size() == 1);
  CHECK(network.nodes.size() == kMaxNodes);
}

TEST_CASE_METHOD(Following, "measured delays are followed in steps, together and seldom") {
  const auto measure = [&](std::optional<std::uint32_t> delay) {
    LinkState state = triangle();
    for (HalfLink& half : state.links) half.average_delay = delay;
    hear(state);
    CHECK(link_named(network, "a-b").forward.delay == link_named(network, "b-c").reverse.delay);
    return link_named(network, "a-b").forward.delay;
  };
  CHECK(measure(5000) == 5000);
  link_named(network, "a-b").forward.members = 4;
  const Network before = network;
  for (const std::uint32_t jitter : {5400, 4500, 5500}) measure(jitter);
  CHECK(network == before);
  CHECK_FALSE(last.next);
  CHECK(measure(5501) == 5501);
  now += 59s;
  CHECK(measure(9000) == 5501);
  REQUIRE(last.next == now + 1s);
  now += 1s;
  CHECK(measure(9000) == 9000);
  now += 1min;
  CHECK(measure(std::nullopt) == 9000);
  CHECK_FALSE(link_named(network, "a-b").forward.delay_advertised);
}

}  // namespace byway::test
