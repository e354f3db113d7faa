// A link's delay, capacity and members, in each kind of file.

#include "tests/support/networks.hpp"
#include "tests/topology/formats/reading.hpp"
#include "topology/formats/network_json.hpp"
#include "topology/formats/overlay.hpp"

namespace byway::test {
namespace {

using Catch::Contains;

constexpr Bandwidth kGigabit = 1'000'000'000;

Reading read_link_with(const std::string& members) {
  return read_text(R"({"nodes": [{"name": "A"}, {"name": "B"}], "links": [{"from": "A", "to": "B", )" +
                   members + "}]}");
}

std::string repetita_pair(const std::string& second_place, const std::string& delay) {
  return "NODES 2\nlabel x y\nA " + std::string(second_place == "0 0" ? "0 0" : "10 50") + "\nB " +
         second_place + "\nEDGES 2\nlabel src dest weight bw delay\ne 0 1 1 1 " + delay + "\nf 1 0 1 1 " +
         delay + "\n";
}

}  // namespace

TEST_CASE("delay, capacity and members may differ on the way back, and are written as they were read") {
  const Reading file = read_link_with(
      R"("delay": "4.2 ms", "capacity": "400G", "members": 4, "reverse": {"delay": 4300, "members": 3})");
  CHECK(file.said.empty());
  CHECK(file.link("A-B").forward == LinkDirection{.capacity = 400 * kGigabit, .members = 4, .delay = 4200});
  CHECK(file.link("A-B").reverse == LinkDirection{.capacity = 400 * kGigabit, .members = 3, .delay = 4300});
  CHECK(read_text(network_file(file.network, {})).network == file.network);

  const Reading lopsided = read_link_with(
      R"("delay": 0, "delay_advertised": true, "capacity": 5, "reverse": {"delay": null, "capacity": null})");
  CHECK(lopsided.link("A-B").forward == LinkDirection{.capacity = 5, .delay = 0, .delay_advertised = true});
  CHECK(lopsided.link("A-B").reverse == LinkDirection{});
  CHECK(read_text(network_file(lopsided.network, {})).network == lopsided.network);
}

TEST_CASE("a delay, capacity or number of members that cannot be is refused") {
  CHECK_THROWS_WITH(read_link_with(R"("delay": 4.2)"), Contains("whole microseconds"));
  CHECK_THROWS_WITH(read_link_with(R"("delay": -1)"), Contains("cannot be negative"));
  CHECK_THROWS_WITH(read_link_with(R"("delay": 16777216)"), Contains("above 16777215 microseconds"));
  CHECK_THROWS_WITH(read_link_with(R"("delay": "4 km")"), Contains("is not a delay"));
  CHECK_THROWS_WITH(read_link_with(R"("reverse": {"members": 0})"), Contains("from 1 to 1024"));
  CHECK_THROWS_WITH(read_link_with(R"("capacity": 0)"), Contains("above 0"));
  CHECK_THROWS_WITH(read_text("from,to,members\nA,B,0"), Contains("from 1 to 1024"));
}

TEST_CASE("a table's delay has the unit of its cell, or else of its heading") {
  const Reading file = read_text(GENERATE("from;to;Latency (ms)\nA;B;4,2", "from;to;delay_ms\nA;B;4,200",
                                          "from,to,Delay [\u00b5s]\nA,B,\"4,200\"",
                                          "from,to,Delay in ms\nA,B,4200 us", "from,to,delay\nA,B,4.2ms"));
  CHECK(file.link("A-B").reverse.delay == 4200);
  CHECK(file.said.empty());
  CHECK_THAT(read_text("from,to,delay\nA,B,4").said, Contains("read as microseconds"));
  CHECK_FALSE(read_text("from,to,Delay (RTT ms)\nA,B,4").link("A-B").forward.delay);
}

TEST_CASE("a table gives a capacity where it has two rates") {
  const std::string headings = GENERATE("bandwidth,capacity", "reservable,speed", "reservable,bandwidth");
  CHECK(read_text("from,to,members," + headings + "\nA,B,2,8G,10G").link("A-B").reverse ==
        LinkDirection{.bandwidth = 8 * kGigabit, .capacity = 10 * kGigabit, .members = 2});
  CHECK(read_text("from,to,capacity\nA,B,10G").link("A-B").forward ==
        LinkDirection{.bandwidth = 10 * kGigabit});
}

TEST_CASE("REPETITA's delays are taken in the unit that their size allows, unless they outrun light") {
  CHECK(read_text(repetita_pair("0 0", "21")).link("e").reverse.delay == 21'000);
  // Ten degrees of latitude are 1,112 km.
  CHECK(read_text(repetita_pair("10 60", "6000")).link("e").reverse.delay == 6000);
  const Reading impossible = read_text(repetita_pair("10 60", "1858"));
  CHECK_FALSE(impossible.link("e").forward.delay);
  CHECK_THAT(impossible.said, Contains("less than light needs"));
}

TEST_CASE("a delay is estimated from coordinates on the globe, and is not written") {
  Network network = sketch("A-B B-C B-D");
  node_named(network, "A").position = Position{50, 10};
  node_named(network, "B").position = Position{60, 10};
  node_named(network, "C").position = Position{0, 0};
  link_named(network, "A-B").reverse.delay = 7000;
  const Ted ted(network);
  const auto delay = [&](std::string_view nodes) {
    const Delay found = ted.delay(route_over(ted, nodes).front());
    return std::pair(found.microseconds, found.source);
  };
  CHECK(delay("A B") == std::pair(8340U, DelaySource::estimated));
  CHECK(delay("B A") == std::pair(7000U, DelaySource::given));
  CHECK(delay("B C").second == DelaySource::unknown);
  CHECK(delay("B D").second == DelaySource::unknown);
  CHECK_FALSE(read_text(network_file(ted.network(), {})).link("A-B").forward.delay);
  const Ted drawing(read_text(repetita_pair("700 400", "0")).network);
  CHECK(drawing.delay(ArcId{0}).source == DelaySource::unknown);
}

TEST_CASE("an overlay gives capacity and members, and a delay where routers advertise none") {
  Network network = sketch("A-B");
  Link& link = link_named(network, "A-B");
  link.forward.delay = 100;
  link.forward.delay_advertised = true;
  Warnings warnings;
  const Overlay overlay = read_overlay(
      GENERATE(
          R"({"links": [{"name": "A-B", "delay": 900, "bandwidth": "1G", "capacity": "2G", "members": 2}]})",
          "link,delay ms,bandwidth,capacity,members\nA-B,0.9,1G,2G,2"),
      "f", warnings);
  CHECK(read_overlay(overlay_json(overlay), "f", warnings) == overlay);
  apply_overlay(overlay, network, warnings);
  CHECK(link.forward.delay == 100);
  CHECK(link.reverse ==
        LinkDirection{
            .metric = 10, .bandwidth = kGigabit, .capacity = 2 * kGigabit, .members = 2, .delay = 900});
  CHECK_THAT(warnings.at(0), Contains("goes before the overlay's"));
}

TEST_CASE("Junos shows delays and the physical rate") {
  const Reading file = read_text(R"(TED database: 0 ISIS nodes 2 INET nodes
NodeID: 10.255.0.1
  Protocol: OSPF(0.0.0.0)
    To: 10.255.0.2, Local: 10.0.1.1, Remote: 10.0.1.2
      Average delay: 1300
      Minimum delay: 1200
      Maximum delay: 1900
      Static BW: 10Gbps
      Reservable BW: 8Gbps
NodeID: 10.255.0.2
  Protocol: OSPF(0.0.0.0)
    To: 10.255.0.1, Local: 10.0.1.2, Remote: 10.0.1.1
      Average delay: 1400
      Static BW: 10Gbps
      Reservable BW: 10Gbps
)");
  const Link& link = file.link("10.255.0.1-10.255.0.2");
  CHECK(link.forward ==
        LinkDirection{
            .bandwidth = 8 * kGigabit, .capacity = 10 * kGigabit, .delay = 1200, .delay_advertised = true});
  CHECK(link.reverse == LinkDirection{.bandwidth = 10 * kGigabit, .delay = 1400, .delay_advertised = true});
}

}  // namespace byway::test
