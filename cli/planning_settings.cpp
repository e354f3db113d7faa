#include "cli/planning_settings.hpp"

#include "solver/option_table.hpp"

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
  for (const OptionRow& row : option_table()) {
    if (!given_.contains(row.flag())) continue;
    const double value = row.member.get(planning_.solver).value();
    if (row.kind == OptionRow::Kind::choice) {
      settings.set("planning", row.key, std::string(row.member.choices[static_cast<std::size_t>(value)]),
                   row.flag());
    } else {
      settings.set("planning", row.key, value, row.flag());
    }
  }
  const rsvp::BeroOptions& bero = planning_.bero;
  const auto set_given = [&](std::string_view table, std::string_view key, auto value, const char* flag) {
    if (given_.contains(flag)) override_setting(settings, table, key, std::optional(value), flag);
  };
  set_given("rsvp", "dialect", bero.code_points.dialect, "--dialect");
  set_given("rsvp", "bero_class", bero.code_points.bero, "--bero-class");
  set_given("rsvp", "bero_limit", static_cast<double>(bero.max_size), "--bero-limit");
}

}  // namespace byway::cli
