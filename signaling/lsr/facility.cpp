#include "signaling/lsr/facility.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "signaling/lsr/frr_switch.hpp"
#include "signaling/lsr/head_end.hpp"
#include "signaling/lsr/outgoing.hpp"

namespace byway::lsr {
namespace {

HeadEndTunnel* bypass_of(const Router& router, const Plr& plr) {
  const auto found = plr.attempt ? router.bypasses.find(plr.attempt->bypass) : router.bypasses.end();
  return found == router.bypasses.end() ? nullptr : found->second;
}

bool is_ready(const Router& router, const HeadEndTunnel& bypass) {
  return bypass.resv && router.is_up(bypass.out);
}

bool runs_along(const Router& router, const HeadEndTunnel& bypass, const BackupRoute& route) {
  const TunnelConfig& config = *bypass.status.config;
  if (config.ero == route.hops) return true;
  if (route.arcs.size() != route.hops.size() ||
      router.ted->find_owner(config.egress) != router.ted->arc(route.arcs.back()).head) {
    return false;
  }
  return route_of(*router.ted, router.self, config.ero, route.arcs).route == route.arcs;
}

struct Fit {
  /// The merge point's position downstream.
  std::size_t merge_point;
  Level level;
};

/// What a bypass that is up would do for the LSP.
std::optional<Fit> fit_of(const LspView& view, const HeadEndTunnel& bypass) {
  const Hops& recorded = bypass.resv->rro ? *bypass.resv->rro : bypass.active->config->ero;
  // Case 1: its destination is in the LSP's RRO. Case 2: the node-id at the end of its own RRO is.
  auto merge_point = view.position_of(bypass.active->config->egress);
  if (!merge_point) {
    const auto nodes = recorded_nodes(view.ted, recorded);
    if (!nodes.empty()) merge_point = view.position_of(nodes.back());
  }
  const auto level = merge_point ? level_of(view, bypass.out, recorded) : std::nullopt;
  return level ? std::optional(Fit{*merge_point, *level}) : std::nullopt;
}

bool meets_constraints(const LspView& view, const HeadEndTunnel& bypass) {
  const Hops& recorded = bypass.resv->rro ? *bypass.resv->rro : bypass.active->config->ero;
  const Route arcs = route_of(view.ted, view.router.self, recorded).route;
  return recorded_nodes(view.ted, recorded).size() <= view.hop_limit + std::size_t{1} &&
         std::ranges::all_of(
             arcs, [&](ArcId arc) { return view.affinities.admit(view.ted.arc(arc).admin_groups); });
}

bool has_room(const HeadEndTunnel& bypass, Bandwidth wanted) {
  if (wanted == 0) return true;
  Bandwidth room = bypass.active->config->bandwidth;
  for (auto user = bypass.users.begin(); user != bypass.users.end() && room >= 0; ++user)
    room -= user->second;
  return room >= 0;
}

/// Section 6.4.1: the label that the merge point has recorded, if it holds on every interface.
std::optional<Label> global_label(const LspView& view, std::size_t merge_point) {
  const auto& label = view.downstream[merge_point].label;
  const bool holds = label && ((label->flags & rro_flag::kGlobalLabel) != 0 || label->value == kImplicitNull);
  return holds ? std::optional(label->value) : std::nullopt;
}

Datagram through(const Router& router, const HeadEndTunnel& bypass) {
  Datagram datagram{router.id, bypass.active->config->egress, false, bypass.out};
  datagram.tunnel_label = bypass.resv->label;
  return datagram;
}

/// The draft's section 6.1: the chosen bypass, then the others that could stand in for it.
RepairList notify_for(const LspView& view, const HeadEndTunnel& chosen, const Fit& fit) {
  const Router& router = view.router;
  RepairList notify{RepairList::Lists::bypasses,
                    router.id,
                    view.downstream[fit.merge_point].address(),
                    {name_of(router, chosen)}};
  if (notify.merge_point.is_v6() != router.id.is_v6()) notify.merge_point = chosen.active->config->egress;
  for (const auto& [name, other] : router.bypasses) {
    const bool is_rival = other != &chosen && !other->status.automatic && is_ready(router, *other) &&
                          other->active->config->egress == chosen.active->config->egress;
    const auto other_fit =
        is_rival && notify.lsps.size() < kMaxNotifiedBypasses ? fit_of(view, *other) : std::nullopt;
    if (other_fit && other_fit->level.node == fit.level.node) notify.lsps.push_back(name_of(router, *other));
  }
  return notify;
}

void stop_tunnelled_path(Router& router, const Lsp& lsp, Branch& branch) {
  if (!branch.plr->tunnelled) return;
  send_through_bypass(
      router, branch,
      {.type = MessageType::path_tear, .session = lsp.key.session, .traffic = branch.traffic});
  branch.plr->tunnelled.reset();
}

}  // namespace

HeadEndTunnel* bypass_along(Router& router, const BackupRoute& route) {
  HeadEndTunnel* found = nullptr;
  for (const auto& [name, bypass] : router.bypasses) {
    if ((found == nullptr || (found->status.automatic && !bypass->status.automatic)) &&
        runs_along(router, *bypass, route))
      found = bypass;
  }
  if (found != nullptr || !has_free_tunnel_id(router)) return found;
  const IpAddress& last = route.hops.back().address;
  const auto merge_point = router.ted->find_owner(last);
  TunnelConfig config{.egress = merge_point ? router.ted->node(*merge_point).router_id : last,
                      .ero = route.hops,
                      .is_bypass = true};
  for (int number = 1; config.name.empty() || router.tunnels.contains(config.name); ++number) {
    config.name = fmt::format("auto-{}-{}-{}", router.ted->node(router.self).name,
                              merge_point ? router.ted->node(*merge_point).name : last.to_string(), number);
  }
  return &set_tunnel(router, std::move(config), true);
}

bool has_bypass_along(const Router& router, const BackupRoute& route) {
  return std::ranges::any_of(router.bypasses, [&](const auto& entry) {
    return is_ready(router, *entry.second) && runs_along(router, *entry.second, route);
  });
}

HeadEndTunnel* configured_bypass(const LspView& view, Level level) {
  for (const auto& [name, bypass] : view.router.bypasses) {
    if (bypass->status.automatic || !is_ready(view.router, *bypass)) continue;
    const auto fit = fit_of(view, *bypass);
    const bool suits = fit && fit->merge_point == (level.node ? 1 : 0) && fit->level.node == level.node &&
                       (fit->level.srlg || !level.srlg);
    if (suits && meets_constraints(view, *bypass)) return bypass;
  }
  return nullptr;
}

void use_bypass(Lsp& lsp, const LspView& view, HeadEndTunnel& bypass) {
  bypass.users[lsp.key] = view.bandwidth;
}

void leave_bypass(Router& router, Lsp& lsp, Branch& branch, bool lsp_ends) {
  Plr& plr = *branch.plr;
  if (lsp_ends && plr.switched_on) {
    send_through_bypass(
        router, branch,
        {.type = MessageType::path_tear, .session = lsp.key.session, .traffic = branch.traffic});
  }
  stop_switch(router, lsp, branch);
  // During a repair the merge point must keep the LSP until the Path comes through another bypass.
  if (lsp_ends || !plr.repairing) stop_tunnelled_path(router, lsp, branch);
  if (plr.tunnelled) plr.tunnelled = Downstream{plr.tunnelled->sender};
  plr.mp_notify.reset();
  if (HeadEndTunnel* bypass = bypass_of(router, plr)) {
    bypass->users.erase(lsp.key);
    router.wake(*bypass);
  }
}

void inspect_bypass(Router& router, const LspView& view, Plr& plr) {
  const HeadEndTunnel* bypass = bypass_of(router, plr);
  if (bypass == nullptr || !is_ready(router, *bypass)) {
    const bool hopeless = bypass == nullptr || bypass->resv || bypass->retry_at;
    if (hopeless)
      plr.failure =
          bypass != nullptr && bypass->status.error ? *bypass->status.error : router.error(errors::kNoRoute);
    return;
  }
  const auto fit = fit_of(view, *bypass);
  if (!fit) {
    if (!bypass->pending) plr.failure = router.error(errors::kNoRoute);
    return;
  }
  auto label = global_label(view, fit->merge_point);
  if (!label && plr.tunnelled && plr.tunnelled->resv) label = plr.tunnelled->resv->label;
  if (plr.repairing && plr.tunnelled && plr.tunnelled->resv) label = plr.tunnelled->resv->label;
  if (!label) return;
  const Hops recorded = bypass->resv->rro.value_or(Hops{});
  plr.standby = {next_hop_with(bypass->out, *label), fit->level, has_room(*bypass, view.bandwidth), recorded,
                 recorded.size()};
  if (bypass->resv->label != kImplicitNull) plr.standby->next_hop.labels.push_back(bypass->resv->label);
}

void signal_over_bypass(Router& router, Lsp& lsp, const LspView& view, Branch& branch) {
  Plr& plr = *branch.plr;
  HeadEndTunnel* bypass = bypass_of(router, plr);
  const auto fit = bypass != nullptr && is_ready(router, *bypass) ? fit_of(view, *bypass) : std::nullopt;
  if (!fit) return;
  // A label that holds on one interface is learnt from a Path through the bypass, which must then go on
  // anyway.
  const bool label_known = global_label(view, fit->merge_point).has_value();
  if (!plr.repairing) {
    plr.mp_notify.reset();
    if (label_known && router.understood.mp_notify != 0) plr.mp_notify = notify_for(view, *bypass, *fit);
    plr.switch_failed = false;
    stop_switch(router, lsp, branch);
  }
  const bool switched = plr.repairing && label_known && keep_switch(router, lsp, branch, *bypass);
  if (switched || (label_known && !plr.repairing)) return stop_tunnelled_path(router, lsp, branch);

  if (!plr.tunnelled) {
    plr.tunnelled = Downstream{branch.sender};
    plr.tunnelled->sender.address = router.backup_sender(branch.sender.address).value_or(router.id);
  }
  // Section 6.4.4.
  plr.tunnelled_ero = view.route_after(fit->merge_point);
  plr.tunnelled_ero.insert(plr.tunnelled_ero.begin(), Subobject::host(bypass->active->config->egress));
}

void send_tunnelled_path(Router& router, Lsp& lsp, Branch& branch, bool refresh) {
  Plr& plr = *branch.plr;
  const HeadEndTunnel* bypass = bypass_of(router, plr);
  if (bypass == nullptr || !is_ready(router, *bypass)) return;
  PathMessage path = backup_path(onward_path(router, branch));
  path.hop = {router.id, kTunnelledHandle};
  path.sender = plr.tunnelled->sender;
  path.ero = plr.tunnelled_ero;
  if (path.rro) path.rro->front() = Subobject::host(router.id);
  send_path(router, lsp, *plr.tunnelled, through(router, *bypass),
            Router::encode(to_message(std::move(path), router.config.code_points)), refresh);
}

bool send_through_bypass(Router& router, const Branch& branch, Notice notice) {
  const Plr& plr = *branch.plr;
  const HeadEndTunnel* bypass = bypass_of(router, plr);
  if (bypass == nullptr || !is_ready(router, *bypass)) return false;
  notice.senders = {plr.tunnelled ? plr.tunnelled->sender : branch.sender};
  notice.hop = {router.id, kTunnelledHandle};
  router.send(through(router, *bypass), std::move(notice));
  return true;
}

}  // namespace byway::lsr
