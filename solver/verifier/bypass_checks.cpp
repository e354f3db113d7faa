// Rules 9 to 12: the tunnels, who uses them, and their load under each failure.

#include <algorithm>
#include <map>
#include <set>

#include "solver/verifier/audit.hpp"

namespace byway::verifier {
namespace {

void check_tunnel(const Ted& ted, const Bypass& bypass) {
  require(index_of(bypass.protected_arc) < ted.arc_count() && ted.arc(bypass.protected_arc).usable,
          "it protects no working link");
  require(!bypass.route.empty() && bypass.protects != Protects::none, "it protects nothing");
  check_route(ted, bypass.route, ted.arc(bypass.protected_arc).tail);
  Route path{bypass.protected_arc};
  if (bypass.protects == Protects::node) {
    const auto onward = ted.leaving(ted.arc(bypass.protected_arc).head);
    const auto last = std::ranges::find(onward, ted.arc(bypass.route.back()).head, &Neighbour::node);
    require(last != onward.end(), "it does not end at a next-next hop (rule 9)");
    path.push_back(last->arc);
  }
  const Protection anything;
  Demand{ted, path, 0, anything, false, bypass.protects == Protects::node, bypass.srlg_disjoint}.check(
      bypass.route);
  require(bypass.bandwidth >= bypass.protected_bandwidth, "it is smaller than what it carries (rule 10)");
}

/// The LSPs that one PLR repairs for one link, to one merge point.
struct Users {
  std::set<BypassId> tunnels;
  /// One for each distinct set of constraints.
  std::vector<Demand> demands;

  void add(const Demand& demand) {
    const auto same = [&](const Demand& other) {
      return other.srlg == demand.srlg && other.wish.hop_limit == demand.wish.hop_limit &&
             other.wish.affinities == demand.wish.affinities;
    };
    if (std::ranges::none_of(demands, same)) demands.push_back(demand);
  }
};

void check_split(Audit& audit, NodeId merge_point, const Users& users) {
  std::size_t most_arcs = SIZE_MAX;
  for (const Demand& demand : users.demands) most_arcs = std::min(most_arcs, demand.most_arcs());
  const auto suits_all = [&](ArcId arc) {
    return std::ranges::all_of(users.demands,
                               [&](const Demand& demand) { return demand.objection(arc) == nullptr; });
  };
  const Demand& first = users.demands.front();
  const Search::Goal goal{merge_point};
  if (audit.search.reaches(first.plr(), {&goal, 1}, most_arcs, suits_all)) {
    audit.report(
        arc_text(audit.ted, first.path[first.hop]),
        "it has several bypasses to " + audit.ted.node(merge_point).name + " where one would do (rule 10)");
  }
}

void check_use(Audit& audit, std::span<const LspPlan* const> lsps) {
  struct Carried {
    const Bypass* bypass;
    Bandwidth bandwidth = 0;
    std::uint32_t lsps = 0;
  };
  std::map<BypassId, Carried> carried;
  for (const Bypass& bypass : audit.plan.bypasses) carried.emplace(bypass.id, Carried{&bypass});
  std::map<std::pair<ArcId, NodeId>, Users> groups;
  for (const LspPlan* lsp : lsps) {
    audit.attempt("LSP", lsp->request->name, [&] {
      for (std::size_t hop = 0; hop < lsp->backups.size(); ++hop) {
        const Backup& backup = lsp->backups[hop];
        if (!backup.bypass) continue;
        const auto found = carried.find(*backup.bypass);
        require(found != carried.end(), "it names a bypass that the plan does not have");
        const Bypass& bypass = *found->second.bypass;
        require(bypass.protected_arc == lsp->path[hop] && bypass.route == backup.route &&
                    bypass.protects == backup.protects &&
                    bypass.bandwidth_guaranteed == backup.bandwidth_guaranteed,
                "a backup differs from the bypass that it names");
        found->second.bandwidth += lsp->request->backup_bandwidth();
        ++found->second.lsps;
        Users& users = groups[{bypass.protected_arc, audit.ted.arc(bypass.route.back()).head}];
        users.tunnels.insert(bypass.id);
        users.add(granted_demand(audit.ted, *lsp, hop));
      }
    });
  }
  if (!audit.faults.empty()) return;
  for (const auto& [id, use] : carried) {
    if (use.bandwidth != use.bypass->protected_bandwidth || use.lsps != use.bypass->lsp_count) {
      audit.report("bypass " + use.bypass->name, "its totals are not those of its LSPs (rule 10)");
    }
  }
  if (!audit.options.demand_best || audit.options.max_stretch || audit.options.max_added_delay) return;
  for (const auto& [key, users] : groups) {
    if (users.tunnels.size() > 1) check_split(audit, key.second, users);
  }
}

/// The load on each pool. Tunnels that protect one pool share what their size holds beyond their LSPs.
std::map<ArcId, Bandwidth> load_under(const Ted& ted, Failure failure,
                                      std::span<const Bypass* const> active) {
  struct Share {
    Bandwidth largest = 0;
    Bandwidth claimed = 0;
  };
  std::map<std::pair<ArcId, ArcId>, Share> shares;
  for (const Bypass* bypass : active) {
    for (const ArcId arc : bypass->route) {
      if (!survives(ted, arc, failure)) continue;
      Share& share = shares[{ted.arc(arc).pool, ted.arc(bypass->protected_arc).pool}];
      share.largest = std::max(share.largest, bypass->bandwidth);
      share.claimed += bypass->protected_bandwidth;
    }
  }
  std::map<ArcId, Bandwidth> loads;
  for (const auto& [pools, share] : shares) loads[pools.first] += std::max(share.largest, share.claimed);
  return loads;
}

void check_spare(Audit& audit) {
  const Ted& ted = audit.ted;
  std::map<Failure, std::vector<const Bypass*>> activated;
  for (const Bypass& bypass : audit.plan.bypasses) {
    for (const Failure failure : failures_of(ted, bypass.protected_arc))
      activated[failure].push_back(&bypass);
  }
  IdVector<ArcId, Spare> stated(ted.arc_count());
  for (const Spare& spare : audit.plan.spare) stated.at(index_of(spare.arc)) = spare;

  IdVector<ArcId, Bandwidth> largest(ted.arc_count());
  IdVector<ArcId, Bandwidth> under_stated_failure(ted.arc_count());
  for (const auto& [failure, active] : activated) {
    const auto loads = load_under(ted, failure, active);
    for (const auto& [pool, load] : loads) {
      largest[pool] = std::max(largest[pool], load);
      if (stated[pool].failure == failure) under_stated_failure[pool] = load;
    }
  }

  for (const ArcId pool : ted.arcs()) {
    if (stated[pool].bandwidth == largest[pool] && under_stated_failure[pool] == largest[pool]) continue;
    audit.report(arc_text(ted, pool), "its spare bandwidth is " + std::to_string(largest[pool]) +
                                          ", which is not what the plan says (rule 12)");
  }
}

}  // namespace

void check_bypasses(Audit& audit, std::span<const LspPlan* const> lsps) {
  std::set<std::string_view> names;
  const Bypass* before = nullptr;
  for (const Bypass& bypass : audit.plan.bypasses) {
    audit.attempt("bypass", bypass.name, [&] {
      require(names.insert(bypass.name).second, "its name is used twice");
      require(before == nullptr || before->id < bypass.id, "its id is out of order");
      check_tunnel(audit.ted, bypass);
    });
    before = &bypass;
  }
  check_use(audit, lsps);
  if (!audit.faults.empty()) return;
  check_spare(audit);
  check_loads(audit, lsps);
}

}  // namespace byway::verifier
