#pragma once

// Who may ask. Each function throws HttpError with 401 or 403.

#include "api/http/http.hpp"
#include "api/http/http_settings.hpp"

namespace byway::api {

/// The WebSocket's subprotocol. A browser cannot set headers there, so beside it, it offers kTokenProtocol
/// followed by its token in hexadecimal.
inline constexpr std::string_view kEventProtocol = "byway";
inline constexpr std::string_view kTokenProtocol = "byway.bearer.";

/// The items of a comma-separated header.
std::vector<std::string> header_list(const Request& request, std::string_view name);

/// Refuses what a web page of another origin made a browser send, also under a name that was rebound to
/// this server's address. `is_page`: other sites may link to it.
void check_origin(const HttpSettings& settings, const Request& request, bool is_page);

/// The role of the request's token, if it is at least `needed`. With no tokens set, everyone is admin.
Role authorise(const HttpSettings& settings, const Request& request, Role needed);

}  // namespace byway::api
