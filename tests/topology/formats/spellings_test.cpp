#include "tests/topology/formats/reading.hpp"
#include "topology/formats/overlay.hpp"

namespace byway::test {
namespace {

const std::string kOneLetter = "K\u00f6ln";
const std::string kLetterAndAccent = "Ko\u0308ln";

}  // namespace

TEST_CASE("an accent may be composed in one file and apart in another") {
  const auto [given, other] =
      GENERATE(std::pair(kOneLetter, kLetterAndAccent), std::pair(kLetterAndAccent, kOneLetter));
  Reading file =
      read_texts({"node,vendor\n" + given + "\nBonn\nTrier",
                  "link,from,to\n" + given + " 1," + other + ",Bonn\nb,Trier," + given,
                  "LSP,from,to,links\nx," + other + ",Bonn," + other + " 1",
                  R"([{"from": "Trier", "to": "Bonn", "path": {"nodes": [")" + other + R"("]}}])"});
  CHECK(file.said.empty());
  CHECK(file.network.nodes.size() == 3);
  REQUIRE(file.lsps.size() == 2);
  CHECK(file.lsps[0]->path.nodes == std::vector{given});
  CHECK(file.lsps[1]->from == given);
  CHECK(file.lsps[1]->path.links == std::vector{given + " 1"});

  Warnings warnings;
  apply_overlay({{{.node = other, .vendor = "junos"}}, {{.name = other + " 1", .srlgs = {7}}}}, file.network,
                warnings);
  CHECK(file.node(given).vendor == "junos");
  CHECK(file.link(given + " 1").srlgs == std::vector<Srlg>{7});
}

TEST_CASE("what is made from a name does not depend on its spelling") {
  const auto read = [](const std::string& name) {
    return read_text("from,to,srlg\n" + name + ",Bonn," + name).network;
  };
  CHECK(read(kOneLetter).nodes.front().router_id == read(kLetterAndAccent).nodes.front().router_id);
  CHECK(read(kOneLetter).links.front().srlgs == read(kLetterAndAccent).links.front().srlgs);
}

TEST_CASE("nodes that are listed in both spellings stay two") {
  const Reading file = read_texts({"node,vendor\n" + kLetterAndAccent + "\n" + kOneLetter,
                                   "link,from,to\nl," + kOneLetter + "," + kLetterAndAccent});
  CHECK(file.link("l").from.node == NodeId{1});
  CHECK(file.link("l").to.node == NodeId{0});
}

}  // namespace byway::test
