// Copies a neighbourhood out of the spare table.

#include <cmath>
#include <utility>

#include "solver/bypass/region.hpp"

namespace byway::bypass {
namespace {

constexpr std::uint32_t kOutside = std::numeric_limits<std::uint32_t>::max();

double beyond_demand(const LoadTable& loads, const Activation& activation) {
  const double* carried = loads.carried(activation);
  const auto cases = loads.cases().promised();
  return *std::max_element(carried + cases.begin, carried + cases.end) -
         static_cast<double>(loads.tunnels()[activation.tunnel].demand);
}

}  // namespace

RegionWorkspace::RegionWorkspace(const SpareTable& table)
    : tally(failure_count(table.ted())),
      search(table.ted()),
      beyond_size(failure_count(table.ted())),
      node_position(table.ted().node_count(), kOutside),
      local_arc(table.ted().arc_count()),
      failure_position(failure_count(table.ted()), kOutside),
      is_member(table.tunnels().size()) {}

Region::Region(const SpareTable& table, const Neighbourhood& neighbourhood, const Goal& goal,
               RegionWorkspace& workspace)
    : ted_(table.ted()), goal_(goal) {
  copy_graph(neighbourhood.nodes, workspace);
  ShareRows share_rows;
  for (const TunnelId id : neighbourhood.members) add_member(table, id, share_rows, workspace);

  loads_.resize(failures_.size() * arcs_.size());
  shares_.resize(share_rows.size() * arcs_.size());
  note_survival(workspace);
  for (const ArcId id : arcs_.ids()) {
    if (pool_ids_[id] == id) copy_fixed_loads(table, id, share_rows, workspace);
  }
  for (Member& member : members_) lay(member, member.route);

  for (const NodeId node : neighbourhood.nodes) workspace.node_position[node] = kOutside;
  for (const FailureId failure : failures_) workspace.failure_position[failure] = kOutside;
  for (const TunnelId id : neighbourhood.members) workspace.is_member[id] = false;
}

void Region::copy_graph(std::span<const NodeId> nodes, RegionWorkspace& workspace) {
  for (std::uint32_t i = 0; i < nodes.size(); ++i) workspace.node_position[nodes[i]] = i;
  entering_.resize(nodes.size());
  double total_metric = 0;
  for (const NodeId node : nodes) {
    for (const Neighbour& next : ted_.leaving(node)) {
      const std::uint32_t head = workspace.node_position[next.node];
      if (head == kOutside) continue;
      const auto id = id_at<ArcId>(arcs_.size());
      arcs_.add({id, NodeId{head}, next.metric});
      entering_[NodeId{head}].push_back(id);
      tails_.add(NodeId{workspace.node_position[node]});
      network_arcs_.add(next.arc);
      workspace.local_arc[next.arc] = id;
      total_metric += next.metric;

      // A pool's arcs all leave one node, so its first is among this node's.
      const ArcId pool = ted_.arc(next.arc).pool;
      std::uint32_t first = pool == next.arc ? index_of(id) : first_leaving_.back();
      while (ted_.arc(network_arcs_[ArcId{first}]).pool != pool) ++first;
      pool_ids_.add(ArcId{first});
      pools_.emplace_back();
    }
    first_leaving_.push_back(static_cast<std::uint32_t>(arcs_.size()));
  }
  if (total_metric > 0) mean_metric_ = total_metric / static_cast<double>(arcs_.size());
  energy_per_cost_ = 1 / (goal_.costs.per_spare + goal_.costs.per_metric * mean_metric_);
}

void Region::add_member(const SpareTable& table, TunnelId id, ShareRows& share_rows,
                        RegionWorkspace& workspace) {
  const BypassDraft& tunnel = table.tunnels()[id];
  const Arc& protected_arc = ted_.arc(tunnel.rules.protected_arc);
  workspace.is_member[id] = true;
  Member member{&tunnel,
                NodeId{workspace.node_position[protected_arc.tail]},
                NodeId{workspace.node_position[tunnel.rules.merge_point]},
                tunnel.rules.limits,
                static_cast<double>(tunnel.demand),
                static_cast<double>(tunnel.allowance),
                static_cast<double>(tunnel.size())};
  if (member.limits.max_arcs >= static_cast<Cost>(node_count())) member.limits.max_arcs = RouteLimits::kNone;
  member.access.resize(arcs_.size());

  const auto row_length = static_cast<std::uint32_t>(arcs_.size());
  for (const Activation& activation : table.loads().activations(id)) {
    const FailureId failure = activation.failure;
    std::uint32_t& position = workspace.failure_position[failure];
    if (position == kOutside) {
      position = static_cast<std::uint32_t>(failures_.size());
      failures_.push_back(failure);
    }
    member.rows.push_back({position * row_length, 0, beyond_demand(table.loads(), activation)});
    if (tunnel.allowance == 0) continue;
    const std::uint32_t next_row = static_cast<std::uint32_t>(share_rows.size()) * row_length;
    member.rows.back().shares = share_rows.try_emplace({protected_arc.pool, failure}, next_row).first->second;
  }

  for (const ArcId arc : tunnel.route) member.route.push_back(workspace.local_arc[arc]);
  if (tunnel.established) {
    for (const ArcId arc : *tunnel.established) member.established.push_back(workspace.local_arc[arc]);
    const double length = goal_.costs.per_spare * static_cast<double>(member.established.size()) +
                          goal_.costs.per_metric * metric_of(member.established);
    member.move_cost = std::floor(goal_.move_share * member.size * length);
  }
  members_.push_back(std::move(member));
}

void Region::note_survival(const RegionWorkspace& workspace) {
  survives_.assign(loads_.size(), 1);
  std::vector<FailureId> fatal;
  for (const ArcId arc : arcs_.ids()) {
    fatal.clear();
    list_failures(ted_, network_arcs_[arc], fatal);
    for (const FailureId failure : fatal) {
      const std::size_t position = workspace.failure_position[failure];
      if (position != kOutside) survives_[position * arcs_.size() + index_of(arc)] = 0;
    }
  }
}

void Region::copy_fixed_loads(const SpareTable& table, ArcId pool, const ShareRows& share_rows,
                              RegionWorkspace& workspace) {
  const ArcId network_pool = ted_.arc(network_arcs_[pool]).pool;
  std::vector<Use>& fixed = workspace.fixed_uses;
  fixed.clear();
  std::ranges::copy_if(table.uses(network_pool), std::back_inserter(fixed),
                       [&](Use use) { return !workspace.is_member[use.tunnel]; });
  table.tally(fixed, workspace.tally);
  const LoadTable& loads = table.loads();
  const bool limited = loads.limit(network_pool) < kUnlimited;
  const auto room = [&](FailureId failure) {
    return limited ? loads.room(failure, network_pool) : std::numeric_limits<double>::max() / 2;
  };
  for (const Use use : limited ? std::span<const Use>(fixed) : std::span<const Use>()) {
    for (const Activation& activation : loads.activations(use.tunnel)) {
      if (!loads.is_down(activation, use.arc))
        workspace.beyond_size[activation.failure] += beyond_demand(loads, activation);
    }
  }
  for (std::size_t row = 0; row < failures_.size(); ++row)
    loads_[row * arcs_.size() + index_of(pool)].excess = -room(failures_[row]);
  Burden& most = pools_[pool].fixed;
  most.spare = static_cast<double>(table.assumed_spare(network_pool));
  for (const FailureId failure : workspace.tally.total.loaded()) {
    const auto size = static_cast<double>(workspace.tally.total[failure]);
    const Burden load{size, size + std::exchange(workspace.beyond_size[failure], 0) - room(failure)};
    most.raise_to(load);
    const std::size_t position = workspace.failure_position[failure];
    if (position != kOutside) loads_[position * arcs_.size() + index_of(pool)] = load;
  }
  set_most(pool, most);

  if (share_rows.empty()) return;
  for (const Use use : fixed) {
    const BypassDraft& tunnel = table.tunnels()[use.tunnel];
    for (const Activation& activation : loads.activations(use.tunnel)) {
      const auto row = share_rows.find({ted_.arc(tunnel.rules.protected_arc).pool, activation.failure});
      if (row == share_rows.end() || loads.is_down(activation, use.arc)) continue;
      Share& share = shares_[row->second + index_of(pool)];
      share = {share.demand + static_cast<double>(tunnel.demand), share.tunnels + 1};
    }
  }
}

}  // namespace byway::bypass
