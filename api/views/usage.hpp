#pragma once

#include <memory>

#include "solver/plan.hpp"

namespace byway::api {

/// What is on one link or node.
struct Occupancy {
  /// LSPs by their primary paths; for a node, only those in transit.
  std::int32_t lsps = 0;
  /// Detours, and bypass tunnels.
  std::int32_t backups = 0;
};

/// What a plan puts on each link and node.
class Usage {
 public:
  /// Given that of another version, it counts only the LSPs that differ.
  Usage(std::shared_ptr<const Plan> plan, const Usage* earlier);

  const std::shared_ptr<const Plan>& plan() const { return plan_; }
  Occupancy of(LinkId id) const { return links_[id]; }
  Occupancy of(NodeId id) const { return nodes_[id]; }
  /// Over all the arcs of a pool.
  Bandwidth primary_bandwidth(ArcId pool) const;

 private:
  /// `sign` is 1 to add, and -1 to take away.
  void count(const Route& route, std::int32_t Occupancy::*kind, int sign);
  void count(const LspPlan& lsp, int sign);

  std::shared_ptr<const Plan> plan_;
  IdVector<ArcId, Bandwidth> primary_bandwidth_;
  IdVector<LinkId, Occupancy> links_;
  IdVector<NodeId, Occupancy> nodes_;
};

}  // namespace byway::api
