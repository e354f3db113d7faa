// Tables of nodes, of links and of LSPs.

#include <fmt/core.h>

#include <set>

#include "topology/formats/directed_links.hpp"
#include "topology/formats/limits.hpp"
#include "topology/formats/names.hpp"
#include "topology/formats/readers.hpp"
#include "topology/formats/tables/table.hpp"
#include "topology/ted.hpp"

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

class LinkRows {
 public:
  LinkRows(Table& table, Import& import)
      : table_(table), import_(import), nodes_given_(!import.network.so_far().nodes.empty()) {}

  void read() {
    table_.require(Column::from, Column::node);
    table_.require(Column::to, Column::to);
    const std::string headings_place = table_.place();
    while (table_.next_row(import_.warnings)) {
      if (rows_.size() == 2 * kMaxLinks) table_.fail(fmt::format("more than {} links", kMaxLinks));
      rows_.emplace_back(read_row(), table_.place());
    }
    if (rows_.empty()) throw InputError(headings_place, "there are no rows below the headings");
    join_directions(headings_place);
  }

 private:
  NodeId node(const std::string& name) {
    NetworkBuilder& builder = import_.network;
    if (const auto known = builder.find_node(name)) return *known;
    const auto [other, is_new] = spellings_.emplace(lower_case(name), name);
    if (!is_new) {
      table_.fail(
          fmt::format("{} and {} differ only in letter case; if they are one router, spell them alike",
                      in_quotes(other->second), in_quotes(name)));
    }
    if (nodes_given_ && ++unlisted_ <= 20) {
      warn_once(import_.warnings, table_.place(),
                in_quotes(name) + " is not among the given nodes, so it is added" +
                    did_you_mean(name, builder.so_far().nodes));
    }
    return builder.add_node({name}, table_.place());
  }

  Link read_row() {
    Warnings& warnings = import_.warnings;
    Link link{table_.text(Column::link, Column::name)};
    link.from = {node(table_.required_text(Column::from, Column::node)), table_.address(Column::from_address),
                 table_.whole(Column::from_id), table_.text(Column::from_interface)};
    link.to = {node(table_.required_text(Column::to, Column::to)), table_.address(Column::to_address),
               table_.whole(Column::to_id), table_.text(Column::to_interface)};
    const auto igp_metric = table_.whole(Column::igp_metric);
    const auto bandwidth = table_.bandwidth(Column::bandwidth, warnings);
    const auto capacity = table_.bandwidth(Column::capacity, warnings);
    link.forward = {table_.whole(Column::metric).value_or(igp_metric.value_or(1)), igp_metric,
                    std::min(bandwidth.value_or(kUnlimited), capacity.value_or(kUnlimited)),
                    table_.bandwidth(Column::reserved, warnings).value_or(0),
                    table_.whole(Column::admin_groups).value_or(0)};
    if (table_.has(Column::metric) && table_.text(Column::metric).empty() && !igp_metric) {
      warn_once(warnings, table_.place(), "a link with no metric gets 1");
    }
    link.reverse = link.forward;
    link.reverse.metric = table_.whole(Column::reverse_metric).value_or(link.forward.metric);
    link.srlgs = table_.srlgs(warnings);
    link.area = table_.text(Column::area);
    link.lan = table_.text(Column::lan);
    link.one_way = table_.flag(Column::one_way).value_or(false);
    link.up = table_.flag(Column::up).value_or(true);
    link.draining = table_.flag(Column::draining).value_or(false);
    return link;
  }

  /// What two rows have in common if they are the directions of one link.
  std::string circuit_of(const Link& link, bool by_name) const {
    if (link.from.address && link.to.address)
      return std::min(*link.from.address, *link.to.address).to_string();
    return by_name ? link.name : "";
  }

  /// A row is a whole link, unless every row has a twin the other way.
  void join_directions(const std::string& place) {
    std::set<std::string> row_names;
    const bool by_name =
        std::ranges::any_of(rows_, [&](const auto& row) { return !row_names.insert(row.first.name).second; });
    std::map<std::tuple<NodeId, NodeId, std::string>, std::pair<int, int>> ways;
    for (const auto& [link, row] : rows_) {
      const auto [low, high] = std::minmax(link.from.node, link.to.node);
      auto& [there, back] = ways[{low, high, circuit_of(link, by_name)}];
      ++(low == link.from.node ? there : back);
    }
    const bool directed = !table_.has(Column::one_way) && std::ranges::all_of(ways, [](const auto& way) {
      return way.second.first == way.second.second;
    });
    if (directed) {
      import_.warnings.push_back(place +
                                 ": every link has a row for each direction, so each such pair is one link");
    } else if (std::ranges::any_of(
                   ways, [](const auto& way) { return way.second.first > 0 && way.second.second > 0; }) &&
               !table_.has(Column::one_way)) {
      import_.warnings.push_back(
          place +
          ": some routers are joined by rows in both directions; each row is read as a link of its own");
    }
    DirectedLinks links;
    for (auto& [link, row] : rows_) {
      const std::string circuit = circuit_of(link, by_name);
      directed ? links.add_direction(std::move(link), row, circuit)
               : links.add_both_ways(std::move(link), row);
    }
    links.move_into(import_.network);
  }

  Table& table_;
  Import& import_;
  bool nodes_given_;
  std::size_t unlisted_ = 0;
  std::map<std::string, std::string> spellings_;
  std::vector<std::pair<Link, std::string>> rows_;
};

std::string router_called(const Ted& ted, const std::string& name_or_address) {
  const auto address = ted.find_node(name_or_address) ? std::nullopt : IpAddress::parse(name_or_address);
  const auto owner = address ? ted.find_owner(*address) : std::nullopt;
  return owner ? ted.node(*owner).name : name_or_address;
}

/// Names may hold spaces and hyphens, so those separate only where nothing else does.
std::vector<std::string> hops_in(const Ted& ted, std::string text, bool are_links) {
  for (std::size_t at = 0; (at = text.find("->", at)) != std::string::npos; ++at) text[at] = ' ';
  for (const std::string_view separators : {">,;|\n", " ", "-"}) {
    if (are_links ? ted.find_link(text).has_value() : ted.find_node(text).has_value()) break;
    if (auto hops = split_list(text, separators); hops.size() > 1) {
      std::erase(hops, "-");
      return hops;
    }
  }
  return text.empty() || lower_case(text) == "dynamic" ? std::vector<std::string>() : std::vector{text};
}

Protection protection_in(const Table& table, Warnings& warnings) {
  Protection protection;
  const std::string word = lower_case(table.text(Column::method));
  protection.method = enum_named<Method>(word);
  if (is_one_of(word, {"one-to-one", "1:1"})) protection.method = Method::detour;
  if (word == "facility") protection.method = Method::bypass;
  if (is_one_of(word, {"no", "false", "off"})) protection.method = Method::none;
  if (!protection.method && !is_one_of(word, {"", "yes", "true", "on", "node", "link"})) {
    table.fail("the protection must be detour, bypass, node, link or none, not " + in_quotes(word) +
               did_you_mean(word, enum_names(Method{})));
  }
  protection.node = table.flag(Column::node_protection).value_or(word != "link");
  protection.srlg = table.flag(Column::srlg_protection).value_or(true);
  protection.bandwidth = table.bandwidth(Column::backup_bandwidth, warnings);
  protection.hop_limit =
      static_cast<std::uint8_t>(table.whole(Column::hop_limit, kNoHopLimit).value_or(kNoHopLimit));
  return protection;
}

void read_lsp_rows(Table& table, const Network& network, Import& import) {
  table.require(Column::from, Column::head_end);
  table.require(Column::to, Column::egress);
  if (const auto heading = table.heading_among(Column::link, Column::one_way)) {
    import.warnings.push_back(table.place() + ": columns for links, such as " + in_quotes(*heading) +
                              ", are ignored in a table of LSPs");
  }
  const Ted ted(network);
  while (table.next_row(import.warnings)) {
    const auto priority = [&](Column column) {
      return table.whole(column, kLowestPriority).value_or(kLowestPriority);
    };
    LspRequest lsp{table.text(Column::lsp, Column::name),
                   router_called(ted, table.required_text(Column::from, Column::head_end)),
                   router_called(ted, table.required_text(Column::to, Column::egress)),
                   table.bandwidth(Column::bandwidth, import.warnings).value_or(0)};
    lsp.setup_priority = static_cast<std::uint8_t>(priority(Column::setup_priority));
    lsp.hold_priority = static_cast<std::uint8_t>(
        priority(table.has(Column::hold_priority) ? Column::hold_priority : Column::setup_priority));
    lsp.affinities = {table.whole(Column::exclude_any).value_or(0),
                      table.whole(Column::include_any).value_or(0),
                      table.whole(Column::include_all).value_or(0)};
    lsp.path.links = hops_in(ted, table.text(Column::path_links), true);
    for (const std::string& hop : hops_in(ted, table.text(Column::path), false))
      lsp.path.nodes.push_back(router_called(ted, hop));
    lsp.protection = protection_in(table, import.warnings);
    import.lsps.add(std::move(lsp), table.place());
  }
}

}  // namespace

bool is_table(std::string_view text) {
  return Table::find(text, "").has_value();
}

void read_table_file(const Source& source, Import& import) {
  Table table = Table::find(source.content, source.name).value();
  table.check_headings(import.warnings);
  switch (kind_of(table, import)) {
    case TableKind::nodes: read_node_rows(table, import); break;
    case TableKind::links: import.after_nodes.emplace_back([table, &import]() mutable { LinkRows(table, import).read();
  });
  break;
  case TableKind::lsps:
      import.later.emplace_back([table, &import](const Network& network) mutable { read_lsp_rows(table, network, import);
});
break;
}  // namespace byway
}

}  // namespace byway
