#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "server/net/endpoint.hpp"
#include "server/net/tls.hpp"
#include "server/settings.hpp"

namespace byway::api {

inline constexpr std::uint16_t kDefaultHttpPort = 8080;

/// The [http] table (docs/settings.md).
struct HttpSettings {
  /// Throws InputError.
  static HttpSettings read(const Settings& settings);

  bool has_tokens() const { return admin_token || read_token; }

  net::Endpoint listen{IpAddress::v4(0x7f000001), kDefaultHttpPort};
  std::optional<std::string> admin_token;
  std::optional<std::string> read_token;
  /// In lower case: where browsers find the server through a proxy, such as "https://byway.example.net".
  std::vector<std::string> origins;
  /// Null for plain HTTP.
  net::TlsContext tls;
  std::size_t max_body_bytes = std::size_t{1} << 20;
  std::size_t max_upload_bytes = std::size_t{256} << 20;
  std::size_t max_connections = 256;
  std::chrono::milliseconds idle_time = std::chrono::seconds(60);
};

}  // namespace byway::api
