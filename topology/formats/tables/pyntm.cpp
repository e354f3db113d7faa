// Models of the Python Network Traffic Modeler: four tables in one file, with their columns in a fixed order.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/ranges.hpp"
#include "topology/formats/directed_links.hpp"
#include "topology/formats/limits.hpp"
#include "topology/formats/readers.hpp"
#include "topology/formats/tables/table.hpp"

namespace byway {
namespace {

constexpr std::string_view kInterfacesTable = "INTERFACES_TABLE";
constexpr double kModelUnit = 1e6;
/// Of the widest table. Cells beyond them are not kept.
constexpr std::size_t kMostColumns = 8;
/// The first table starts this early in the file, and its headings tell the separator.
constexpr std::size_t kModelHeadBytes = 4096;
constexpr std::size_t kHeadingBytes = 200;

struct ModelRow {
  std::string place;
  std::vector<std::string> cells;

  std::string optional(std::size_t index) const { return index < cells.size() ? cells[index] : ""; }
  const std::string& text(std::size_t index, std::string_view what) const {
    if (index >= cells.size() || cells[index].empty())
      throw InputError(place, fmt::format("the {} is missing", what));
    return cells[index];
  }
  double number(std::size_t index, std::string_view what, double most) const {
    const auto value = parse_localised(text(index, what), false);
    if (value && *value >= 0 && *value <= most) return *value;
    throw InputError(place, fmt::format("the {} must be a number from 0 to {}, not {}", what, most,
                                        in_quotes(cells[index])));
  }
  Bandwidth bandwidth(std::size_t index, std::string_view what) const {
    return std::llround(kModelUnit * number(index, what, static_cast<double>(kMaxBandwidth) / kModelUnit));
  }
};

class ModelReader {
 public:
  ModelReader(const Source& source, Import& import) : name_(source.name), import_(import) {
    split_tables(source.content);
  }

  void read() {
    read_nodes();
    read_interfaces();
    read_lsps();
    import_.warnings.push_back(name_ +
                               ": a pyNTM model has no units, so capacities and traffic are taken as Mbit/s");
  }

 private:
  /// Tabs and spaces mix freely, but in the table of LSPs two tabs leave a cell empty.
  void split_tables(std::string_view text) {
    const std::string_view head = text.substr(text.find(kInterfacesTable), kHeadingBytes);
    const std::size_t mark = head.find_first_of("\t;,");
    CsvReader reader(text, mark == std::string_view::npos ? '\t' : head[mark]);
    std::string table;
    bool heading_next = false;
    std::size_t rows = 0;
    for (std::vector<std::string> cells; next_record(reader, cells);) {
      ModelRow row{place_of(name_, reader.line())};
      for (const std::string& cell : cells) {
        if (row.cells.size() >= kMostColumns) break;
        if (cell.empty() && table == "RSVP_LSP_TABLE" && !row.cells.empty()) row.cells.emplace_back();
        for (const std::string_view word : split_words(cell)) {
          if (row.cells.size() < kMostColumns) row.cells.emplace_back(word);
        }
      }
      if (row.cells.empty() || row.cells[0].starts_with('#')) continue;
      if (++rows > 2 * kMaxLsps) throw InputError(row.place, fmt::format("more than {} rows", 2 * kMaxLsps));
      if (row.cells[0].ends_with("_TABLE")) {
        table = row.cells[0];
        const auto known = names(kInterfacesTable, "NODES_TABLE", "DEMANDS_TABLE", "RSVP_LSP_TABLE");
        if (!holds(known, table))
          throw InputError(row.place, "unknown table " + in_quotes(table) + did_you_mean(table, known));
        heading_next = true;
      } else if (std::exchange(heading_next, false)) {
        if (table == kInterfacesTable) has_circuits_ = lower_case(row.optional(5)) == "circuit_id";
      } else {
        tables_[table].push_back(std::move(row));
      }
    }
  }

  bool next_record(CsvReader& reader, std::vector<std::string>& cells) const {
    try {
      return reader.next(cells);
    } catch (const InputError& error) {
      throw InputError(place_of(name_, reader.line()), error.what());
    }
  }

  void read_nodes() {
    std::vector<Node> nodes;
    bool on_globe = true;
    for (const ModelRow& row : tables_["NODES_TABLE"]) {
      Node& node = nodes.emplace_back(Node{row.cells[0]});
      const auto lon = parse_localised(row.optional(1), false);
      const auto lat = parse_localised(row.optional(2), false);
      if (lon && lat) node.position = Position{*lat, *lon};
      on_globe = on_globe && std::abs(lat.value_or(0)) <= 90 && std::abs(lon.value_or(0)) <= 180;
    }
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      if (!on_globe) nodes[i].position.reset();
      import_.network.add_node(nodes[i], tables_["NODES_TABLE"][i].place);
    }
  }

  NodeId node(const std::string& name, const ModelRow& row) {
    const auto known = import_.network.find_node(name);
    return known ? *known : import_.network.add_node({name}, row.place);
  }

  void read_interfaces() {
    const std::size_t rsvp_column = has_circuits_ ? 6 : 5;
    DirectedLinks links;
    for (const ModelRow& row : tables_[std::string(kInterfacesTable)]) {
      Link link{"",
                {node(row.cells[0], row), {}, {}, row.text(2, "interface's name")},
                {node(row.text(1, "remote node"), row)}};
      link.forward.metric = static_cast<Metric>(std::llround(row.number(3, "cost", UINT32_MAX)));
      const double percent = row.optional(rsvp_column + 1).empty()
                                 ? 100
                                 : row.number(rsvp_column + 1, "reservable percentage", 100);
      const Bandwidth capacity = row.bandwidth(4, "capacity");
      link.forward.bandwidth = std::llround(static_cast<double>(capacity) * percent / 100);
      if (capacity != link.forward.bandwidth) link.forward.capacity = capacity;
      const std::string rsvp = lower_case(row.optional(rsvp_column));
      link.up = rsvp != "false" && rsvp != "f";
      if (!link.up) warn_once(import_.warnings, row.place, "a link without RSVP is marked down");
      links.add_direction(std::move(link), row.place, has_circuits_ ? row.optional(5) : "");
    }
    if (links.unpaired() > 0) {
      import_.warnings.push_back(name_ + ": " + counted(links.unpaired(), "interface") +
                                 " with no partner at the far end, read as one-way");
    }
    links.move_into(import_.network);
  }

  /// As in pyNTM, LSPs with no configured bandwidth share the traffic between their ends.
  void read_lsps() {
    using Ends = std::pair<std::string, std::string>;
    const auto ends_of = [](const ModelRow& row) { return Ends(row.cells[0], row.text(1, "destination")); };
    const std::vector<ModelRow>& lsps = tables_["RSVP_LSP_TABLE"];
    std::map<Ends, Bandwidth> traffic;
    for (const ModelRow& row : tables_["DEMANDS_TABLE"]) {
      const Ends ends = ends_of(row);
      const Bandwidth bandwidth = row.bandwidth(2, "traffic");
      traffic[ends] = std::min(traffic[ends] + bandwidth, kMaxBandwidth);
      if (lsps.empty()) import_.lsps.add({row.optional(3), ends.first, ends.second, bandwidth}, row.place);
    }
    std::map<Ends, Bandwidth> parallel;
    for (const ModelRow& row : lsps) ++parallel[ends_of(row)];
    for (const ModelRow& row : lsps) {
      const Ends ends = ends_of(row);
      const bool configured = !row.optional(3).empty() && lower_case(row.cells[3]) != "none";
      import_.lsps.add({row.optional(2), ends.first, ends.second,
                        configured ? row.bandwidth(3, "setup bandwidth") : traffic[ends] / parallel[ends]},
                       row.place);
    }
  }

  const std::string& name_;
  Import& import_;
  std::map<std::string, std::vector<ModelRow>> tables_;
  bool has_circuits_ = false;
};

}  // namespace

bool is_pyntm_model(std::string_view text) {
  return text.substr(0, kModelHeadBytes).find(kInterfacesTable) != std::string_view::npos;
}

void read_pyntm_model(const Source& source, Import& import) {
  ModelReader(source, import).read();
}

}  // namespace byway
