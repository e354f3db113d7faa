#include "solver/option_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

namespace byway {
namespace {

template <auto kField>
constexpr OptionRow::Member member() {
  using Value = decltype(std::optional(PlanOptions().*kField))::value_type;
  OptionRow::Member access;
  access.get = [](const PlanOptions& options) {
    const std::optional value(options.*kField);
    return value ? std::optional(static_cast<double>(*value)) : std::nullopt;
  };
  access.set = [](PlanOptions& options, double value) { options.*kField = static_cast<Value>(value); };
  if constexpr (std::is_enum_v<Value>) access.choices = kNamesOf<Value>;
  return access;
}

using OptionKind = OptionRow::Kind;

// The stored form keeps this order.
constexpr auto kOptionRows = std::to_array<OptionRow>({
    {.key = "method",
     .member = member<&PlanOptions::method>(),
     .value_name = "METHOD",
     .help = "For every LSP (default: each one's own, else {})",
     .most_as_flag = static_cast<double>(Method::bypass),
     .in_query = true,
     .stored = true},
    {.key = "default_method", .member = member<&PlanOptions::default_method>(), .stored = true},
    {.key = "strategy",
     .member = member<&PlanOptions::strategy>(),
     .value_name = "STRATEGY",
     .help = "joint (default) plans all backups together; local and brro are what routers do by themselves",
     .in_query = true,
     .stored = true},
    {.key = "objective",
     .member = member<&PlanOptions::objective>(),
     .value_name = "OBJECTIVE",
     .help = "headroom (default for bypasses): the shortest that keep links under the ceiling; links "
             "(default for "
             "detours): the fewest detour links and the least spare bandwidth; metric: the least metric",
     .in_query = true,
     .stored = true},
    {.key = "ceiling",
     .member = member<&PlanOptions::ceiling>(),
     .kind = OptionKind::share,
     .value_name = "PERCENT",
     .help = "The utilisation that headroom keeps every link under, in every failure (default 80)",
     .least = 0.01,
     .most = 1,
     .in_query = true},
    {.key = "move_primaries",
     .member = member<&PlanOptions::move_primaries>(),
     .kind = OptionKind::whole,
     .value_name = "N",
     .most = 1},
    {.key = "max_stretch",
     .member = member<&PlanOptions::max_stretch>(),
     .kind = OptionKind::number,
     .value_name = "X",
     .help = "No backup more than X times as long as its PLR's shortest",
     .least = 1,
     .most = 1e6,
     .most_as_query = std::numeric_limits<double>::infinity(),
     .in_query = true,
     .stored = true},
    {.key = "max_added_delay",
     .member = member<&PlanOptions::max_added_delay>(),
     .kind = OptionKind::number,
     .value_name = "MS",
     .help = "No backup adds more than MS milliseconds, unless that would cost protection",
     .most = 1e6,
     .in_query = true,
     .stored = true},
    {.key = "protect_all",
     .member = member<&PlanOptions::protect_all>(),
     .kind = OptionKind::share,
     .value_name = "PERCENT",
     .help = "Bypasses for every link, whatever the LSPs, for this share of its bandwidth (default 100)",
     .most = 1,
     .bare_value = "100",
     .stored = true},
    {.key = "min_gain",
     .member = member<&PlanOptions::min_gain>(),
     .kind = OptionKind::share,
     .value_name = "PERCENT",
     .help = "What a working backup of an earlier plan must save in order to move (default 10)",
     .most = 1},
    {.key = "effort",
     .member = member<&PlanOptions::effort>(),
     .kind = OptionKind::number,
     .value_name = "X",
     .help = "Search X times as long for a better plan (default 1)",
     .most = 1e6,
     .most_as_flag = 1e4},
    {.key = "threads",
     .member = member<&PlanOptions::threads>(),
     .kind = OptionKind::whole,
     .value_name = "N",
     .help = "Default: one for each core. The plan does not depend on it",
     .most = 4096},
});

}  // namespace

std::string OptionRow::flag() const {
  std::string name = "--" + std::string(key);
  std::ranges::replace(name, '_', '-');
  return name;
}

std::string OptionRow::help_for(const PlanOptions& options) const {
  return fmt::format(fmt::runtime(help), name_of(options.default_method));
}

std::span<const OptionRow> option_table() {
  return kOptionRows;
}

std::string stored_form(const PlanOptions& options) {
  std::string form;
  for (const OptionRow& row : kOptionRows) {
    const auto value = row.member.get(options);
    if (!row.stored || value == row.member.get({})) continue;
    form += fmt::format("{}{}=", form.empty() ? "" : " ", row.key);
    form += row.kind == OptionKind::choice ? row.member.choices[static_cast<std::size_t>(*value)]
                                           : fmt::format("{}", *value);
  }
  return form;
}

}  // namespace byway
