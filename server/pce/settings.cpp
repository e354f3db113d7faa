#include "server/pce/settings.hpp"

#include <algorithm>

#include "server/bero_options.hpp"

namespace byway::pce {
namespace {

/// Linux's limit.
constexpr std::size_t kMaxMd5KeyBytes = 80;
constexpr std::int64_t kMaxMemoryMebibytes = 1 << 20;
/// Unread messages may take this part of `max_memory_mib` again.
constexpr std::size_t kUnsentDivisor = 8;

template <typename Number>
void read_number(const SettingsTable& table, std::string_view key, Number& target, std::int64_t least,
                 std::int64_t most) {
  if (const auto value = table.integer(key, least, most)) target = static_cast<Number>(*value);
}

void read_time(const SettingsTable& table, std::string_view key, Time& target, Time least = Time(1)) {
  target = table.duration(key).value_or(target);
  if (target < least || target > std::chrono::days(365))
    table.fail(key, "must be above zero, and at most a year");
}

void read_seconds(const SettingsTable& table, std::string_view key, std::uint8_t& target) {
  const auto time = table.duration(key);
  if (!time) return;
  if (time->count() % 1000 != 0 || *time > std::chrono::seconds(255))
    table.fail(key, "must be whole seconds, up to 255");
  target = static_cast<std::uint8_t>(time->count() / 1000);
}

pcep::Open read_open(const SettingsTable& table, std::uint32_t enterprise) {
  pcep::Open open{.stateful = pcep::StatefulCapability{.update = true, .initiate = true},
                  .setup_types = {pcep::kRsvpTe},
                  .enterprises = {enterprise}};
  read_seconds(table, "keepalive", open.keepalive);
  open.dead_timer = static_cast<std::uint8_t>(std::min(4 * open.keepalive, 255));
  read_seconds(table, "dead_timer", open.dead_timer);
  if (open.dead_timer != 0 && (open.keepalive == 0 || open.dead_timer <= open.keepalive)) {
    table.fail("dead_timer", "must be 0, or longer than a keepalive that is not 0");
  }
  return open;
}

std::vector<net::Md5Key> read_md5_keys(const SettingsTable& table) {
  std::vector<net::Md5Key> keys;
  for (const SettingsTable& entry : table.tables("md5")) {
    const net::AllowList peers = entry.prefixes("peers");
    const std::string secret = entry.secret("secret").value_or("");
    if (peers.empty()) entry.fail("peers", "must list the addresses or prefixes that use this key");
    if (secret.empty() || secret.size() > kMaxMd5KeyBytes) entry.fail("secret", "must have 1 to 80 bytes");
    for (const net::Prefix& prefix : peers) keys.push_back({prefix, secret});
  }
  return keys;
}

void read_tls(const SettingsTable& table, ListenSettings& listen) {
  const net::TlsFiles files{.certificate = table.path("tls_certificate").value_or(""),
                            .key = table.path("tls_key").value_or(""),
                            .authorities = table.path("tls_authorities").value_or("")};
  const bool has_files = !files.certificate.empty() || !files.key.empty() || !files.authorities.empty();
  listen.tls_mode =
      table.choice<pcep::TlsMode>("tls").value_or(has_files ? pcep::TlsMode::required : pcep::TlsMode::off);
  if (listen.tls_mode == pcep::TlsMode::off) return;
  if (files.certificate.empty()) table.fail("tls_certificate", "is needed for TLS");
  if (files.key.empty()) table.fail("tls_key", "is needed for TLS");
  if (files.authorities.empty())
    table.fail("tls_authorities", "is needed, as RFC 8253 has routers show certificates too");
  listen.tls = net::make_tls_context(files);
}

ListenSettings read_listen(const SettingsTable& table, std::uint32_t enterprise) {
  ListenSettings listen{.endpoint = table.endpoint("listen", pcep::kPort),
                        .allowed = table.prefixes("allow"),
                        .md5_keys = read_md5_keys(table),
                        .open = read_open(table, enterprise)};
  if (listen.endpoint && !listen.endpoint->address.is_loopback() && listen.allowed.empty()) {
    table.fail("allow", "must list the routers' addresses or prefixes, as PCEP listens beyond loopback");
  }
  read_tls(table, listen);
  read_number(table, "max_sessions", listen.max_sessions, 1, 1'000'000);
  return listen;
}

Options read_options(const Settings& settings) {
  const SettingsTable table = settings.table("pcep");
  Options options{.method = table.choice<Method>("method"),
                  .bypass_bandwidth = table.flag("bypass_bandwidth").value_or(false)};
  if (options.method == Method::none) table.fail("method", R"(must be "detour" or "bypass")");
  const rsvp::BeroOptions bero = read_bero_options(settings);
  options.format.code_points = bero.code_points;
  options.bero_limit = bero.max_size;
  read_number(table, "enterprise", options.format.enterprise, 1, UINT32_MAX);
  read_time(table, "state_timeout", options.state_timeout);
  read_time(table, "session_gap", options.session_gap, Time(0));
  read_time(table, "lsp_gap", options.lsp_gap, Time(0));
  read_time(table, "answer_wait", options.answer_wait);
  read_time(table, "bypass_linger", options.bypass_linger, Time(0));
  read_number(table, "max_attempts", options.max_attempts, 1, 100);
  read_number(table, "max_session_lsps", options.max_session_lsps, 1, pcep::kMaxPlspId);
  if (const auto mebibytes = table.integer("max_memory_mib", 1, kMaxMemoryMebibytes))
    options.max_memory = static_cast<std::size_t>(*mebibytes) << 20;

  const SettingsTable feedback = settings.table("feedback");
  read_time(feedback, "fail_after", options.feedback.fail_after);
  read_time(feedback, "settle", options.feedback.settle, Time(0));
  read_time(feedback, "avoid_for", options.feedback.avoid_for);
  read_number(feedback, "max_replans", options.feedback.max_replans, 0, 100);
  read_number(feedback, "max_returns", options.feedback.max_returns, 0, 100);
  return options;
}

}  // namespace

PceSettings read_pce_settings(const Settings& settings) {
  const SettingsTable table = settings.table("pcep");
  const Options options = read_options(settings);
  ListenSettings listen = read_listen(table, options.format.enterprise);
  listen.max_unsent_bytes = options.max_memory / kUnsentDivisor;
  return {std::move(listen), options, table.flag("paused").value_or(false)};
}

}  // namespace byway::pce
