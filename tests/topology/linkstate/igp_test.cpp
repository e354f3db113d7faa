#include <set>

#include "base/text.hpp"
#include "tests/support/paths.hpp"
#include "tests/topology/formats/reading.hpp"
#include "tests/topology/pcap_writing.hpp"
#include "topology/ted.hpp"

namespace byway::test {
namespace {

using Catch::Contains;

/// Router N (10.255.0.N) tells of its unnumbered link to the other of routers 1 and 2. A zero checksum is not
/// checked.
std::string te_lsa_frame(int router, std::uint32_t sequence, Metric metric, std::uint16_t age = 1,
                         const std::string& checksum = "0000") {
  const std::string id = "0aff00" + hex_number(router, 1);
  const std::string link = "0001 0001 01000000  0002 0004 0aff00" + hex_number(3 - router, 1) + "0005 0004" +
                           hex_number(metric, 4) + "0007 0004 4cee6b28  000b 0008" + hex_number(router, 4) +
                           hex_number(3 - router, 4) + "0010 0008 00000007 00000009  8002 0003 ffffff00";
  const std::string body = "0002" + hex_length(link, 2) + link;
  const std::string lsa = hex_number(age, 2) + "00 0a 01000001" + id + hex_number(sequence, 4) + checksum +
                          hex_length(body, 2, 20) + body;
  return ethernet("0800" + ipv4(89, "02 04" + hex_length(lsa, 2, 28) + id +
                                        "00000001 0000 0000 0000000000000000 00000001" + lsa));
}

std::string isis_frame(int system, std::uint32_t sequence, const std::string& tlvs, int fragment = 0,
                       std::uint16_t lifetime = 1200) {
  const std::string pdu = "831b0100 14010000" + hex_length(tlvs, 2, 27) + hex_number(lifetime, 2) +
                          hex_number(system, 6) + "00" + hex_number(fragment, 1) + hex_number(sequence, 4) +
                          "0000 03" + tlvs;
  return ethernet(hex_length(pdu, 2, 3) + "fefe03" + pdu);
}

/// TLV 22 with the interface 10.0.1.N, and TLV 138 with SRLG 40 + N.
std::string isis_neighbour(int system) {
  const std::string neighbour = hex_number(3 - system, 6) + "00";
  const std::string address = "0a0001" + hex_number(system, 1);
  return "161a" + neighbour + "00000a 0f 0604" + address + "1203 000014 2002 beef" + "8a14" + neighbour +
         "01" + address + "00000000" + hex_number(40 + system, 4);
}

using Directions = std::set<std::string>;

Directions directions_of(const Network& network) {
  const Ted ted(network);
  Directions all;
  for (const ArcId arc : ted.arcs()) {
    const LinkDirection& way = ted.direction(arc);
    const Link& link = ted.link(arc);
    all.insert(ted.node(ted.arc(arc).tail).router_id.to_string() + " " +
               ted.near_end(arc).address.value().to_string() + " " +
               (link.lan.empty() ? ted.far_end(arc).address.value().to_string() : "-") + " " +
               std::to_string(way.igp_metric.value()) + " " + std::to_string(way.metric) + " " +
               std::to_string(way.bandwidth / 8) + " " + std::to_string((way.bandwidth - way.reserved) / 8) +
               " 0x" + hex_number(way.admin_groups, 4) + (ted.arc(arc).usable ? "" : " down"));
  }
  return all;
}

Directions ground_truth(const std::filesystem::path& table, std::string_view without) {
  const std::string text = read_file(table);
  LineReader lines(text);
  lines.next();
  Directions all;
  while (const auto line = lines.next()) {
    const auto cell = split_list(*line, "\t");
    if (cell[0] == without) continue;
    all.insert(cell[2] + " " + split_list(cell[5], "/")[0] + " " + cell[7] + " " + cell[8] + " " + cell[9] +
               " " + cell[11] + " " + split_list(cell[12], ",")[7] + " " + cell[13]);
  }
  return all;
}

}  // namespace

TEST_CASE("the newest LSA counts, whichever came last") {
  const Reading file = read_text(pcap_of({te_lsa_frame(1, 0x80000002, 10), te_lsa_frame(1, 1, 30),
                                          te_lsa_frame(1, 0x80000003, 20), te_lsa_frame(2, 5, 40)}));
  const Link& link = file.link("10.255.0.1-10.255.0.2");
  CHECK(link.forward == LinkDirection{30, std::nullopt, 1'000'000'000});
  CHECK(link.reverse.metric == 40);
  CHECK((link.from.id == 1 && link.to.id == 2 && link.area == "0.0.0.1"));
  CHECK(link.srlgs == std::vector<Srlg>{7, 9});
  CHECK(file.said.empty());
}

TEST_CASE("a flush applies in any order of files, until the LSA is made anew") {
  const std::string start = pcap_of({te_lsa_frame(1, 9, 10), te_lsa_frame(2, 9, 10)});
  const std::string flush = pcap_of({te_lsa_frame(1, 9, 10, 3600), te_lsa_frame(1, 9, 10)}, 1, 100);
  const std::string anew = pcap_of({te_lsa_frame(1, 0x80000001, 77)}, 1, 200);
  CHECK_FALSE(read_texts({flush, start}).network.links.at(0).up);
  CHECK(read_texts({anew, start, flush}).network.links.at(0).forward.metric == 77);
  CHECK_THROWS_WITH(read_text(flush), Contains("only flushed"));
}

TEST_CASE("a corrupt LSA does not replace a sound one") {
  const Reading file =
      read_text(pcap_of({te_lsa_frame(1, 1, 10), te_lsa_frame(2, 1, 10), te_lsa_frame(1, 2, 99, 1, "1234")}));
  CHECK(file.network.links.at(0).forward.metric == 10);
  CHECK_THAT(file.said, Contains("frame 3") && Contains("checksum"));
}

TEST_CASE("an IS-IS system's fragments add up, and purges apply") {
  const std::string start =
      pcap_of({isis_frame(1, 1, "8902 7231 8604 0aff0001"), isis_frame(1, 1, isis_neighbour(1), 1),
               isis_frame(2, 1, isis_neighbour(2))});
  const Reading file = read_text(start);
  const Link& link = file.link("r1-0000.0000.0002");
  CHECK(link.forward == LinkDirection{20, 10});
  CHECK(link.srlgs == std::vector<Srlg>{41, 42});
  CHECK(file.node("r1").router_id == IpAddress::parse("10.255.0.1"));
  for (const int fragment : {0, 1}) {
    CHECK_FALSE(read_texts({start, pcap_of({isis_frame(1, 1, "", fragment, 0)})}).network.links.at(0).up);
  }
}

TEST_CASE("FRR's captures and dumps give the ground truth", "[shared]") {
  const auto peers = reference_path("peers");
  const std::string igp = GENERATE("ospf", "isis");
  const std::string shape = GENERATE("p2p", "lan");
  CAPTURE(igp, shape);
  const auto folder = peers / (igp + "-" + shape);
  const auto table = peers / ("ground-truth-" + shape + ".tsv");
  const Reading start = read_paths({folder / "startup.pcap"});
  CHECK(start.said.empty());
  CHECK(start.network.nodes.size() == 6);
  CHECK(directions_of(start.network) == ground_truth(table, ""));
  CHECK(directions_of(read_paths({folder / "link-down.pcap", folder / "startup.pcap"}).network) ==
        ground_truth(table, "L7"));
  CHECK(
      directions_of(read_paths({peers / "bgp-ls" / (shape + "-topology-then-l7-withdrawn.pcap")}).network) ==
      ground_truth(table, "L7"));

  const Reading dump = read_paths({folder / "ted.json"});
  if (shape == "lan") CHECK_THAT(dump.said, Contains("LAN"));
  if (shape == "lan" && igp == "ospf") return;
  CHECK(directions_of(dump.network) == ground_truth(table, ""));
  CHECK(directions_of(read_paths({folder / "ted-after-link-down.json"}).network) ==
        ground_truth(table, "L7"));
}

TEST_CASE("FRR's edge without TE data is mended from the other direction, with a warning", "[shared]") {
  const auto path = reference_path("peers/ospf-p2p/ted-defect-edge-without-te.json");
  const Reading file = read_paths({path});
  CHECK(file.link("10.255.0.2-10.255.0.3").forward.bandwidth == 8'000'000'000);
  CHECK_THAT(file.said, Contains("10.0.3.1 has lost its TE data"));
}

}  // namespace byway::test
