#include "tests/support/networks.hpp"
#include "tests/support/paths.hpp"
#include "tests/topology/formats/reading.hpp"

namespace byway::test {

using Catch::Contains;

TEST_CASE("a table of links reads the same however it was saved") {
  const Network expected =
      read_text(R"({"nodes": [{"name": "Köln"}, {"name": "Bad Ems"}, {"name": "Bonn"}], "links": [
    {"from": "Köln", "to": "Bad Ems", "metric": 1200, "bandwidth": "2.5G", "srlgs": [7, 8]},
    {"from": "Bad Ems", "to": "Bonn", "bandwidth": "10G"}]})")
          .network;
  const std::string saved =
      GENERATE("from,to,metric,bandwidth,srlgs\nKöln,Bad Ems,1200,2500000000,7 8\nBad Ems,Bonn,,10G",
               "sep=;\r\nBackbone links;;;;\r\n;;;;\r\nSRLG;Capacity;TE Metric;Z End;A End\r\n7,8;2,5 Gbps;1 "
               "200;Bad Ems;K\xf6ln\r\n;;;;\r\n-;10 GBPS;1;Bonn;Bad Ems\r\n",
               "\xef\xbb\xbf\"SOURCE\",\"TARGET\",\"Cost\",\"Bandwidth (Gbit/s)\",\"SRLGs\",\n \"Köln\" , "
               "Bad Ems ,\"1,200\",\"2,5\",\"7;8\",\n# spare\nBad Ems,Bonn,1.0,10,,\nTotal,,,12.5\n",
               "\tfrom\tto\tmetric\tbw_mbps\tsrlg\n\tKöln\tBad "
               "Ems\t1.200E+03\t2500\t7|8\n\tfrom\tto\tmetric\tbw_mbps\tsrlg\n\tBad Ems\tBonn\tn/a\t1E+04\n",
               "from|to|metric|bandwidth|srlg\nKöln|Bad Ems|1200|2.5G|8\nBad Ems|Köln|1200|2.5G|7\nBad "
               "Ems|Bonn|1|10G\nBonn|Bad Ems|1|10G");
  CAPTURE(saved);
  CHECK(read_text(saved).network == expected);
}

TEST_CASE("tables of nodes, links and LSPs combine in any order") {
  const Reading file =
      read_texts({"LSP;Head-end;Egress;BW [Mbps];Path;Priority;Protection\nx;10.0.0.1;C;5;A -> B -> "
                  "C;3;Facility\ny;C;A;;C-B-A;;link\n",
                  "link,from,to,status,srlg\nl1,A,B,up,Main duct\nl2,B,C,DOWN,main duct\n",
                  "Router;Loopback;Latitude;Longitude\nA;10.0.0.1/32;52,5;-1,25\nB\nC\n"});
  CHECK(file.node("A").position == Position{52.5, -1.25});
  CHECK_FALSE(file.link("l2").up);
  CHECK((file.link("l1").srlgs.size() == 1 && file.link("l1").srlgs == file.link("l2").srlgs));
  CHECK(*file.lsps.at(0) ==
        LspRequest{"x", "A", "C", 5'000'000, 3, 3, {}, {{}, {"A", "B", "C"}}, {}, {Method::bypass}});
  CHECK(file.lsps.at(1)->path.nodes == std::vector<std::string>{"C", "B", "A"});
  CHECK_FALSE(file.lsps[1]->protection.node);
}

TEST_CASE("a table that could be links or LSPs is what it is asked for, or else refused") {
  const std::string either = "from,to,bandwidth\nA,B,1G\n";
  Warnings warnings;
  CHECK(read_text(either).network.links.size() == 1);
  CHECK(read_lsps({"f", either}, sketch("A-B"), warnings).size() == 1);
  CHECK(read_texts({"from,to,metric\nA,B,1", "LSP Tunnel list, by LSPname\n" + either}).lsps.size() == 1);
  CHECK_THROWS_WITH(read_texts({"from,to,metric\nA,B,1", either}), Contains("could be links or LSPs"));
}

TEST_CASE("what is ambiguous or wrong in a table is refused with its line and the cause") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"from;to;bandwidth\nA;B;1,500 Mbps", R"(f:2: column "bandwidth": "1,500 Mbps" is ambiguous)"},
      {"from;to;bw (Mbps)\nA;B;1.500", "is ambiguous"},
      {"from;to;metric\nA;B;1.500", "is ambiguous"},
      {"from,to,bandwidth\nA,B,2,5 Gbps", "f:2: the row has 4 cells"},
      {"from,to,metric\n\nA,,1", R"(f:3: column "to": the cell is empty)"},
      {"from,to,metric\nA,B,-1", "whole number"},
      {"from,to,srlg\nA,B,7.8", "not an SRLG's number"},
      {"from,to,cost,metric\nA,B,1,2", R"("cost" and "metric" mean the same)"},
      {"form,to,metric\nA,B,1", R"(is "form" a slip)"},
      {"from,to\nOslo,B\nB,OSLO", "differ only in letter case"},
      {"from,to\nA,B\n\"B,C", "f:3: a quote is never closed"},
      {"from,to\n", "no rows"},
  }));
  CHECK_THROWS_WITH(read_text(text), Contains(message));
}

TEST_CASE("what a table leaves in doubt gets a warning") {
  CHECK_THAT(read_text("from,to,bandwith\nA,B,1G").said, Contains(R"(did you mean "bandwidth"?)"));
  CHECK_THAT(read_text("from,to,metric\nA,B,n/a").said, Contains("no metric"));
  CHECK_THAT(read_text("from,to,capacity\nA,B,").said,
             Contains("f:2: a link with no bandwidth is unlimited"));
  CHECK(read_text("from,to,capacity\nA,B,Unlimited").said.empty());
  CHECK_THAT(read_texts({"link,from,to\nl,A,B", "LSP,from,to,bw\nx,A,B,n/a"}).said,
             Contains("no bandwidth gets 0"));
  CHECK_THAT(read_text("from,to,bandwidth\nA,B,100").said, Contains("without a unit"));
  CHECK_THAT(read_text("from,to\nA,B\nB,A\nB,C").said, Contains("a link of its own"));
}

TEST_CASE("a pyNTM model's interfaces pair by circuit, and its LSPs share the traffic") {
  const Reading file = read_text(
      "INTERFACES_TABLE\nnode_object_name\tremote_node_object_name\tname\tcost\tcapacity\tcircuit_id\trsvp_"
      "enabled\tpercent\n"
      "A\tB\ta1\t1\t100\t1\tTrue\t50\nA B a2 2 100 2\nB\tA\tb2\t4\t100\t2\nB\tA\tb1\t3\t100\t1\n\n"
      "NODES_TABLE\nname\tlon\tlat\nA\t0\t300\n\nDEMANDS_"
      "TABLE\nsource\tdest\ttraffic\tname\nA\tB\t10\td1\nA\tB\t20\td2\n\n"
      "RSVP_LSP_TABLE\nsource\tdest\tname   configured_setup_bw manual_metric\nA\tB\tx\t\t10\nA\tB\ty\t4\n");
  CHECK(file.link("A-B").forward == LinkDirection{.bandwidth = 50'000'000, .capacity = 100'000'000});
  CHECK(file.link("A-B").reverse.metric == 3);
  CHECK(file.link("A-B").to.interface == "b1");
  CHECK_FALSE(file.node("A").position);
  CHECK(file.lsps.at(0)->bandwidth == 15'000'000);
  CHECK(file.lsps.at(1)->bandwidth == 4'000'000);
}

TEST_CASE("pyNTM's own models load with every interface paired", "[shared]") {
  const auto folder = reference_path("data/router-output/pyntm");
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (entry.path().extension() != ".csv") continue;
    const Reading file = read_paths({entry.path()});
    CHECK_FALSE(file.lsps.empty());
    CHECK_THAT(file.said, !Contains("one-way"));
  }
}

TEST_CASE("the fence round a pasted file is not part of it") {
  for (const std::string text : {"node,vendor\nA,junos", R"({"nodes": [{"name": "A"}]})"})
    CHECK(read_text("```text\n" + text + "\n```\n").network == read_text(text).network);
}

TEST_CASE("any number of blank rows may stand above the headings") {
  for (const char* blank : {"\n", ",\n"}) {
    std::string text;
    for (int row = 0; row < 40; ++row) text += blank;
    CHECK(read_text(text + "from,to\nA,B").network.links.size() == 1);
    CHECK_THROWS_WITH(read_text(text + "from,to\nA,"), Contains("f:42"));
  }
}

}  // namespace byway::test
