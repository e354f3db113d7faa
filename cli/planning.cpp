#include "cli/planning.hpp"

#include <fmt/format.h>

#include <chrono>

#include "base/text.hpp"
#include "cli/code_point_options.hpp"
#include "report/text/progress_bar.hpp"
#include "report/text/terminal.hpp"
#include "solver/option_table.hpp"
#include "solver/planner.hpp"
#include "solver/stored_plan.hpp"
#include "topology/formats/examples.hpp"
#include "topology/formats/load.hpp"
#include "topology/formats/traffic_file.hpp"

namespace byway::cli {
namespace {

double flag_value(const OptionRow& row, const Option& option, const std::string& text) {
  using enum OptionRow::Kind;
  if (row.kind == on_off) return 1;
  if (row.kind == choice)
    return static_cast<double>(std::ranges::find(option.choices, text) - option.choices.begin());
  if (row.kind != share) return option.number(text, row.kind == whole, row.least, row.most_as_flag);
  const auto percent = parse_real(text.ends_with('%') ? text.substr(0, text.size() - 1) : text);
  if (!percent || *percent < 100 * row.least || *percent > 100 * row.most_as_flag) {
    throw InputError(fmt::format("{} is not a percentage from {} to {}", in_quotes(text), 100 * row.least,
                                 100 * row.most_as_flag));
  }
  return *percent / 100;
}

}  // namespace

void Planning::define(Options& options) {
  define_input(options);
  define_solver(options);
  options.value("--previous", "FILE", previous_file,
                "An earlier plan. Its routes and names stay unless they break or moving them gains enough");
  define_wire(options);
  options.heading("Output");
  options.flag("--json", json, "Write JSON in place of the report");
}

void Planning::define_input(Options& options) {
  options.heading("Input");
  options.positional(
      "NETWORK", inputs,
      fmt::format(
          "Files of any readable format, - for standard input, or an embedded example: {} (default {})",
          fmt::join(example_names(), ", "), kDefaultExample));
  options.value("--lsps", "FILE", lsps_, "Take the LSPs from this file");
  options
      .custom(
          "--mesh", "BANDWIDTH", [this](const std::string& text) { mesh_ = parse_bandwidth(text); },
          fmt::format("One LSP from every router to every other, of a bandwidth such as 100M (default {})",
                      format_bandwidth(kDefaultMeshBandwidth)))
      .when_bare(std::to_string(kDefaultMeshBandwidth))
      .excludes("--lsps");
  options.value("--overlay", "FILE", overlay_, "SRLGs, interface names and more, to lay over the network");
}

void Planning::define_solver(Options& options) {
  options.heading("Planning");
  for (const OptionRow& row : option_table()) {
    if (row.help.empty()) continue;
    if (row.kind == OptionRow::Kind::files) {
      options.value(row.flag(), std::string(row.value_name), traffic_files_, row.help_for(solver));
      continue;
    }
    Option& option = options.custom(row.flag(), std::string(row.value_name), {}, row.help_for(solver));
    option.store = [this, &row, &option](const std::string& text) {
      row.member.set(solver, flag_value(row, option, text));
    };
    if (row.kind == OptionRow::Kind::choice)
      option.one_of(
          {row.member.choices.begin(), row.member.choices.begin() + static_cast<int>(row.most_as_flag) + 1});
    if (!row.bare_value.empty()) option.when_bare(std::string(row.bare_value));
  }
}

void Planning::define_wire(Options& options) {
  options.heading("BERO");
  options.value("--dialect", "DRAFT", bero.code_points.dialect, "The draft whose layout to use (default 02)");
  define_class(options, "--bero-class", "the BERO", bero.code_points.bero);
  options
      .value("--bero-limit", "BYTES", bero.max_size,
             "Cut it to this size: loose hops first, then whole routes")
      .between(rsvp::kObjectHeaderSize, rsvp::kMaxObjectSize);
}

Scenario Planning::load() {
  Warnings warnings;
  Scenario scenario = load_scenario(inputs, {lsps_, mesh_, overlay_}, warnings);
  if (scenario.lsps.empty() && !solver.protect_all) {
    warnings.push_back(input_name() + " has no LSPs: give --lsps FILE or --mesh, or plan with --protect-all");
  }
  solver.traffic = load_traffic(traffic_files_, &scenario, warnings);
  print_warnings(warnings);
  return scenario;
}

Plan Planning::plan(Scenario scenario) {
  using Clock = std::chrono::steady_clock;
  Clock::time_point start = Clock::now();
  const TedRef ted = make_ted(std::move(scenario.network));
  std::chrono::duration<double> spent = Clock::now() - start;

  if (previous_file) {
    Warnings warnings;
    previous_ = read_plan_file(*previous_file, ted, scenario.lsps, warnings, previous_record);
    restore_from_options(*previous_, solver);
    if (!solver.objective && !previous_->bypasses.empty() &&
        previous_->bypass_objective != Objective::headroom && solver.ceiling != kDefaultCeiling) {
      warnings.push_back(
          fmt::format("{} keeps its objective, {}, which knows no ceiling; add --objective headroom",
                      *previous_file, name_of(previous_->bypass_objective)));
    }
    solver.objective = objective_after(*previous_, solver);
    print_warnings(warnings);
  }

  ProgressBar bar;
  PlanOptions options = solver;
  options.reoptimise = previous_.has_value();
  options.progress = bar.callback();
  start = Clock::now();
  const auto base = previous_ ? std::optional(as_starting_point(*previous_, solver)) : std::nullopt;
  Plan result = make_plan(ted, scenario.lsps, options, base ? &*base : nullptr);
  spent += Clock::now() - start;
  result.solve_seconds = spent.count();
  bar.clear();
  print_warnings(result.warnings);
  return result;
}

std::string Planning::input_name() const {
  if (inputs.empty()) return std::string(kDefaultExample);
  if (inputs.size() > 1) return fmt::format("{} and {} more", inputs.front(), inputs.size() - 1);
  return inputs.front() == "-" ? "standard input" : inputs.front();
}

}  // namespace byway::cli
