#pragma once

#include "solver/bypass/load_table.hpp"

namespace byway::bypass {

/// The loads of a finished plan, which must outlive this.
class PlanLoads {
 public:
  explicit PlanLoads(const Plan& plan);

  /// The position of a tunnel in Plan::bypasses.
  std::size_t position(TunnelId id) const { return positions_[id]; }
  LoadTable& table() { return table_; }

 private:
  std::optional<TunnelId> find(BypassId id) const;
  /// The plan's bypasses, with the rules that their LSPs put on them.
  Tunnels list_tunnels(const Plan& plan);

  IdVector<TunnelId, std::size_t> positions_;
  std::unordered_map<BypassId, TunnelId> ids_;
  Tunnels tunnels_;
  TrafficCases cases_;
  LoadTable table_;
};

}  // namespace byway::bypass
