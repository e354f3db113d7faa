#pragma once

// What users ask for. Requests use names, so they outlive any one version of the network.

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/enum_names.hpp"
#include "topology/network.hpp"

namespace byway {

enum class Method : std::uint8_t { detour, bypass, none };
constexpr auto enum_names(Method /*tag*/) {
  return names("detour", "bypass", "none");
}

/// RFC 3209 section 4.7.4.
struct Affinities {
  AdminGroups exclude_any = 0;
  AdminGroups include_any = 0;
  AdminGroups include_all = 0;

  bool admit(AdminGroups groups) const {
    return (groups & exclude_any) == 0 && (include_any == 0 || (groups & include_any) != 0) &&
           (groups & include_all) == include_all;
  }
  auto operator<=>(const Affinities&) const = default;
};

inline constexpr std::uint8_t kNoHopLimit = 255;
inline constexpr std::uint8_t kLowestPriority = 7;

struct Protection {
  /// Absent: the planner's default.
  std::optional<Method> method;
  bool node = true;
  bool srlg = true;
  /// Absent: the LSP's.
  std::optional<Bandwidth> bandwidth;
  /// The most nodes strictly between PLR and merge point.
  std::uint8_t hop_limit = kNoHopLimit;
  Affinities affinities;
  bool operator==(const Protection&) const = default;
};

/// The primary path as far as it is given. With neither list, Byway routes the LSP.
struct PathRequest {
  /// Every link from head-end to egress.
  std::vector<std::string> links;
  /// Nodes in order; the head-end and the egress may be left out.
  std::vector<std::string> nodes;
  /// Those of `nodes`, or the egress, that need not follow the node before them directly.
  std::vector<std::string> loose;

  /// Whether it leaves Byway no choice of nodes.
  bool pinned() const { return !links.empty() || (!nodes.empty() && loose.empty()); }
  bool operator==(const PathRequest&) const = default;
};

/// Further limits on a primary path that Byway chooses (RFC 5521, and RFC 5440 section 7.8).
struct PathLimits {
  std::vector<std::string> avoid_nodes;
  std::vector<std::string> avoid_links;
  std::vector<Srlg> avoid_srlgs;
  std::optional<std::uint32_t> max_hops;
  std::optional<Cost> max_metric;
  /// Minimise, and bound, the IGP metric in place of the TE metric.
  bool igp_metric = false;
  bool operator==(const PathLimits&) const = default;
};

/// What feedback from routers has taught about one PLR's backup. Neither part ever costs protection.
struct BackupHint {
  std::string plr;
  /// The links, from PLR to merge point, of a detour to keep if it is valid and the others can live with it.
  std::vector<std::string> keep_links;
  std::vector<std::string> avoid_links;
  bool operator==(const BackupHint&) const = default;
};

struct LspRequest {
  std::string name;
  std::string from;
  std::string to;
  Bandwidth bandwidth = 0;
  std::uint8_t setup_priority = kLowestPriority;
  std::uint8_t hold_priority = kLowestPriority;
  /// For the primary path.
  Affinities affinities;
  PathRequest path;
  PathLimits limits;
  Protection protection;
  std::vector<BackupHint> hints;

  Bandwidth backup_bandwidth() const { return protection.bandwidth.value_or(bandwidth); }
  bool operator==(const LspRequest&) const = default;
};

/// Requests are immutable and shared between the versions of a plan.
using LspRef = std::shared_ptr<const LspRequest>;

/// What a network file holds.
struct Scenario {
  Network network;
  std::vector<LspRef> lsps;
};

}  // namespace byway
