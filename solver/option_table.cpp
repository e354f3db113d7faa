#include "solver/option_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "base/text.hpp"
#include "topology/formats/names.hpp"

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
     .help = "headroom (default for bypasses): the shortest that keep links under the ceiling; "
             "links (default for detours): the fewest detour links and the least spare bandwidth; "
             "metric: the least metric. An earlier plan keeps its own",
     .in_query = true,
     .stored = true},
    {.key = "ceiling",
     .member = member<&PlanOptions::ceiling>(),
     .kind = OptionKind::share,
     .value_name = "PERCENT",
     .help = "The utilisation that headroom keeps every link under, in every failure (default 80%)",
     .least = 0.01,
     .most = 10,
     .most_as_fraction = 2,
     .in_query = true,
     .steers = true},
    {.key = "growth",
     .member = member<&PlanOptions::growth>(),
     .kind = OptionKind::share,
     .value_name = "PERCENT",
     .help = "Plan bypasses for this much more traffic",
     .most = 10,
     .in_query = true,
     .steers = true},
    {.key = "traffic",
     .kind = OptionKind::files,
     .value_name = "FILE",
     .help = "Measured rates, which bypasses must hold in: CSV with a column for each time or case, or an "
             "SNDlib or REPETITA matrix. May be repeated",
     .steers = true},
    {.key = "move_primaries",
     .member = member<&PlanOptions::move_primaries>(),
     .kind = OptionKind::on_off,
     .help = "For headroom, also choose the paths of the LSPs that are not pinned",
     .in_query = true,
     .steers = true},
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

/// It depends on neither the order of rows and cases, nor the cases' names.
std::uint64_t traffic_hash(const TrafficMatrices& cases) {
  std::uint64_t all = 0;
  for (const TrafficMatrix& matrix : cases) {
    std::uint64_t one = 0;
    for (const auto& [name, rate] : matrix.by_lsp) one += stable_hash(fmt::format("{}\n{}", name, rate));
    for (const auto& [ends, rate] : matrix.by_ends)
      one += stable_hash(fmt::format("{}\n{}\n{}", ends.first, ends.second, rate));
    all += stable_hash(std::to_string(one));
  }
  return all;
}

/// Empty for the default.
std::string stored_value(const OptionRow& row, const PlanOptions& options) {
  if (row.kind == OptionKind::files)
    return options.traffic ? fmt::format("{:016x}", traffic_hash(*options.traffic)) : "";
  const auto value = row.member.get(options);
  if (value == row.member.get({})) return "";
  return row.kind == OptionKind::choice ? std::string(row.member.choices[static_cast<std::size_t>(*value)])
                                        : fmt::format("{}", *value);
}

std::string form_of_rows(const PlanOptions& options, bool OptionRow::*is_included) {
  std::string form;
  for (const OptionRow& row : kOptionRows) {
    const std::string value = row.*is_included ? stored_value(row, options) : "";
    if (!value.empty()) form += fmt::format("{}{}={}", form.empty() ? "" : " ", row.key, value);
  }
  return form;
}

}  // namespace

std::string OptionRow::flag() const {
  std::string name = "--" + std::string(key);
  std::ranges::replace(name, '_', '-');
  return name;
}

std::string OptionRow::help_for(const PlanOptions& options) const {
  return fmt::format(fmt::runtime(help), name_of(options.default_method));
}

double OptionRow::share_in(std::string_view text) const {
  text = trim(text);
  const bool has_sign = text.ends_with('%');
  const auto number = parse_real(trim(text.substr(0, text.size() - (has_sign ? 1 : 0))));
  const bool is_percentage = has_sign || number > most_as_fraction;
  if (is_percentage && !has_sign && *number < most) {
    throw InputError(
        fmt::format(R"({0} may mean {0}% or {1:g}%; write "{0}%" or "{1:g}%")", *number, 100 * *number));
  }
  const double share = number.value_or(-1) / (is_percentage ? 100 : 1);
  if (share >= least && share <= most) return share;
  throw InputError(fmt::format(R"(expected a number from {} to {}, or a percentage from "{}%" to "{}%")",
                               least, most_as_fraction, 100 * least, 100 * most));
}

std::span<const OptionRow> option_table() {
  return kOptionRows;
}

std::string stored_form(const PlanOptions& options) {
  // This names the detours' objective. The plan itself knows that of its bypasses.
  PlanOptions named = options;
  if (named.objective != Objective::metric) named.objective.reset();
  return form_of_rows(named, &OptionRow::stored);
}

std::string steering_form(const PlanOptions& options) {
  return form_of_rows(options, &OptionRow::steers);
}

}  // namespace byway
