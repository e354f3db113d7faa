#include "signaling/lsr/tunnel.hpp"

#include <algorithm>

namespace byway::lsr {

using namespace rsvp;

TunnelConfig tunnel_for(const LspRequest& request, Method method, const IpAddress& egress) {
  TunnelConfig config{.name = request.name, .egress = egress, .bandwidth = request.bandwidth};
  SessionAttribute& attribute = config.attribute;
  attribute.setup_priority = request.setup_priority;
  attribute.hold_priority = request.hold_priority;
  if (request.affinities != Affinities{}) attribute.affinities = request.affinities;
  if (method == Method::none) return config;

  const Protection& wish = request.protection;
  // In draft -00 the bandwidth flag asks for BRROs, which are just as welcome.
  attribute.flags |=
      session_flag::kLocalProtection | session_flag::kLabelRecording | session_flag::kBandwidthProtection;
  if (wish.node) attribute.flags |= session_flag::kNodeProtection;
  // Backups keep the lowest priorities: a plan serves every primary before any of them.
  config.fast_reroute =
      FastReroute{.hop_limit = wish.hop_limit,
                  .flags = method == Method::detour ? FastReroute::kOneToOne : FastReroute::kFacility,
                  .rate = bandwidth_to_wire(request.backup_bandwidth()),
                  .affinities = wish.affinities};
  return config;
}

TunnelConfig tunnel_for(const Ted& ted, const LspPlan& lsp, const CodePoints* code_points,
                        Warnings* warnings) {
  TunnelConfig config =
      tunnel_for(*lsp.request, lsp.method, ted.node(ted.arc(lsp.path.back()).head).router_id);
  config.ero = hops_of(ted, lsp.path);
  if (code_points != nullptr && !lsp.backups.empty())
    config.bero = make_bero(ted, lsp, {*code_points}, warnings);
  return config;
}

TunnelConfig tunnel_for(const Ted& ted, const Bypass& bypass) {
  return {.name = bypass.name,
          .egress = ted.node(ted.arc(bypass.route.back()).head).router_id,
          .ero = hops_of(ted, bypass.route),
          .is_bypass = true};
}

bool LspStatus::is_repaired() const {
  const auto in_use = [](std::uint8_t flags) { return (flags & rro_flag::kProtectionInUse) != 0; };
  return in_use(own_flags) ||
         std::ranges::any_of(rro, [&](const Subobject& hop) { return hop.is_hop() && in_use(hop.flags); });
}

const LspStatus* TunnelStatus::active() const {
  const auto found = std::ranges::find(lsps, true, &LspStatus::active);
  return found == lsps.end() ? nullptr : &*found;
}

}  // namespace byway::lsr
