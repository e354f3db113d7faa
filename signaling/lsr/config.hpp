#pragma once

#include <chrono>
#include <cstdint>

#include "signaling/rsvp/code_points.hpp"
#include "signaling/rsvp/route.hpp"
#include "solver/plan.hpp"

namespace byway::lsr {

/// Since any fixed moment. A router has no clock of its own: it is told the time.
using Time = std::chrono::microseconds;
inline constexpr Time kNever = Time::max();

/// What a router may lack. Without one of the drafts' extensions it passes their objects on unexamined.
enum class Feature : std::uint8_t {
  bero,
  brro,
  /// RFC 4561.
  node_id,
  /// MP_NOTIFY and FRR_SWITCH.
  frr_switch,
  /// RFC 4090. Without it a router is no PLR, and rejects detours.
  fast_reroute,
};
constexpr auto enum_names(Feature /*tag*/) {
  return names("bero", "brro", "node-id", "frr-switch", "fast-reroute");
}

class Features {
 public:
  bool has(Feature feature) const { return (off_ & bit(feature)) == 0; }
  void turn_off(Feature feature) { off_ |= bit(feature); }

 private:
  static unsigned bit(Feature feature) { return 1U << static_cast<unsigned>(feature); }
  unsigned off_ = 0;
};

/// RFC 4090 section 6.1.
enum class DetourMethod : std::uint8_t { path_specific, sender_template };
constexpr auto enum_names(DetourMethod /*tag*/) {
  return names("path-specific", "sender-template");
}

enum class LabelSpace : std::uint8_t { global, per_interface };
constexpr auto enum_names(LabelSpace /*tag*/) {
  return names("global", "per-interface");
}

/// How a router records itself in a Resv (RFC 4561 section 3).
enum class RroOrder : std::uint8_t {
  node_interface_label,
  interface_label_node,
  node_label_interface_label,
  node_label,
};
constexpr auto enum_names(RroOrder /*tag*/) {
  return names("node-interface-label", "interface-label-node", "node-label-interface-label", "node-label");
}

/// RFC 4090 section 6.5.2.
enum class Revert : std::uint8_t { both, global, local, none };
constexpr auto enum_names(Revert /*tag*/) {
  return names("both", "global", "local", "none");
}

/// A message is held as it came, decoded, and as it goes on.
inline constexpr std::size_t kMemoryPerWireByte = 16;

struct Config {
  rsvp::CodePoints code_points;
  Features features;
  DetourMethod detour_method = DetourMethod::path_specific;
  LabelSpace label_space = LabelSpace::global;
  RroOrder rro_order = RroOrder::node_interface_label;
  Revert revert = Revert::both;
  /// For an LSP that states no preference.
  Method default_method = Method::detour;
  /// What a PLR saves when it merges by BRRO.
  Objective objective = Objective::links;
  /// Whether a PLR that computes its own backup tries to avoid the protected link's SRLGs.
  bool avoid_srlgs = true;
  /// As egress, ask for a ResvConf.
  bool confirm_reservations = false;
  /// Of an IP packet.
  std::size_t mtu = 1500;
  /// A head-end cuts its BEROs to this, if that is less than the MTU allows.
  std::size_t max_bero_size = rsvp::kMaxObjectSize;
  /// The most BRROs in a Resv (draft -02 section 6).
  std::size_t max_brros = 255;
  /// Beyond this many LSPs, a Path for another is refused.
  std::size_t max_lsps = 500'000;
  /// For the state that neighbours' messages set up, and as much again for what a PCE sends. One peer may
  /// take half.
  std::size_t max_memory = std::size_t{8} << 30;
  rsvp::Label first_label = 16;
  /// For refresh jitter and Hello instances.
  std::uint64_t seed = 1;

  Time refresh = std::chrono::seconds(30);
  /// Zero: send no Hellos, though answer them.
  Time hello_interval{0};
  /// From an LSP's first Resv to its backup, so that primaries get bandwidth first. A PLR that computes its
  /// own waits twice as long, so that it merges into the detours of the BERO and not they into it.
  Time backup_delay = std::chrono::milliseconds(500);
  /// How much longer it waits for a promised BRRO.
  Time brro_wait = std::chrono::seconds(20);
  /// The least time between two moves of a working detour.
  Time reoptimise_period = std::chrono::seconds(30);
  /// How long a link must be up again before a PLR reverts to it.
  Time revert_delay = std::chrono::seconds(5);
  /// How long a head-end lets a new LSP gather its backups before it leaves a sound old one.
  Time switch_delay = std::chrono::seconds(2);
};

}  // namespace byway::lsr
