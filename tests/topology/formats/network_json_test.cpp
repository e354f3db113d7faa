#include "topology/formats/network_json.hpp"

#include "tests/support/networks.hpp"
#include "tests/topology/formats/reading.hpp"
#include "topology/formats/examples.hpp"

namespace byway::test {
namespace {

using Catch::Contains;

/// Oslo-Bergen-Molde, and Molde to Oslo one way. The LSPs start on line 5.
std::string norway(const std::string& lsps) {
  return R"({"nodes": [{"name": "Oslo"}, {"name": "Bergen"}, {"name": "Molde"}],
    "links": [{"from": "Oslo", "to": "Bergen"}, {"from": "Bergen", "to": "Molde", "up": false},
              {"from": "Molde", "to": "Oslo", "one_way": true}],
    "lsps": [
    )" + lsps +
         "]}";
}

std::string oslo_to_molde(const std::string& members) {
  return norway(R"({"name": "x", "from": "Oslo", "to": "Molde", )" + members + "}");
}

}  // namespace

TEST_CASE("the network file gives each field its meaning") {
  const Reading file = read_text(R"({
    "lsps": [{"from": "A", "to": "B", "bandwidth": "100M", "hold_priority": 0, "exclude_any": "0x10",
              "protection": {"method": "Bypass", "node": false, "hop_limit": 3}}],
    "links": [{"from": "A", "to": "B", "metric": 10, "bandwidth": "10G", "srlgs": [9, 7], // a comment
               "from_address": "2001:db8::1/127", "reverse": {"metric": 20, "srlgs": [8, 7]}},
              {"from": "A", "to": "B"}],
    "nodes": [{"name": "A", "router_id": "10.255.0.1", "lat": 52.5, "lon": 13.4}, {"name": "B", "up": false}]})");
  CHECK(file.said.empty());
  CHECK(file.node("A").position == Position{52.5, 13.4});
  CHECK_FALSE(file.node("A").router_id_made_up);
  CHECK(file.node("B").router_id_made_up);
  CHECK_FALSE(file.node("B").up);
  CHECK(file.link("A-B").forward == LinkDirection{10, std::nullopt, 10'000'000'000});
  CHECK(file.link("A-B").reverse == LinkDirection{20, std::nullopt, 10'000'000'000});
  CHECK(file.link("A-B").srlgs == std::vector<Srlg>{7, 8, 9});
  CHECK(file.link("A-B").from.address == IpAddress::parse("2001:db8::1"));
  CHECK(file.link("A-B#2").forward == LinkDirection{});
  LspRequest expected{"A-to-B", "A", "B", 100'000'000, 7, 0, {16}};
  expected.protection = {Method::bypass, false, true, std::nullopt, 3};
  CHECK(*file.lsps.at(0) == expected);
}

TEST_CASE("every field survives the round trip") {
  Network network = sketch("A-B B-C A-C");
  node_named(network, "A") = {
      "A", *IpAddress::parse("2001:db8::a"), true, Position{-33.865143, 151.2099}, "junos", false, true};
  Link& link = link_named(network, "A-B");
  link.forward = {5, 6, 700, 8, 9};
  link.reverse = {0, std::nullopt, kUnlimited, 0, 0};
  link.from.id = 0;
  link.to.id = UINT32_MAX;
  link.from.interface = R"(ge-"0"\1)";
  link.to.interface = "Köln";
  link.srlgs = {1, UINT32_MAX};
  link.area = "0.0.0.1";
  link.lan = "lan";
  link.one_way = link.draining = true;
  link.up = false;
  network.draining_srlgs = {1, 4};
  const LspRequest lsp{"x",
                       "A",
                       "C",
                       kMaxBandwidth,
                       2,
                       1,
                       {1, 2, 4},
                       {{}, {"B"}, {"B", "C"}},
                       {{"B"}, {"A-C"}, {3}, 0, Cost{1} << 60, true},
                       {Method::none, false, false, 0, 0, {8, 16, 32}},
                       {{"A", {"A-C"}, {"gone"}}}};
  const std::vector lsps{share(lsp), share(lsp_between("C", "B"))};
  const Reading again = read_text(network_file(network, lsps));
  CHECK(again.said.empty());
  CHECK(again.network == network);
  CHECK(*again.lsps.at(0) == lsp);
  CHECK(*again.lsps.at(1) == *lsps[1]);
  CHECK_THAT(lsp_json(*lsps[1]).text(), !Contains("method"));
}

TEST_CASE("random scenarios survive the round trip") {
  Random random(11);
  for (int round = 0; round < 50; ++round) {
    const Scenario scenario = random_scenario(random, {.lsps = 3, .capacity = 4});
    const Reading again = read_text(network_file(scenario.network, scenario.lsps));
    REQUIRE(again.network == scenario.network);
    for (std::size_t i = 0; i < scenario.lsps.size(); ++i) REQUIRE(*again.lsps.at(i) == *scenario.lsps[i]);
  }
}

TEST_CASE("a made-up router ID depends on the name alone, and avoids real ones") {
  const IpAddress alone = read_text(R"({"nodes": [{"name": "A"}]})").node("A").router_id;
  CHECK(alone.in_prefix(*IpAddress::parse("198.18.0.0"), 15));
  CHECK(read_text(R"({"nodes": [{"name": "B"}, {"name": "A"}]})").node("A").router_id == alone);
  const Reading taken =
      read_text(R"({"nodes": [{"name": "A"}, {"name": "B", "router_id": ")" + alone.to_string() + R"("}]})");
  CHECK(taken.node("A").router_id != alone);
}

TEST_CASE("a path may cross links that are down, and leave out its ends") {
  for (const char* path : {R"({"links": ["Oslo-Bergen", "Bergen-Molde"]})", R"({"nodes": ["Bergen"]})",
                           R"({"nodes": ["Oslo", "Molde"], "loose": true})"}) {
    CHECK(read_text(oslo_to_molde(std::string(R"("path": )") + path)).lsps.size() == 1);
  }
}

TEST_CASE("a bad LSP is refused with its line and the cause") {
  const auto [members, cause] = GENERATE(table<std::string, std::string>({
      {R"("path": {"links": ["Oslo-Bregen"]})",
       R"(unknown link "Oslo-Bregen" in the path; did you mean "Oslo-Bergen"?)"},
      {R"("path": {"links": ["Bergen-Molde"]})", R"(link "Bergen-Molde" does not touch "Oslo")"},
      {R"("path": {"links": ["Oslo-Bergen"]})", R"(ends at "Bergen")"},
      {R"("path": {"links": ["Molde-Oslo"]})", "runs only towards"},
      {R"("path": {"nodes": ["Oslo", "Molde"]})", R"(no link runs from "Oslo" to "Molde")"},
      {R"("path": {"nodes": ["Bergen", "Oslo", "Bergen"]})", "loops"},
      {R"("path": {"nodes": ["bergen"]})", R"(did you mean "Bergen"?)"},
      {R"("path": {"loose": ["Bergen"]})", "not among the path's nodes"},
      {R"("path": ["Oslo"])", "must say what it lists"},
      {R"("bandwidth": -5)", "cannot be negative"},
      {R"("setup_priority": 8)", "from 0 to 7"},
      {R"("protection": {"method": "detuor"})", R"(did you mean "detour"?)"},
      {R"("protection": {"hop_limit": 1.5})", "whole number"},
      {R"("protection": {"node": "maybe"})", "true or false"},
  }));
  CHECK_THROWS_WITH(read_text(oslo_to_molde(members)), Contains(R"(f:5: LSP "x")") && Contains(cause));
}

TEST_CASE("a bad network file is refused with the place and the cause") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"{\"nodes\": [{\"name\": \"A\"},\n{\"name\": \"A\"}]}", R"(f:2: the node name "A" is used twice)"},
      {R"({"nodes": [{"name": "A", "router_id": "1.1.1.1"}, {"name": "B", "router_id": "1.1.1.1"}]})",
       R"(router ID 1.1.1.1, which "A" has already)"},
      {R"({"nodes": [{"name": "A", "router_id": "1.1.1"}]})", "must be an IPv4 or IPv6 address"},
      {R"({"nodes": [{"name": "A", "lat": 91, "lon": 0}]})", "from -90 to 90"},
      {R"({"nodes": [{"name": "A\u001b"}]})", "control character"},
      {R"({"nodes": [{"nmae": "A"}]})", R"("name" is missing; is "nmae" a slip for it?)"},
      {R"({"nodes": [{"name": "Oslo"}], "links": [{"from": "Oslo", "to": "Olso"}]})",
       R"(did you mean "Oslo"?)"},
      {R"({"nodes": [{"name": "A"}], "links": [{"from": "A", "to": "A"}]})", "to itself"},
      {R"({"nodes": [], "nodes": []})", R"(the key "nodes" is given twice)"},
      {R"({"nodes": {}})", "must be a list"},
      {"{\"nodes\": [\n  {\"name\": \"A\"},]}", "f:2:17: not valid JSON: a comma before the closing bracket"},
      {R"({"nodes": [)", "unexpected end of input"},
      {R"({"x": )" + std::string(100, '['), "nested more than 64 deep"},
      {R"([{"from": "A", "to": "B"}])", "no network"},
      {" \n", "f: the file is empty"},
      {"Dear colleague", "not a format that Byway reads"},
      {norway(
           R"({"name": "x", "from": "Oslo", "to": "Molde"}, {"name": "x", "from": "Oslo", "to": "Molde"})"),
       R"(the LSP name "x" is used twice)"},
  }));
  CHECK_THROWS_WITH(read_text(text), Contains(message));
}

TEST_CASE("a misspelt key gets one warning however often it occurs") {
  const std::string lsp = R"({"from": "Oslo", "to": "Molde", "bandwith": 5})";
  CHECK(read_text(norway(lsp + "," + lsp + "," + lsp)).said ==
        R"(f:5: LSP: the unknown key "bandwith" is ignored; did you mean "bandwidth"? (also elsewhere))"
        "\n");
}

TEST_CASE("bandwidths that could overflow a sum are refused") {
  const Network network = read_paths({"backbone"}).network;
  CHECK(full_mesh(network, kMaxBandwidth / 2).size() == 1560);
  CHECK_THROWS_WITH(full_mesh(network, kMaxBandwidth), Contains("add up to"));
}

TEST_CASE("a list of LSPs is read against a given network") {
  const Network network = sketch("A-B");
  Warnings warnings;
  CHECK(read_lsps({"f", R"([{"from": "B", "to": "A"}])"}, network, warnings).at(0)->name == "B-to-A");
  CHECK_THROWS_WITH(read_lsps({"f", R"({"lsps": [{"from": "B", "to": "C"}]})"}, network, warnings),
                    Contains(R"(unknown node "C")"));
}

TEST_CASE("the examples load by name, without a warning") {
  REQUIRE(example_names().size() >= 6);
  for (const std::string_view name : example_names()) {
    const Reading example = read_paths({std::string(name)});
    CHECK(example.said.empty());
    CHECK_FALSE(example.lsps.empty());
  }
  CHECK(read_paths({}).network == read_paths({"backbone"}).network);
  CHECK_THROWS_WITH(read_paths({"backbon"}), Contains(R"(did you mean "backbone"?)"));
}

}  // namespace byway::test
