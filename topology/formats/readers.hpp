#pragma once

// The reader of each format, for importer.cpp. Each gets a Source whose content is clean UTF-8.

#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <set>

#include "topology/formats/builders.hpp"
#include "topology/formats/load.hpp"
#include "topology/formats/names.hpp"
#include "topology/linkstate/adverts.hpp"
#include "topology/ted.hpp"
#include "topology/traffic.hpp"

namespace byway {

class LspResolver;  // routers/shown_lsps.cpp

/// What the files read so far have given.
struct Import {
  using LspReader = std::function<void(const Network&)>;

  Warnings& warnings;
  std::size_t source_count = 1;
  /// Only LSPs are asked for.
  bool wants_lsps = false;
  /// If set, only demands are asked for, and they go here in place of becoming LSPs.
  TrafficMatrix* matrix = nullptr;

  NetworkBuilder network;
  LspListBuilder lsps;
  /// What routers advertise, which is assembled once every file is read.
  LinkState link_state;

  /// The readers of links that make up the nodes that no file gave.
  std::vector<std::function<void()>> after_nodes;
  /// The readers of LSPs that need the finished network; `last` are those of LSPs seen in transit.
  std::vector<LspReader> later;
  std::vector<LspReader> last;
  /// The LSPs that routers have shown, by name and ends, and the names that they were given.
  std::set<std::tuple<std::string, std::string, std::string>> shown_lsps;
  UniqueNames shown_names;

  /// These index the finished network once, as LSPs may come in a file for each of its routers.
  TedRef ted;
  std::shared_ptr<LspResolver> resolver;
  const Ted& ted_of(const Network& finished) {
    if (!ted) ted = make_ted(finished);
    return *ted;
  }
};

/// A file, standard input for "-", or an embedded example; as it is, in any encoding.
Source open_source(const std::string& path);

/// The network file, a list of LSPs, or another format that is written in JSON.
void read_json_file(const Source& source, Import& import);
/// `line_of` gives the line of an element in one of the document's lists.
using JsonLines = std::function<std::size_t(const std::string& key, std::size_t index)>;
void read_node_link(const nlohmann::json& document, const std::string& name, const JsonLines& line_of,
                    Import& import);

/// GraphML, or SNDlib's XML.
void read_xml_file(const Source& source, Import& import);
bool is_gml(std::string_view text);
void read_gml(const Source& source, Import& import);
bool is_sndlib_native(std::string_view text);
void read_sndlib_native(const Source& source, Import& import);
bool is_repetita_graph(std::string_view text);
void read_repetita_graph(const Source& source, Import& import);
bool is_repetita_demands(std::string_view text);
void read_repetita_demands(const Source& source, Import& import);

void read_frr_ted(const nlohmann::json& ted, const std::string& name, Import& import);
bool is_junos_output(std::string_view text);
void read_junos_output(const Source& source, Import& import);
bool is_cisco_output(std::string_view text);
void read_cisco_output(const Source& source, Import& import);
bool is_pyntm_model(std::string_view text);
void read_pyntm_model(const Source& source, Import& import);
bool is_table(std::string_view text);
void read_table_file(const Source& source, Import& import);
TrafficMatrices read_traffic_table(const Source& source, Warnings& warnings);

}  // namespace byway
