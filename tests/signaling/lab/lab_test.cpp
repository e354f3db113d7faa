#include <catch2/catch.hpp>

#include "signaling/lab/trial.hpp"
#include "solver/analysis/failures.hpp"
#include "solver/planner.hpp"
#include "tests/signaling/lab/testbed.hpp"

namespace byway::test {
namespace {

/// Gives the network IPv6 addresses, interface IDs alone, or nothing at all on its links.
void readdress(Network& network, std::size_t style) {
  const auto v6 = [](const IpAddress& address) {
    return IpAddress::parse("2001:db8::" + address.to_string()).value();
  };
  std::uint32_t next_id = 1;
  for (Link& link : network.links) {
    for (LinkEnd* end : {&link.from, &link.to}) {
      if (style == 1) end->address = v6(*end->address);
      if (style == 2) end->id = next_id++;
      if (style >= 2) end->address.reset();
    }
  }
  for (Node& node : network.nodes) node.router_id = style == 1 ? v6(node.router_id) : node.router_id;
}

struct RandomLab {
  RandomLab(std::uint64_t seed, Strategy strategy) : random(seed) {
    const Method method = random.chance(0.6) ? Method::detour : Method::bypass;
    Scenario scenario = random_scenario(random, {.nodes = 6 + random.below(6),
                                                 .extra_links = 4 + random.below(8),
                                                 .lsps = 4,
                                                 .method = method,
                                                 .capacity = random.chance(0.5) ? 6U : 0U});
    readdress(scenario.network, random.below(4));
    const TedRef ted = make_ted(scenario.network);
    // A plan keeps given paths that overbook a link, but routers refuse them.
    const auto is_overbooked = [&] {
      for (const ArcId arc : ted->arcs()) {
        if (plan.reserved[arc] > ted->arc(arc).available) return true;
      }
      return false;
    };
    do {
      plan = make_plan(ted, scenario.lsps, {.strategy = strategy, .threads = 1, .effort = 0.01});
      scenario.lsps.pop_back();
    } while (is_overbooked());
    options.seed = seed;
    options.config.code_points.dialect = random.chance(0.3) ? rsvp::Dialect::draft00 : rsvp::Dialect::draft02;
    options.config.detour_method =
        random.chance(0.3) ? lsr::DetourMethod::sender_template : lsr::DetourMethod::path_specific;
    if (strategy == Strategy::local) options.config.features.turn_off(lsr::Feature::brro);
    options.configure = [](const Node& /*node*/, lsr::Config& config) {
      Random own(config.seed);
      config.label_space = own.chance(0.3) ? lsr::LabelSpace::per_interface : lsr::LabelSpace::global;
      config.rro_order = static_cast<lsr::RroOrder>(own.below(3));
      if (own.chance(0.2)) config.features.turn_off(lsr::Feature::frr_switch);
    };
  }

  Plan signal(lab::Lab& lab) const {
    Warnings warnings;
    REQUIRE(signal_plan(lab, plan, warnings));
    return signalled_plan(lab, plan);
  }

  void check_as_planned(const Plan& signalled) const {
    for (std::size_t i = 0; i < plan.lsps.size(); ++i) {
      const LspPlan& wanted = *plan.lsps[i];
      INFO(wanted.request->name << ": " << nodes_of(*plan.ted, wanted.path));
      REQUIRE(signalled.lsps[i]->path == wanted.path);
      for (std::size_t hop = 0; hop < wanted.backups.size(); ++hop) {
        const Backup& backup = signalled.lsps[i]->backups[hop];
        if (wanted.backups[hop].route.empty()) continue;
        REQUIRE(nodes_of(*plan.ted, backup.route) == nodes_of(*plan.ted, wanted.backups[hop].route));
        REQUIRE(backup.route == wanted.backups[hop].route);
        if (options.loss == 0)
          REQUIRE(backup.bandwidth_guaranteed >= wanted.backups[hop].bandwidth_guaranteed);
      }
    }
  }

  Random random;
  Plan plan;
  lab::LabOptions options;
};

/// More with BYWAY_LAB_SEEDS set, for a long hunt.
std::uint64_t seed_count(std::uint64_t usual) {
  const char* more = std::getenv("BYWAY_LAB_SEEDS");
  return more != nullptr ? std::stoull(more) : usual;
}

}  // namespace

TEST_CASE("on random networks the routers set up just the plan, also when messages are lost") {
  for (std::uint64_t seed = 1; seed <= seed_count(150); ++seed) {
    INFO("seed " << seed);
    RandomLab made(seed, Strategy::joint);
    if (seed % 3 == 0 && !made.plan.ted->has_bandwidth_limits()) made.options.loss = 0.05;
    lab::Lab lab(made.plan.ted, made.options);
    const Plan signalled = made.signal(lab);
    made.check_as_planned(signalled);
    REQUIRE(sweep_failures(lab, signalled).broken_promises.empty());
    REQUIRE(lab.counters().malformed == 0);
  }
}

TEST_CASE("the label tables put on each link the load that the load model says") {
  std::size_t changed = 0;
  for (std::uint64_t seed = 1; seed <= seed_count(60); ++seed) {
    const RandomLab made(seed, Strategy::joint);
    const Ted& ted = *made.plan.ted;
    lab::Lab lab(made.plan.ted, made.options);
    const Plan signalled = made.signal(lab);
    const FailureAnalysis analysis(signalled);
    for (const Failure failure : single_failures(ted)) {
      INFO("seed " << seed << ", " << describe_failure(ted, failure));
      IdVector<ArcId, Bandwidth> walked(ted.arc_count());
      for (const auto& lsp : signalled.lsps) {
        if (lsp->path.empty()) continue;
        for (const ArcId arc : lab.walk(ted.arc(lsp->path[0]).tail, lsp->request->name, {&failure, 1}).route)
          walked[arc] += lsp->request->bandwidth;
      }
      IdVector<ArcId, Bandwidth> modelled;
      for (const ArcId arc : ted.arcs())
        modelled.push_back(takes_down(ted, failure, link_of(arc)) ? 0 : analysis.normal_load(arc).load);
      for (const LinkLoad& load : analysis.examine({&failure, 1}).loads) {
        modelled[load.arc] = load.load;
        ++changed;
      }
      REQUIRE(walked == modelled);
    }
  }
  CHECK(changed > 2000);
}

TEST_CASE(
    "under every single failure a protected LSP delivers at once and for good, and all comes back after") {
  std::size_t repaired = 0;
  for (std::uint64_t seed = 1; seed <= seed_count(6); ++seed) {
    const RandomLab made(seed, static_cast<Strategy>(seed % 5 % 3));
    for (const Failure failure : single_failures(*made.plan.ted)) {
      INFO("seed " << seed << ", " << describe_failure(*made.plan.ted, failure));
      lab::Lab lab(made.plan.ted, made.options);
      const Plan signalled = made.signal(lab);
      for (const lab::HitLsp& lsp : try_failure(lab, signalled, {failure}).hit) {
        INFO(signalled.lsps[lsp.lsp]->request->name);
        REQUIRE(lsp.at_once.delivered == lsp.is_protected);
        REQUIRE(lsp.later.delivered >= lsp.is_protected);
        repaired += lsp.later.repaired;
      }
      lab.restore(failure);
      REQUIRE(lab.settle());
      if (made.plan.ted->has_bandwidth_limits() || made.plan.strategy != Strategy::joint) continue;
      made.check_as_planned(signalled_plan(lab, made.plan));
    }
  }
  CHECK(repaired > 60);
}

TEST_CASE("after any storm of failures, removing the tunnels leaves no state, label or reservation") {
  for (std::uint64_t seed = 1; seed <= seed_count(60); ++seed) {
    INFO("seed " << seed);
    RandomLab made(seed, static_cast<Strategy>(seed % 3));
    made.options.loss = seed % 2 == 0 ? 0.1 : 0;
    const Ted& ted = *made.plan.ted;
    lab::Lab lab(made.plan.ted, made.options);
    made.signal(lab);
    const std::vector<Failure> failures = single_failures(ted);
    for (int event = 0; event < 40; ++event) {
      const Failure failure = failures[made.random.below(failures.size())];
      made.random.chance(0.3) ? lab.fail(failure) : lab.restore(failure);
      lab.run_for(lsr::Time(std::int64_t{1} << made.random.below(27)));
    }
    for (const Failure failure : failures) lab.restore(failure);
    for (const NodeId node : ted.nodes()) {
      for (const std::string& name : lab.lsr(node).tunnel_names()) lab.lsr(node).remove_tunnel(name);
    }
    lab.run_for(1h);
    const lsr::Counters left = lab.counters();
    REQUIRE(left.path_states + left.resv_states + left.labels == 0);
    REQUIRE(lab.next_event() == lsr::kNever);
    for (const ArcId arc : ted.arcs()) {
      REQUIRE(lab.lsr(ted.arc(arc).tail).free_bandwidth(lab.interface_of(arc)) >= ted.arc(arc).available);
    }
  }
}

TEST_CASE("the same seed gives the same run") {
  const auto run = [](std::uint64_t seed) {
    Testbed bed("A-B B-C A-X X-C B-X", {.seed = seed, .loss = 0.2});
    bed.signal("A", bed.tunnel("A B C", Method::detour));
    bed.lab.run_for(5min);
    std::vector<std::pair<lsr::Time, Bytes>> trace;
    trace.reserve(bed.log.size());
    for (const SentMessage& sent : bed.log) trace.emplace_back(sent.time, sent.datagram.payload);
    return trace;
  };
  CHECK((run(1) == run(1)));
  CHECK((run(1) != run(2)));
}

TEST_CASE("a sweep finds a backup that the plan promises and the routers lack") {
  const Plan plan =
      make_plan(make_ted(sketch("A-B B-C A-X X-C B-X")), std::vector{share(lsp_along("A B C"))});
  lab::Lab lab(plan.ted, without(lsr::Feature::fast_reroute, "B"));
  Warnings warnings;
  signal_plan(lab, plan, warnings);
  CHECK(sweep_failures(lab, plan).broken_promises.size() == 1);
}

}  // namespace byway::test
