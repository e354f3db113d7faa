// Node-link JSON, as NetworkX, D3 and TopoHub write it.

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "topology/formats/json_input.hpp"
#include "topology/formats/planning/planning_data.hpp"

namespace byway {
namespace {

using nlohmann::json;

std::string as_text(const json& value) {
  if (value.is_null()) return "";
  if (value.is_number_float()) return fmt::format("{}", value.get<double>());  // 1.0 is the node 1
  return value.is_string() ? std::string(trim(value.get_ref<const std::string&>())) : value.dump();
}

std::string identifier(JsonFields& fields, std::string_view key) {
  const json* value = fields.find(key);
  if (value == nullptr) fields.fail_for_lack_of(key);
  return as_text(*value);
}

void read_demand_matrix(const json& matrix, PlanningData& data) {
  if (!matrix.is_object()) data.fail(0, R"("demands" must map each source to its targets and volumes)");
  for (const auto& [source, row] : matrix.items()) {
    if (!row.is_object())
      data.fail(0, "the demands of " + in_quotes(source) + " must map targets to volumes");
    for (const auto& [target, volume] : row.items()) {
      data.add_demand(0) = {0, "", source, target,
                            data.number(as_text(volume), "a demand of " + in_quotes(source), 0)};
    }
  }
}

}  // namespace

void read_node_link(const json& document, const std::string& name, const JsonLines& line_of, Import& import) {
  PlanningData data(name);
  JsonFields top(document, name);
  data.set_directed(top.flag("directed").value_or(false));
  std::size_t index = 0;
  for (const json* node : top.array("nodes")) {
    Site& site = data.add_site(line_of("nodes", index));
    JsonFields fields(*node, place_of(name, site.line));
    site.id = fields.find("id") ? identifier(fields, "id") : std::to_string(index);
    ++index;
    if (const auto pos = fields.is_array("pos") ? fields.array("pos") : std::vector<const json*>();
        pos.size() >= 2) {
      data.describe_site("x", as_text(*pos[0]));
      data.describe_site("y", as_text(*pos[1]));
    }
    for (const auto& [key, value] : node->items()) {
      if (value.is_primitive()) data.describe_site(key, as_text(value));
    }
  }
  const std::string list = top.find("edges") ? "edges" : "links";
  index = 0;
  for (const json* edge : top.array(list)) {
    Span& span = data.add_span(line_of(list, index++));
    JsonFields fields(*edge, place_of(name, span.line));
    span.source = identifier(fields, "source");
    span.target = identifier(fields, "target");
    for (const auto& [key, value] : edge->items()) {
      if (value.is_primitive()) data.describe_span(key, as_text(value));
    }
  }
  if (const json* graph = top.find("graph"); graph != nullptr && graph->contains("demands")) {
    read_demand_matrix(graph->at("demands"), data);
  }
  data.import_into(import);
}

}  // namespace byway
