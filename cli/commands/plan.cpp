#include <algorithm>
#include <iostream>

#include "base/text.hpp"
#include "cli/commands/commands.hpp"
#include "cli/planning.hpp"
#include "report/json/plan_json.hpp"
#include "report/text/plan_report.hpp"
#include "report/text/terminal.hpp"
#include "solver/verifier.hpp"
#include "topology/formats/spellings.hpp"

namespace byway::cli {
namespace {

std::size_t position_of_lsp(std::span<const LspRef> requests, const std::string& name) {
  Spellings spellings;
  for (const LspRef& request : requests) spellings.add(request->name);
  const std::string meant = spellings.of(name);
  for (std::size_t i = 0; i < requests.size(); ++i) {
    if (requests[i]->name == meant) return i;
  }
  NearMatch near(name);
  for (const LspRef& request : requests) near.consider(request->name);
  throw InputError("--lsp", "there is no LSP " + in_quotes(name) + near.advice());
}

class PlanCommand : public Command {
  void define(Options& options) override {
    planning_.define(options);
    options.value("--lsp", "NAME", lsp_, "Show only this LSP, hop by hop and with its BERO");
    options.flag("--verify", verify_, "Check the plan with the independent verifier, and exit 1 on a fault");
    options.example("byway plan");
    options.example("byway plan germany50.xml --max-stretch 1.5 --json > plan.json");
    options.example("byway plan network.json --mesh 100M --method bypass");
  }

  Exit run() override {
    Scenario scenario = planning_.load();
    const auto chosen = lsp_ ? std::optional(position_of_lsp(scenario.lsps, *lsp_)) : std::nullopt;
    const Plan plan = planning_.plan(std::move(scenario));
    if (chosen) {
      print_one(plan, *plan.lsps[*chosen]);
    } else if (planning_.json) {
      print_warnings(write_plan_json(std::cout, plan, planning_.bero));
    } else {
      print_report(std::cout, plan, planning_.solver, planning_.input_name(), planning_.previous());
    }
    return verify_ ? verify(plan) : Exit::ok;
  }

  void print_one(const Plan& plan, const LspPlan& lsp) const {
    if (!planning_.json) return print_lsp(std::cout, plan, lsp, planning_.bero);
    Warnings warnings;
    std::cout << lsp_to_json(plan, lsp, planning_.bero, &warnings).text() << '\n';
    print_warnings(warnings);
  }

  Exit verify(const Plan& plan) const {
    const auto faults = verify_plan(plan, {.demand_best = planning_.previous() == nullptr,
                                           .max_stretch = planning_.solver.max_stretch,
                                           .max_added_delay = planning_.solver.max_added_delay});
    for (const std::string& fault : faults) std::cerr << "fault: " << printable(fault) << '\n';
    if (faults.empty())
      std::cerr << "Verified: the plan keeps every rule, and every backup survives what it claims to.\n";
    return faults.empty() ? Exit::ok : Exit::unmet;
  }

  Planning planning_;
  std::optional<std::string> lsp_;
  bool verify_ = false;
};

}  // namespace

std::unique_ptr<Command> plan_command() {
  return std::make_unique<PlanCommand>();
}

}  // namespace byway::cli
