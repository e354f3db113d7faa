#include "topology/formats/spellings.hpp"
#include "topology/formats/tables/rows.hpp"

namespace byway {
namespace {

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

}  // namespace

void read_lsp_rows(Table& table, const Network& network, Import& import) {
  table.require(Column::from, Column::head_end);
  table.require(Column::to, Column::egress);
  if (const auto heading = table.heading_among(Column::link, Column::one_way)) {
    import.warnings.push_back(table.place() + ": columns for links, such as " + in_quotes(*heading) +
                              ", are ignored in a table of LSPs");
  }
  const Ted& ted = import.ted_of(network);
  const NetworkSpellings spellings(network);
  while (table.next_row(import.warnings)) {
    const auto priority = [&](Column column) {
      return table.whole(column, kLowestPriority).value_or(kLowestPriority);
    };
    LspRequest lsp{table.text(Column::lsp, Column::name),
                   router_called(ted, table.required_text(Column::from, Column::head_end)),
                   router_called(ted, table.required_text(Column::to, Column::egress)),
                   table.bandwidth(Column::bandwidth, import.warnings).value_or(0)};
    if (table.has(Column::bandwidth) && table.text(Column::bandwidth).empty()) {
      warn_once(import.warnings, table.place(), "an LSP with no bandwidth gets 0");
    }
    lsp.setup_priority = static_cast<std::uint8_t>(priority(Column::setup_priority));
    lsp.hold_priority = static_cast<std::uint8_t>(
        priority(table.has(Column::hold_priority) ? Column::hold_priority : Column::setup_priority));
    lsp.affinities = {table.whole(Column::exclude_any).value_or(0),
                      table.whole(Column::include_any).value_or(0),
                      table.whole(Column::include_all).value_or(0)};
    lsp.path.links = hops_in(ted, spellings.links.of(table.text(Column::path_links)), true);
    for (const std::string& hop : hops_in(ted, spellings.nodes.of(table.text(Column::path)), false))
      lsp.path.nodes.push_back(router_called(ted, hop));
    lsp.protection = protection_in(table, import.warnings);
    import.lsps.add(std::move(lsp), table.place());
  }
}

}  // namespace byway
