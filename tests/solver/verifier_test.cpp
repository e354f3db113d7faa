// The plans here are written by hand, so that the verifier is tested without the solver.

#include "solver/verifier.hpp"

#include <catch2/catch.hpp>
#include <map>

#include "tests/support/networks.hpp"

namespace byway::test {
namespace {

//  A - B - C - D
//  |   |   |   |
//  E - F - G - H
constexpr std::string_view kLadder = "A-B B-C C-D E-F F-G G-H A-E B-F C-G D-H";

/// A sound plan for one LSP along A B C D, to spoil.
struct Draft {
  Network network = sketch(kLadder);
  LspRequest request = lsp_along("A B C D", 100);
  std::vector<std::string> routes{"A E F G H D", "B F G H D", "C G H D"};
  Method method = Method::detour;
  VerifyOptions options;
  std::function<void(Plan&, LspPlan&)> spoil = [](Plan&, LspPlan&) {};

  std::string faults() const {
    const Ted ladder(sketch(kLadder));
    Plan plan{make_ted(network)};
    LspPlan lsp{share(request), method, route_over(ladder, "A B C D")};
    for (const std::string& nodes : routes) {
      const Protects protects = lsp.backups.size() == 2 ? Protects::link : Protects::node;
      lsp.backups.push_back({route_over(ladder, nodes), std::nullopt, protects, true, true});
    }
    if (method == Method::bypass) add_bypasses(plan, lsp);
    lsp.detour_links = static_cast<std::uint32_t>(distinct_backup_arcs(lsp).size());
    const auto shared = std::make_shared<LspPlan>(lsp);
    plan.lsps.push_back(shared);
    spoil(plan, *shared);
    if (plan.reserved.empty()) plan.reserved = total_reservations(plan);
    std::string text;
    for (const std::string& fault : verify_plan(plan, options)) text += fault + "\n";
    return text;
  }

  /// No failure sets off two of them, so each arc needs 100.
  static void add_bypasses(Plan& plan, LspPlan& lsp) {
    std::map<ArcId, Spare> spare;
    for (std::size_t hop = 0; hop < lsp.backups.size(); ++hop) {
      Backup& backup = lsp.backups[hop];
      backup.bypass = id_at<BypassId>(hop);
      plan.bypasses.push_back({*backup.bypass, "BP" + std::to_string(hop), lsp.path[hop], backup.route,
                               backup.protects, true, true, 100, 100, 1});
      for (const ArcId arc : backup.route)
        spare[arc] = {arc, 100, {Failure::Kind::link, index_of(link_of(lsp.path[hop]))}};
    }
    for (const auto& [arc, need] : spare) plan.spare.push_back(need);
  }
};

Draft bypass_draft() {
  return {.routes = {"A E F G C", "B F G H D", "C G H D"}, .method = Method::bypass};
}

void excuse(Backup& backup, ReasonCode code) {
  backup.reason_code = code;
  backup.reason = "because";
}

}  // namespace

using Catch::Contains;

TEST_CASE("the verifier passes sound plans") {
  CHECK(Draft{}.faults().empty());
  CHECK(bypass_draft().faults().empty());
}

TEST_CASE("the verifier rejects a spoilt primary") {
  Draft draft;
  SECTION("down") {
    link_named(draft.network, "B-C").up = false;
    CHECK_THAT(draft.faults(), Contains("link B-C from B does not work"));
  }
  SECTION("other nodes than given") {
    draft.request.path.nodes = {"A", "E", "F", "G", "H", "D"};
    CHECK_THAT(draft.faults(), Contains("left the nodes"));
  }
  SECTION("a strict hop taken loosely") {
    draft.request.path.nodes = {"C"};
    CHECK_THAT(draft.faults(), Contains("left the nodes"));
    draft.request.path.loose = {"C"};
    CHECK(draft.faults().empty());
  }
  SECTION("against its affinities") {
    draft.request.path = {};
    draft.request.affinities.include_any = 1;
    CHECK_THAT(draft.faults(), Contains("its path may not use link A-B"));
  }
  SECTION("over a full link by choice") {
    draft.request.path = {};
    link_named(draft.network, "A-B").forward.bandwidth = 99;
    CHECK_THAT(draft.faults(), Contains("free to go elsewhere"));
  }
  SECTION("missing, with no reason") {
    draft.spoil = [](Plan&, LspPlan& lsp) { lsp = {lsp.request}; };
    CHECK_THAT(draft.faults(), Contains("no route and no reason"));
  }
}

TEST_CASE("the verifier rejects a detour that breaks a rule") {
  Draft draft;
  std::string expected;
  SECTION("broken") {
    draft.spoil = [](Plan&, LspPlan& lsp) { lsp.backups[0].route.erase(lsp.backups[0].route.begin() + 1); };
    expected = "the route is broken";
  }
  SECTION("looping") {
    draft.routes[1] = "B F E F G H D";
    expected = "loops";
  }
  SECTION("the wrong way along a one-way link") {
    link_named(draft.network, "D-H").one_way = true;
    expected = "link D-H from H does not work";
  }
  SECTION("over the protected link") {
    draft.routes[2] = "C D";
    expected = "(rule 1)";
  }
  SECTION("over the protected link's LAN") {
    link_named(draft.network, "C-D").lan = link_named(draft.network, "C-G").lan = "switch";
    expected = "(rule 1)";
  }
  SECTION("through the protected node") {
    draft.routes[1] = "B F G C D";
    expected = "(rule 2)";
  }
  SECTION("in the protected link's SRLG") {
    link_named(draft.network, "A-B").srlgs = link_named(draft.network, "E-F").srlgs = {7};
    expected = "(rule 3)";
  }
  SECTION("over an excluded group") {
    link_named(draft.network, "G-H").forward.admin_groups = draft.request.protection.affinities.exclude_any =
        2;
    expected = "affinities (rule 4)";
  }
  SECTION("over the hop limit") {
    draft.request.protection.hop_limit = 3;
    expected = "backup at A: it is over the hop limit";
  }
  SECTION("ending off the LSP") {
    draft.routes[0] = "A E F G";
    expected = "G is no merge point";
  }
  SECTION("along the LSP") {
    draft.routes[0] = "A E F G C D";
    expected = "belongs to the LSP itself";
  }
  SECTION("past its merge point") {
    draft.routes[0] = "A E F G H D C";
    expected = "beyond its merge point";
  }
  SECTION("parting after a shared link") {
    draft.routes[0] = "A E F G C";
    expected = "share link F-G from F and then part";
  }
  SECTION("guaranteed on a full link") {
    link_named(draft.network, "G-H").forward.bandwidth = 100;
    REQUIRE(draft.faults().empty());  // three merged detours reserve once
    link_named(draft.network, "G-H").forward.reserved = 1;
    expected = "link G-H from G: guaranteed detours overbook it";
  }
  SECTION("guaranteed on a full LAN") {
    link_named(draft.network, "F-G").lan = link_named(draft.network, "G-H").lan = "switch";
    link_named(draft.network, "F-G").reverse.bandwidth = 99;  // what G may send onto the LAN
    expected = "link F-G from G: guaranteed detours overbook it";
  }
  SECTION("missing") {
    draft.spoil = [](Plan&, LspPlan& lsp) { lsp.backups.pop_back(); };
    expected = "one backup for each PLR";
  }
  CHECK_THAT(draft.faults(), Contains(expected));
}

TEST_CASE("the verifier rejects less protection than exists") {
  Draft draft;
  std::string expected;
  SECTION("none") {
    draft.spoil = [](Plan&, LspPlan& lsp) {
      excuse(lsp.backups[2] = {}, ReasonCode::bridge);
      --lsp.detour_links;
    };
    expected = "backup at C: link protection exists";
  }
  SECTION("link for node") {
    draft.spoil = [](Plan&, LspPlan& lsp) {
      lsp.backups[0].protects = Protects::link;
      excuse(lsp.backups[0], ReasonCode::cut_point);
    };
    expected = "backup at A: node protection exists";
  }
  SECTION("a shared risk") {
    draft.network = sketch(std::string(kLadder) + " A-F");
    link_named(draft.network, "A-B").srlgs = link_named(draft.network, "E-F").srlgs = {7};
    draft.spoil = [](Plan&, LspPlan& lsp) {
      lsp.backups[0].srlg_disjoint = false;
      excuse(lsp.backups[0], ReasonCode::srlg);
    };
    expected = "SRLG-disjoint node protection exists";
  }
  SECTION("no guarantee") {
    draft.network = sketch(std::string(kLadder) + " A-C");
    link_named(draft.network, "E-F").forward.bandwidth = 99;
    draft.spoil = [](Plan&, LspPlan& lsp) {
      lsp.backups[0].bandwidth_guaranteed = false;
      excuse(lsp.backups[0], ReasonCode::bandwidth);
    };
    expected = "a route with room for it exists";
  }
  SECTION("too long") {
    draft.network = sketch(std::string(kLadder) + " A-D");
    draft.options.max_stretch = 5;
    REQUIRE(draft.faults().empty());
    draft.options.max_stretch = 4.9;
    expected = "backup at A: it is over the greatest stretch";
  }
  CHECK_THAT(draft.faults(), Contains(expected));
  draft.options.demand_best = false;
  CHECK(draft.faults().empty());
}

TEST_CASE("the verifier rejects false claims and accounts") {
  Draft draft;
  const auto faults_if = [&](const std::function<void(Plan&, LspPlan&)>& spoil) {
    draft.spoil = spoil;
    return draft.faults();
  };
  CHECK_THAT(faults_if([](Plan&, LspPlan& lsp) { ++lsp.detour_links; }), Contains("detour_links"));
  CHECK_THAT(faults_if([](Plan&, LspPlan& lsp) { lsp.lower_bound = 8; }), Contains("above its cost"));
  CHECK_THAT(faults_if([](Plan&, LspPlan& lsp) { lsp.optimal = true; }), Contains("called optimal"));
  CHECK_THAT(faults_if([](Plan&, LspPlan& lsp) { lsp.backups[0] = {}; }), Contains("and no reason"));
  CHECK_THAT(faults_if([](Plan& plan, LspPlan&) { plan.reserved.resize(plan.ted->arc_count()); }),
             Contains("its reservations"));
  CHECK_THAT(faults_if([](Plan& plan, LspPlan&) { plan.lsps.push_back(plan.lsps[0]); }), Contains("twice"));
}

TEST_CASE("the verifier rejects spoilt bypasses") {
  Draft draft = bypass_draft();
  std::string expected;
  SECTION("past the next-next hop") {
    draft.routes[0] = "A E F G H D";
    expected = "D is no merge point for it (rule 9)";
  }
  SECTION("too small") {
    draft.spoil = [](Plan& plan, LspPlan&) { plan.bypasses[0].bandwidth = 99; };
    expected = "smaller than what it carries";
  }
  SECTION("unknown") {
    draft.spoil = [](Plan& plan, LspPlan&) { plan.bypasses.pop_back(); };
    expected = "a bypass that the plan does not have";
  }
  SECTION("split for no cause") {
    draft.spoil = [](Plan& plan, LspPlan& lsp) {
      LspPlan twin = lsp;
      LspRequest request = *lsp.request;
      request.name = "twin";
      twin.request = share(request);
      for (std::size_t hop = 0; hop < 3; ++hop) {
        Bypass copy = plan.bypasses[hop];
        twin.backups[hop].bypass = copy.id = id_at<BypassId>(hop + 3);
        copy.name += "-twin";
        plan.bypasses.push_back(copy);
      }
      plan.lsps.push_back(std::make_shared<LspPlan>(twin));
    };
    expected = "where one would do (rule 10)";
  }
  SECTION("congested") {
    link_named(draft.network, "F-G").forward.bandwidth = 100;
    REQUIRE(draft.faults().empty());  // two bypasses share it
    link_named(draft.network, "A-B").srlgs = link_named(draft.network, "B-C").srlgs = {7};
    draft.spoil = [](Plan& plan, LspPlan&) {
      for (Spare& spare : plan.spare) {
        if (plan.ted->link(spare.arc).name == "F-G") spare = {spare.arc, 200, {Failure::Kind::srlg, 7}};
      }
    };
    // The second PLR gets no traffic then: the first has sent it round.
    REQUIRE(draft.faults().empty());
    link_named(draft.network, "F-G").forward.bandwidth = 99;
    expected = "bypass BP0: it is guaranteed, and congested when link A-B fails";
  }
  SECTION("with too little spare bandwidth") {
    draft.spoil = [](Plan& plan, LspPlan&) { plan.spare[0].bandwidth = 99; };
    expected = "its spare bandwidth is 100";
  }
  CHECK_THAT(draft.faults(), Contains(expected));
}

}  // namespace byway::test
