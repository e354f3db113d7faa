#include "signaling/rsvp/route.hpp"

#include <catch2/catch.hpp>

#include "tests/support/networks.hpp"

namespace byway::test {
using namespace rsvp;

namespace {

Hops hops_from_hex(std::string_view hex, RouteKind kind) {
  const Bytes bytes = from_hex(hex);
  ByteReader in(bytes, "route");
  return read_hops(in, kind);
}

Subobject host_hop(std::string_view address, std::uint8_t flags = 0) {
  return Subobject::host(IpAddress::parse(address).value(), flags);
}

}  // namespace

TEST_CASE("every kind of route subobject is read, and written back alike") {
  const std::string hex =
      "01080a0000012000"                          // IPv4
      "8108c0a800001800"                          // loose prefix
      "021420010db80000000000000000000000018000"  // IPv6
      "040c00000aff000200000007"                  // unnumbered
      "0308000100000010"                          // label
      "a004fde8";                                 // loose AS number
  const Hops hops = hops_from_hex(hex, RouteKind::ero);
  REQUIRE(hops.size() == 6);
  CHECK(hops[0] == host_hop("10.0.0.1"));
  CHECK((hops[1].loose && hops[1].prefix_length == 24));
  CHECK(hops[2] == host_hop("2001:db8::1"));
  CHECK(hops[3] == Subobject::unnumbered(IpAddress::v4(0x0aff0002), 7));
  CHECK(hops[4] == Subobject::label(16));
  CHECK((hops[5].loose && hops[5].unknown.type == 32));
  ByteWriter out;
  write_hops(out, hops);
  CHECK(to_hex(out.view()) == hex);
  CHECK(wire_size(hops) == out.size());
  CHECK(hops_from_hex("8108c0a800001800", RouteKind::rro)[0].unknown.type == 0x81);
}

TEST_CASE("a broken route subobject is refused with its place") {
  const auto [hex, cause] = GENERATE(table<std::string, std::string>({
      {"01000000", "at byte 2: its length of 0"},
      {"01060a000001", "no multiple of 4"},
      {"01080a00", "claims 6 bytes"},
      {"01080a0000012100", "33 bits"},
      {"010c0a000001200000000000", "4 bytes too many"},
  }));
  CHECK_THROWS_WITH(hops_from_hex(hex, RouteKind::ero), Catch::Contains(cause));
}

TEST_CASE("a hop is the far address, else the unnumbered interface, else the router ID") {
  Network network = sketch("A-B B-C C-D");
  link_named(network, "B-C").to = {.node = NodeId{2}, .id = 9};
  link_named(network, "C-D").to.address.reset();
  const Ted ted(network);
  const Route route = route_over(ted, "A B C D");
  const Hops hops = hops_of(ted, route);
  CHECK(hops == Hops{host_hop("10.0.1.2"), Subobject::unnumbered(IpAddress::v4(0x0aff0003), 9),
                     host_hop("10.255.0.4")});
  CHECK(route_of(ted, NodeId{0}, hops).route == route);
}

TEST_CASE("a recorded route maps to links however routers record themselves") {
  Network network = sketch("A-B A-B:20 B-C");
  link_named(network, "A-B#2").up = GENERATE(true, false);
  const Ted ted(network);
  const Subobject node_b = host_hop("10.255.0.2", rro_flag::kNodeId);
  const Subobject node_c = host_hop("10.255.0.3", rro_flag::kNodeId);
  const Subobject label = Subobject::label(17);
  const Route second{ArcId{2}, ArcId{4}};
  for (const Hops& hops : {Hops{node_b, host_hop("10.0.2.2"), label, node_c, label},
                           Hops{host_hop("10.0.2.2"), label, node_b, label, host_hop("10.0.3.2")},
                           Hops{host_hop("10.0.2.2"), host_hop("10.0.3.1"), node_c}}) {
    CHECK(route_of(ted, NodeId{0}, hops).route == second);
  }
  CHECK(route_of(ted, NodeId{0}, Hops{node_b, node_c}).route == Route{ArcId{0}, ArcId{4}});
  CHECK(route_of(ted, NodeId{0}, Hops{node_b, node_c}, second).route == second);

  const MappedRoute lost = route_of(ted, NodeId{0}, Hops{node_b, host_hop("192.0.2.1"), node_c});
  CHECK((lost.route.size() == 1 && !lost.complete));
  CHECK_FALSE(route_of(ted, NodeId{0}, Hops{node_c}).complete);
}

}  // namespace byway::test
