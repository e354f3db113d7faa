// The record of what an export put on the routers, from which the next makes its change.

#include "signaling/export/record.hpp"

#include <nlohmann/json.hpp>

#include "base/json_writer.hpp"
#include "base/text.hpp"
#include "signaling/export/export.hpp"
#include "signaling/export/syntax.hpp"
#include "topology/formats/json_input.hpp"
#include "topology/formats/read_choice.hpp"

namespace byway {
namespace {

std::string tunnel_to_json(const ConfiguredTunnel& tunnel) {
  const TunnelShape& shape = tunnel.shape;
  JsonWriter out;
  out.open('{').member("router", tunnel.router).member("vendor", name_of(shape.vendor));
  out.member(shape.is_bypass ? "bypass" : "lsp", tunnel.planned_name).member("name", tunnel.name);
  if (tunnel.number > 0) out.member("number", tunnel.number);
  out.member("to", shape.destination.to_string()).key("hops").open('[');
  for (const IpAddress& hop : shape.hops) out.value(hop.to_string());
  out.close(']').member("signalled", tunnel.signalled);
  if (shape.is_bypass) {
    out.member("admitted", tunnel.admitted).member("subscribed", shape.is_subscribed);
    if (!shape.protected_interface.empty()) out.member("interface", shape.protected_interface);
  } else {
    out.member("method", name_of(shape.method)).member("node", shape.node_protection);
    out.member("protected_bandwidth", shape.protected_bandwidth).member("hop_limit", shape.hop_limit);
    out.member("setup_priority", shape.setup_priority).member("hold_priority", shape.hold_priority);
  }
  return out.close('}').take();
}

TunnelShape read_shape(JsonFields& fields) {
  const auto vendor = read_choice<Vendor>(fields, "vendor");
  const auto destination = fields.address("to");
  if (!vendor || !destination) fields.fail(R"(it needs "vendor" and "to")");
  TunnelShape shape{*vendor, *destination};
  for (const std::string& text : fields.names("hops")) {
    const auto hop = IpAddress::parse(text);
    if (!hop) fields.fail(in_quotes(text) + " is not an address");
    shape.hops.push_back(*hop);
  }
  shape.is_bypass = fields.find("bypass") != nullptr;
  if (shape.is_bypass && syntax_of(*vendor).binds_interface) {
    shape.protected_interface = fields.required_name("interface");
    if (!is_interface_name(shape.protected_interface))
      fields.fail(in_quotes(shape.protected_interface) + " is not an interface's name");
  }
  shape.is_subscribed = fields.flag("subscribed").value_or(false);
  shape.method = read_choice<Method>(fields, "method").value_or(Method::none);
  shape.node_protection = fields.flag("node").value_or(false);
  shape.protected_bandwidth = fields.bandwidth("protected_bandwidth").value_or(0);
  shape.hop_limit = fields.whole<std::uint8_t>("hop_limit").value_or(kNoHopLimit);
  shape.setup_priority = fields.whole("setup_priority", kLowestPriority).value_or(kLowestPriority);
  shape.hold_priority = fields.whole("hold_priority", kLowestPriority).value_or(kLowestPriority);
  return shape;
}

ConfiguredTunnel read_tunnel(JsonFields fields) {
  ConfiguredTunnel tunnel{.router = fields.required_name("router"),
                          .name = fields.required_name("name"),
                          .shape = read_shape(fields)};
  if (!is_tunnel_name(tunnel.name))
    fields.fail(in_quotes(tunnel.name) + " is not a name that an export gives");
  tunnel.planned_name = fields.required_name(tunnel.shape.is_bypass ? "bypass" : "lsp");
  tunnel.number = fields.whole<std::uint32_t>("number").value_or(0);
  if (tunnel.number == 0 && syntax_of(tunnel.shape.vendor).last_number > 0)
    fields.fail(R"(it needs a "number")");
  tunnel.signalled = fields.whole("signalled", kUnlimited).value_or(0);
  tunnel.admitted = fields.whole("admitted", kUnlimited).value_or(0);
  return tunnel;
}

}  // namespace

std::string tunnels_to_json_member(std::span<const ConfiguredTunnel> tunnels) {
  std::string text = "\"tunnels\":[";
  for (const ConfiguredTunnel& tunnel : tunnels)
    text += (&tunnel == tunnels.data() ? "\n" : ",\n") + tunnel_to_json(tunnel);
  return text + "]";
}

void RecordReader::add_piece(std::string_view document, const std::string& source) {
  // Most pieces hold only LSPs, and need not be parsed a second time.
  if (document.find("\"tunnels\"") == std::string_view::npos) return;
  const auto take = [&](const std::string& key, const nlohmann::json& element, std::size_t line) {
    if (key != "tunnels") return true;
    const std::string place = place_of(source, line) + ": tunnel";
    if (!tunnels_) tunnels_.emplace();
    const ConfiguredTunnel& tunnel = tunnels_->emplace_back(read_tunnel({element, place}));
    budget_.spend(sizeof(ConfiguredTunnel) + tunnel.router.size() + tunnel.planned_name.size() +
                      tunnel.shape.protected_interface.size() + tunnel.shape.hops.size() * sizeof(IpAddress),
                  place);
    return true;
  };
  const nlohmann::json rest = parse_json(document, source, take);
  if (!rest.contains("tunnels")) return;
  if (!rest.at("tunnels").is_array()) throw InputError(source, R"("tunnels" must be a list)");
  if (!tunnels_) tunnels_.emplace();
}

std::optional<std::vector<ConfiguredTunnel>> read_tunnels(std::string_view document,
                                                          const std::string& source) {
  RecordReader reader;
  reader.add_piece(document, source);
  return reader.tunnels();
}

}  // namespace byway
