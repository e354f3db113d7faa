#include "topology/ted.hpp"

#include <catch2/catch.hpp>

#include "tests/support/networks.hpp"

namespace byway::test {

TEST_CASE("only working directions of working links can be searched") {
  Network network = sketch("A-B A-B A-C A-D A-E");
  link_named(network, "A-B#2").reverse.metric = 7;
  link_named(network, "A-C").one_way = true;
  link_named(network, "A-D").up = false;
  node_named(network, "E").up = false;
  const Ted ted(network);
  const NodeId a = *ted.find_node("A");
  CHECK(ted.leaving(a).size() == 3);
  REQUIRE(ted.entering(a).size() == 2);
  CHECK(ted.entering(a)[1].metric == 7);
  CHECK(ted.leaving(*ted.find_node("C")).empty());
}

TEST_CASE("a parallel link is no bridge") {
  const Ted ted(sketch("A-B A-B B-C C-D D-E E-C"));
  CHECK_FALSE(ted.is_bridge(*ted.find_link("A-B")));
  CHECK(ted.is_bridge(*ted.find_link("B-C")));
  CHECK(ted.on_common_cycle(*ted.find_link("C-D"), *ted.find_link("D-E")));
  CHECK_FALSE(ted.on_common_cycle(*ted.find_link("B-C"), *ted.find_link("C-D")));
}

TEST_CASE("the links of a LAN fail together and share each member's outgoing bandwidth") {
  Network network = sketch("A-B A-C B-C C-D");
  for (const auto* name : {"A-B", "A-C", "B-C"}) link_named(network, name).lan = "hall";
  const Ted ted(network);
  const auto pool = [&](const char* nodes) { return ted.arc(route_over(ted, nodes)[0]).pool; };
  CHECK(pool("A B") == pool("A C"));
  CHECK(pool("B A") == pool("B C"));
  CHECK(pool("A B") != pool("B A"));
  CHECK(pool("C D") != pool("C A"));
  CHECK(ted.failing_with(*ted.find_link("B-C")).size() == 3);
  CHECK(ted.failing_with(*ted.find_link("C-D")).size() == 1);
}

TEST_CASE("a hop is named by its far address, else by the router ID") {
  Network network = sketch("A-B B-C");
  link_named(network, "B-C").to.address.reset();
  node_named(network, "C").router_id = *IpAddress::parse("2001:db8::3");
  const Ted ted(network);
  const Route route = route_over(ted, "A B C");
  CHECK(ted.hop_address(route[0]).to_string() == "10.0.1.2");
  CHECK(ted.hop_address(route[1]).to_string() == "2001:db8::3");
  CHECK(ted.find_owner(*IpAddress::parse("10.0.2.1")) == ted.find_node("B"));
}

}  // namespace byway::test
