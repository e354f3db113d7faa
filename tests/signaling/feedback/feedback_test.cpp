#include <catch2/catch.hpp>

#include "signaling/feedback/tracker.hpp"
#include "tests/support/networks.hpp"

namespace byway::test {
namespace {

using namespace feedback;
using namespace rsvp::rro_flag;
using namespace std::chrono_literals;
using Hints = std::vector<BackupHint>;

/// The LSP A B C D, whose detours all run over F G H.
struct Figure {
  TedRef ted = make_ted(sketch("A-B B-C C-D A-F B-F F-G C-G G-H H-D B-I I-J J-D I-C J-C G-H"));
  LspPlan lsp{
      .request = share(lsp_along("A B C D")),
      .path = route_over(*ted, "A B C D"),
      .backups = {
          {route_over(*ted, "A F G H D")}, {route_over(*ted, "B F G H D")}, {route_over(*ted, "C G H D")}}};
  Policy policy;
  Tracker tracker;
  std::vector<PlrReport> reports{up("A F G H D"), up("B F G H D"), up("C G H D")};
  std::uint64_t instance = 1;

  IpAddress router_id(std::string_view name) const { return ted->node(*ted->find_node(name)).router_id; }
  PlrReport up(std::string_view nodes) const { return {kProtectionAvailable, route_over(*ted, nodes)}; }

  /// As routers record it: a node-id, an interface and a label for each hop.
  rsvp::Hops recorded(const Route& route) const {
    rsvp::Hops hops;
    for (const ArcId arc : route) {
      hops.push_back(rsvp::Subobject::host(ted->node(ted->arc(arc).head).router_id, kNodeId));
      hops.push_back(rsvp::hop_of(*ted, arc));
      hops.push_back(rsvp::Subobject::label(100));
    }
    return hops;
  }

  PlrReport read_at_a(const rsvp::Hops& route) const {
    return read_plr_reports(*ted, lsp, {}, std::vector<rsvp::BrroEntry>{{router_id("A"), 0, route}}).at(0);
  }

  /// New hints go into the request, as the controller would put them.
  std::optional<Hints> observe(Time now) {
    auto hints = tracker.observe({*ted, lsp, true, reports, instance, true}, policy, now);
    if (hints) {
      LspRequest request = *lsp.request;
      request.hints = *hints;
      lsp.request = share(request);
    }
    return hints;
  }

  std::string states() const {
    std::string text;
    for (const BackupState state : tracker.states())
      text += (text.empty() ? "" : " ") + std::string(name_of(state));
    return text;
  }
};

}  // namespace

TEST_CASE_METHOD(Figure, "a BRRO is mapped to links and cut at the merge point") {
  const auto [whole, cut] = GENERATE(table<std::string, std::string>({
      {"A F G H D", "A F G H D"},
      {"A F G C D", "A F G C"},
      {"A F B C D", "A F B"},
      // Shortened to fit, and crossing the LSP before it merges.
      {"A F G C", "A F G C"},
      {"A F G C J D", "A F G C J D"},
  }));
  const PlrReport report = read_at_a(recorded(route_over(*ted, whole)));
  CHECK(nodes_of(*ted, report.route) == cut);
  CHECK(report.has(kProtectionAvailable));
  CHECK_FALSE(report.off_map);
}

TEST_CASE_METHOD(Figure, "a BRRO tells parallel links apart, and may leave the map") {
  Route other = lsp.backups[0].route;
  other[2] = forward_arc(*ted->find_link("G-H#2"));
  CHECK(read_at_a(recorded(other)).route == other);

  rsvp::Hops strange = recorded(route_over(*ted, "A F"));
  CHECK(read_at_a(strange).off_map);
  strange.push_back(rsvp::Subobject::host(*IpAddress::parse("203.0.113.1")));
  strange.push_back(rsvp::Subobject::host(router_id("D")));
  CHECK(read_at_a(strange).off_map);
  CHECK(read_at_a({}) == PlrReport{.flags = 0});
}

TEST_CASE_METHOD(Figure, "a PLR's flags may be on any of its subobjects, and outrank its BRRO's") {
  rsvp::Hops rro = recorded(lsp.path);
  rro[1].flags = kProtectionAvailable | kNodeProtection;
  rro[5].flags = rsvp::rro_flag::kGlobalLabel;
  const std::vector<rsvp::BrroEntry> brros{
      {router_id("C"), kProtectionAvailable, recorded(lsp.backups[2].route)}};
  const auto read = read_plr_reports(*ted, lsp, rro, brros);
  CHECK_FALSE(read.at(0).flags);
  CHECK(read.at(1).has(kNodeProtection));
  CHECK_FALSE(read.at(2).has(kProtectionAvailable));
}

TEST_CASE_METHOD(Figure, "success is shown only when it is reported") {
  tracker.observe({*ted, lsp}, policy, 0s);
  CHECK(states() == "planned planned planned");
  tracker.observe({*ted, lsp, true}, policy, 1h);
  CHECK(states() == "sent sent sent");
  observe(1h);
  CHECK(states() == "confirmed confirmed confirmed");
  CHECK(tracker.deadline() == feedback::kNever);
}

TEST_CASE_METHOD(Figure, "an unreported backup causes no replan") {
  reports[0] = {};
  reports[1].route.clear();
  CHECK_FALSE(observe(0s));
  CHECK_FALSE(observe(24h));
  CHECK(states() == "unreported unreported confirmed");
}

TEST_CASE_METHOD(Figure, "a backup has failed only when its flag stays clear") {
  const PlrReport working = std::exchange(reports[1], {.flags = 0});
  observe(0s);
  CHECK(tracker.deadline() == 30s);
  SECTION("it comes up in between") {
    reports[1] = working;
    observe(20s);
    reports[1] = {.flags = 0};
    observe(25s);
    observe(40s);
    CHECK(states() == "confirmed sent confirmed");
  }
  SECTION("a new LSP ID starts afresh") {
    ++instance;
    observe(40s);
    CHECK(states() == "confirmed sent confirmed");
  }
  SECTION("it does not, so the link that carries no other backup is avoided for a while") {
    CHECK_FALSE(observe(30s));
    CHECK(states() == "confirmed failed confirmed");
    CHECK(observe(32s).value().at(1) == BackupHint{"B", {}, {"B-F"}});
    reports[1] = working;
    CHECK_FALSE(observe(33s));
    CHECK(tracker.deadline() == 32s + 10min);
    CHECK(observe(32s + 10min) == Hints());
  }
}

TEST_CASE_METHOD(Figure, "a PLR's own detour is offered to the solver once") {
  reports[1] = up("B I J D");
  CHECK_FALSE(observe(0s));
  CHECK(states() == "confirmed deviated confirmed");
  SECTION("at once") {
    CHECK(observe(2s).value().at(1) == BackupHint{"B", {"B-I", "I-J", "J-D"}, {"B-F"}});
    lsp.backups[1].route = route_over(*ted, "B I C");
    CHECK_FALSE(observe(3s));
    CHECK_FALSE(observe(5min));
  }
  SECTION("but not while a backup carries traffic") {
    *reports[2].flags |= kProtectionInUse;
    CHECK_FALSE(observe(1min));
    CHECK(states() == "confirmed deviated in-use");
  }
}

TEST_CASE_METHOD(Figure, "no router keeps the loop going for ever") {
  const bool erratic = GENERATE(false, true);
  int replans = 0;
  for (Time now = 0s; now < 24h * 30; now += now < 1h ? 1s : 600s) {
    const auto& hints = lsp.request->hints;
    // The steady one is well whenever its route is kept; the erratic one never is.
    const bool kept = !hints.empty() && !hints[1].keep_links.empty();
    reports[1] = up(erratic && replans % 2 == 1 ? "B I C" : "B I J D");
    lsp.backups[1].route = route_over(*ted, kept && !erratic ? "B I J D" : "B F G H D");
    replans += observe(now) ? 1 : 0;
  }
  CHECK(replans == (erratic ? 6 : 7));
  CHECK(tracker.backed_off() == erratic);
  CHECK(tracker.deadline() == feedback::kNever);
}

}  // namespace byway::test
