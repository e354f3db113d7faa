#include "cli/planning_settings.hpp"

#include "solver/option_table.hpp"

namespace byway::cli {
namespace {

void override_row(Settings& settings, const OptionRow& row, const std::vector<std::string>& texts,
                  const PlanOptions& parsed) {
  using enum OptionRow::Kind;
  const std::string& text = texts.back();
  switch (row.kind) {
    case choice: return settings.set("planning", row.key, text, row.flag());
    case share: return settings.set("planning", row.key, text.ends_with('%') ? text : text + '%', row.flag());
    case on_off: return settings.set_flag("planning", row.key, true);
    case files: return settings.set_list("planning", row.key, texts, row.flag());
    case number:
    case whole: return settings.set("planning", row.key, row.member.get(parsed).value(), row.flag());
  }
}

}  // namespace

void PlanningSettings::define(Options& options) {
  planning_.define_solver(options_);
  planning_.define_wire(options_);
  for (const Option& original : options_.all()) {
    Option& copy = options.custom(original.name, original.value_name, {}, original.help);
    copy = original;
    copy.store = [this, &original](const std::string& text) {
      original.store(text);
      given_[original.name].push_back(text);
    };
  }
}

void PlanningSettings::apply(Settings& settings) const {
  for (const OptionRow& row : option_table()) {
    if (const auto given = given_.find(row.flag()); given != given_.end())
      override_row(settings, row, given->second, planning_.solver);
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
