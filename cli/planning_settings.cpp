#include "cli/planning_settings.hpp"

namespace byway::cli {

void PlanningSettings::define(Options& options) {
  planning_.define_solver(options_);
  planning_.define_wire(options_);
  for (const Option& original : options_.all()) {
    Option& copy = options.custom(original.name, original.value_name, {}, original.help);
    copy = original;
    copy.store = [this, &original](const std::string& text) {
      original.store(text);
      given_.insert(original.name);
    };
  }
}

void PlanningSettings::apply(Settings& settings) const {
  const PlanOptions& solver = planning_.solver;
  const rsvp::BeroOptions& bero = planning_.bero;
  const auto set_given = [&](std::string_view table, std::string_view key, auto value, const char* flag) {
    if (given_.contains(flag)) override_setting(settings, table, key, std::optional(value), flag);
  };
  override_setting(settings, "planning", "method", solver.method, "--method");
  override_setting(settings, "planning", "max_stretch", solver.max_stretch, "--max-stretch");
  override_setting(settings, "planning", "protect_all", solver.protect_all, "--protect-all");
  set_given("planning", "strategy", solver.strategy, "--strategy");
  set_given("planning", "objective", solver.objective, "--objective");
  set_given("planning", "effort", solver.effort, "--effort");
  set_given("planning", "threads", solver.threads, "--threads");
  set_given("rsvp", "dialect", bero.code_points.dialect, "--dialect");
  set_given("rsvp", "bero_class", bero.code_points.bero, "--bero-class");
  set_given("rsvp", "bero_limit", static_cast<double>(bero.max_size), "--bero-limit");
}

}  // namespace byway::cli
