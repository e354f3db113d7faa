#pragma once

// A plan as configuration for today's routers (docs/export.md). No file is written here.
//
// A plan becomes tunnels, these get names and numbers beside those already on the routers, and the difference
// between the two sets becomes commands.

#include <span>

#include "signaling/export/tunnel.hpp"
#include "solver/plan.hpp"

namespace byway {

struct ExportOptions {
  /// For nodes that name none.
  std::optional<Vendor> vendor;
  /// Leave the LSPs to whoever configures them now.
  bool bypasses_only = false;
  /// Signal each bypass at its size, in place of zero. Routers then add them up.
  bool reserve_bandwidth = false;
  /// Junos: end a bypass at the merge point's router ID, in place of its interface address.
  bool junos_to_router_id = false;
  /// The interface that tunnels borrow their address from, if it is not the vendor's usual one.
  std::optional<std::string> loopback;
  /// Tunnel interfaces are numbered from here to 65535 (32768 on VRP).
  std::uint32_t first_tunnel = 10000;
  /// Junos: reserve a 650th of each bypass, so that `subscription` can limit what it admits.
  bool junos_subscription = false;
};

/// The plan's tunnels, bypasses first, as yet without names and numbers. Warns of what the routers cannot
/// enforce. Throws InputError that lists what is missing if addresses, interface names or vendors are.
std::vector<ConfiguredTunnel> tunnels_of(const Plan& plan, const ExportOptions& options, Warnings& warnings);

/// A tunnel that is `deployed` in the same shape keeps its name and number. The others get ones that are free
/// on their router, so that they can come up before those that they replace go.
void name_tunnels(std::span<ConfiguredTunnel> tunnels, std::span<const ConfiguredTunnel> deployed,
                  const ExportOptions& options);

/// What exporting an earlier plan would have put on the routers, as far as can be told: its network may have
/// lost nodes and links since.
std::vector<ConfiguredTunnel> assumed_tunnels(const Plan& previous, const ExportOptions& options,
                                              Warnings& warnings);

struct ConfigFile {
  /// The node's name.
  std::string router;
  /// Safe as a file's name, and unique whatever the case of its letters.
  std::string name;
  std::string text;
};

/// For each router with tunnels, "NAME.conf" and "NAME.remove.conf".
std::vector<ConfigFile> whole_config(std::span<const ConfiguredTunnel> tunnels, const ExportOptions& options);

/// For each router on which something changes, "NAME.1-make.conf" or "NAME.2-break.conf" or both; and for
/// each with tunnels, "NAME.remove.conf".
std::vector<ConfigFile> config_change(std::span<const ConfiguredTunnel> deployed,
                                      std::span<const ConfiguredTunnel> tunnels, const ExportOptions& options,
                                      Warnings& warnings);

/// Whether a file begins as those made here do.
bool is_exported_config(std::string_view text);

}  // namespace byway
