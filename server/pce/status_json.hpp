#pragma once

// The status in the forms of api/openapi/pcep.json.

#include <nlohmann/json_fwd.hpp>

#include "server/net/endpoint.hpp"
#include "server/pce/status.hpp"

namespace byway::pce {

nlohmann::ordered_json totals_json(const PceStatus& status, const std::optional<net::Endpoint>& listen);
nlohmann::ordered_json session_json(const SessionStatus& session);
nlohmann::ordered_json tunnel_json(const TunnelStatus& tunnel);
/// Of a tunnel that has a held message.
nlohmann::ordered_json held_json(const TunnelStatus& tunnel, const pcep::VendorFormat& format,
                                 const Ted& ted);

}  // namespace byway::pce
