#include <fmt/format.h>

#include <iostream>

#include "cli/commands/commands.hpp"
#include "cli/commands/lsr_options.hpp"
#include "cli/commands/pce_options.hpp"
#include "cli/interrupt.hpp"
#include "cli/planning.hpp"
#include "report/text/terminal.hpp"
#include "report/tunnel_change.hpp"
#include "server/lab/polled_client.hpp"
#include "signaling/lsr/raw_transport.hpp"

namespace byway::cli {
namespace {

using namespace std::chrono_literals;

constexpr double kDefaultHelloMilliseconds = 1000;

class LsrCommand : public Command {
  void define(Options& options) override {
    planning_.define(options);
    options.heading("This router");
    options.value("--node", "NAME", node_, "Which router of the network this host is").required();
    routers_.define(options, planning_);
    pce_.define(options);
    options.example("byway lsr network.json --node A");
  }

  Exit run() override {
    Scenario scenario = planning_.load();
    const NodeId self = named_router(Ted(scenario.network), node_, "--node");
    const Plan plan = planning_.plan(std::move(scenario));
    ted_ = plan.ted;
    node_ = ted_->node(self).name;
    lsr::Config config = routers_.common(planning_, *ted_);
    routers_.apply_to(ted_->node(self), config);
    // A new run must not look like the last one to its neighbours.
    config.seed = std::chrono::system_clock::now().time_since_epoch().count();
    lsr::Lsr router(ted_, self, config);
    lsr::RawTransport transport(router, *ted_);
    std::optional<lab::PolledClient> client;
    if (pce_.given()) {
      client.emplace(router, *ted_, node_, requests_with_methods(plan), pce_.client());
    } else {
      start_tunnels(router, plan, self);
    }

    catch_interrupts();
    std::cerr << fmt::format("Router {} ({}) is running.\n", printable(node_),
                             router.router_id().to_string());
    while (interrupted == 0) {
      transport.step(client ? 10ms : 200ms);
      print_warnings(transport.take_warnings());
      const std::vector<std::string> changed = router.take_changed_tunnels();
      if (client) client->exchange(changed);
      const auto describe = planning_.json ? tunnel_json : tunnel_line;
      for (const std::string& name : changed)
        std::cout << describe(*ted_, {transport.now(), node_, name, router.tunnel(name)}) << '\n'
                  << std::flush;
      warn_of_faults(router);
    }
    for (const std::string& name : router.tunnel_names()) router.remove_tunnel(name);
    transport.step(0ms);
    return Exit::ok;
  }

  void start_tunnels(lsr::Lsr& router, const Plan& plan, NodeId self) const {
    const bool central = plan.strategy == Strategy::joint;
    for (const Bypass& bypass : plan.bypasses) {
      if (central && ted_->arc(bypass.protected_arc).tail == self)
        router.set_tunnel(lsr::tunnel_for(*ted_, bypass));
    }
    Warnings warnings;
    for (const auto& lsp : plan.lsps) {
      if (lsp->request->from != node_) continue;
      if (lsp->path.empty()) {
        warnings.push_back(fmt::format("LSP {} is not signalled: {}", lsp->request->name, lsp->reason));
      } else {
        router.set_tunnel(
            lsr::tunnel_for(*ted_, *lsp, central ? &router.config().code_points : nullptr, &warnings));
      }
    }
    print_warnings(warnings);
  }

  /// At most once in ten seconds, as anyone on a link can send rubbish.
  void warn_of_faults(const lsr::Lsr& router) {
    const auto now = std::chrono::steady_clock::now();
    if (now < next_fault_check_) return;
    next_fault_check_ = now + 10s;
    const lsr::Counters counters = router.counters();
    const std::uint64_t fresh = counters.malformed - std::exchange(malformed_, counters.malformed);
    if (fresh > 0)
      print_warnings({fmt::format("dropped {}; the last: {}", counted(fresh, "malformed message"),
                                  counters.last_fault)});
  }

  Planning planning_;
  RouterOptions routers_{kDefaultHelloMilliseconds};
  PceOptions pce_;
  std::string node_;
  TedRef ted_;
  std::uint64_t malformed_ = 0;
  std::chrono::steady_clock::time_point next_fault_check_;
};

}  // namespace

std::unique_ptr<Command> lsr_command() {
  return std::make_unique<LsrCommand>();
}

}  // namespace byway::cli
