#include "signaling/export/record.hpp"

#include "base/text.hpp"
#include "signaling/export/export.hpp"
#include "signaling/export/syntax.hpp"
#include "topology/formats/read_choice.hpp"

namespace byway {
namespace {

JsonObject tunnel_to_json(const ConfiguredTunnel& tunnel) {
  const TunnelShape& shape = tunnel.shape;
  JsonObject json{{"router", tunnel.router}, {"vendor", shape.vendor}};
  json.add(shape.is_bypass ? "bypass" : "lsp", tunnel.planned_name)
      .add("name", tunnel.name)
      .unless("number", tunnel.number)
      .add({{"to", shape.destination}, {"hops", shape.hops}, {"signalled", tunnel.signalled}});
  if (shape.is_bypass) {
    return json.add({{"admitted", tunnel.admitted}, {"subscribed", shape.is_subscribed}})
        .unless("interface", shape.protected_interface);
  }
  return json.add({{"method", shape.method},
                   {"node", shape.node_protection},
                   {"protected_bandwidth", shape.protected_bandwidth},
                   {"hop_limit", shape.hop_limit},
                   {"setup_priority", shape.setup_priority},
                   {"hold_priority", shape.hold_priority}});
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

ConfiguredTunnel read_tunnel(JsonFields& fields) {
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

void write_record(JsonStream& plan, std::span<const ConfiguredTunnel> tunnels) {
  plan.list("tunnels", tunnels, tunnel_to_json);
}

void RecordReader::add_tunnel(JsonFields fields) {
  if (!tunnels_) tunnels_.emplace();
  const ConfiguredTunnel& tunnel = tunnels_->emplace_back(read_tunnel(fields));
  budget_.spend(sizeof(ConfiguredTunnel) + tunnel.router.size() + tunnel.planned_name.size() +
                    tunnel.shape.protected_interface.size() + tunnel.shape.hops.size() * sizeof(IpAddress),
                fields.place());
}

void RecordReader::finish(JsonFields& document) {
  if (!document.has("tunnels")) return;
  if (!document.is_array("tunnels")) document.fail(R"("tunnels" must be a list)");
  if (!tunnels_) tunnels_.emplace();
}

}  // namespace byway
