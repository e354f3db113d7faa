#pragma once

// The reader of each format, for load.cpp. Each gets a Source whose content is clean UTF-8.

#include <functional>
#include <nlohmann/json_fwd.hpp>

#include "topology/formats/builders.hpp"
#include "topology/formats/load.hpp"

namespace byway {

/// What the files read so far have given.
struct Import {
  Warnings& warnings;
  NetworkBuilder network;
  LspListBuilder lsps;
  /// The readers of LSPs that name nodes by position or address, which wait for the finished network.
  std::vector<std::function<void(const Network&)>> later;
};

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

}  // namespace byway
