#include "signaling/lsr/merging.hpp"

#include <algorithm>
#include <tuple>

#include "signaling/lsr/errors.hpp"
#include "signaling/lsr/outgoing.hpp"
#include "signaling/lsr/plr.hpp"

namespace byway::lsr {
namespace {

using Group = std::vector<Upstream*>;

bool may_merge(const Upstream& first, const Upstream& second) {
  if (first.out != second.out) return false;
  if (first.path.sender == second.path.sender) return true;
  // Section 7.1.1. Without a DETOUR, two senders that are both unprotected may be unrelated LSPs.
  if (first.is_protected() == second.is_protected()) {
    return first.path.detour && second.path.detour && first.path.ero == second.path.ero;
  }
  return first.is_remote() || second.is_remote() || first.path.ero == second.path.ero;
}

std::vector<Group> group_paths(Lsp& lsp) {
  std::vector<Group> groups;
  // Protected LSPs go first, as the others are compared with the first of each group.
  for (const bool protected_turn : {true, false}) {
    for (Upstream& upstream : lsp.upstreams) {
      if (upstream.is_protected() != protected_turn) continue;
      auto group = std::ranges::find_if(groups, [&](const Group& found) {
        return std::ranges::any_of(found, [&](const Upstream* member) {
          return member->out == upstream.out && member->path.sender == upstream.path.sender;
        });
      });
      if (group == groups.end()) {
        group = std::ranges::find_if(groups,
                                     [&](const Group& found) { return may_merge(*found.front(), upstream); });
      }
      (group == groups.end() ? groups.emplace_back() : *group).push_back(&upstream);
    }
  }
  return groups;
}

bool passes(const Router& router, const Upstream& upstream, const IpAddress& node) {
  if (!upstream.path.ero) return false;
  const auto owner = router.ted->find_owner(node);
  return std::ranges::any_of(*upstream.path.ero, [&](const Subobject& hop) {
    return hop.is_hop() && (hop.address == node || (owner && router.ted->find_owner(hop.address) == owner));
  });
}

/// Whether `route` passes a node that `detour` must avoid. Nothing can avoid the egress.
bool defeats(const Router& router, const Upstream& route, const Upstream& detour) {
  if (!detour.path.detour || route.path.ero == detour.path.ero) return false;
  const IpAddress& egress = detour.path.session.endpoint;
  return std::ranges::any_of(detour.path.detour->pairs, [&](const Detour::Pair& pair) {
    const auto owner = router.ted->find_owner(pair.avoid_node);
    const bool is_egress = pair.avoid_node == egress || (owner && owner == router.ted->find_owner(egress));
    return !pair.avoid_node.is_zero() && !is_egress && passes(router, route, pair.avoid_node);
  });
}

/// A route back through a detour's own PLR may lead it over the very link that it protects.
bool returns_to_plr(const Router& router, const Upstream& route, const Upstream& detour) {
  return detour.path.detour && std::ranges::any_of(detour.path.detour->pairs, [&](const Detour::Pair& pair) {
           return passes(router, route, pair.plr);
         });
}

/// Section 7.1.2. Where it leaves the choice, the Path that already goes on stays, so that a newcomer moves
/// no working detour; else the shortest is taken.
Upstream* choose_leader(const Router& router, const Group& group) {
  if (group.size() == 1) return group.front();
  const auto rank = [&](const Upstream* candidate) {
    const auto harms = [&](auto test) {
      return std::ranges::any_of(group,
                                 [&](const Upstream* other) { return test(router, *candidate, *other); });
    };
    const bool is_detour = candidate->path.detour.has_value();
    return std::tuple(!candidate->is_protected(), is_detour, candidate->dormant || candidate->cut_off,
                      is_detour && harms(defeats), is_detour && harms(returns_to_plr),
                      candidate->branch == nullptr || candidate->branch->leader != candidate,
                      candidate->path.ero ? candidate->path.ero->size() : 0);
  };
  return std::ranges::min(group, {}, rank);
}

/// Refuses the detours that cannot live with the leader, and lets a dormant LSP go when no backup needs it.
void weed(Router& router, Lsp& lsp, const Group& group, const Upstream& leader) {
  const auto defeated = [&](const Upstream* member) { return defeats(router, leader, *member); };
  if (!leader.path.detour) {
    for (Upstream* member : group) {
      if (defeated(member)) refuse(router, lsp, *member, router.error(errors::kNoRoute));
    }
  } else if (std::ranges::any_of(group, defeated)) {
    refuse(router, lsp, *group.back(), router.error(errors::kNoRoute));
  }
  const bool has_backup =
      std::ranges::any_of(group, [](const Upstream* member) { return !member->is_protected(); });
  const bool has_remote = std::ranges::any_of(group, &Upstream::is_remote);
  for (Upstream* member : group) {
    member->dormant |= member->cut_off && has_remote;
    if (member->dormant && !has_backup) router.drop(lsp, *member);
  }
}

/// Detours of different senders stay on their branch when the one that named it leaves. Signalled afresh,
/// they would be down for a while, and one of them may be carrying traffic.
Branch& branch_for(Lsp& lsp, const Group& group, const Upstream& leader) {
  if (Branch* former = leader.branch;
      former != nullptr && leader.path.detour && former->out == leader.out && former->members.empty()) {
    const bool is_claimed = std::ranges::any_of(lsp.upstreams, [&](const Upstream& other) {
      return other.out == leader.out && other.path.sender == former->sender &&
             std::ranges::count(group, &other) == 0;
    });
    if (!is_claimed) return *former;
  }
  for (Branch& branch : lsp.branches) {
    if (branch.out == leader.out && branch.sender == leader.path.sender && branch.members.empty())
      return branch;
  }
  Branch& fresh = lsp.branches.emplace_back();
  fresh.out = leader.out;
  fresh.sender = leader.path.sender;
  return fresh;
}

void admit(Router& router, Lsp& lsp, Branch& branch) {
  const PathMessage& path = branch.leader->path;
  branch.traffic = path.traffic;
  for (const Upstream* member : branch.members) {
    if (path.detour && member->path.traffic.rate > branch.traffic.rate) branch.traffic = member->path.traffic;
  }
  if (!branch.out) return;
  const Bandwidth bandwidth = branch.traffic.bandwidth();
  const SessionAttribute attribute = path.attribute.value_or(SessionAttribute{});
  branch.hold_priority = attribute.hold_priority;
  if (branch.reserved == 0) {
    branch.sharing_key = path.has_flag(session_flag::kSharedExplicit) ? LspKey{lsp.key.session} : lsp.key;
  }
  std::vector<Lsp*> victims;
  const bool fits = !branch.preempted &&
                    (bandwidth == branch.reserved ||
                     router.admission.reserve(lsp, branch, bandwidth, attribute.setup_priority, victims));
  for (Lsp* victim : victims) {
    victim->unsettled = true;
    router.wake(*victim);
  }
  const ErrorSpec error = router.error(branch.preempted ? errors::kPreempted : errors::kNoBandwidth);
  for (Upstream* member : branch.members) {
    const Bandwidth wanted = member->path.traffic.bandwidth();
    if (fits) {
      member->admitted = wanted;
    } else if (wanted <= branch.reserved) {
      continue;
    } else if (member->origin == Origin::neighbour && member->admitted &&
               *member->admitted <= branch.reserved) {
      // Only the increase is refused. The next refresh asks again.
      report_error(router, lsp, *member, error);
      member->path.traffic.rate = member->path.traffic.peak = bandwidth_to_wire(*member->admitted);
      member->received.clear();
      lsp.unsettled = true;
    } else {
      refuse(router, lsp, *member, error);
    }
  }
  branch.preempted = false;
}

}  // namespace

void merge_paths(Router& router, Lsp& lsp) {
  router.sweep(lsp);
  const std::vector<Group> groups = group_paths(lsp);
  std::vector<Upstream*> leaders;
  for (const Group& group : groups)
    weed(router, lsp, group, *leaders.emplace_back(choose_leader(router, group)));
  if (lsp.unsettled) return;

  for (Branch& branch : lsp.branches) {
    branch.members.clear();
    branch.leader = nullptr;
  }
  for (std::size_t i = 0; i < groups.size(); ++i) {
    Branch& branch = branch_for(lsp, groups[i], *leaders[i]);
    branch.leader = leaders[i];
    branch.members = groups[i];
    for (Upstream* member : branch.members) member->branch = &branch;
  }
  for (Branch& branch : lsp.branches) {
    if (!branch.members.empty()) continue;
    stop_protecting(router, lsp, branch);
    tear_branch(router, lsp, branch);
    router.admission.release(branch);
  }
  lsp.branches.remove_if([](const Branch& branch) { return branch.members.empty(); });
  for (Branch& branch : lsp.branches) admit(router, lsp, branch);
}

}  // namespace byway::lsr
