#include "solver/hop_rules.hpp"

#include <fmt/format.h>

#include "solver/search/backup_search.hpp"

namespace byway {
namespace {

BackupEnds ends_of(const Hop& hop, Level level) {
  const auto plr = static_cast<int>(hop.index);
  const int first = plr + (level.node ? 2 : 1);
  return {plr, first, hop.method == Method::detour ? static_cast<int>(hop.path.size()) : first,
          hop.wish.hop_limit + 1U};
}

std::string affinity_text(const Affinities& affinities) {
  std::vector<std::string> parts;
  for (const auto& [name, mask] : {std::pair{"exclude_any", affinities.exclude_any},
                                   {"include_any", affinities.include_any},
                                   {"include_all", affinities.include_all}}) {
    if (mask != 0) parts.push_back(fmt::format("{} {:#x}", name, mask));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

/// "SRLG 7 (link A-F)": the first risk that a route shares with the protected link.
std::string shared_risk_text(const Hop& hop, const Route& route) {
  for (const ArcId arc : route) {
    for (const Srlg srlg : hop.ted.link(hop.protected_arc()).srlgs) {
      if (std::ranges::binary_search(hop.ted.link(arc).srlgs, srlg)) {
        return fmt::format("SRLG {} (link {})", srlg, hop.ted.link(arc).name);
      }
    }
  }
  return {};
}

}  // namespace

struct LevelFinder::Workspace {
  explicit Workspace(const Ted& ted) : path(ted), search(ted) {}

  auto rules(const Hop& hop, Level level) {
    path.assign(hop.path);
    return [this, &hop, level](ArcId arc, NodeId head) {
      return hop.allows(arc, level) && !(hop.method == Method::detour && path.carries(arc, head));
    };
  }

  std::optional<std::uint32_t> fewest_arcs(const Hop& hop, Level level, bool within_hop_limit) {
    BackupEnds ends = ends_of(hop, level);
    if (!within_hop_limit) ends.max_arcs = BackupEnds::kAnyLength;
    return search.fewest_arcs(path, ends, rules(hop, level));
  }

  /// Blames the LSP's own constraints if the level could be had without them.
  bool blame_constraints(const Hop& hop, Level level, const std::string& routes, Backup& backup) {
    if (const auto arcs = fewest_arcs(hop, level, false)) {
      add_reason(backup, ReasonCode::hop_limit,
                 fmt::format("every {} needs a hop limit of {} or more, and the LSP's is {}", routes,
                             *arcs - 1, hop.wish.hop_limit));
      return true;
    }
    const Protection unconstrained;
    if (hop.wish.affinities == unconstrained.affinities ||
        !fewest_arcs({hop.ted, hop.path, hop.index, unconstrained, hop.method}, level, false)) {
      return false;
    }
    add_reason(backup, ReasonCode::affinity,
               fmt::format("every {} has a link that the LSP's backup affinities ({}) rule out", routes,
                           affinity_text(hop.wish.affinities)));
    return true;
  }

  void explain_no_way_round(const Hop& hop, bool node, Backup& backup) {
    const Ted& ted = hop.ted;
    const Link& link = ted.link(hop.protected_arc());
    const std::string& plr = ted.node(hop.plr()).name;
    const std::string& next = ted.node(hop.next_node()).name;
    if (hop.is_cut_off({.node = node})) {
      if (node) {
        add_reason(backup, ReasonCode::cut_point,
                   fmt::format("node {} is a cut point: every route from {} to {} passes it", next, plr,
                               ted.node(ted.arc(hop.path[hop.index + 1]).head).name));
      } else {
        add_reason(backup, ReasonCode::bridge,
                   fmt::format("link {} is a bridge: nothing else joins {} to {}", link.name, plr, next));
      }
      return;
    }
    const std::string routes = node ? "route round node " + next : "route round link " + link.name;
    if (blame_constraints(hop, {.node = node}, routes, backup)) return;
    add_reason(backup, ReasonCode::no_route,
               link.lan.empty() ? fmt::format("one-way links leave {} no {}", plr, routes)
                                : fmt::format("{} has no {} that avoids its LAN, {}", plr, routes, link.lan));
  }

  void explain_shared_risk(const Hop& hop, bool node, Backup& backup) {
    const std::string& link = hop.ted.link(hop.protected_arc()).name;
    if (blame_constraints(hop, {node, true}, "route that shares no SRLG with link " + link, backup)) return;
    add_reason(backup, ReasonCode::srlg,
               fmt::format("every route round {} shares a risk with link {}; this one shares {}",
                           node ? "node " + hop.ted.node(hop.next_node()).name : "the link", link,
                           shared_risk_text(hop, backup.route)));
  }

  PathIndex path;
  BackupSearch search;
};

LevelFinder::LevelFinder(const Ted& ted) : workspace_(std::make_unique<Workspace>(ted)) {}

LevelFinder::~LevelFinder() = default;

std::optional<Level> LevelFinder::best_level(const Hop& hop) {
  for (std::optional level = hop.asked(); level; level = hop.level_below(*level)) {
    if (!hop.is_cut_off(*level) && workspace_->fewest_arcs(hop, *level, true)) return level;
  }
  return std::nullopt;
}

void LevelFinder::describe(const Hop& hop, std::optional<Level> level, Backup& backup) {
  hop.label(level, backup);
  if (!level) {
    workspace_->explain_no_way_round(hop, false, backup);
    return;
  }
  const Level asked = hop.asked();
  if (asked.node && !level->node) workspace_->explain_no_way_round(hop, true, backup);
  if (asked.srlg && !level->srlg) workspace_->explain_shared_risk(hop, level->node, backup);
}

std::optional<Cost> LevelFinder::shortest_repair(const Hop& hop, Level level) {
  return workspace_->search.shortest_repair(workspace_->path, ends_of(hop, level),
                                            workspace_->rules(hop, level));
}

void add_reason(Backup& backup, ReasonCode code, const std::string& text) {
  if (backup.reason_code == ReasonCode::none) backup.reason_code = code;
  if (!backup.reason.empty()) backup.reason += "; ";
  backup.reason += text;
}

}  // namespace byway
