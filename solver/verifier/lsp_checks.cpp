// One LSP: its primary, its backups, how routers merge them, and whether better ones exist.

#include <algorithm>
#include <map>
#include <set>

#include "solver/verifier/audit.hpp"

namespace byway::verifier {
namespace {

bool listed(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::find(names, name) != names.end();
}

void check_given_hops(const Ted& ted, const LspPlan& lsp) {
  const PathRequest& given = lsp.request->path;
  const auto link_name = [&](ArcId arc) -> const std::string& { return ted.link(arc).name; };
  require(given.links.empty() || std::ranges::equal(lsp.path, given.links, {}, link_name),
          "it has left the links that it was given");
  if (given.nodes.empty()) return;
  std::vector<std::string> waypoints = given.nodes;
  if (waypoints.front() == lsp.request->from) waypoints.erase(waypoints.begin());
  if (waypoints.empty() || waypoints.back() != lsp.request->to) waypoints.push_back(lsp.request->to);
  auto due = waypoints.begin();
  for (const ArcId arc : lsp.path) {
    require(due != waypoints.end(), "it has left the nodes that it was given");
    if (ted.node(ted.arc(arc).head).name == *due) {
      ++due;
    } else {
      require(listed(given.loose, *due), "it has left the nodes that it was given");
    }
  }
  require(due == waypoints.end(), "it has left the nodes that it was given");
}

void check_primary(const Ted& ted, const LspPlan& lsp) {
  const LspRequest& request = *lsp.request;
  const auto head_end = ted.find_node(request.from);
  require(head_end.has_value(), "it has a path though its head-end is unknown");
  check_route(ted, lsp.path, *head_end);
  require(ted.node(ted.arc(lsp.path.back()).head).name == request.to, "its path ends elsewhere");
  check_given_hops(ted, lsp);
  if (request.path.pinned()) return;
  const PathLimits& limits = request.limits;
  for (const ArcId arc : lsp.path) {
    const Link& link = ted.link(arc);
    const bool avoided =
        listed(limits.avoid_links, link.name) ||
        (arc != lsp.path.front() && listed(limits.avoid_nodes, ted.node(ted.arc(arc).tail).name)) ||
        std::ranges::any_of(limits.avoid_srlgs, [&](Srlg srlg) { return has_srlg(link, srlg); });
    if (avoided || !passes(request.affinities, ted.arc(arc).admin_groups)) {
      throw Fault("its path may not use " + arc_text(ted, arc));
    }
  }
  require(lsp.path.size() <= limits.max_hops.value_or(UINT32_MAX), "its path has too many hops");
}

Demand demand_at(const Ted& ted, const LspPlan& lsp, std::size_t hop, bool node, bool srlg) {
  return {ted, lsp.path, hop, lsp.request->protection, lsp.method == Method::detour, node, srlg};
}

bool asks_node(const LspPlan& lsp, std::size_t hop) {
  return lsp.request->protection.node && hop + 1 < lsp.path.size();
}

void check_backup(const Plan& plan, const LspPlan& lsp, std::size_t hop) {
  const Ted& ted = *plan.ted;
  const Backup& backup = lsp.backups[hop];
  const bool gives_less = backup.protects == Protects::none || !backup.bandwidth_guaranteed ||
                          (asks_node(lsp, hop) && backup.protects != Protects::node) ||
                          (lsp.request->protection.srlg && !backup.srlg_disjoint);
  if (backup.protects == Protects::none) {
    require(backup.route.empty() && !backup.bypass, "it has a route and claims no protection");
  } else {
    demand_at(ted, lsp, hop, backup.protects == Protects::node, backup.srlg_disjoint).check(backup.route);
    const auto shares_risk = [&](ArcId arc) {
      return in_common_srlg(ted.link(lsp.path[hop]), ted.link(arc));
    };
    require(backup.srlg_disjoint || std::ranges::any_of(backup.route, shares_risk),
            "it is SRLG-disjoint and does not say so (rule 3)");
    require(backup.bypass.has_value() == (lsp.method == Method::bypass), "it is not of the LSP's method");
  }
  require(!gives_less || (backup.reason_code != ReasonCode::none && !backup.reason.empty()),
          "it gives less than was asked, and no reason");
}

void check_merging(const Ted& ted, const LspPlan& lsp) {
  std::map<ArcId, std::optional<ArcId>> after;
  for (const Backup& backup : lsp.backups) {
    for (auto arc = backup.route.begin(); arc != backup.route.end(); ++arc) {
      const auto next = arc + 1 == backup.route.end() ? std::nullopt : std::optional(arc[1]);
      if (after.try_emplace(*arc, next).first->second != next) {
        throw Fault("two detours share " + arc_text(ted, *arc) + " and then part (rule 7)");
      }
    }
  }
}

/// Sends a packet from the PLR along its backup, and on from wherever that meets the LSP.
void replay(const Ted& ted, const LspPlan& lsp, std::size_t hop, Failure failure) {
  Route travelled = lsp.backups[hop].route;
  const NodeId merge_point = ted.arc(travelled.back()).head;
  const auto rest = std::ranges::find(lsp.path, merge_point, [&](ArcId arc) { return ted.arc(arc).tail; });
  // Where an SRLG or a LAN also cuts the LSP further on, the PLR there takes over.
  if (failure.kind == Failure::Kind::node) travelled.insert(travelled.end(), rest, lsp.path.end());
  for (const ArcId arc : travelled) {
    if (!survives(ted, arc, failure)) {
      throw Fault("when " + failure_text(ted, failure) + " fails, traffic is dropped at " +
                  arc_text(ted, arc));
    }
  }
}

void replay_claims(const Ted& ted, const LspPlan& lsp, std::size_t hop) {
  const Backup& backup = lsp.backups[hop];
  if (backup.protects == Protects::none) return;
  for (const Failure failure : failures_of(ted, lsp.path[hop])) {
    if (failure.kind == Failure::Kind::node && backup.protects != Protects::node) continue;
    if (failure.kind == Failure::Kind::srlg && !backup.srlg_disjoint) continue;
    replay(ted, lsp, hop, failure);
  }
}

template <typename Check>
void at_each_plr(const Ted& ted, const LspPlan& lsp, const Check& check) {
  for (std::size_t hop = 0; hop < lsp.backups.size(); ++hop) {
    try {
      check(hop);
    } catch (const Fault& fault) {
      throw Fault("backup at " + ted.node(ted.arc(lsp.path[hop]).tail).name + ": " + fault.what());
    }
  }
}

void check_level(Audit& audit, const LspPlan& lsp, std::size_t hop) {
  const Backup& backup = lsp.backups[hop];
  const bool asks_srlg = lsp.request->protection.srlg && !audit.ted.link(lsp.path[hop]).srlgs.empty();
  const Demand granted = granted_demand(audit.ted, lsp, hop);
  const bool gave_way = backup.reason_code == ReasonCode::merge_conflict;
  for (const bool node : {true, false}) {
    for (const bool srlg : {true, false}) {
      if ((node && !asks_node(lsp, hop)) || (srlg && !asks_srlg)) continue;
      if (backup.protects != Protects::none && node == granted.node && srlg == granted.srlg) return;
      const Demand better = demand_at(audit.ted, lsp, hop, node, srlg);
      const auto allowed = [&](ArcId arc) {
        return better.objection(arc) == nullptr && !(gave_way && used_by_other(lsp, hop, arc, false));
      };
      if (audit.search.reaches(better.plr(), better.merge_points(), better.most_arcs(), allowed)) {
        throw Fault(std::string(srlg ? "SRLG-disjoint " : "") + (node ? "node" : "link") +
                    " protection exists (rule 5)");
      }
    }
  }
}

// What is free in the end was free when this LSP was served. Only routes that merge with no other detour
// are tried, since rule 7 may forbid the others.
void check_missing_guarantee(Audit& audit, const LspPlan& lsp, std::size_t hop) {
  const Backup& backup = lsp.backups[hop];
  if (backup.protects == Protects::none || backup.bandwidth_guaranteed || lsp.method != Method::detour)
    return;
  const auto is_covered = [&](ArcId arc) {
    return has_room(audit, lsp, arc) || used_by_other(lsp, hop, arc, true);
  };
  require(!std::ranges::all_of(backup.route, is_covered), "it has room and no guarantee (rule 5)");
  if (audit.options.max_stretch) return;
  const Demand demand = granted_demand(audit.ted, lsp, hop);
  const auto allowed = [&](ArcId arc) {
    return has_room(audit, lsp, arc) && demand.objection(arc) == nullptr &&
           !used_by_other(lsp, hop, arc, false);
  };
  require(!audit.search.reaches(demand.plr(), demand.merge_points(), demand.most_arcs(), allowed),
          "a route with room for it exists (rule 5)");
}

void check_cost(const Plan& plan, const LspPlan& lsp) {
  std::set<ArcId> arcs;
  for (const Backup& backup : lsp.backups) arcs.insert(backup.route.begin(), backup.route.end());
  require(lsp.detour_links == arcs.size(), "detour_links is not the number of its detours' links");
  Cost cost = 0;
  for (const ArcId arc : arcs) cost += plan.objective == Objective::links ? 1 : plan.ted->arc(arc).metric;
  require(lsp.lower_bound.value_or(0) <= cost, "its lower bound is above its cost");
  require(!lsp.optimal || lsp.lower_bound == cost,
          "it is called optimal, and its lower bound does not prove that");
}

}  // namespace

bool used_by_other(const LspPlan& lsp, std::size_t hop, ArcId arc, bool guaranteed_only) {
  return std::ranges::any_of(lsp.backups, [&](const Backup& other) {
    return &other != &lsp.backups[hop] && (other.bandwidth_guaranteed || !guaranteed_only) &&
           std::ranges::find(other.route, arc) != other.route.end();
  });
}

bool has_room(const Audit& audit, const LspPlan& lsp, ArcId arc) {
  const Arc& values = audit.ted.arc(arc);
  return values.available - audit.reserved[values.pool] >= lsp.request->backup_bandwidth();
}

Demand granted_demand(const Ted& ted, const LspPlan& lsp, std::size_t hop) {
  const Backup& backup = lsp.backups[hop];
  const bool asks_srlg = lsp.request->protection.srlg && !ted.link(lsp.path[hop]).srlgs.empty();
  return demand_at(ted, lsp, hop, asks_node(lsp, hop) && backup.protects == Protects::node,
                   asks_srlg && backup.srlg_disjoint);
}

void check_routes(const Plan& plan, const LspPlan& lsp) {
  const Ted& ted = *plan.ted;
  if (lsp.path.empty()) {
    require(!lsp.reason.empty(), "it has no route and no reason");
  } else {
    check_primary(ted, lsp);
  }
  require(lsp.backups.size() == (lsp.method == Method::none ? 0 : lsp.path.size()),
          "it does not have one backup for each PLR");
  at_each_plr(ted, lsp, [&](std::size_t hop) {
    check_backup(plan, lsp, hop);
    replay_claims(ted, lsp, hop);
  });
  if (lsp.method == Method::detour) check_merging(ted, lsp);
}

void check_choices(Audit& audit, const LspPlan& lsp) {
  if (lsp.method == Method::detour && !lsp.path.empty()) check_cost(audit.plan, lsp);
  if (!audit.options.demand_best) return;
  at_each_plr(audit.ted, lsp, [&](std::size_t hop) {
    check_level(audit, lsp, hop);
    check_missing_guarantee(audit, lsp, hop);
    check_bounds(audit, lsp, hop);
  });
}

}  // namespace byway::verifier
