#include "base/text.hpp"
#include "tests/support/networks.hpp"
#include "tests/support/paths.hpp"
#include "tests/topology/formats/reading.hpp"

namespace byway::test {
namespace {

using Catch::Contains;
using Names = std::vector<std::string>;

/// Both vendors' logs show one network: a link, then a LAN of two, and an LSP of 500 Mbit/s over them.
Reading terminal_log(const std::string& vendor) {
  return read_paths({source_path("tests/fuzz/inputs/router_output/" + vendor + ".txt")});
}

}  // namespace

TEST_CASE("a terminal log gives the TED, the LSPs and what other LSPs hold") {
  const Reading file = terminal_log(GENERATE("junos", "cisco"));
  REQUIRE(file.network.nodes.size() == 3);
  REQUIRE(file.network.links.size() == 2);
  const Ted ted(file.network);
  const LspRequest& lsp = *file.lsps.at(0);
  CHECK(ted.node(*ted.find_node(lsp.from)).router_id == IpAddress::parse("10.255.0.1"));
  CHECK((lsp.name == "to-molde" && lsp.bandwidth == 500'000'000 && lsp.setup_priority == 4 &&
         lsp.hold_priority == 3));
  CHECK((lsp.protection.method == Method::bypass && !lsp.protection.node));
  REQUIRE(lsp.path.links.size() == 2);
  const ArcId first = *ted.arc_from(*ted.find_link(lsp.path.links[0]), *ted.find_node(lsp.from));
  CHECK(ted.direction(first) == LinkDirection{20, 10, 8'000'000'000, 100'000'000, 6, 10'000'000'000});
  CHECK(ted.direction(opposite(first)).metric == 21);
  CHECK(ted.direction(*ted.arc_from(*ted.find_link(lsp.path.links[1]), ted.arc(first).head)).metric == 30);
}

TEST_CASE("Junos names routers and SRLGs, and shows LSPs in transit") {
  const Reading file = terminal_log("junos");
  CHECK(file.link("bergen-oslo").srlgs.size() == 2);
  CHECK(file.link("bergen-oslo").srlgs.front() == 12);
  REQUIRE(file.lsps.size() == 2);
  CHECK(file.lsps[1]->path.links == Names{"bergen-molde", "bergen-oslo"});
  CHECK(file.lsps[1]->protection.method == Method::detour);
}

TEST_CASE("Cisco's masks become affinities, and a tunnel that is down gets its router's address") {
  const Reading file = terminal_log("cisco");
  CHECK(file.link("10.255.0.1-10.255.0.2").srlgs == std::vector<Srlg>{11, 12, 13});
  REQUIRE(file.lsps.size() == 2);
  CHECK(file.lsps[0]->affinities == Affinities{1, 0, 2});
  CHECK(*file.lsps[1] == LspRequest{"oslo_t2", "10.255.0.1", "10.255.0.2", 5000});
  CHECK_THAT(file.said, Contains("no router has the address 192.0.2.1"));
}

TEST_CASE("real routers' output is read, or refused with the reason", "[shared]") {
  const auto folder = reference_path("data/router-output");
  const auto genie = folder / "genieparser";
  const Reading ted = read_paths({genie / "junos/ShowTedDatabaseExtensive/golden_output_node_id_output.txt"});
  CHECK(ted.link("10.4.1.1-172.16.1.4").forward == LinkDirection{350, std::nullopt, 500'000'000, 0, 2});
  CHECK_THAT(read_paths({genie / "iosxe/ShowMplsTrafficEngTopology/golden_output_output.txt"}).said,
             Contains("2 LANs"));
  CHECK_THROWS_WITH(
      read_paths({genie / "junos/ShowTedDatabaseIpAddress/golden_output_ip_address_output.txt"}),
      Contains("extensive"));
  CHECK(read_paths({folder / "frr/isis_te_topo1/ted_step1.json"}).network.links.size() == 5);

  const auto lsps_in = [](const std::filesystem::path& path, const std::string& nodes,
                          const std::string& links) {
    Warnings warnings;
    return read_lsps({"f", read_file(path)},
                     read_texts({"node,loopback\n" + nodes, "link,from,to,from ip,to ip\n" + links}).network,
                     warnings);
  };
  const auto cisco =
      lsps_in(genie / "iosxe/ShowMplsTrafficEngTunnel/golden_output3_output.txt",
              "R3,3.3.3.3\nR2,2.2.2.2\nR5,5.5.5.5",
              "a,R3,R2,192.1.1.1,192.1.1.2\nb,R3,R5,194.1.1.1,194.1.1.2\nc,R5,R2,197.1.1.1,197.1.1.2");
  REQUIRE(cisco.size() == 3);
  CHECK((cisco[0]->path.links == Names{"a"} && cisco[0]->limits.igp_metric));
  CHECK((cisco[1]->from == "R3" && !cisco[1]->path.pinned()));
  CHECK(*cisco[2] == LspRequest{"R3_t102", "R3", "R2", 5'000'000, 7, 7, {0xffff}, {{"b", "c"}}});

  const auto junos =
      lsps_in(folder / "junos-frr-articles/2015-05-14-juniper-rsvp-fast-reroute.md", "T,1.1.1.9\nC,1.1.1.4",
              "a,T,x,,2.0.0.33\nb,x,y,,2.0.0.42\nc,y,z,,2.0.0.66\nd,z,C,,2.0.0.21");
  REQUIRE(junos.size() == 1);
  CHECK(*junos[0] ==
        LspRequest{"to_Commodus", "T", "C", 0, 7, 0, {}, {{"a", "b", "c", "d"}}, {}, {Method::detour}});
}

TEST_CASE("a long line of output is read to its end, or refused") {
  const auto with_srlgs = [](int count) {
    std::string text = "NodeID: a.00(10.255.0.1)\n To: b.00(10.255.0.2), Local: 10.0.1.1\n  SRLG:";
    for (int srlg = 0; srlg < count; ++srlg) text += " " + std::to_string(1'000'000 + srlg);
    return text;
  };
  CHECK(read_text(with_srlgs(1024)).link("a-b").srlgs.back() == 1'001'023);
  CHECK_THROWS_WITH(read_text(with_srlgs(1025)), Contains("f:3: a link is in more than 1024 SRLGs"));
  CHECK_THROWS_WITH(read_text("NodeID: " + std::string(5000, 'x')), Contains("f:1") && Contains("too long"));
}

}  // namespace byway::test
