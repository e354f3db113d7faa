#pragma once

// The input and the options of `byway plan`, for every command that plans.

#include "cli/command.hpp"
#include "report/json/plan_file.hpp"
#include "signaling/rsvp/bero.hpp"
#include "solver/options.hpp"

namespace byway::cli {

class Planning {
 public:
  explicit Planning(Method default_method = Method::detour) { solver.default_method = default_method; }

  /// All three below, --previous and --json.
  void define(Options& options);
  /// NETWORK..., --lsps, --mesh and --overlay.
  void define_input(Options& options);
  /// The flags of option_table().
  void define_solver(Options& options);
  /// --dialect, --bero-class and --bero-limit.
  void define_wire(Options& options);

  /// These print their warnings, and planning shows its progress. They complete `solver` with the traffic,
  /// and with the objective that --previous keeps.
  Scenario load();
  Plan plan(Scenario scenario);
  Plan plan() { return plan(load()); }

  /// What the user calls the input.
  std::string input_name() const;
  /// After plan(), what --previous named, or null.
  const Plan* previous() const { return previous_ ? &*previous_ : nullptr; }

  std::vector<std::string> inputs;
  std::optional<std::string> previous_file;
  /// Gets the tunnels of that file, if it is an export's record.
  RecordReader* previous_record = nullptr;
  PlanOptions solver;
  rsvp::BeroOptions bero;
  bool json = false;

 private:
  std::optional<std::string> lsps_;
  std::optional<Bandwidth> mesh_;
  std::optional<std::string> overlay_;
  std::vector<std::string> traffic_files_;
  std::optional<Plan> previous_;
};

}  // namespace byway::cli
