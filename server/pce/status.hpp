#pragma once

// What the PCE has observed, as plain values. A copy is cheap and never changes, so REST reads one without
// waiting for the PCE.

#include <array>

#include "server/pce/options.hpp"
#include "server/shared_map.hpp"

namespace byway::pce {

enum class TunnelState : std::uint8_t { unsignalled, down, going_up, up, stale, unsupported, unmapped };
constexpr auto enum_names(TunnelState /*tag*/) {
  return names("unsignalled", "down", "going-up", "up", "stale", "unsupported", "unmapped");
}

/// How far the plan has got towards the router.
enum class Delivery : std::uint8_t { advice, waiting, held, sent, in_sync, refused };
constexpr auto enum_names(Delivery /*tag*/) {
  return names("advice", "waiting", "held", "sent", "in-sync", "refused");
}

enum class Action : std::uint8_t { initiate, update, remove, adopt };
constexpr auto enum_names(Action /*tag*/) {
  return names("initiate", "update", "remove", "adopt");
}

struct NamedRoute {
  std::vector<std::string> nodes;
  std::vector<std::string> links;
  bool operator==(const NamedRoute&) const = default;
};

struct BackupStatus {
  std::string plr;
  feedback::BackupState state{};
  /// The plan has none here, and the PLR reports none.
  bool absent = false;
  bool off_map = false;
  std::optional<std::uint8_t> flags;
  NamedRoute route;
  bool operator==(const BackupStatus&) const = default;
};

struct HeldMessage {
  Action action{};
  Bytes bytes;
  bool operator==(const HeldMessage&) const = default;
};

/// api/openapi/pcep.json explains the fields.
struct TunnelStatus {
  std::string name;
  std::string head_end;
  std::string peer;
  std::string symbolic_name;
  std::uint32_t plsp_id = 0;
  std::uint16_t lsp_id = 0;
  bool is_bypass = false;
  TunnelState state{};
  Delivery delivery{};
  bool delegated = false;
  bool initiated = false;
  bool backed_off = false;
  unsigned updates = 0;
  unsigned replans = 0;
  std::string error;
  NamedRoute path;
  std::vector<std::string> repaired_at;
  std::vector<std::string> avoided_links;
  std::vector<BackupStatus> backups;
  std::optional<HeldMessage> held;
  bool operator==(const TunnelStatus&) const = default;
};

struct PeerInfo {
  /// Tells routers apart: the speaker identity, else the address.
  std::string name;
  IpAddress address;
  pcep::Open open;
  bool tls = false;
};

struct SessionStatus {
  enum class State : std::uint8_t { syncing, up, closed };
  PeerInfo peer;
  std::string node;
  State state{};
  Time since{};
  bool bero = false;
  std::size_t lsps = 0;
  std::string error;
};
constexpr auto enum_names(SessionStatus::State /*tag*/) {
  return names("syncing", "up", "closed");
}

/// What is counted from the server's start.
enum class Statistic : std::uint8_t {
  path,
  no_path,
  initiation,
  update,
  removal,
  router_error,
  bad_input,
  replan
};
constexpr auto enum_names(Statistic /*tag*/) {
  return names("path", "no-path", "initiation", "update", "removal", "router-error", "bad-input", "replan");
}

template <typename Enum>
struct Tally {
  std::array<std::int64_t, enum_names(Enum{}).size()> counts{};

  std::int64_t& operator[](Enum value) { return counts[static_cast<std::size_t>(value)]; }
  std::int64_t operator[](Enum value) const { return counts[static_cast<std::size_t>(value)]; }
  void for_each(const auto& visit) const {
    for (std::size_t i = 0; i < counts.size(); ++i) visit(std::string(enum_names(Enum{})[i]), counts[i]);
  }
};

struct PceStatus {
  /// An LSP of the plan is under its name; the keys of the rest begin with a control character.
  SharedMap<TunnelStatus> tunnels;
  SharedMap<SessionStatus> sessions;
  bool paused = false;
  std::size_t open_sessions = 0;
  Tally<TunnelState> tunnel_states;
  Tally<Delivery> deliveries;
  Tally<feedback::BackupState> backup_states;
  Tally<Statistic> statistics;
};

}  // namespace byway::pce
