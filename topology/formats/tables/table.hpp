#pragma once

// A table as spreadsheets save it: any separator, a title above the headings, blank rows, and columns in any
// order under any of their usual names (docs/routers.md).

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "topology/formats/tables/csv_reader.hpp"
#include "topology/network.hpp"

namespace byway {

enum class Column : std::uint8_t {
  name,
  from,
  to,
  bandwidth,
  up,
  draining,
  // Of links, but a table of LSPs may have such columns too.
  delay,
  members,
  // Of nodes.
  node,
  router_id,
  lat,
  lon,
  vendor,
  // Of links.
  link,
  metric,
  igp_metric,
  reverse_metric,
  capacity,
  reservable,
  reserved,
  admin_groups,
  srlgs,
  from_address,
  to_address,
  from_interface,
  to_interface,
  from_id,
  to_id,
  area,
  lan,
  one_way,
  // Of LSPs.
  lsp,
  head_end,
  egress,
  path,
  path_links,
  setup_priority,
  hold_priority,
  method,
  node_protection,
  srlg_protection,
  backup_bandwidth,
  hop_limit,
  exclude_any,
  include_any,
  include_all,
};

class Table {
 public:
  struct Place {
    std::size_t index = 0;
    /// In bit/s, if its heading has one.
    std::optional<double> unit;
  };

  /// Nothing if no early row has headings that are `enough`. The text must outlive the table.
  static std::optional<Table> find(std::string_view text, const std::string& file,
                                   bool (*enough)(const Table&) = has_two_known_headings);

  const std::vector<std::string>& headings() const { return headings_; }
  bool has(Column column) const { return columns_.contains(column); }
  /// The heading of the first column in this range of the enumeration, if there is one.
  std::optional<std::string> heading_among(Column first, Column last) const;
  /// The file's name and the rows above the headings, in lower case.
  const std::string& title() const { return title_; }
  /// Throws unless it has one of the two columns.
  void require(Column column, Column alternative) const;
  /// Throws for a repeated column, and warns of unknown ones.
  void check_headings(Warnings& warnings) const;

  /// Passes over blank rows, comments, repeated headings and, with a warning, a row of totals.
  bool next_row(Warnings& warnings);
  std::string place() const;
  [[noreturn]] void fail(const std::string& cause) const;

  // The cells of the current row. One that is empty, or says "-" or "n/a", is absent.
  std::string text(Column column) const;
  std::string text(const Place& column) const;
  /// Of whichever of the two columns the table has.
  std::string text(Column column, Column alternative) const {
    return text(has(column) ? column : alternative);
  }
  std::string required_text(Column column, Column alternative) const;
  std::optional<std::uint32_t> whole(Column column, std::uint32_t most = UINT32_MAX,
                                     std::uint32_t least = 0) const;
  std::optional<bool> flag(Column column) const;
  std::optional<IpAddress> address(Column column) const;
  std::optional<Position> position() const;
  /// In the heading's unit, unless the cell has its own.
  std::optional<Bandwidth> bandwidth(Column column, Warnings& warnings) const;
  std::optional<Bandwidth> bandwidth(const Place& column, Warnings& warnings) const;
  /// A link's: the lesser of its bandwidth and its reservable bandwidth, or else its capacity. Each may say
  /// "unlimited".
  std::optional<Bandwidth> reservable(Warnings& warnings) const;
  /// A link's physical rate: its capacity, or else the bandwidth beside a reservable one.
  std::optional<Bandwidth> capacity(Warnings& warnings) const;
  std::optional<std::uint32_t> members() const;
  /// Microseconds, from the heading's unit unless the cell has its own.
  std::optional<std::uint32_t> delay(Warnings& warnings) const;
  std::vector<Srlg> srlgs(Warnings& warnings) const;

 private:
  static bool has_two_known_headings(const Table& table) { return table.columns_.size() > 1; }

  Table(CsvReader reader, std::string file) : reader_(reader), file_(std::move(file)) {}
  void take_headings(std::vector<std::string> cells);
  [[noreturn]] void fail(Column column, const std::string& cause) const { fail(columns_.at(column), cause); }
  [[noreturn]] void fail(const Place& column, const std::string& cause) const;

  CsvReader reader_;
  std::string file_;
  std::string title_;
  std::vector<std::string> headings_;
  std::map<Column, Place> columns_;
  std::vector<std::size_t> unknown_;
  std::optional<std::pair<std::size_t, std::size_t>> repeated_;
  std::vector<std::string> cells_;
};

}  // namespace byway
