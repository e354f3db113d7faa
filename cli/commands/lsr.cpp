#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <iostream>

#include "cli/commands/lsr_options.hpp"
#include "cli/commands/pce_options.hpp"
#include "cli/planning.hpp"
#include "cli/terminal.hpp"
#include "server/pce/polled_client.hpp"
#include "signaling/json/json_writer.hpp"
#include "signaling/lsr/raw_transport.hpp"
#include "signaling/lsr/recorded_route.hpp"

namespace byway::cli {
namespace {

using namespace std::chrono_literals;

constexpr double kDefaultHelloMilliseconds = 1000;

volatile std::sig_atomic_t lsr_stop_requested = 0;

std::string router_name(const Ted& ted, const IpAddress& address) {
  const auto node = ted.find_owner(address);
  return node ? ted.node(*node).name : address.to_string();
}

/// One router of an LSP, as the head-end knows it from the RRO and the BRROs.
struct HopReport {
  std::string router;
  std::uint8_t flags = 0;
  std::vector<std::string> backup;

  bool has(std::uint8_t flag) const { return (flags & flag) != 0; }
  std::string_view protects() const {
    return name_of(!has(rsvp::rro_flag::kProtectionAvailable) ? Protects::none
                   : has(rsvp::rro_flag::kNodeProtection)     ? Protects::node
                                                              : Protects::link);
  }
};

std::vector<HopReport> hops_reported(const Ted& ted, const std::string& head_end, const lsr::LspStatus& lsp) {
  std::vector<HopReport> hops{{head_end, lsp.own_flags}};
  for (const lsr::RecordedNode& node : lsr::recorded_nodes(ted, lsp.rro))
    hops.push_back({router_name(ted, node.address()), node.flags});
  for (const rsvp::Brro& brro : lsp.brros) {
    for (const rsvp::BrroEntry& entry : brro.entries) {
      const auto hop = std::ranges::find(hops, router_name(ted, entry.plr), &HopReport::router);
      if (hop == hops.end()) continue;
      for (const lsr::RecordedNode& node : lsr::recorded_nodes(ted, entry.route))
        hop->backup.push_back(router_name(ted, node.address()));
    }
  }
  return hops;
}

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
    const Plan plan = planning_.plan();
    ted_ = plan.ted;
    const NodeId self = named_router(*ted_, node_, "--node");
    node_ = ted_->node(self).name;
    lsr::Config config = routers_.common(planning_, *ted_);
    routers_.apply_to(ted_->node(self), config);
    // A new run must not look like the last one to its neighbours.
    config.seed = std::chrono::system_clock::now().time_since_epoch().count();
    lsr::Lsr router(ted_, self, config);
    lsr::RawTransport transport(router, *ted_);
    std::optional<pce::PolledClient> client;
    if (pce_.given()) {
      client.emplace(router, *ted_, node_, requests_with_methods(plan), pce_.client());
    } else {
      start_tunnels(router, plan, self);
    }

    for (const int signal : {SIGINT, SIGTERM})
      std::signal(signal, [](int /*signal*/) { lsr_stop_requested = 1; });
    std::cerr << fmt::format("Router {} ({}) is running.\n", printable(node_),
                             router.router_id().to_string());
    while (lsr_stop_requested == 0) {
      transport.step(client ? 10ms : 200ms);
      print_warnings(transport.take_warnings());
      const std::vector<std::string> changed = router.take_changed_tunnels();
      if (client) client->exchange(changed);
      for (const std::string& name : changed) report(transport.now(), name, router.tunnel(name));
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

  void report(lsr::Time time, const std::string& name, const lsr::TunnelStatus* tunnel) const {
    const lsr::LspStatus* lsp = tunnel != nullptr ? tunnel->active() : nullptr;
    const std::string_view state = tunnel == nullptr    ? "removed"
                                   : lsp == nullptr     ? "down"
                                   : lsp->is_repaired() ? "repaired"
                                                        : "up";
    const auto hops = lsp != nullptr ? hops_reported(*ted_, node_, *lsp) : std::vector<HopReport>{};
    std::string error;
    if (tunnel != nullptr && tunnel->error)
      error = router_name(*ted_, tunnel->error->node) + " reports " + error_meaning(*tunnel->error);
    const double seconds = std::chrono::duration<double>(time).count();
    if (!planning_.json) {
      std::string line = fmt::format("{:.3f} {} {}", seconds, name, state);
      for (const HopReport& hop : hops) {
        line += (&hop == hops.data() ? ": " : " > ") + hop.router;
        if (!hop.has(rsvp::rro_flag::kProtectionAvailable)) continue;
        line += fmt::format(" [{}{}{}{}]", hop.protects(),
                            hop.has(rsvp::rro_flag::kProtectionInUse) ? ", in use" : "",
                            hop.backup.empty() ? "" : ": ", fmt::join(hop.backup, " "));
      }
      std::cout << printable(error.empty() ? line : line + "; " + error) << '\n' << std::flush;
      return;
    }
    JsonWriter out;
    out.open('{').member("seconds", seconds).member("tunnel", name).member("state", state);
    if (lsp != nullptr) out.member("lsp_id", lsp->lsp_id);
    if (!error.empty()) out.member("error", error);
    out.key("hops").open('[');
    for (const HopReport& hop : hops) {
      out.open('{').member("router", hop.router).member("protects", hop.protects());
      out.member("in_use", hop.has(rsvp::rro_flag::kProtectionInUse)).key("backup").open('[');
      for (const std::string& router : hop.backup) out.value(router);
      out.close(']').close('}');
    }
    std::cout << out.close(']').close('}').take() << '\n' << std::flush;
  }

  Planning planning_;
  RouterOptions routers_{kDefaultHelloMilliseconds};
  PceOptions pce_;
  std::string node_;
  TedRef ted_;
  std::uint64_t malformed_ = 0;
  std::chrono::steady_clock::time_point next_fault_check_;
};

const Registered<LsrCommand> lsr_command("lsr", "Run one RSVP-TE router on raw sockets (control plane only)");

}  // namespace
}  // namespace byway::cli
