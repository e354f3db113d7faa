#include "tests/support/paths.hpp"
#include "tests/topology/formats/reading.hpp"
#include "topology/formats/network_json.hpp"

namespace byway::test {

using Catch::Contains;

TEST_CASE("a GraphML edge without data of its own has the key's default") {
  const Reading graphml = read_text(R"(<graphml>
    <key id="w" for="edge" attr.name="weight"><default>7.0</default></key>
    <key id="n" for="node" attr.name="metric"><default>99</default></key>
    <graph><node id="A"/><node id="B"/><node id="C"/>
      <edge source="A" target="B"/><edge source="B" target="C"><data key="w">3</data></edge></graph></graphml>)");
  CHECK(graphml.link("A-B").forward.metric == 7);
  CHECK(graphml.link("B-C").forward.metric == 3);
}

TEST_CASE("GraphML and GML give the same network, with distances for metrics") {
  const Reading graphml =
      read_text(R"(<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
    <key id="d7" attr.name="label"/><key id="d1" attr.name="Latitude"/><key id="d2" attr.name="Longitude"/>
    <graph edgedefault="undirected">
      <node id="0"><data key="d7">A&amp;T</data><data key="d1">0</data><data key="d2">10</data></node>
      <node id="1"><data key="d7">B</data><data key="d1">1</data><data key="d2">10</data></node>
      <node id="2"><data key="d7">B</data></node><node id="3"><data key="d7">None</data></node>
      <edge source="0" target="1"/><edge source="0" target="1"/><edge source="2" target="3"/>
      <edge source="3" target="3"/></graph></graphml>)");
  const Reading gml = read_text(R"(Creator "x" graph [ # a comment
      node [ id 0 label "A&amp;T" Latitude 0 Longitude 10 graphics [ fill "#[" ] ]
      node [ id 1 label "B" Latitude 1 Longitude 10 ] node [ id 2 label "B" ] node [ id 3 label "None" ]
      edge [ source 0 target 1 id "e" ] edge [ source 0 target 1 ] edge [ source 2 target 3 ]
      edge [ source 3 target 3 ] ])");
  CHECK(gml.network == graphml.network);
  CHECK(gml.network.links.size() == 3);
  CHECK(gml.node("B_1").position == Position{1, 10});
  CHECK(gml.link("A&T-B_1#2").reverse.metric == 111);  // one degree of latitude
  CHECK(gml.link("B_2-3").forward.metric == 111);
  CHECK_THAT(gml.said,
             Contains("length in km") && Contains("median") && Contains("unlimited") && Contains("itself"));
}

TEST_CASE("both forms of SNDlib give the same network, and demands become LSPs") {
  const Reading native = read_text(R"(?SNDlib native format; type: network; version: 1.0
    META ( origin = someone (somewhere
           unit = GBITPERSEC
    )
    NODES ( A ( 100 100 ) B ( 103 104 ) )
    LINKS ( there ( A B ) 0 0 0 0 ( 40 1 ) back ( B A ) 0 0 0 0 ( ) )
    DEMANDS ( d ( B A ) 1 2.5 4   idle ( A B ) 1 0 UNLIMITED )
    ADMISSIBLE_PATHS ( d ( P_0 ( back ) ) ))");
  const Reading xml = read_text(R"(<network><meta><unit>GBITPERSEC</unit></meta><networkStructure>
    <nodes coordinatesType="pixel"><node id="A"><coordinates><x>0</x><y>0</y></coordinates></node>
    <node id="B"><coordinates><x>3</x><y>4</y></coordinates></node></nodes>
    <links><link id="there"><source>A</source><target>B</target></link></links></networkStructure>
    <demands><demand id="d"><source>B</source><target>A</target><demandValue>2.5</demandValue>
    <maxPathLength>4</maxPathLength></demand></demands></network>)");
  CHECK(network_file(native.network, native.lsps) == network_file(xml.network, xml.lsps));
  CHECK(native.link("there").forward.metric == 5);
  CHECK_FALSE(native.node("A").position);
  CHECK(lsp_json(*native.lsps.at(0)).spaced() ==
        R"({"name": "d", "from": "B", "to": "A", "bandwidth": 2500000000, "limits": {"max_hops": 4}})");
}

TEST_CASE("REPETITA's arcs pair into links, and its demands name positions") {
  const Reading file =
      read_texts({"DEMANDS 2\nlabel src dest bw\nd0 0 0 5\nd1 2 0 7\n",
                  "NODES 3\nlabel x y\nA,+x 0.0 0.0\nB 0.0 0.0\nC 0.0 0.0\n\n"
                  "EDGES 3\nlabel src dest weight bw delay\nl0 0 1 5 9 1\nl1 1 2 3 9 1\nl2 1 0 6 9 1\n"});
  CHECK(file.link("l0").forward.metric == 5);
  CHECK(file.link("l0").reverse.metric == 6);
  CHECK(file.link("l1").one_way);
  CHECK_FALSE(file.node("B").position);
  REQUIRE(file.lsps.size() == 1);
  CHECK(*file.lsps[0] == LspRequest{"d1", "C", "A,+x", 7000});
}

TEST_CASE("node-link JSON is read with either name for its edges") {
  const std::string list = GENERATE("edges", "links");
  const Reading file = read_text(R"({"graph": {"demands": {"0": {"x": 3}}},
    "nodes": [{"id": 0.0, "name": "A", "pos": [18.6, 54.2]}, {"id": "x"}], ")" +
                                 list + R"(": [{"source": 0, "target": "x", "dist": 9.6}]})");
  CHECK(file.node("A").position == Position{54.2, 18.6});
  CHECK(file.link("A-x").forward.metric == 10);
  CHECK(*file.lsps.at(0) == LspRequest{"A-to-x", "A", "x", 3'000'000});
}

TEST_CASE("with neither metrics nor coordinates every metric is 1, and that is said") {
  const Reading file = read_text("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]");
  CHECK(file.link("1-2").forward.metric == 1);
  CHECK_THAT(file.said, Contains("metric 1"));
}

TEST_CASE("broken planning data is refused with the line and the cause") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", R"(f:2: unknown node "2")"},
      {"graph [ node [ id 1 ]\nnode [ id 1 ] ]", R"(f:2: the node id "1" is used twice)"},
      {"graph [ node [ id 1 ]", "ends before"},
      {"graph [ node [ id 1 Latitude north ] ]", "latitude must be a number"},
      {"<graphml>\n<graph></graphml>", "f:2: not valid XML"},
      {"<html/>", "neither GraphML nor"},
      {"NODES ( A B )\nLINKS ( l ( A B ) 0 0", "f:2: expected the routing cost, found the end"},
      {"NODES ( A B )\nDEMANDS ( d ( A B ) 1 -1 UNLIMITED )", "f:2: a bandwidth cannot be negative"},
      {"NODES 2\nlabel x y\nA 0 0\n", "expected row 2 of 2 NODES"},
      {R"({"nodes": [{"id": 1}], "edges": [{"source": 1}]})", R"("target" is missing)"},
  }));
  CHECK_THROWS_WITH(read_text(text), Contains(message));
}

TEST_CASE("the public data sets load whole", "[shared]") {
  const auto data = reference_path("data");
  std::size_t nodes = 0;
  std::size_t links = 0;
  for (const auto& entry : std::filesystem::directory_iterator(data / "zoo/graphml")) {
    if (entry.path().extension() != ".graphml") continue;
    const Reading file = read_paths({entry.path()});
    nodes += file.network.nodes.size();
    links += file.network.links.size();
  }
  CHECK(nodes == 10'952);
  CHECK(links == 13'976 - 2);  // Interoute has two loops

  const auto same_size = [&](const std::string& folder, const std::string& twin_folder,
                             const char* twin_extension) {
    for (const auto& entry : std::filesystem::directory_iterator(data / folder)) {
      const auto twin_path = (data / twin_folder / entry.path().filename()).replace_extension(twin_extension);
      if (!exists(twin_path)) continue;
      INFO(entry.path());
      const Reading file = read_paths({entry.path()});
      const Reading twin = read_paths({twin_path});
      CHECK(file.network.nodes.size() == twin.network.nodes.size());
      CHECK(file.network.links.size() == twin.network.links.size());
      CHECK(file.lsps.size() == twin.lsps.size());
    }
  };
  same_size("zoo/gml", "zoo/graphml", ".graphml");
  same_size("sndlib/xml", "sndlib/native", ".txt");
  same_size("nodelink/sndlib", "sndlib/native", ".txt");

  const auto sizes = [&](const std::string& path) {
    const Reading file = read_paths({data / path});
    return std::vector{file.network.nodes.size(), file.network.links.size(), file.lsps.size()};
  };
  using Sizes = std::vector<std::size_t>;
  CHECK(sizes("sndlib/native/germany50.txt") == Sizes{50, 88, 662});
  CHECK(sizes("sndlib/native/pioro40.txt") == Sizes{40, 89, 780});
  CHECK(sizes("sndlib/native/janos-us.txt") == Sizes{26, 42, 650});
  CHECK(sizes("nodelink/backbone/world.json") == Sizes{3815, 5189, 0});
  CHECK(sizes("repetita/zoo-inverse-capacity/AttMpls.graph") == Sizes{25, 57, 600});
  CHECK(sizes("repetita/rf1755_real_hard.graph").at(1) == 161);
}

}  // namespace byway::test
