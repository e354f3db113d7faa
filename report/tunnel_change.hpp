#pragma once

// What `byway lsr` says when one of its tunnels changes.

#include <string>

#include "signaling/lsr/lsr.hpp"

namespace byway {

struct TunnelChange {
  lsr::Time time;
  std::string head_end;
  std::string name;
  /// Null if it was removed.
  const lsr::TunnelStatus* tunnel = nullptr;
};

/// One line each, for people and for programs.
std::string tunnel_line(const Ted& ted, const TunnelChange& change);
std::string tunnel_json(const Ted& ted, const TunnelChange& change);

}  // namespace byway
