#include "api/http/http_settings.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace byway::api {
namespace {

constexpr std::size_t kShortestToken = 16;
constexpr std::size_t kLongestToken = 512;

std::optional<std::string> read_token_setting(const SettingsTable& table, std::string_view key) {
  auto token = table.secret(key);
  if (!token) return std::nullopt;
  const bool visible = std::ranges::all_of(*token, [](char letter) { return letter > ' ' && letter <= '~'; });
  if (!visible || token->size() < kShortestToken || token->size() > kLongestToken) {
    table.fail(key, "a token has 16 to 512 ASCII characters and no spaces; `openssl rand -hex 32` makes one");
  }
  return token;
}

std::vector<std::string> read_origins(const SettingsTable& table) {
  std::vector<std::string> origins;
  for (const std::string& given : table.texts("origins")) {
    std::string origin = lower_case(given);
    if (origin.ends_with('/')) origin.pop_back();
    const bool has_scheme = origin.starts_with("http://") || origin.starts_with("https://");
    if (!has_scheme || std::ranges::count(origin, '/') != 2) {
      table.fail("origins", in_quotes(given) + " is not an origin such as \"https://byway.example.net\"");
    }
    origins.push_back(std::move(origin));
  }
  return origins;
}

net::TlsContext read_tls(const SettingsTable& table) {
  const net::TlsFiles files{table.path("tls_certificate").value_or(""), table.path("tls_key").value_or(""),
                            table.path("tls_client_authorities").value_or("")};
  if (!files.certificate.empty()) return net::make_tls_context(files);
  if (!files.key.empty() || !files.authorities.empty()) table.fail("tls_certificate", "TLS needs this too");
  return nullptr;
}

}  // namespace

HttpSettings HttpSettings::read(const Settings& settings) {
  constexpr std::int64_t kLeastBytes = 1024;
  const SettingsTable table = settings.table("http");
  HttpSettings http;
  http.listen = table.endpoint("listen", kDefaultHttpPort).value_or(http.listen);
  http.admin_token = read_token_setting(table, "admin_token");
  http.read_token = read_token_setting(table, "read_token");
  http.origins = read_origins(table);
  http.tls = read_tls(table);
  http.max_body_bytes =
      table.integer("max_body_bytes", kLeastBytes, kMaxFileBytes).value_or(http.max_body_bytes);
  http.max_upload_bytes =
      table.integer("max_upload_bytes", kLeastBytes, kMaxFileBytes).value_or(http.max_upload_bytes);
  http.max_connections = table.integer("max_connections", 1, 10'000).value_or(http.max_connections);
  http.idle_time = table.duration("idle_time").value_or(http.idle_time);

  if (http.idle_time < std::chrono::milliseconds(100)) table.fail("idle_time", "it must be 100 ms at least");
  if (http.admin_token && http.admin_token == http.read_token)
    table.fail("read_token", "it must differ from admin_token");
  if (!http.listen.address.is_loopback() && !http.has_tokens()) {
    table.fail("listen",
               "listening beyond loopback needs a token: set admin_token_file or read_token_file under "
               "[http] in the settings");
  }
  return http;
}

}  // namespace byway::api
