#include <fmt/core.h>

#include <set>

#include "topology/formats/directed_links.hpp"
#include "topology/formats/limits.hpp"
#include "topology/formats/tables/rows.hpp"

namespace byway {
namespace {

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
    constexpr std::size_t kMostUnlistedTold = 20;
    NetworkBuilder& builder = import_.network;
    if (const auto known = builder.find_node(name)) return *known;
    const auto [other, is_new] = spellings_.emplace(lower_case(name), name);
    if (!is_new) {
      table_.fail(
          fmt::format("{} and {} differ only in letter case; if they are one router, spell them alike",
                      in_quotes(other->second), in_quotes(name)));
    }
    if (nodes_given_ && ++unlisted_ <= kMostUnlistedTold) {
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
    const auto reservable = table_.reservable(warnings);
    link.forward = {table_.whole(Column::metric).value_or(igp_metric.value_or(1)), igp_metric,
                    reservable.value_or(kUnlimited), table_.bandwidth(Column::reserved, warnings).value_or(0),
                    table_.whole(Column::admin_groups).value_or(0)};
    if (const auto capacity = table_.capacity(warnings); capacity != reservable)
      link.forward.capacity = capacity;
    link.forward.members = table_.members().value_or(1);
    link.forward.delay = table_.delay(warnings);
    if (table_.has(Column::metric) && table_.text(Column::metric).empty() && !igp_metric) {
      warn_once(warnings, table_.place(), "a link with no metric gets 1");
    }
    if (!reservable &&
        (table_.has(Column::bandwidth) || table_.has(Column::capacity) || table_.has(Column::reservable))) {
      warn_once(warnings, table_.place(), "a link with no bandwidth is unlimited");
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

}  // namespace

void read_link_rows(Table& table, Import& import) {
  LinkRows(table, import).read();
}

}  // namespace byway
