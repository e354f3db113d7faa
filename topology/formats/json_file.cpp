#include <map>
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "topology/formats/json_input.hpp"
#include "topology/formats/network_json.hpp"
#include "topology/formats/readers.hpp"

namespace byway {
namespace {

using nlohmann::json;

bool is_node_link(const json& document) {
  const auto first_has = [&](const char* list, const char* key) {
    const auto found = document.find(list);
    return found != document.end() && found->is_array() && !found->empty() && found->front().contains(key);
  };
  if (first_has("links", "from")) return false;
  return first_has("edges", "source") || first_has("links", "source") ||
         (first_has("nodes", "id") && (document.contains("directed") || document.contains("graph")));
}

void read_network_document(const json& document, const std::string& name, const JsonLines& line_of,
                           Import& import) {
  JsonFields fields(document, name);
  if (!fields.find("nodes") && !fields.find("links") && !fields.find("lsps"))
    fields.fail_for_lack_of("nodes");
  NetworkBuilder& builder = import.network;
  std::size_t index = 0;
  for (const json* node : fields.array("nodes")) {
    const std::string place = place_of(name, line_of("nodes", index++));
    builder.add_node(node_from_json(*node, place, import.warnings), place);
  }
  const auto links = fields.array("links");
  if (!links.empty() && builder.so_far().nodes.empty() && !fields.find("nodes"))
    fields.fail_for_lack_of("nodes");
  const NodeFinder find_node = [&](std::string_view node) { return builder.find_node(node); };
  index = 0;
  for (const json* link : links) {
    const std::string place = place_of(name, line_of("links", index++));
    builder.add_link(link_from_json(*link, builder.so_far(), find_node, place, import.warnings), place);
  }
  builder.add_draining_srlgs(fields.number_set("draining_srlgs"));
  fields.array("lsps");  // its elements were taken while parsing; this refuses what is not a list
  fields.find("name");
  fields.warn_of_others(import.warnings);
}

}  // namespace

void read_json_file(const Source& source, Import& import) {
  std::map<std::string, std::vector<std::size_t>> lines;
  const auto add_lsp = [&](const json& value, std::string place) {
    if (value.contains("backups"))
      throw InputError(source.name, "this is a plan; give the network it was made from");
    LspRequest lsp = lsp_from_json(value, place, import.warnings);
    import.lsps.add(std::move(lsp), std::move(place));
  };
  const json document = parse_json(source.content, source.name,
                                   [&](const std::string& key, const json& element, std::size_t line) {
                                     if (key.empty() || key == "lsps") {
                                       add_lsp(element, place_of(source.name, line));
                                       return true;
                                     }
                                     lines[key].push_back(line);
                                     return false;
                                   });
  const JsonLines line_of = [&](const std::string& key, std::size_t index) {
    return lines.at(key).at(index);
  };
  if (document.is_array()) return;
  if (document.contains("from") && document.contains("to")) {
    add_lsp(document, source.name);
  } else if (document.contains("ted")) {
    read_frr_ted(document.at("ted"), source.name, import);
  } else if (is_node_link(document)) {
    read_node_link(document, source.name, line_of, import);
  } else {
    read_network_document(document, source.name, line_of, import);
  }
}

}  // namespace byway
