#include "server/pce/status_json.hpp"

#include "signaling/pcep/codec.hpp"
#include "signaling/pcep/describe.hpp"

namespace byway::pce {
namespace {

void add_route(JsonObject& object, std::string_view key, const NamedRoute& route) {
  if (!route.links.empty()) object.add(key, JsonObject{{"nodes", route.nodes}, {"links", route.links}});
}

JsonObject tally_json(const auto& tally) {
  JsonObject counts;
  tally.for_each([&](const std::string& name, std::int64_t count) { counts.add(name, count); });
  return counts;
}

JsonObject backup_json(const BackupStatus& backup) {
  using namespace rsvp::rro_flag;
  JsonObject json{{"plr", backup.plr}, {"state", backup.state}};
  add_route(json, "route", backup.route);
  json.unless("off_map", backup.off_map);
  if (backup.flags) {
    json.add({{"available", (*backup.flags & (kProtectionAvailable | kProtectionInUse)) != 0},
              {"node_protection", (*backup.flags & kNodeProtection) != 0},
              {"bandwidth_protection", (*backup.flags & kBandwidthProtection) != 0}});
  }
  return json;
}

}  // namespace

JsonObject totals_json(const PceStatus& status, const std::optional<net::Endpoint>& listen) {
  JsonObject json{{"paused", status.paused},
                  {"sessions", status.open_sessions},
                  {"pending", status.deliveries[Delivery::held]},
                  {"lsps", tally_json(status.tunnel_states)},
                  {"backups", tally_json(status.backup_states)}};
  return json.unless("listen", listen);
}

JsonObject session_json(const SessionStatus& session) {
  const pcep::Open& open = session.peer.open;
  JsonObject json{{"peer", session.peer.name},
                  {"address", session.peer.address},
                  {"state", session.state},
                  {"since_unix_ms", session.since.count()},
                  {"keepalive", open.keepalive},
                  {"dead_timer", open.dead_timer},
                  {"stateful", open.stateful.has_value()},
                  {"updates", open.stateful && open.stateful->update},
                  {"initiation", open.stateful && open.stateful->initiate},
                  {"bero", session.bero},
                  {"tls", session.peer.tls},
                  {"lsps", session.lsps}};
  const Bytes setup_types = open.setup_types.empty() ? Bytes{pcep::kRsvpTe} : open.setup_types;
  return json.add("setup_types", JsonArray(setup_types, pcep::setup_type_name))
      .unless("node", session.node)
      .unless("error", session.error);
}

JsonObject tunnel_json(const TunnelStatus& tunnel) {
  JsonObject json{{"name", tunnel.name},
                  {"kind", tunnel.is_bypass ? "bypass" : "lsp"},
                  {"state", tunnel.state},
                  {"delivery", tunnel.delivery},
                  {"delegated", tunnel.delegated},
                  {"initiated", tunnel.initiated},
                  {"updates", tunnel.updates},
                  {"replans", tunnel.replans},
                  {"backed_off", tunnel.backed_off}};
  json.unless("head_end", tunnel.head_end)
      .unless("peer", tunnel.peer)
      .unless("symbolic_name", tunnel.symbolic_name);
  if (tunnel.plsp_id != 0) json.add({{"plsp_id", tunnel.plsp_id}, {"lsp_id", tunnel.lsp_id}});
  json.unless("error", tunnel.error);
  add_route(json, "path", tunnel.path);
  return json.unless("repaired_at", tunnel.repaired_at)
      .unless("avoided_links", tunnel.avoided_links)
      .add("backups", JsonArray(tunnel.backups, backup_json));
}

JsonObject held_json(const TunnelStatus& tunnel, const pcep::VendorFormat& format, const Ted& ted) {
  return {{"name", tunnel.name},
          {"peer", tunnel.peer},
          {"action", tunnel.held->action},
          {"hex", to_hex(tunnel.held->bytes)},
          {"text", rsvp::to_text(pcep::describe_message(pcep::decode(tunnel.held->bytes), format, &ted))}};
}

}  // namespace byway::pce
