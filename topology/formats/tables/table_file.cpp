// What a table lists: nodes, links or LSPs.

#include <fmt/core.h>

#include "topology/formats/limits.hpp"
#include "topology/formats/tables/rows.hpp"

namespace byway {
namespace {

enum class TableKind : std::uint8_t { nodes, links, lsps };

TableKind kind_of(const Table& table, const Import& import) {
  const auto of_links = table.heading_among(Column::link, Column::one_way);
  const auto of_lsps = table.heading_among(Column::lsp, Column::include_all);
  if (import.wants_lsps || table.has(Column::lsp)) return TableKind::lsps;
  if (of_links && of_lsps) {
    table.fail(fmt::format("the column {} is for links and {} is for LSPs; keep them in separate files",
                           in_quotes(*of_links), in_quotes(*of_lsps)));
  }
  if (of_lsps) return TableKind::lsps;
  if (!table.has(Column::from) && !table.has(Column::to) && table.heading_among(Column::node, Column::vendor))
    return TableKind::nodes;
  const bool titled_links = table.title().find("link") != std::string::npos;
  const bool titled_lsps = table.title().find("lsp") != std::string::npos;
  if (of_links || (titled_links && !titled_lsps)) return TableKind::links;
  if (titled_lsps && !titled_links) return TableKind::lsps;
  if (import.source_count == 1) return TableKind::links;
  table.fail(
      R"(these could be links or LSPs; head their names "link" or "LSP", or give the LSPs with --lsps)");
}

void read_node_rows(Table& table, Import& import) {
  table.require(Column::node, Column::name);
  while (table.next_row(import.warnings)) {
    import.network.add_node(
        {table.required_text(Column::node, Column::name),
         table.address(Column::router_id).value_or(IpAddress()), false, table.position(),
         clean_name(table.text(Column::vendor).substr(0, kMaxNameBytes / 2)),
         table.flag(Column::up).value_or(true), table.flag(Column::draining).value_or(false)},
        table.place());
  }
}

}  // namespace

bool is_table(std::string_view text) {
  return Table::find(text, "").has_value();
}

void read_table_file(const Source& source, Import& import) {
  // It was recognised without the white space at its ends, which may have changed its first cell.
  auto found = Table::find(source.content, source.name);
  if (!found) throw InputError(source.name, R"(no row has headings such as "from" and "to")");
  Table table = std::move(*found);
  table.check_headings(import.warnings);
  auto read_links = [table, &import]() mutable { read_link_rows(table, import); };
  auto read_requests = [table, &import](const Network& network) mutable {
    read_lsp_rows(table, network, import);
  };
  switch (kind_of(table, import)) {
    case TableKind::nodes: read_node_rows(table, import); break;
    case TableKind::links: import.after_nodes.emplace_back(std::move(read_links)); break;
    case TableKind::lsps: import.later.emplace_back(std::move(read_requests)); break;
  }
}

}  // namespace byway
