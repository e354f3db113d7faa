#include "server/feed/overlay_keeper.hpp"

#include <catch2/catch.hpp>
#include <fstream>

#include "server/log.hpp"
#include "server/server.hpp"
#include "tests/server/support.hpp"
#include "tests/support/networks.hpp"

namespace byway::test {
namespace {

/// A triangle under an overlay file. With `fed`, the keeper takes the network for a learned one.
class Overlaid {
 public:
  explicit Overlaid(const std::string& overlay, bool fed = false)
      : settings_("[store]\npath = '" + folder_.file("state.db") + "'\n[network]\noverlay = '" +
                  folder_.file("overlay.json") + "'\n" +
                  (fed ? "[bgp]\nasn = 1\nlisten = '127.0.0.1:0'" : "")) {
    logging::configure(logging::Level::off, logging::Format::text);
    std::ofstream(folder_.file("overlay.json")) << overlay;
    restart();
  }

  void restart() {
    server_.emplace(Settings::parse(settings_, "byway.toml"));
    keeper = &server_->add<OverlayKeeper>();
    server_->start([] { return Scenario{sketch("A-B B-C A-C")}; });
  }

  SnapshotRef snapshot() { return server_->controller().snapshot(); }
  void apply(const Change& change) { server_->controller().apply(change); }
  void set_network(const Network& network) {
    apply([&](Draft& draft) { draft.set_network(network); });
  }
  Overlay stored() { return OverlayKeeper::stored(snapshot()->parts); }
  /// As the plan has them.
  Link first_link() { return snapshot()->ted().network().links.front(); }
  Node first_node() { return snapshot()->ted().network().nodes.front(); }

  /// As a PATCH does: the edit is made to the base network, and the keeper is told.
  void edit_link(const std::function<void(Link&)>& edit) {
    const Link before = first_link();
    Link after = before;
    edit(after);
    apply([&](Draft& draft) {
      Network network = draft.network();
      edit(network.links.front());
      draft.set_network(network);
      keeper->link_edited(draft, before, after);
    });
  }

  void edit_node(const std::function<void(Node&)>& edit) {
    const Node before = first_node();
    Node after = before;
    edit(after);
    apply([&](Draft& draft) {
      Network network = draft.network();
      edit(network.nodes.front());
      draft.set_network(network);
      keeper->node_edited(draft, before, after);
    });
  }

  OverlayKeeper* keeper = nullptr;

 private:
  ScratchFolder folder_;
  std::string settings_;
  std::optional<Server> server_;
};

const std::string kOverlayFile =
    R"({"links": [{"name": "A-B", "metric": 20, "srlgs": [1]}], "draining_srlgs": [1]})";

}  // namespace

TEST_CASE("the stored overlay lies over the file's, leaves the base network alone, and outlasts a restart") {
  Overlaid overlaid(kOverlayFile);
  const Overlay top{
      .links = {{.name = "A-B", .srlgs = {2}, .forward = {.metric = 30}}, {.name = "gone", .up = false}}};
  overlaid.apply([&](Draft& draft) { OverlayKeeper::store(draft, top); });
  if (GENERATE(false, true)) overlaid.restart();
  CHECK(overlaid.stored() == top);
  const Link link = overlaid.first_link();
  CHECK((link.forward.metric == 30 && link.reverse.metric == 20 && link.srlgs == std::vector<Srlg>{1, 2}));
  CHECK(*overlaid.snapshot()->base == sketch("A-B B-C A-C"));
  const Warnings misfits = overlaid.keeper->misfits(*overlaid.snapshot());
  REQUIRE(misfits.size() == 1);
  CHECK_THAT(misfits[0], Catch::Contains("gone"));
}

TEST_CASE("without a feed, an edit is stored in the overlay only if a layer would hide it") {
  Overlaid overlaid(kOverlayFile);
  overlaid.edit_link([](Link& link) { link.forward.admin_groups = 4; });
  overlaid.edit_node([](Node& node) { node.draining = true; });
  CHECK(overlaid.stored() == Overlay());

  for (const Metric metric : {40U, 50U})
    overlaid.edit_link([=](Link& link) { link.forward.metric = metric; });
  CHECK(overlaid.stored() == Overlay{.links = {{.name = "A-B", .forward = {.metric = 50}}}});
  overlaid.edit_link([](Link& link) { link.srlgs = {3}; });
  CHECK(overlaid.first_link().srlgs == std::vector<Srlg>{3});
  CHECK(overlaid.first_link().forward.metric == 50);
}

TEST_CASE("with a feed, an edit is kept by address, so that it outlasts what routers say and their names") {
  Overlaid overlaid("{}", true);
  overlaid.edit_link([](Link& link) { link.reverse.metric = 40; });
  overlaid.edit_node([](Node& node) { node.vendor = "junos"; });
  overlaid.set_network(sketch("Oslo-B B-C Oslo-C"));
  CHECK((overlaid.first_link().forward.metric == 10 && overlaid.first_link().reverse.metric == 40));
  CHECK((overlaid.first_node().name == "Oslo" && overlaid.first_node().vendor == "junos"));
}

TEST_CASE("with a feed, what identifies a link or a router cannot be edited") {
  Overlaid overlaid("{}", true);
  const auto refusal = Catch::Contains("come from the routers");
  CHECK_THROWS_WITH(overlaid.edit_link([](Link& link) { link.to.address = IpAddress::v4(9); }), refusal);
  CHECK_THROWS_WITH(overlaid.edit_node([](Node& node) { node.router_id = IpAddress::v4(9); }), refusal);
  CHECK(*overlaid.snapshot()->base == sketch("A-B B-C A-C"));
}

TEST_CASE("an SRLG can be undrained in the stored overlay, but not in the file") {
  Overlaid overlaid(kOverlayFile);
  overlaid.apply([](Draft& draft) { OverlayKeeper::store(draft, {.draining_srlgs = {2, 3}}); });
  const auto undrain = [&](Srlg srlg) {
    overlaid.apply([&](Draft& draft) { overlaid.keeper->srlg_edited(draft, srlg, false); });
  };
  undrain(2);
  CHECK_THROWS_WITH(undrain(1), Catch::Contains("SRLG 1") && Catch::Contains("file drains it"));
  CHECK(overlaid.snapshot()->ted().network().draining_srlgs == std::vector<Srlg>{1, 3});
}

}  // namespace byway::test
