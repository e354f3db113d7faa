#pragma once

// The status in the forms of api/openapi/pcep.json.

#include "base/json_writer.hpp"
#include "server/net/endpoint.hpp"
#include "server/pce/status.hpp"

namespace byway::pce {

JsonObject totals_json(const PceStatus& status, const std::optional<net::Endpoint>& listen);
JsonObject session_json(const SessionStatus& session);
JsonObject tunnel_json(const TunnelStatus& tunnel);
/// Of a tunnel that has a held message.
JsonObject held_json(const TunnelStatus& tunnel, const pcep::VendorFormat& format, const Ted& ted);

}  // namespace byway::pce
