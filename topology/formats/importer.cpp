#include "topology/formats/importer.hpp"

#include <array>

#include "base/text.hpp"
#include "topology/formats/json_input.hpp"
#include "topology/formats/routers/captures.hpp"
#include "topology/linkstate/assemble.hpp"
#include "topology/linkstate/reservations.hpp"

namespace byway {
namespace {

struct TextFormat {
  bool (*recognise)(std::string_view text);
  void (*read)(const Source& source, Import& import);
};

bool is_xml(std::string_view text) {
  return text.starts_with('<');
}

/// A terminal log may start with "[edit]" or "{master}".
bool is_json_file(std::string_view text) {
  const bool word_follows = text.size() > 1 && std::isalpha(static_cast<unsigned char>(text[1])) != 0;
  return looks_like_json(text) &&
         !(word_follows && (is_junos_output(text) || is_cisco_output(text) || is_table(text)));
}

/// The surest signs come first.
constexpr std::array kTextFormats{
    TextFormat{is_json_file, read_json_file},
    TextFormat{is_xml, read_xml_file},
    TextFormat{is_sndlib_native, read_sndlib_native},
    TextFormat{is_repetita_graph, read_repetita_graph},
    TextFormat{is_repetita_demands, read_repetita_demands},
    TextFormat{is_gml, read_gml},
    TextFormat{is_pyntm_model, read_pyntm_model},
    TextFormat{is_junos_output, read_junos_output},
    TextFormat{is_cisco_output, read_cisco_output},
    TextFormat{is_table, read_table_file},
};

/// False if it holds packets, which go to `captures`.
bool read_source(Source& source, Import& import, Captures& captures) {
  if (is_capture(bytes_of(source.content))) {
    captures.add_capture(source, import.warnings);
    return false;
  }
  source.content = to_utf8(std::move(source.content), source.name, import.warnings);
  if (!is_json_file(trim(source.content)) && !is_xml(trim(source.content)))
    remove_display_marks(source.content);
  const std::string_view text = trim(source.content);
  if (text.empty()) throw InputError(source.name, "the file is empty");
  const auto* format =
      std::ranges::find_if(kTextFormats, [&](const TextFormat& each) { return each.recognise(text); });
  if (format != kTextFormats.end()) {
    format->read(source, import);
    return true;
  }
  if (!is_bgp_hex_log(text)) {
    throw InputError(source.name,
                     "not a format that Byway reads (see docs/formats.md), nor a table with headings such as "
                     R"("from" and "to"; it starts with )" +
                         in_quotes(text.substr(0, text.find('\n'))));
  }
  captures.add_hex_log(source, import.warnings);
  return false;
}

}  // namespace

Importer::Importer(std::vector<Source> sources, Warnings& warnings, bool wants_lsps)
    : sources_(std::move(sources)), import_{warnings, sources_.size(), wants_lsps} {
  Captures captures;
  for (Source& source : sources_) {
    if (!read_source(source, import_, captures)) has_captures_ = true;
  }
  captures.describe(import_.link_state, warnings);
}

void Importer::fail(const std::string& cause) const {
  throw InputError(sources_.front().name + (sources_.size() > 1 ? " and the other files" : ""), cause);
}

void Importer::add_advertised_network() {
  const std::string& place = sources_.front().name;
  Network advertised;
  try {
    advertised = assemble(std::move(import_.link_state), LoneHalves::shown_as_down, import_.warnings).network;
  } catch (const InputError& error) {
    fail(error.what());
  }
  NetworkBuilder& builder = import_.network;
  const std::size_t first_node = builder.so_far().nodes.size();
  first_advertised_link_ = builder.so_far().links.size();
  end_of_advertised_links_ = first_advertised_link_ + advertised.links.size();
  for (Node& node : advertised.nodes) builder.add_node(std::move(node), place);
  for (Link& link : advertised.links) {
    for (LinkEnd* end : {&link.from, &link.to}) end->node = id_at<NodeId>(first_node + index_of(end->node));
    builder.add_link(std::move(link), place);
  }
}

Network Importer::network() {
  if (has_captures_ && import_.link_state.empty()) {
    const std::string hint = import_.warnings.empty() ? "" : " (" + import_.warnings.back() + ")";
    fail(
        "it has no nodes or links of OSPF-TE, IS-IS TE or BGP-LS, or only flushed and withdrawn ones; "
        "capture while an adjacency or a session starts" +
        hint);
  }
  if (!import_.link_state.empty()) add_advertised_network();
  for (const auto& step : import_.after_nodes) step();
  const bool has_lsps = !import_.lsps.empty() || !import_.later.empty() || !import_.last.empty();
  if (import_.network.so_far().nodes.empty() && has_lsps)
    fail("it has LSPs but no network; give the network's file too");
  // Only the network file can say on purpose that there is nothing.
  if (import_.network.so_far().nodes.empty() && !sources_.empty() &&
      !looks_like_json(trim(sources_.front().content)))
    fail("it has no routers");
  return import_.network.finish(import_.warnings);
}

std::vector<LspRef> Importer::lsps(const Network& network) {
  for (const auto* steps : {&import_.later, &import_.last}) {
    for (const auto& step : *steps) step(network);
  }
  return import_.lsps.finish(network);
}

void Importer::discount(Scenario& scenario) const {
  discount_known_lsps(scenario.network, first_advertised_link_, end_of_advertised_links_, scenario.lsps);
}

}  // namespace byway
