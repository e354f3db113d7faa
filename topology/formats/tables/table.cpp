#include "topology/formats/tables/table.hpp"

#include <fmt/core.h>

#include <cmath>

#include "topology/formats/limits.hpp"
#include "topology/formats/names.hpp"
#include "topology/formats/tables/headings.hpp"

namespace byway {
namespace {

/// Like "1.500", which is 1500 where the comma marks decimals.
bool may_group_with_point(std::string_view text) {
  const std::size_t point = text.find_first_not_of("0123456789");
  return point > 0 && point <= 3 && point < text.size() && text[point] == '.' && text[0] != '0' &&
         std::min(text.find_first_not_of("0123456789.,eE", point + 1), text.size()) == point + 4;
}

}  // namespace

void Table::take_headings(std::vector<std::string> cells) {
  headings_ = std::move(cells);
  for (std::size_t i = 0; i < headings_.size(); ++i) {
    const auto heading = recognise_heading(headings_[i]);
    if (!heading) {
      if (!headings_[i].empty()) unknown_.push_back(i);
    } else if (const auto [first, added] = columns_.try_emplace(heading->column, Place{i, heading->unit});
               !added) {
      repeated_ = {first->second.index, i};
    }
  }
}

std::optional<Table> Table::find(std::string_view text, const std::string& file,
                                 bool (*enough)(const Table&)) {
  constexpr std::size_t kHeadRows = 30;
  constexpr std::size_t kLongestTitleCell = 200;
  std::optional<Table> best;
  for (const char separator : std::string_view(",;\t|: ")) {
    if (best && (separator == ':' || separator == ' ')) break;
    CsvReader reader(text, separator);
    std::string title = lower_case(file.substr(file.rfind('/') + 1));
    std::vector<std::string> cells;
    try {
      for (std::size_t row = 0; row < kHeadRows && reader.next(cells);) {
        if (std::ranges::all_of(cells, [](const std::string& cell) { return cell.empty(); })) continue;
        ++row;
        Table table(reader, file);
        table.title_ = title;
        for (const std::string& cell : cells) title += " " + lower_case(cell.substr(0, kLongestTitleCell));
        table.take_headings(std::move(cells));
        // Prose has many words, and a few of them happen to be headings.
        if ((separator == ':' || separator == ' ') && table.unknown_.size() >= table.columns_.size())
          continue;
        if (enough(table) && (!best || table.columns_.size() > best->columns_.size()))
          best = std::move(table);
      }
    } catch (const InputError&) {
      continue;  // not with this separator, or a fault that reading the rows will name
    }
  }
  return best;
}

std::optional<std::string> Table::heading_among(Column first, Column last) const {
  const auto found = columns_.lower_bound(first);
  if (found == columns_.end() || found->first > last) return std::nullopt;
  return headings_[found->second.index];
}

void Table::require(Column column, Column alternative) const {
  if (has(column) || has(alternative)) return;
  NearMatch match(usual_heading(column));
  for (const std::size_t index : unknown_) match.consider(headings_[index]);
  fail("no column is headed " + in_quotes(usual_heading(column)) +
       (match.best() ? "; is " + in_quotes(*match.best()) + " a slip for it?" : ""));
}

void Table::check_headings(Warnings& warnings) const {
  if (repeated_) {
    fail(fmt::format("the columns {} and {} mean the same; remove or rename one",
                     in_quotes(headings_[repeated_->first]), in_quotes(headings_[repeated_->second])));
  }
  for (const std::size_t index : unknown_) {
    warn_once(warnings, place(),
              "the column " + in_quotes(headings_[index]) + " is ignored" + heading_advice(headings_[index]));
  }
}

bool Table::next_row(Warnings& warnings) {
  while (true) {
    try {
      if (!reader_.next(cells_)) return false;
    } catch (const InputError& error) {
      fail(error.what());
    }
    const auto filled = std::ranges::find_if(cells_, [](const std::string& cell) { return !cell.empty(); });
    if (filled == cells_.end() || cells_ == headings_) continue;
    const bool has_ends = !text(Column::to, Column::egress).empty();
    if (cells_[0].starts_with('#') && (!has_ends || cells_[0].starts_with("# "))) continue;
    if (const std::string word = lower_case(*filled);
        !has_ends && (word == "total" || word == "totals" || word == "sum")) {
      warn_once(warnings, place(), "a row of totals is passed over");
      continue;
    }
    while (cells_.back().empty()) cells_.pop_back();
    if (cells_.size() > headings_.size()) {
      fail(fmt::format(
          "the row has {} cells, but there are {} headings; a cell that holds {} must be in quotes",
          cells_.size(), headings_.size(), in_quotes(std::string(1, reader_.separator()))));
    }
    return true;
  }
}

std::string Table::place() const {
  return place_of(file_, reader_.line());
}

void Table::fail(const std::string& cause) const {
  throw InputError(place(), cause);
}

void Table::fail(const Place& column, const std::string& cause) const {
  fail("column " + in_quotes(headings_[column.index]) + ": " + cause);
}

std::string Table::text(Column column) const {
  const auto found = columns_.find(column);
  return found == columns_.end() ? "" : text(found->second);
}

std::string Table::text(const Place& column) const {
  if (column.index >= cells_.size()) return "";
  const std::string& cell = cells_[column.index];
  if (cell == "-" || (cell.size() == 3 && lower_case(cell) == "n/a")) return "";
  // Spreadsheets keep a number as text by writing ="007".
  const bool guarded = cell.size() >= 3 && cell.starts_with("=\"") && cell.ends_with('"');
  return guarded ? cell.substr(2, cell.size() - 3) : cell;
}

std::string Table::required_text(Column column, Column alternative) const {
  std::string value = text(column, alternative);
  if (value.empty()) fail(has(column) ? column : alternative, "the cell is empty");
  return value;
}

std::optional<std::uint32_t> Table::whole(Column column, std::uint32_t most, std::uint32_t least) const {
  const std::string cell = text(column);
  if (cell.empty()) return std::nullopt;
  if (may_group_with_point(cell)) fail(column, in_quotes(cell) + " is ambiguous; write it without the point");
  std::optional<double> number = parse_unsigned(cell);
  if (!number) number = parse_localised(cell, true);
  if (!number || *number < least || *number > most || *number != std::floor(*number)) {
    fail(column,
         fmt::format("expected a whole number from {} to {}, found {}", least, most, in_quotes(cell)));
  }
  return static_cast<std::uint32_t>(*number);
}

std::optional<bool> Table::flag(Column column) const {
  const std::string word = lower_case(text(column));
  if (word.empty()) return std::nullopt;
  if (is_one_of(word,
                {"yes", "y", "true", "1", "x", "on", "up", "active", "enabled", "wahr", "ja", "vrai", "oui"}))
    return true;
  if (is_one_of(word, {"no", "n", "false", "0", "off", "down", "inactive", "disabled", "falsch", "nein",
                       "faux", "non"}))
    return false;
  fail(column, (column == Column::up ? "expected up or down, found " : "expected yes or no, found ") +
                   in_quotes(text(column)));
}

std::optional<IpAddress> Table::address(Column column) const {
  const std::string cell = text(column);
  const auto parsed = parse_interface_address(cell);
  if (!parsed && !cell.empty()) fail(column, in_quotes(cell) + " is not an IPv4 or IPv6 address");
  return parsed;
}

std::optional<Position> Table::position() const {
  if (text(Column::lat).empty() && text(Column::lon).empty()) return std::nullopt;
  const auto degrees = [&](Column column, double most) {
    require(column, column);
    std::string cell = text(column);
    if (cell.ends_with("°")) cell.resize(cell.size() - 2);
    if (cell.starts_with("\u2212")) cell.replace(0, 3, "-");
    std::ranges::replace(cell, ',', '.');
    const auto value = parse_real(trim(cell));
    if (!value || std::abs(*value) > most) {
      fail(column,
           fmt::format("expected degrees from -{0} to {0}, found {1}", most, in_quotes(text(column))));
    }
    return *value;
  };
  return Position{degrees(Column::lat, 90), degrees(Column::lon, 180)};
}

std::optional<Bandwidth> Table::bandwidth(Column column, Warnings& warnings) const {
  return has(column) ? bandwidth(columns_.at(column), warnings) : std::nullopt;
}

std::optional<Bandwidth> Table::bandwidth(const Place& column, Warnings& warnings) const {
  constexpr Bandwidth kSuspiciouslyLow = 100'000;
  const std::string cell = text(column);
  if (cell.empty() || lower_case(cell) == "unlimited") return std::nullopt;
  const std::optional<double> unit = column.unit;
  const bool bare = std::isdigit(static_cast<unsigned char>(cell.back())) != 0;
  if (reader_.separator() == ';' && may_group_with_point(cell) && (!bare || unit.value_or(1) != 1)) {
    fail(column,
         in_quotes(cell) + " is ambiguous, as the point may mark thousands or decimals; use a smaller unit");
  }
  Bandwidth value = 0;
  try {
    value = parse_bandwidth(cell, unit.value_or(1));
  } catch (const InputError& error) {
    fail(column, error.what());
  }
  if (bare && !unit && value > 0 && value < kSuspiciouslyLow) {
    warn_once(
        warnings, place(),
        R"(a bandwidth without a unit is read as bit/s; for another, head the column as "Bandwidth [Mbps]")");
  }
  return value;
}

std::optional<Bandwidth> Table::reservable(Warnings& warnings) const {
  std::optional<Bandwidth> least;
  const Column bound = text(Column::reservable).empty() ? Column::capacity : Column::reservable;
  for (const Column column : {Column::bandwidth, bound}) {
    if (text(column).empty()) continue;
    least = std::min(least.value_or(kUnlimited), bandwidth(column, warnings).value_or(kUnlimited));
  }
  return least;
}

std::optional<Bandwidth> Table::capacity(Warnings& warnings) const {
  auto rate = bandwidth(Column::capacity, warnings);
  if (!rate && !text(Column::reservable).empty()) rate = bandwidth(Column::bandwidth, warnings);
  return rate == 0 ? std::nullopt : rate;
}

std::optional<std::uint32_t> Table::members() const {
  return whole(Column::members, kMaxBundleMembers, 1);
}

std::optional<std::uint32_t> Table::delay(Warnings& warnings) const {
  const std::string cell = text(Column::delay);
  if (cell.empty()) return std::nullopt;
  const std::optional<double> unit = columns_.at(Column::delay).unit;
  if (!unit && std::isdigit(static_cast<unsigned char>(cell.back())) != 0) {
    warn_once(
        warnings, place(),
        R"(a delay without a unit is read as microseconds; head the column as "Delay [us]" or "Delay [ms]")");
  }
  try {
    return parse_delay(cell, unit.value_or(1));
  } catch (const InputError& error) {
    fail(Column::delay, error.what());
  }
}

std::vector<Srlg> Table::srlgs(Warnings& warnings) const {
  const std::string cell = text(Column::srlgs);
  const bool numbers = cell.find_first_not_of("0123456789 ,;|/\n[]") == std::string::npos;
  std::vector<Srlg> result;
  for (const std::string& word : split_list(cell, numbers ? " ,;|/\n[]" : ",;|\n")) {
    if (lower_case(word) == "none") continue;
    const auto number = parse_real(word);
    if (number && (may_group_with_point(word) || *number != std::floor(*number) || *number < 0 ||
                   *number > UINT32_MAX)) {
      fail(Column::srlgs,
           in_quotes(word) + " is not an SRLG's number; a spreadsheet may have turned a list into it");
    }
    result.push_back(number ? static_cast<Srlg>(*number) : srlg_named(word, place(), warnings));
  }
  sort_unique(result);
  return result;
}

}  // namespace byway
