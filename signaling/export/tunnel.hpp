#pragma once

// What one router is told about one tunnel, in no vendor's words.

#include <optional>
#include <string>
#include <vector>

#include "topology/lsp.hpp"

namespace byway {

enum class Vendor : std::uint8_t { junos, iosxr, iosxe, sros, vrp };
constexpr auto enum_names(Vendor /*tag*/) {
  return names("junos", "iosxr", "iosxe", "sros", "vrp");
}

/// What cannot change while a tunnel is up.
struct TunnelShape {
  Vendor vendor = Vendor::junos;
  IpAddress destination;
  std::vector<IpAddress> hops;

  bool is_bypass = false;
  /// For a bypass, where the vendor binds it to one. It has passed is_interface_name().
  std::string protected_interface;
  /// Junos: the reservation is a token, and `subscription` scales it up to the bypass's size.
  bool is_subscribed = false;

  // For an LSP.
  Method method = Method::none;
  bool node_protection = false;
  /// Zero: it does not ask for bandwidth protection. Where that is only a flag, 1.
  Bandwidth protected_bandwidth = 0;
  std::uint8_t hop_limit = kNoHopLimit;
  std::uint8_t setup_priority = kLowestPriority;
  std::uint8_t hold_priority = kLowestPriority;

  bool operator==(const TunnelShape&) const = default;
};

struct ConfiguredTunnel {
  /// As the network and the plan have them: any text at all, never to be put in a command.
  std::string router;
  std::string planned_name;

  /// Of the tunnel and of its path on the router. It has passed is_tunnel_name().
  std::string name;
  /// Of its interface, where the vendor numbers them.
  std::uint32_t number = 0;
  TunnelShape shape;
  /// What it reserves, and for a bypass what it admits (0: anything), in whole units of the vendor's.
  Bandwidth signalled = 0;
  Bandwidth admitted = 0;

  bool operator==(const ConfiguredTunnel&) const = default;
};

/// Names that every platform takes: [A-Za-z][A-Za-z0-9_-]{0,30}.
inline constexpr std::size_t kMaxTunnelName = 31;
bool is_tunnel_name(std::string_view text);
/// Such as "ge-0/0/1.0" or "100GE1/0/1": one word, with nothing that any command line reads specially.
bool is_interface_name(std::string_view text);
/// Something that passes is_tunnel_name() and resembles `text`, with `prefix` if it must have one.
std::string plain_name(std::string_view text, std::string_view prefix);

}  // namespace byway
