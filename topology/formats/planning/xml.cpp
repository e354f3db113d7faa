// GraphML (as the Topology Zoo and NetworkX write it) and SNDlib's XML.

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <pugixml.hpp>

#include "base/text.hpp"
#include "topology/formats/planning/planning_data.hpp"

namespace byway {
namespace {

/// Without a namespace prefix.
std::string_view local_name(pugi::xml_node element) {
  const std::string_view name = element.name();
  return name.substr(name.find(':') + 1);
}

std::vector<pugi::xml_node> children_named(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node child : parent.children()) {
    if (child.type() == pugi::node_element && local_name(child) == name) found.push_back(child);
  }
  return found;
}

pugi::xml_node child_named(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node child) { return local_name(child) == name; });
}

std::string child_text(pugi::xml_node parent, std::string_view name) {
  return std::string(trim(child_named(parent, name).child_value()));
}

std::string attribute_text(pugi::xml_node element, const char* name) {
  return std::string(trim(element.attribute(name).value()));
}

class XmlReader {
 public:
  XmlReader(const Source& source, PlanningData& data) : lines_(source.content), data_(data) {}

  void read_graphml(pugi::xml_node root) {
    for (const pugi::xml_node key : children_named(root, "key")) {
      keys_[attribute_text(key, "id")] = key.attribute("attr.name").as_string(key.attribute("id").value());
      note_edge_default(key);
    }
    const auto graphs = children_named(root, "graph");
    if (graphs.size() != 1)
      data_.fail(line_of(root), "expected one <graph>, found " + std::to_string(graphs.size()));
    data_.set_directed(attribute_text(graphs[0], "edgedefault") == "directed");
    for (const pugi::xml_node element : graphs[0].children()) {
      const std::string_view kind = local_name(element);
      if (kind == "hyperedge" || !child_named(element, "graph").empty()) {
        data_.fail(line_of(element), "hyperedges and nested graphs cannot be read");
      }
      if (kind == "node") {
        data_.add_site(line_of(element)).id = attribute_text(element, "id");
        read_attributes(element, &PlanningData::describe_site);
      } else if (kind == "edge") {
        Span& span = data_.add_span(line_of(element));
        span.source = attribute_text(element, "source");
        span.target = attribute_text(element, "target");
        read_attributes(element, &PlanningData::describe_span);
        for (const auto& [key, value] : edge_defaults_) {
          if (element.find_child_by_attribute("key", key.c_str()).empty())
            data_.describe_span(keys_[key], value);
        }
      }
    }
  }

  void read_sndlib(pugi::xml_node root) {
    data_.set_demand_unit(child_text(child_named(root, "meta"), "unit"), line_of(root));
    const pugi::xml_node structure = child_named(root, "networkStructure");
    const pugi::xml_node nodes = child_named(structure, "nodes");
    data_.set_drawing(attribute_text(nodes, "coordinatesType") == "pixel");
    for (const pugi::xml_node node : children_named(nodes, "node")) {
      data_.add_site(line_of(node)).id = attribute_text(node, "id");
      for (const char* axis : {"x", "y"})
        data_.describe_site(axis, child_text(child_named(node, "coordinates"), axis));
    }
    for (const pugi::xml_node link : children_named(child_named(structure, "links"), "link")) {
      read_ends(link, data_.add_span(line_of(link)));
    }
    for (const pugi::xml_node element : children_named(child_named(root, "demands"), "demand")) {
      Demand& demand = data_.add_demand(line_of(element));
      read_ends(element, demand);
      demand.volume = data_.number(child_text(element, "demandValue"), "<demandValue>", demand.line);
      demand.max_hops = hop_bound(child_text(element, "maxPathLength"));
    }
  }

 private:
  std::size_t line_of(pugi::xml_node element) { return lines_.line_at(element.offset_debug()); }

  /// An edge without <data> for a key has the key's <default>. Only a number can be a metric or a length.
  void note_edge_default(pugi::xml_node key) {
    constexpr std::size_t kMostDefaults = 64;
    const auto value = parse_real(child_text(key, "default"));
    if (!value || !is_one_of(attribute_text(key, "for"), {"", "all", "edge"})) return;
    edge_defaults_[attribute_text(key, "id")] = fmt::format("{}", *value);
    if (edge_defaults_.size() > kMostDefaults)
      data_.fail(line_of(key), fmt::format("more than {} keys have a <default> for edges", kMostDefaults));
  }

  void read_attributes(pugi::xml_node element,
                       void (PlanningData::*describe)(std::string_view, std::string_view)) {
    for (const pugi::xml_node value : children_named(element, "data")) {
      const std::string key = attribute_text(value, "key");
      const auto declared = keys_.find(key);
      (data_.*describe)(declared == keys_.end() ? key : declared->second, value.child_value());
    }
  }

  template <typename Item>
  static void read_ends(pugi::xml_node element, Item& item) {
    item.name = attribute_text(element, "id");
    item.source = child_text(element, "source");
    item.target = child_text(element, "target");
  }

  LineCounter lines_;
  PlanningData& data_;
  std::map<std::string, std::string> keys_;
  std::map<std::string, std::string> edge_defaults_;
};

}  // namespace

void read_xml_file(const Source& source, Import& import) {
  constexpr std::ptrdiff_t kMaxTags = 10'000'000;
  PlanningData data(source.name);
  if (std::ranges::count(source.content, '<') + std::ranges::count(source.content, '=') > kMaxTags) {
    data.fail(0, "more than " + std::to_string(kMaxTags) + " XML tags and attributes");
  }
  pugi::xml_document document;
  const auto parsed = document.load_buffer(source.content.data(), source.content.size(), pugi::parse_default,
                                           pugi::encoding_utf8);
  if (!parsed)
    data.fail(LineCounter(source.content).line_at(parsed.offset),
              "not valid XML: " + lower_case(parsed.description()));
  const pugi::xml_node root = document.document_element();
  XmlReader reader(source, data);
  if (local_name(root) == "graphml") {
    reader.read_graphml(root);
  } else if (!child_named(root, "networkStructure").empty()) {
    reader.read_sndlib(root);
    if (import.matrix == nullptr) data.guess_direction(import.warnings);
  } else {
    data.fail(0,
              "XML that starts with " + in_quotes(root.name()) + " is neither GraphML nor an SNDlib network");
  }
  data.import_into(import);
}

}  // namespace byway
