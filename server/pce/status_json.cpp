#include "server/pce/status_json.hpp"

#include <nlohmann/json.hpp>

#include "signaling/pcep/codec.hpp"
#include "signaling/pcep/describe.hpp"

namespace byway::pce {
namespace {

using Json = nlohmann::ordered_json;

void put_unless_empty(Json& object, const char* key, const auto& value) {
  if (!value.empty()) object[key] = value;
}

void put_route(Json& object, const char* key, const NamedRoute& route) {
  if (!route.links.empty()) object[key] = {{"nodes", route.nodes}, {"links", route.links}};
}

Json tally_json(const auto& tally) {
  Json counts;
  tally.for_each([&](const std::string& name, std::int64_t count) { counts[name] = count; });
  return counts;
}

Json backup_json(const BackupStatus& backup) {
  using namespace rsvp::rro_flag;
  Json json{{"plr", backup.plr}, {"state", name_of(backup.state)}};
  put_route(json, "route", backup.route);
  if (backup.off_map) json["off_map"] = true;
  if (backup.flags) {
    json["available"] = (*backup.flags & (kProtectionAvailable | kProtectionInUse)) != 0;
    json["node_protection"] = (*backup.flags & kNodeProtection) != 0;
    json["bandwidth_protection"] = (*backup.flags & kBandwidthProtection) != 0;
  }
  return json;
}

}  // namespace

Json totals_json(const PceStatus& status, const std::optional<net::Endpoint>& listen) {
  Json json{{"paused", status.paused},
            {"sessions", status.open_sessions},
            {"pending", status.deliveries[Delivery::held]},
            {"lsps", tally_json(status.tunnel_states)},
            {"backups", tally_json(status.backup_states)}};
  if (listen) json["listen"] = listen->to_string();
  return json;
}

Json session_json(const SessionStatus& session) {
  const pcep::Open& open = session.peer.open;
  Json json{{"peer", session.peer.name},
            {"address", session.peer.address.to_string()},
            {"state", name_of(session.state)},
            {"since_unix_ms", session.since.count()},
            {"keepalive", open.keepalive},
            {"dead_timer", open.dead_timer},
            {"stateful", open.stateful.has_value()},
            {"updates", open.stateful && open.stateful->update},
            {"initiation", open.stateful && open.stateful->initiate},
            {"bero", session.bero},
            {"tls", session.peer.tls},
            {"lsps", session.lsps}};
  for (const std::uint8_t type : open.setup_types.empty() ? Bytes{pcep::kRsvpTe} : open.setup_types) {
    json["setup_types"].push_back(pcep::setup_type_name(type));
  }
  put_unless_empty(json, "node", session.node);
  put_unless_empty(json, "error", session.error);
  return json;
}

Json tunnel_json(const TunnelStatus& tunnel) {
  Json json{{"name", tunnel.name},
            {"kind", tunnel.is_bypass ? "bypass" : "lsp"},
            {"state", name_of(tunnel.state)},
            {"delivery", name_of(tunnel.delivery)},
            {"delegated", tunnel.delegated},
            {"initiated", tunnel.initiated},
            {"updates", tunnel.updates},
            {"replans", tunnel.replans},
            {"backed_off", tunnel.backed_off}};
  put_unless_empty(json, "head_end", tunnel.head_end);
  put_unless_empty(json, "peer", tunnel.peer);
  put_unless_empty(json, "symbolic_name", tunnel.symbolic_name);
  if (tunnel.plsp_id != 0) {
    json["plsp_id"] = tunnel.plsp_id;
    json["lsp_id"] = tunnel.lsp_id;
  }
  put_unless_empty(json, "error", tunnel.error);
  put_route(json, "path", tunnel.path);
  put_unless_empty(json, "repaired_at", tunnel.repaired_at);
  put_unless_empty(json, "avoided_links", tunnel.avoided_links);
  Json& backups = json["backups"] = Json::array();
  for (const BackupStatus& backup : tunnel.backups) backups.push_back(backup_json(backup));
  return json;
}

Json held_json(const TunnelStatus& tunnel, const pcep::VendorFormat& format, const Ted& ted) {
  return {{"name", tunnel.name},
          {"peer", tunnel.peer},
          {"action", name_of(tunnel.held->action)},
          {"hex", to_hex(tunnel.held->bytes)},
          {"text", rsvp::to_text(pcep::describe_message(pcep::decode(tunnel.held->bytes), format, &ted))}};
}

}  // namespace byway::pce
