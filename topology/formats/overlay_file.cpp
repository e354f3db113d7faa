// An overlay from JSON or a table, and back to JSON.

#include "base/json_writer.hpp"
#include "base/ranges.hpp"
#include "topology/formats/json_input.hpp"
#include "topology/formats/limits.hpp"
#include "topology/formats/names.hpp"
#include "topology/formats/network_json.hpp"
#include "topology/formats/overlay.hpp"
#include "topology/formats/tables/table.hpp"

namespace byway {
namespace {

void add_entry(Overlay& overlay, LinkOverlay entry, const std::string& place) {
  if (entry.name.empty() && !entry.address && (entry.from.empty() || entry.to.empty())) {
    throw InputError(place, "say which link is meant: by its name, an address, or both ends");
  }
  if (entry.srlgs.size() > kMaxSrlgsPerLink)
    throw InputError(place, "a link is in more than " + std::to_string(kMaxSrlgsPerLink) + " SRLGs");
  if (overlay.links.size() == kMaxLinks)
    throw InputError(place, "more than " + std::to_string(kMaxLinks) + " links");
  overlay.links.push_back(std::move(entry));
}

void add_entry(Overlay& overlay, NodeOverlay entry, const std::string& place) {
  if (entry.node.empty()) throw InputError(place, "say which node is meant: by its name or router ID");
  if (overlay.nodes.size() == kMaxNodes)
    throw InputError(place, "more than " + std::to_string(kMaxNodes) + " nodes");
  overlay.nodes.push_back(std::move(entry));
}

DirectionOverlay direction_overlay(JsonFields& fields, const DirectionOverlay& both_ways) {
  return {either(fields.whole<Metric>("metric"), both_ways.metric),
          either(fields.whole<Metric>("igp_metric"), both_ways.igp_metric),
          either(fields.bandwidth("bandwidth", true), both_ways.bandwidth),
          either(fields.bandwidth("reserved"), both_ways.reserved),
          either(fields.whole<AdminGroups>("admin_groups"), both_ways.admin_groups),
          either(fields.capacity("capacity"), both_ways.capacity),
          either(fields.count("members", kMaxBundleMembers), both_ways.members),
          either(fields.delay("delay"), both_ways.delay)};
}

NodeOverlay node_entry(JsonFields fields, Warnings& warnings) {
  NodeOverlay entry{
      either(fields.name("name"), either(fields.name("node"), fields.name("router_id"))).value_or(""),
      read_position(fields), fields.name("vendor"), fields.flag("up"),
      either(fields.flag("draining"), fields.flag("maintenance"))};
  fields.warn_of_others(warnings);
  return entry;
}

LinkOverlay link_entry(JsonFields fields, Warnings& warnings) {
  LinkOverlay entry{fields.name("name").value_or(""),
                    fields.name("from").value_or(""),
                    fields.name("to").value_or(""),
                    either(fields.address("address"), fields.address("from_address")),
                    fields.number_set("srlgs"),
                    fields.flag("replace_srlgs").value_or(false),
                    fields.name("from_interface"),
                    fields.name("to_interface"),
                    fields.flag("up"),
                    either(fields.flag("draining"), fields.flag("maintenance"))};
  entry.forward = entry.reverse = direction_overlay(fields, {});
  for (const auto& [key, direction] :
       {std::pair("forward", &entry.forward), std::pair("reverse", &entry.reverse)}) {
    auto own = fields.object(key);
    if (!own) continue;
    *direction = direction_overlay(*own, *direction);
    own->warn_of_others(warnings);
  }
  if (const auto far = fields.address("to_address"); far && !entry.address) {  // see it from that end
    entry.address = far;
    if (entry.from.empty() && entry.to.empty()) {
      std::swap(entry.from_interface, entry.to_interface);
      std::swap(entry.forward, entry.reverse);
    }
  }
  fields.warn_of_others(warnings);
  return entry;
}

Overlay overlay_from_json(std::string_view text, const std::string& name, Warnings& warnings) {
  Overlay overlay;
  JsonFields fields = JsonFields::parse(
      text, name, [&](const std::string& key, const nlohmann::json& element, std::size_t line) {
        const std::string place = place_of(name, line);
        if (key == "nodes") add_entry(overlay, node_entry({element, place}, warnings), place);
        if (key == "links") add_entry(overlay, link_entry({element, place}, warnings), place);
        return key == "nodes" || key == "links";
      });
  for (const char* list : {"nodes", "links"}) fields.array(list);  // refuses what is not a list
  overlay.draining_srlgs = fields.number_set("draining_srlgs");
  fields.warn_of_others(warnings);
  return overlay;
}

std::optional<std::string> name_cell(const Table& table, Column column) {
  const std::string text = table.text(column);
  if (const auto fault = name_fault(text)) table.fail("a cell " + *fault);
  return text.empty() ? std::nullopt : std::optional(text);
}

LinkOverlay link_row(const Table& table, Warnings& warnings) {
  const auto cell = [&](Column column, Column alternative) {
    return either(name_cell(table, column), name_cell(table, alternative)).value_or("");
  };
  LinkOverlay entry{cell(Column::link, Column::name),
                    cell(Column::from, Column::node),
                    cell(Column::to, Column::to),
                    table.address(Column::from_address),
                    table.srlgs(warnings),
                    false,
                    name_cell(table, Column::from_interface),
                    name_cell(table, Column::to_interface),
                    table.flag(Column::up),
                    table.flag(Column::draining)};
  entry.forward = entry.reverse = {table.whole(Column::metric),
                                   table.whole(Column::igp_metric),
                                   table.reservable(warnings),
                                   table.bandwidth(Column::reserved, warnings),
                                   table.whole(Column::admin_groups),
                                   table.capacity(warnings),
                                   table.members(),
                                   table.delay(warnings)};
  entry.reverse.metric = either(table.whole(Column::reverse_metric), entry.reverse.metric);
  if (!entry.address && !entry.from.empty()) entry.address = table.address(Column::to_address);
  return entry;
}

/// One table may have rows for both nodes and links.
Overlay overlay_from_table(Table table, Warnings& warnings) {
  table.check_headings(warnings);
  Overlay overlay;
  const bool names_links = table.heading_among(Column::link, Column::one_way) || table.has(Column::to);
  while (table.next_row(warnings)) {
    const auto filled = [&](Column column) { return !table.text(column).empty(); };
    const bool describes_node =
        filled(Column::lat) || filled(Column::lon) || filled(Column::vendor) || filled(Column::node);
    const bool describes_link = std::ranges::any_of(
        std::array{Column::link, Column::to, Column::from_address, Column::srlgs, Column::from_interface},
        filled);
    if (describes_link || (names_links && !describes_node)) {
      add_entry(overlay, link_row(table, warnings), table.place());
      continue;
    }
    const auto node = either(name_cell(table, Column::node),
                             either(name_cell(table, Column::name), name_cell(table, Column::router_id)));
    add_entry(overlay,
              NodeOverlay{node.value_or(""), table.position(), name_cell(table, Column::vendor),
                          table.flag(Column::up), table.flag(Column::draining)},
              table.place());
  }
  return overlay;
}

JsonObject direction_json(const DirectionOverlay& direction) {
  return JsonObject()
      .unless("metric", direction.metric)
      .unless("igp_metric", direction.igp_metric)
      .unless("bandwidth", direction.bandwidth)
      .unless("reserved", direction.reserved)
      .unless("admin_groups", direction.admin_groups)
      .unless("capacity", direction.capacity)
      .unless("members", direction.members)
      .unless("delay", direction.delay);
}

JsonObject node_entry_json(const NodeOverlay& entry) {
  JsonObject object{{"name", entry.node}};
  if (entry.position)
    object.add({{"lat", Rounded{entry.position->lat, 0}}, {"lon", Rounded{entry.position->lon, 0}}});
  return object.unless("vendor", entry.vendor).unless("up", entry.up).unless("draining", entry.draining);
}

JsonObject link_entry_json(const LinkOverlay& entry) {
  return JsonObject()
      .unless("name", entry.name)
      .unless("from", entry.from)
      .unless("to", entry.to)
      .unless("address", entry.address)
      .unless("srlgs", entry.srlgs)
      .unless("replace_srlgs", entry.replace_srlgs)
      .unless("from_interface", entry.from_interface)
      .unless("to_interface", entry.to_interface)
      .unless("up", entry.up)
      .unless("draining", entry.draining)
      .unless("forward", direction_json(entry.forward))
      .unless("reverse", direction_json(entry.reverse));
}

}  // namespace

Overlay read_overlay(std::string content, const std::string& name, Warnings& warnings) {
  std::string text = to_utf8(std::move(content), name, warnings);
  if (!looks_like_json(trim(text))) remove_display_marks(text);
  if (looks_like_json(trim(text))) return overlay_from_json(text, name, warnings);
  auto table = Table::find(text, name);
  if (!table)
    throw InputError(
        name,
        R"(an overlay is JSON, or a table with headings such as "link" and "SRLG", or "node", "lat" and "lon")");
  return overlay_from_table(std::move(*table), warnings);
}

std::string overlay_json(const Overlay& overlay) {
  const JsonObject document{{"nodes", JsonArray(overlay.nodes, node_entry_json)},
                            {"links", JsonArray(overlay.links, link_entry_json)},
                            {"draining_srlgs", overlay.draining_srlgs}};
  return document.spaced();
}

}  // namespace byway
