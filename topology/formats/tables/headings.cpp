#include "topology/formats/tables/headings.hpp"

#include <algorithm>
#include <array>

namespace byway {
namespace {

using Synonyms = std::pair<Column, std::string_view>;

/// The usual one first.
constexpr std::array kHeadings{
    Synonyms{Column::name, "name"},
    Synonyms{Column::from,
             "from source src a a_end node_a router_a site_a a_node a_router from_node from_router "
             "source_node source_router local_node local_router origin"},
    Synonyms{Column::to,
             "to target destination dest dst b z b_end z_end node_b node_z router_b router_z site_b site_z "
             "b_node z_node b_router z_router to_node to_router target_node destination_node "
             "destination_router remote_node remote_router neighbor neighbour peer"},
    Synonyms{Column::bandwidth, "bandwidth bw"},
    Synonyms{Column::up, "up status state"},
    Synonyms{Column::draining, "draining maintenance drain"},
    Synonyms{Column::delay, "delay latency one_way_delay link_delay"},
    Synonyms{Column::members, "members bundle_members lag_members member_count"},
    Synonyms{Column::node, "node router hostname device node_name router_name"},
    Synonyms{Column::router_id, "router_id loopback"},
    Synonyms{Column::lat, "lat latitude"},
    Synonyms{Column::lon, "lon longitude long lng"},
    Synonyms{Column::vendor, "vendor"},
    Synonyms{Column::link, "link link_name link_id circuit circuit_id"},
    Synonyms{Column::metric, "metric te_metric cost weight"},
    Synonyms{Column::igp_metric, "igp_metric igp_cost igp"},
    Synonyms{Column::reverse_metric, "reverse_metric"},
    Synonyms{Column::capacity, "capacity speed"},
    Synonyms{Column::reservable, "reservable reservable_bandwidth max_reservable_bandwidth max_rsv_bw"},
    Synonyms{Column::reserved, "reserved reserved_bandwidth"},
    Synonyms{Column::admin_groups, "admin_groups admin_group color colour"},
    Synonyms{Column::srlgs, "srlgs srlg srlg_id srlg_ids"},
    Synonyms{Column::from_address,
             "from_address from_ip address ip ip_address local_address local_ip source_address source_ip "
             "a_address a_ip address_a ip_a"},
    Synonyms{Column::to_address,
             "to_address to_ip remote_address remote_ip peer_address target_address destination_address "
             "destination_ip b_address z_address b_ip z_ip address_b address_z ip_b ip_z"},
    Synonyms{Column::from_interface,
             "from_interface interface ifname local_interface source_interface a_interface interface_a "
             "from_port port_a"},
    Synonyms{Column::to_interface,
             "to_interface remote_interface target_interface destination_interface b_interface z_interface "
             "interface_b interface_z to_port port_b port_z"},
    Synonyms{Column::from_id, "from_id"},
    Synonyms{Column::to_id, "to_id"},
    Synonyms{Column::area, "area level"},
    Synonyms{Column::lan, "lan"},
    Synonyms{Column::one_way, "one_way unidirectional"},
    Synonyms{Column::lsp, "lsp lsp_name tunnel tunnel_name"},
    Synonyms{Column::head_end, "head_end head ingress"},
    Synonyms{Column::egress, "egress tail tail_end"},
    Synonyms{Column::path, "path route hops path_nodes explicit_path"},
    Synonyms{Column::path_links, "path_links links"},
    Synonyms{Column::setup_priority, "setup_priority setup priority"},
    Synonyms{Column::hold_priority, "hold_priority hold holding_priority"},
    Synonyms{Column::method, "protection method protection_method frr"},
    Synonyms{Column::node_protection, "node_protection protection_node"},
    Synonyms{Column::srlg_protection, "srlg_protection protection_srlg srlg_disjoint"},
    Synonyms{Column::backup_bandwidth, "backup_bandwidth protection_bandwidth"},
    Synonyms{Column::hop_limit, "hop_limit protection_hop_limit"},
    Synonyms{Column::exclude_any, "exclude_any"},
    Synonyms{Column::include_any, "include_any"},
    Synonyms{Column::include_all, "include_all"},
};

std::string letters_of(std::string_view text) {
  std::string letters = lower_case(text);
  std::erase_if(letters, [](unsigned char code) { return code < 0x80 && std::isalnum(code) == 0; });
  return letters;
}

std::optional<Column> column_named(std::string_view text) {
  static const auto columns = [] {
    std::map<std::string, Column> all;
    for (const auto& [column, spellings] : kHeadings) {
      for (const std::string_view spelling : split_words(spellings))
        all.emplace(letters_of(spelling), column);
    }
    return all;
  }();
  const auto found = columns.find(letters_of(text));
  return found == columns.end() ? std::nullopt : std::optional(found->second);
}

bool holds_bandwidth(Column column) {
  return column == Column::bandwidth || column == Column::capacity || column == Column::reservable ||
         column == Column::reserved || column == Column::backup_bandwidth;
}

}  // namespace

std::optional<Heading> recognise_heading(std::string_view text) {
  constexpr std::size_t kLongest = 64;
  if (text.size() > kLongest) return std::nullopt;
  if (const auto column = column_named(text)) return Heading{*column};
  // What follows the name is a unit, or for other columns a remark in brackets.
  for (std::size_t end = text.size(); end-- > 1;) {
    const bool bracket = text[end] == '(' || text[end] == '[';
    const bool boundary = std::isalnum(static_cast<unsigned char>(text[end])) == 0 ||
                          std::isupper(static_cast<unsigned char>(text[end])) != 0;
    const auto column = boundary ? column_named(text.substr(0, end)) : std::nullopt;
    if (!column) continue;
    if (column == Column::delay) {
      // Any other remark may say that it is a round trip's.
      auto words = split_list(text.substr(end), " ()[]_-,:");
      std::erase(words, "in");
      if (const auto unit = words.size() == 1 ? delay_unit(words[0]) : std::nullopt)
        return Heading{*column, unit};
      continue;
    }
    if (!holds_bandwidth(*column)) {
      if (bracket) return Heading{*column};
      continue;
    }
    const auto words = split_list(text.substr(end), " ()[]_-,:");
    if (const auto unit = words.empty() ? std::nullopt : bandwidth_unit(words.back()))
      return Heading{*column, unit};
  }
  return std::nullopt;
}

std::string_view usual_heading(Column column) {
  const std::string_view spellings = std::ranges::find(kHeadings, column, &Synonyms::first)->second;
  return spellings.substr(0, spellings.find(' '));
}

std::string heading_advice(std::string_view text) {
  NearMatch match(text);
  for (const auto& [column, spellings] : kHeadings) {
    for (const std::string_view spelling : split_words(spellings)) match.consider(spelling);
  }
  return match.advice();
}

}  // namespace byway
