#include "cli/planning.hpp"

#include <fmt/format.h>

#include <chrono>

#include "base/text.hpp"
#include "cli/code_point_options.hpp"
#include "report/json/plan_file.hpp"
#include "report/text/progress_bar.hpp"
#include "report/text/terminal.hpp"
#include "solver/planner.hpp"
#include "solver/stored_plan.hpp"
#include "topology/formats/examples.hpp"
#include "topology/formats/load.hpp"

namespace byway::cli {
namespace {

/// "50" or "50%" as 0.5.
double parse_share(std::string_view text) {
  const auto percent = parse_real(text.ends_with('%') ? text.substr(0, text.size() - 1) : text);
  if (!percent || *percent < 0 || *percent > 100)
    throw InputError(in_quotes(text) + " is not a percentage from 0 to 100");
  return *percent / 100;
}

}  // namespace

void Planning::define(Options& options) {
  define_input(options);
  define_solver(options);
  options.value("--previous", "FILE", previous_file,
                "An earlier plan. Its routes and names stay unless they break or moving them gains enough");
  options.custom(
      "--min-gain", "PERCENT", [this](const std::string& text) { solver.min_gain = parse_share(text); },
      fmt::format("What a working backup of --previous must save in order to move (default {})",
                  100 * solver.min_gain));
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
  options
      .value("--method", "METHOD", solver.method,
             fmt::format("For every LSP (default: each one's own, else {})", name_of(solver.default_method)))
      .one_of({"detour", "bypass"});
  options.value(
      "--strategy", "STRATEGY", solver.strategy,
      "joint (default) plans all backups together; local and brro are what routers do by themselves");
  options.value(
      "--objective", "OBJECTIVE", solver.objective,
      "links (default): the fewest detour links and the least spare bandwidth; metric: the least metric");
  options
      .value("--max-stretch", "X", solver.max_stretch,
             "No backup more than X times as long as its PLR's shortest")
      .between(1, 1e6);
  options
      .custom(
          "--protect-all", "PERCENT",
          [this](const std::string& text) { solver.protect_all = parse_share(text); },
          "Bypasses for every link, whatever the LSPs, for this share of its bandwidth (default 100)")
      .when_bare("100");
  options.value("--effort", "X", solver.effort, "Search X times as long for a better plan (default 1)")
      .between(0, 1e4);
  options
      .value("--threads", "N", solver.threads, "Default: one for each core. The plan does not depend on it")
      .between(0, 4096);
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

Scenario Planning::load() const {
  Warnings warnings;
  Scenario scenario = load_scenario(inputs, {lsps_, mesh_, overlay_}, warnings);
  if (scenario.lsps.empty() && !solver.protect_all) {
    warnings.push_back(input_name() + " has no LSPs: give --lsps FILE or --mesh, or plan with --protect-all");
  }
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
    previous_ = read_plan_file(*previous_file, ted, scenario.lsps, warnings, on_previous);
    print_warnings(warnings);
  }

  ProgressBar bar;
  PlanOptions options = solver;
  options.reoptimise = previous_.has_value();
  options.progress = bar.callback();
  start = Clock::now();
  const auto base =
      previous_ ? std::optional(as_starting_point(*previous_, solver.max_stretch)) : std::nullopt;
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
