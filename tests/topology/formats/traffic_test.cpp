#include "tests/support/paths.hpp"
#include "tests/topology/formats/reading.hpp"
#include "topology/formats/traffic_file.hpp"

namespace byway::test {
namespace {

TrafficMatrices traffic_in(const std::string& text, const Network* network = nullptr) {
  Warnings warnings;
  return read_traffic({"t.csv", text}, network, warnings);
}

}  // namespace

TEST_CASE("a table of traffic reads the same however it was saved") {
  const TrafficMatrices expected{{"08:00", {{"Köln", 2'500'000}, {"y", 0}}}, {"20:00", {{"y", 7'000'000}}}};
  const std::string saved =
      GENERATE("lsp,08:00,20:00\nKöln,2500000,\ny,0,7M",
               "\xef\xbb\xbfTunnel name,From,To,08:00 [Mbps],20:00 "
               "(Gbit/s),Total\r\nKöln,a,b,2.5,NaN,9\r\ny,a,b,0,0.007,9",
               "Busy hours;;;\n;;;\nCustomer;LSP;08:00 Mbit/s;20:00_kbps\nAcme 2;K\xf6ln;2,5;-\nBeta;y;0;7 "
               "000\nTotal;;2,5;7",
               "\tname\t08:00\t20:00\t21:00\n0\tKöln\t2.5 Mbps\tn/a\n1\ty\t0\t7E+06\t\n");
  CAPTURE(saved);
  CHECK(traffic_in(saved) == expected);
}

TEST_CASE("traffic may be given between routers") {
  const TrafficMatrices expected{{"plan G", {}, {{{"A", "B"}, 1'500'000}, {{"B", "A"}, 0}}}};
  CHECK(traffic_in("source,target,plan G\nA,B,1500000\nB,A,0") == expected);
}

TEST_CASE("the demands of a matrix add up between two routers, and zero is a rate") {
  const TrafficMatrices expected{{"t", {}, {{{"A", "B"}, 3'000'000}, {{"B", "A"}, 0}}}};
  const Network network = read_text("from,to\nA,B").network;
  const std::string saved = GENERATE(
      "DEMANDS 4\nlabel src dest bw\nd 0 1 1000\ne 0 1 2000\nf 1 0 0\ng 1 1 5\n",
      "NODES ( A B ) LINKS ( ) DEMANDS ( d ( A B ) 1 1 UNLIMITED e ( A B ) 1 2 3 f ( B A ) 1 0 UNLIMITED )",
      R"(<network><meta><unit>KBITPERSEC</unit></meta><networkStructure><nodes><node id="A"/><node id="B"/>
      </nodes></networkStructure><demands>
      <demand id="d"><source>A</source><target>B</target><demandValue>3000</demandValue></demand>
      <demand id="f"><source>B</source><target>A</target><demandValue>0</demandValue></demand></demands></network>)");
  CAPTURE(saved);
  CHECK(traffic_in(saved, &network) == expected);
}

TEST_CASE("traffic that cannot be used is refused with its place") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"lsp,peak\nx,1M\nx,2M", R"(t.csv:3: "x" has a row already)"},
      {"lsp,peak\nx,lots\ny,2M", R"(t.csv:2: column "peak": "lots" is not a bandwidth)"},
      {"lsp,peak\nx,-5M", "t.csv:2: column \"peak\": a bandwidth cannot be negative"},
      {"lsp;peak [Mbps]\nx;1,500", "is ambiguous"},
      {"lsp,peak [MB/s]\nx,5", "give the rates in bit/s"},
      {"lsp,peak\n,5M", R"(t.csv:2: column "lsp": the cell is empty)"},
      {"lsp,remark\nx,busy", "t.csv:1: no column has rates"},
      {"time,x,y\n08:00,1,2", R"(expected a table headed "LSP")"},
      {"NODES ( A B )", "it has no demands"},
      {"DEMANDS 1\nlabel src dest bw\nd 0 1 5", "its .graph file must lie beside it"},
  }));
  CHECK_THROWS_WITH(traffic_in(text), Catch::Contains(message));
}

TEST_CASE("published matrices give the rates that their demands give as LSPs", "[shared]") {
  const auto [network, matrix] = GENERATE(table<std::string, std::string>({
      {"sndlib/native/geant.txt", "sndlib/xml/geant.xml"},
      {"sndlib/xml/polska.xml", "sndlib/native/polska.txt"},
      {"repetita/zoo-inverse-capacity/Abilene.graph", "repetita/zoo-inverse-capacity/Abilene.0000.demands"},
  }));
  TrafficMatrix expected;
  for (const LspRef& lsp : read_paths({reference_path("data/" + network)}).lsps)
    expected.by_ends[{lsp->from, lsp->to}] += lsp->bandwidth;
  Warnings warnings;
  const std::vector<std::string> paths{reference_path("data/" + matrix), reference_path("data/" + matrix)};
  const auto cases = load_traffic(paths, nullptr, warnings);
  REQUIRE(cases->size() == 1);
  CHECK(cases->front().by_ends == expected.by_ends);
}

}  // namespace byway::test
