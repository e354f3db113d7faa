#include "topology/formats/overlay.hpp"

#include <catch2/catch.hpp>
#include <numeric>

#include "tests/support/networks.hpp"
#include "topology/formats/limits.hpp"

namespace byway::test {
namespace {

using Catch::Contains;

struct Laying {
  Network network = sketch("A-B A-B B-C");
  Warnings warnings;

  void lay(const std::string& text) { apply_overlay(read_overlay(text, "f", warnings), network, warnings); }
  Link& link(std::string_view name) { return link_named(network, name); }
};

}  // namespace

TEST_CASE_METHOD(Laying, "an overlay finds links by name, address or ends, from either end") {
  link("A-B").srlgs = {1};
  lay(GENERATE(
      R"({"nodes": [{"router_id": "10.255.0.1", "lat": 1.5, "lon": 2, "vendor": "junos"}],
                   "links": [{"from": "B", "to": "A", "srlgs": [7]}, {"address": "10.0.2.2", "from_interface": "b2"},
                             {"name": "B-C", "from": "C", "from_interface": "c", "maintenance": true}]})",
      "Overlay\nNode;Lat;Lon;Vendor;Link;From;To;Address;SRLG;Interface;Maintenance\n10.255.0.1;1,5;2;junos\n"
      ";;;;;B;A;;7\n;;;;;;;10.0.2.2;;b2\n;;;;B-C;C;;;;c;yes\n"));
  CHECK(warnings.empty());
  CHECK(node_named(network, "A").position == Position{1.5, 2});
  CHECK(node_named(network, "A").vendor == "junos");
  CHECK(link("A-B").srlgs == std::vector<Srlg>{1, 7});
  CHECK(link("A-B#2").srlgs == std::vector<Srlg>{7});
  CHECK((link("A-B#2").to.interface == "b2" && link("A-B").to.interface.empty()));
  CHECK((link("B-C").to.interface == "c" && link("B-C").draining));
}

TEST_CASE_METHOD(Laying, "a later entry wins, but none brings up what is down") {
  link("A-B").up = false;
  lay(R"({"links": [{"name": "B-C", "up": false}, {"name": "B-C", "up": true}, {"name": "A-B", "up": true}]})");
  CHECK((link("B-C").up && !link("A-B").up));
  node_named(network, "A").draining = true;
  lay(R"({"nodes": [{"name": "A", "draining": false}]})");
  CHECK(node_named(network, "A").draining);
}

TEST_CASE_METHOD(Laying, "an entry that fits nothing, or too much, is a warning") {
  lay(R"({"nodes": [{"name": "a", "vendor": "x"}], "links": [{"name": "B-D"}, {"from": "A", "to": "B", "from_interface": "x"}]})");
  REQUIRE(warnings.size() == 3);
  CHECK_THAT(warnings[0], Contains(R"(did you mean "A"?)"));
  CHECK_THAT(warnings[2], Contains("several links"));
  CHECK(network == sketch("A-B A-B B-C"));
  CHECK_THROWS_WITH(lay("{\"links\": [\n{\"from\": \"A\", \"srlgs\": [1]}]}"),
                    Contains("f:2: say which link"));
}

TEST_CASE("an overlay survives the round trip") {
  const Overlay overlay{{{"A", Position{1, 2}, "", false, true}},
                        {{"l",
                          "A",
                          "B",
                          IpAddress::parse("::1"),
                          {1, 2},
                          true,
                          "",
                          "x",
                          true,
                          false,
                          {1, 2, kUnlimited, 4, 5},
                          {6}}},
                        {9}};
  Warnings warnings;
  CHECK(read_overlay(overlay_json(overlay), "f", warnings) == overlay);
  CHECK(warnings.empty());
}

TEST_CASE_METHOD(Laying, "a table can lift a link's limit, as JSON can") {
  link("B-C").forward.bandwidth = 5;
  lay("link,bandwidth\nB-C,unlimited");
  CHECK(link("B-C").forward.bandwidth == kUnlimited);
}

TEST_CASE_METHOD(Laying, "an overlay cannot put a link in more SRLGs than a network file may") {
  std::vector<Srlg>& srlgs = link("B-C").srlgs;
  srlgs.resize(kMaxSrlgsPerLink);
  std::iota(srlgs.begin(), srlgs.end(), 1);
  lay("link,SRLG\nB-C,5000");
  CHECK(srlgs.size() == kMaxSrlgsPerLink);
  CHECK_THAT(warnings.at(0), Contains("B-C") && Contains("more than 1024 SRLGs"));
}

}  // namespace byway::test
