// A table of traffic: a row for each LSP or pair of routers, and a column for each time or case.

#include <fmt/core.h>

#include <set>

#include "topology/formats/limits.hpp"
#include "topology/formats/readers.hpp"
#include "topology/formats/tables/headings.hpp"

namespace byway {
namespace {

struct RateColumn {
  Table::Place place;
  TrafficMatrix matrix;
  /// For its first cell of words. A column of nothing else is a remark, and no fault.
  std::optional<std::string> fault;
};

bool names_lsps(const Table& table) {
  return table.has(Column::lsp) || table.has(Column::name);
}

bool names_ends(const Table& table) {
  return (table.has(Column::from) || table.has(Column::head_end)) &&
         (table.has(Column::to) || table.has(Column::egress));
}

bool may_hold_traffic(const Table& table) {
  return table.headings().size() > 1 && (names_lsps(table) || names_ends(table));
}

/// Takes the unit out of a heading such as "08:00 [Mbps]". The letter of "plan G" is none.
RateColumn rate_column(const Table& table, std::size_t index) {
  const std::string& heading = table.headings()[index];
  if (contains_any(heading, {"B/s", "Bps", "(%)", "[%]"}) ||
      contains_any(lower_case(heading), {"byte", "octet"}))
    table.fail("column " + in_quotes(heading) + ": give the rates in bit/s, or a multiple such as Mbit/s");
  RateColumn column{.place = {index}, .matrix = {.name = clean_name(heading)}};
  for (const std::string& word : split_list(heading, " \n()[]_-,:")) {
    const std::size_t at = heading.rfind(word);
    const bool bracketed = at > 0 && (heading[at - 1] == '(' || heading[at - 1] == '[');
    const auto unit = bracketed || contains_any(lower_case(word), {"bps", "/s", "bit"}) ? bandwidth_unit(word)
                                                                                        : std::nullopt;
    if (!unit) continue;
    column.place.unit = unit;
    const std::size_t end = at == 0 ? std::string::npos : heading.find_last_not_of(" \n([_-,:", at - 1);
    if (end != std::string::npos) column.matrix.name = clean_name(heading.substr(0, end + 1));
  }
  return column;
}

std::vector<RateColumn> rate_columns(const Table& table, Warnings& warnings) {
  const auto is_key = [](Column column) {
    return holds(
        std::array{Column::lsp, Column::name, Column::from, Column::to, Column::head_end, Column::egress},
        column);
  };
  std::vector<RateColumn> columns;
  for (std::size_t index = 0; index < table.headings().size(); ++index) {
    const std::string& heading = table.headings()[index];
    const auto known = recognise_heading(heading);
    // Beside LSPs' names, "A" and "B" may have been meant as cases.
    if (heading.empty() || (known && is_key(known->column) && (heading.size() > 1 || !names_lsps(table))))
      continue;
    RateColumn column = rate_column(table, index);
    if ((known && known->column != Column::bandwidth) ||
        is_one_of(lower_case(column.matrix.name), {"total", "sum"})) {
      warn_once(warnings, table.place(),
                "the column " + in_quotes(heading) + " is ignored; rename it if it is a case");
      continue;
    }
    if (known && known->unit) column.place.unit = known->unit;
    columns.push_back(std::move(column));
  }
  return columns;
}

std::optional<Bandwidth> rate_in_cell(const Table& table, RateColumn& column, Warnings& warnings) {
  const std::string cell = table.text(column.place);
  // What collectors write for a missed sample.
  if (cell.empty() || is_one_of(lower_case(cell), {"nan", "null", "none", "na", "#n/a"})) return std::nullopt;
  const std::size_t digit = cell.find_first_of("0123456789");
  const bool is_words = digit == std::string::npos || digit != cell.find_first_not_of("+-.,");
  if (is_words && column.fault) return std::nullopt;
  try {
    return table.bandwidth(column.place, warnings);
  } catch (const InputError& error) {
    if (!is_words) throw;
    column.fault = error.what();
    return std::nullopt;
  }
}

void read_rate_rows(Table& table, std::span<RateColumn> columns, Warnings& warnings) {
  std::set<std::pair<std::string, std::string>> seen;
  std::size_t rates = 0;
  while (table.next_row(warnings)) {
    const bool by_name = !names_ends(table) || !table.text(Column::lsp, Column::name).empty();
    const std::pair<std::string, std::string> key{
        by_name ? table.required_text(Column::lsp, Column::name)
                : table.required_text(Column::from, Column::head_end),
        by_name ? "" : table.required_text(Column::to, Column::egress)};
    for (const std::string& name : {key.first, key.second}) {
      if (const auto fault = name_fault(name)) table.fail("a name " + *fault);
    }
    if (!seen.insert(key).second) {
      table.fail(fmt::format("{}{} has a row already; give each one row, with a column for each time",
                             in_quotes(key.first), by_name ? "" : " to " + in_quotes(key.second)));
    }
    if (seen.size() > kMaxLsps) table.fail(fmt::format("more than {} rows", kMaxLsps));
    for (RateColumn& column : columns) {
      const auto rate = rate_in_cell(table, column, warnings);
      if (!rate) continue;
      if (++rates > kMaxTrafficRates) table.fail(fmt::format("more than {} rates", kMaxTrafficRates));
      (by_name ? column.matrix.by_lsp[key.first] : column.matrix.by_ends[key]) = *rate;
    }
  }
}

}  // namespace

TrafficMatrices read_traffic_table(const Source& source, Warnings& warnings) {
  auto table = Table::find(source.content, source.name, may_hold_traffic);
  if (!table) {
    throw InputError(source.name,
                     R"(expected a table headed "LSP" (or "from" and "to") with a column of rates for each )"
                     "time or case, or demands of SNDlib or REPETITA; it starts with " +
                         in_quotes(trim(source.content).substr(0, trim(source.content).find('\n'))));
  }
  const std::string place = table->place();
  std::vector<RateColumn> columns = rate_columns(*table, warnings);
  if (columns.size() > kMaxTrafficColumns)
    table->fail(fmt::format("more than {} columns of rates; keep the busy hours", kMaxTrafficColumns));
  read_rate_rows(*table, columns, warnings);

  TrafficMatrices cases;
  for (RateColumn& column : columns) {
    if (column.matrix.by_lsp.empty() && column.matrix.by_ends.empty()) {
      warn_once(warnings, place,
                "the column " + in_quotes(column.matrix.name) + " has no rates, and is ignored");
    } else if (column.fault) {
      throw InputError(*column.fault);
    } else {
      cases.push_back(std::move(column.matrix));
    }
  }
  if (cases.empty())
    throw InputError(place, R"(no column has rates; head each with a time or a case, as in "08:00 [Mbps]")");
  return cases;
}

}  // namespace byway
