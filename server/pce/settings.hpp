#pragma once

// The [pcep] table; docs/pcep.md lists its keys.

#include "server/net/tls.hpp"
#include "server/pce/options.hpp"
#include "server/settings.hpp"

namespace byway::pce {

struct ListenSettings {
  /// Absent: PCEP is off.
  std::optional<net::Endpoint> endpoint;
  net::AllowList allowed;
  std::vector<net::Md5Key> md5_keys;
  pcep::TlsMode tls_mode = pcep::TlsMode::off;
  net::TlsContext tls;
  pcep::Open open;
  std::size_t max_sessions = 10'000;
  /// Sent and not yet read, over all sessions.
  std::size_t max_unsent_bytes = SIZE_MAX;
};

struct PceSettings {
  ListenSettings listen;
  Options options;
  /// Every start is paused, whatever the stored switch says.
  bool paused = false;
};

/// Throws InputError.
PceSettings read_pce_settings(const Settings& settings);

}  // namespace byway::pce
