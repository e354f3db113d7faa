#pragma once

// A plan as configuration for today's routers (docs/export.md). No file is written here.

#include <optional>
#include <string>
#include <vector>

#include "solver/plan.hpp"

namespace byway {

enum class Vendor : std::uint8_t { junos, iosxr, iosxe, sros, vrp };
constexpr auto enum_names(Vendor /*tag*/) {
  return names("junos", "iosxr", "iosxe", "sros", "vrp");
}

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
};

struct ConfigFile {
  /// The node's name.
  std::string router;
  /// Safe as a file's name, and unique whatever the case of its letters.
  std::string name;
  std::string text;
};

/// For each router with something to configure, "NAME.conf" and "NAME.remove.conf". With a `previous` plan,
/// which may be of another Ted, only what changes: "NAME.1-make.conf", then "NAME.2-break.conf", beside the
/// removal file. Throws InputError that lists what is missing if addresses or interface names are.
std::vector<ConfigFile> export_plan(const Plan& plan, const ExportOptions& options, Warnings& warnings,
                                    const Plan* previous = nullptr);

}  // namespace byway
