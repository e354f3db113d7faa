#include "signaling/pcep/exclusions.hpp"

#include <algorithm>
#include <catch2/catch.hpp>

#include "tests/support/networks.hpp"

namespace byway::test {

using pcep::Exclusion;

TEST_CASE("an XRO of prefixes that nest and overlap excludes the links that any of them covers") {
  const Ted ted(sketch("A-B B-C C-D D-E E-F F-G G-H H-A A-C B-D"));
  Random random(5);
  for (int round = 0; round < 200; ++round) {
    std::vector<Exclusion> xro(1 + random.below(4), {.scope = Exclusion::Scope::interface});
    for (Exclusion& exclusion : xro) {
      exclusion.address = ted.hop_address(id_at<ArcId>(random.below(ted.arc_count())));
      exclusion.prefix_length = static_cast<std::uint8_t>(21 + random.below(12));
    }
    std::set<std::string> covered;
    for (const ArcId arc : ted.arcs()) {
      const auto covers = [&](const Exclusion& exclusion) {
        return ted.hop_address(arc).in_prefix(exclusion.address, exclusion.prefix_length);
      };
      if (std::ranges::any_of(xro, covers)) covered.insert(ted.link(arc).name);
    }
    REQUIRE(pcep::avoided_by(ted, xro, true).links == covered);
  }
}

TEST_CASE("an XRO names an unnumbered interface by its router and its number") {
  Network network = sketch("A-B B-C");
  link_named(network, "A-B").to = link_named(network, "B-C").from = {.node = NodeId{1}, .id = 7};
  link_named(network, "B-C").from.id = 8;
  link_named(network, "B-C").srlgs = {3};
  const Ted ted(network);
  const std::vector<Exclusion> xro{{.kind = Exclusion::Kind::unnumbered,
                                    .scope = Exclusion::Scope::srlgs,
                                    .address = ted.node(NodeId{1}).router_id,
                                    .number = 8}};
  const pcep::Avoided avoided = pcep::avoided_by(ted, xro, true);
  CHECK(avoided.links == std::set<std::string>{"B-C"});
  CHECK(avoided.srlgs == std::set<Srlg>{3});
  CHECK(avoided.nodes.empty());
}

}  // namespace byway::test
