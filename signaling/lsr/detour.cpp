#include "signaling/lsr/detour.hpp"

#include <algorithm>
#include <ranges>

#include "signaling/lsr/outgoing.hpp"

namespace byway::lsr {
namespace {

/// How many subobjects of a detour's RRO lead to the node from which it runs along the LSP.
std::size_t subobjects_to_merge_point(const LspView& view, const Hops& recorded) {
  const auto nodes = recorded_nodes(view.ted, recorded);
  const auto same = [](const RecordedNode& first, const RecordedNode& second) {
    return first.is_same_as(second);
  };
  const auto parted =
      std::ranges::mismatch(std::views::reverse(nodes), std::views::reverse(view.downstream), same).in1;
  return parted == nodes.rbegin() ? recorded.size() : parted.base()->end;
}

}  // namespace

void start_detour(Router& router, const LspView& view, Branch& branch, const BackupRoute& route,
                  Bandwidth bandwidth) {
  Upstream detour{.origin = Origin::detour,
                  .path = backup_path(view.path),
                  .out = router.interface_at(route.arcs.front()),
                  .protects = &branch};
  PathMessage& path = detour.path;
  path.ero = route.hops;
  std::ranges::move(view.route_after(*view.position_of(route.hops.back().address)),
                    std::back_inserter(*path.ero));
  path.traffic = TrafficSpec::of(bandwidth);
  path.rro = Hops{};
  // Any address would do, but the merging router may know this node only by the one in the ERO.
  const IpAddress next_node = view.path.ero->front().address;
  const IpAddress avoided =
      next_node.is_v6() == router.id.is_v6() ? next_node : router.interfaces[*branch.out].neighbour;
  path.detour = Detour{{{router.id, route.level.node ? avoided : IpAddress{}}}};
  if (router.config.detour_method == DetourMethod::sender_template) {
    path.sender.address = router.backup_sender(path.sender.address).value_or(path.sender.address);
  }
  if (path.attribute) {
    path.attribute->flags &= static_cast<std::uint8_t>(~session_flag::kLabelRecording);
    if (const auto& wish = view.path.fast_reroute) {
      path.attribute->setup_priority = wish->setup_priority;
      path.attribute->hold_priority = wish->hold_priority;
      path.attribute->affinities.reset();
      if (std::ranges::any_of(*path.ero, &Subobject::loose)) path.attribute->affinities = wish->affinities;
    }
  }
  router.add_upstream(std::move(detour));
}

void stop_detour(Router& router, Lsp& lsp, const Branch& branch) {
  for (Upstream& upstream : lsp.upstreams) {
    if (upstream.protects == &branch) router.drop(lsp, upstream);
  }
}

DetourState inspect_detour(const LspView& view, const Lsp& lsp) {
  const auto detour = std::ranges::find_if(lsp.upstreams, [&](const Upstream& upstream) {
    return upstream.protects == &view.branch && !upstream.gone;
  });
  if (detour == lsp.upstreams.end() || detour->branch == nullptr) return {};
  const Branch& carrier = *detour->branch;
  if (!carrier.resv || carrier.broken) return {};

  DetourState state{true, carrier.resv->rro.value_or(Hops{})};
  const Attempt& attempt = *view.branch.plr->attempt;
  const auto level = carrier.resv->rro ? level_of(view, *carrier.out, state.recorded) : attempt.level;
  if (!level) return state;
  const bool has_bandwidth =
      attempt.bandwidth == view.bandwidth && carrier.resv->traffic.rate >= detour->path.traffic.rate;
  state.standby = {next_hop_with(*carrier.out, carrier.resv->label), *level, has_bandwidth, state.recorded,
                   subobjects_to_merge_point(view, state.recorded)};
  return state;
}

}  // namespace byway::lsr
