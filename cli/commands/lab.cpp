#include <algorithm>
#include <iostream>

#include "cli/commands/commands.hpp"
#include "cli/commands/lsr_options.hpp"
#include "cli/commands/pce_options.hpp"
#include "cli/named_failures.hpp"
#include "cli/planning.hpp"
#include "report/json/plan_json.hpp"
#include "report/lab_results.hpp"
#include "report/text/terminal.hpp"
#include "signaling/lab/capture_file.hpp"
#include "signaling/lab/signalled_plan.hpp"

namespace byway::cli {
namespace {

/// Each takes about 8 KB of the routers' state.
constexpr std::size_t kMostHops = 2'000'000;

void refuse_if_too_large(const Plan& plan) {
  std::size_t hops = 0;
  for (const auto& lsp : plan.lsps) hops += lsp->path.size() + lsp->detour_links;
  for (const Bypass& bypass : plan.bypasses) hops += bypass.route.size();
  if (hops <= kMostHops) return;
  throw InputError("lab", "the LSPs and their backups have " + std::to_string(hops) +
                              " hops, and the limit is " + std::to_string(kMostHops) +
                              "; choose fewer with --lsps");
}

class LabCommand : public Command {
  void define(Options& options) override {
    planning_.define(options);
    options.value("--pcap", "FILE", pcap_, "Write every message to this capture file");
    options.heading("Lab");
    options.value("--fail", "WHAT", failures_,
                  "Once all is set up, break link:NAME, node:NAME, srlg:N or member:LINK and send a packet "
                  "down each LSP; all walks the label tables under each single failure");
    options.value("--loss", "PERCENT", loss_percent_, "Lose this share of the messages").between(0, 90);
    options.value("--seed", "N", options_.seed, "For losses and refresh jitter (default 1)");
    options.flag("--areas", options_.split_areas, "Each router knows only the areas in which it has a link");
    routers_.define(options, planning_);
    pce_.define_for_lab(options);
    options.example("byway lab network.json --fail link:A-B --pcap lab.pcap");
    options.example("byway lab network.json --strategy brro --json");
    options.example("byway lab network.json --without bero:B --fail all");
    options.example("byway lab network.json --pce 127.0.0.1:4189 --stay");
  }

  Exit run() override {
    Scenario scenario = planning_.load();
    const bool sweep = std::erase(failures_, "all") > 0;
    const std::vector<Failure> failures = named_failures(scenario.network, failures_);
    const Plan plan = planning_.plan(std::move(scenario));
    refuse_if_too_large(plan);
    lab::Lab lab(plan.ted, lab_options(*plan.ted));

    Warnings warnings;
    const auto settled =
        pce_.given() ? pce_.run_lab(lab, plan, failures) : lab::signal_plan(lab, plan, warnings);
    const Plan signalled = lab::signalled_plan(lab, plan);
    LabResults results{plan,           signalled,           settled,
                       lab.counters(), lab.lost_messages(), count_cut_beros(lab, signalled)};
    if (sweep) results.sweep = lab::sweep_failures(lab, signalled);
    if (!failures.empty() && !pce_.given()) results.trial = lab::try_failure(lab, signalled, failures);
    if (capture_) capture_->finish();

    print_warnings(warnings);
    if (planning_.json) {
      write_plan_json(std::cout, signalled, planning_.bero, [&](JsonStream& json) {
        json.add({{"lab", lab_json(results)}});
      });
    } else {
      print_lab_report(std::cout, results, planning_.input_name());
    }
    return Exit::ok;
  }

  lab::LabOptions lab_options(const Ted& ted) {
    lab::LabOptions options = options_;
    options.config = routers_.common(planning_, ted);
    options.configure = [this](const Node& node, lsr::Config& config) { routers_.apply_to(node, config); };
    options.loss = loss_percent_ / 100;
    if (!pcap_) return options;
    capture_.emplace(*pcap_);
    options.tap = [this](lsr::Time time, NodeId from, const lsr::Datagram& datagram) {
      capture_->write(time, from, datagram);
      return true;
    };
    return options;
  }

  static std::size_t count_cut_beros(const lab::Lab& lab, const Plan& signalled) {
    return std::ranges::count_if(signalled.lsps, [&](const auto& lsp) {
      return !lsp->path.empty() && lab.lsr(lab.ted()->arc(lsp->path.front()).tail)
                                       .tunnel(lsp->request->name)
                                       ->active()
                                       ->bero_was_cut;
    });
  }

  Planning planning_;
  RouterOptions routers_;
  PceOptions pce_;
  lab::LabOptions options_;
  std::vector<std::string> failures_;
  double loss_percent_ = 0;
  std::optional<std::string> pcap_;
  std::optional<lab::CaptureFile> capture_;
};

}  // namespace

std::unique_ptr<Command> lab_command() {
  return std::make_unique<LabCommand>();
}

}  // namespace byway::cli
