#include "signaling/lsr/frr_switch.hpp"

#include <algorithm>

#include "signaling/lsr/head_end.hpp"

namespace byway::lsr {
namespace {

using namespace std::chrono_literals;

constexpr Time kSwitchAckWait = 3s;
/// An LSP that leaves the list may be about to come back by RFC 4090's way.
constexpr Time kUnlistedGrace = 10s;
/// What a router on the bypass may add to its Path or Resv.
constexpr std::size_t kGrowthPerHop = 40;

bool names_lsp(const std::vector<RepairList>& lists, const IpAddress& plr, const LspName& lsp) {
  return std::ranges::any_of(lists, [&](const RepairList& list) {
    return list.plr == plr && std::ranges::count(list.lsps, lsp) > 0;
  });
}

LspName protected_name(const Lsp& lsp, const Branch& branch) {
  return {branch.sender.address, lsp.key.session.tunnel_id, lsp.key.lsp_id};
}

bool add_to_switch(Router& router, const LspKey& bypass, const IpAddress& merge_point, const LspName& name) {
  Upstream* head = head_end_path(router, bypass);
  if (head == nullptr) return false;
  PathMessage path = head->path;
  if (path.frr_switches.empty())
    path.frr_switches.push_back({RepairList::Lists::protected_lsps, router.id, merge_point});
  path.frr_switches[0].lsps.push_back(name);
  const std::size_t size = encode_message(to_message(path, router.config.code_points)).size();
  if (size + kGrowthPerHop * path.ero->size() > router.payload_limit()) return false;
  head->path = std::move(path);
  router.wake(*router.find_lsp(bypass));
  return true;
}

/// The state that stands for a switched LSP's Path. With `create`, it is made if the LSP named this bypass.
std::optional<PathRef> switched_path(Router& router, const Upstream& bypass, const LspName& name,
                                     bool create) {
  const IpAddress& plr = bypass.path.sender.address;
  const auto [first, last] = router.paths_by_name.equal_range(name);
  for (auto entry = first; entry != last; ++entry) {
    const auto [lsp, original] = entry->second;
    if (original->gone || !original->is_protected() ||
        !names_lsp(original->path.mp_notifies, plr, bypass.name()))
      continue;
    for (Upstream& upstream : lsp->upstreams) {
      if (upstream.origin == Origin::switched && !upstream.gone && upstream.path.hop.address == plr)
        return PathRef{lsp, &upstream};
    }
    if (!create || (original->out && (original->branch == nullptr || !original->branch->resv))) continue;
    Upstream stand_in{.origin = Origin::switched, .path = original->path, .out = original->out};
    stand_in.path.hop = {plr, kTunnelledHandle};
    if (lsp->upstreams.size() >= kMaxPathsPerLsp ||
        !router.afford(stand_in.claim, bypass.in, original->received.size()))
      return std::nullopt;
    return PathRef{lsp, &router.add_upstream(std::move(stand_in))};
  }
  return std::nullopt;
}

bool ends_here(const Router& router, const LspName& bypass) {
  const auto [first, last] = router.paths_by_name.equal_range(bypass);
  return std::any_of(first, last, [](const auto& entry) { return !entry.second.upstream->out; });
}

}  // namespace

LspName name_of(const Router& router, const HeadEndTunnel& bypass) {
  return {router.id, bypass.status.tunnel_id, bypass.active->key.lsp_id};
}

bool keep_switch(Router& router, Lsp& lsp, Branch& branch, const HeadEndTunnel& bypass) {
  Plr& plr = *branch.plr;
  const LspName name = protected_name(lsp, branch);
  if (plr.switched_on != bypass.active->key) {
    stop_switch(router, lsp, branch);
    const auto& acks = branch.resv->mp_notify_acks;
    const auto ack = std::ranges::find(acks, router.id, &RepairList::plr);
    plr.switch_failed = plr.switch_failed || !names_lsp(acks, router.id, name_of(router, bypass)) ||
                        !add_to_switch(router, bypass.active->key, ack->merge_point, name);
    if (plr.switch_failed) return false;
    plr.switched_on = bypass.active->key;
  }
  if (names_lsp(bypass.resv->frr_switch_acks, router.id, name)) {
    plr.switch_deadline = kNever;
    return true;
  }
  plr.switch_deadline = std::min(plr.switch_deadline, router.now + kSwitchAckWait);
  if (!router.reached(lsp, plr.switch_deadline)) return true;
  stop_switch(router, lsp, branch);
  plr.switch_failed = true;
  return false;
}

void stop_switch(Router& router, const Lsp& lsp, Branch& branch) {
  Plr& plr = *branch.plr;
  const auto bypass = std::exchange(plr.switched_on, std::nullopt);
  plr.switch_deadline = kNever;
  Upstream* head = bypass ? head_end_path(router, *bypass) : nullptr;
  if (head == nullptr || head->path.frr_switches.empty()) return;
  auto& listed = head->path.frr_switches[0].lsps;
  // Two LSPs to different egresses may have one name.
  if (const auto found = std::ranges::find(listed, protected_name(lsp, branch)); found != listed.end())
    listed.erase(found);
  if (listed.empty()) head->path.frr_switches.clear();
  router.wake(*router.find_lsp(*bypass));
}

void receive_frr_switch(Router& router, Lsp& lsp, Upstream& bypass) {
  const IpAddress& plr = bypass.path.sender.address;
  std::vector<RepairList> acks;
  for (const RepairList& list : bypass.path.frr_switches) {
    if (list.plr != plr || !router.owns(list.merge_point)) continue;
    RepairList ack{list.lists, list.plr, list.merge_point};
    for (const LspName& name : list.lsps) {
      const auto found = switched_path(router, bypass, name, true);
      if (!found) continue;
      found->upstream->expires = bypass.expires;
      ack.lsps.push_back(name);
    }
    if (!ack.lsps.empty()) acks.push_back(std::move(ack));
  }
  if (acks == bypass.switch_acks) return;
  for (const RepairList& earlier : bypass.switch_acks) {
    for (const LspName& name : earlier.lsps) {
      const auto found =
          names_lsp(acks, plr, name) ? std::nullopt : switched_path(router, bypass, name, false);
      if (!found) continue;
      found->upstream->expires = router.now + kUnlistedGrace;
      router.wake(*found->lsp);
    }
  }
  bypass.switch_acks = std::move(acks);
  router.wake(lsp);
}

void add_repair_acks(const Router& router, const Upstream& upstream, Reservation& reservation) {
  reservation.frr_switch_acks = upstream.switch_acks;
  if (const auto& received = upstream.branch->resv) {
    const auto for_others = [&](const RepairList& list) { return !router.owns(list.plr); };
    std::ranges::copy_if(received->mp_notify_acks, std::back_inserter(reservation.mp_notify_acks),
                         for_others);
    std::ranges::copy_if(received->frr_switch_acks, std::back_inserter(reservation.frr_switch_acks),
                         for_others);
  }
  for (RepairList notify : upstream.path.mp_notifies) {
    if (!router.owns(notify.merge_point)) continue;
    std::erase_if(notify.lsps, [&](const LspName& bypass) { return !ends_here(router, bypass); });
    notify.unknown.clear();
    if (!notify.lsps.empty()) reservation.mp_notify_acks.push_back(std::move(notify));
  }
}

}  // namespace byway::lsr
