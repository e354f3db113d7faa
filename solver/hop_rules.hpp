#pragma once

// What the backup of one PLR may use and what it can attain: the part of docs/rules.md that detours and
// bypasses have in common.

#include <algorithm>
#include <span>

#include "solver/plan.hpp"

namespace byway {

/// A level of protection above none. Greater is better.
struct Level {
  bool node = false;
  bool srlg = false;
  auto operator<=>(const Level&) const = default;
};

/// Whether the arc, or the node that it leaves, is draining. The node where a route starts cannot be avoided.
inline bool drains(const Ted& ted, ArcId arc, NodeId start) {
  const Arc& values = ted.arc(arc);
  return values.draining || (values.tail != start && ted.node(values.tail).draining);
}

/// One PLR of one LSP.
struct Hop {
  const Ted& ted;
  /// The LSP's path. For a bypass, the protected arc and the one after it are enough.
  std::span<const ArcId> path;
  std::size_t index;
  const Protection& wish;
  Method method;

  ArcId protected_arc() const { return path[index]; }
  NodeId plr() const { return ted.arc(protected_arc()).tail; }
  NodeId next_node() const { return ted.arc(protected_arc()).head; }
  bool is_last() const { return index + 1 == path.size(); }

  /// The best level that makes sense to ask: no node protection at the last PLR, and `srlg` only if the
  /// protected link is in one.
  Level asked() const {
    return {wish.node && !is_last(), wish.srlg && !ted.link(protected_arc()).srlgs.empty()};
  }

  /// The next to try in rule 5's order.
  std::optional<Level> level_below(Level level) const {
    if (level.srlg) return Level{level.node, false};
    if (level.node) return Level{false, asked().srlg};
    return std::nullopt;
  }

  /// The level that a backup gives, counting nothing that was not asked.
  std::optional<Level> level_of(const Backup& backup) const {
    if (backup.protects == Protects::none) return std::nullopt;
    return Level{backup.protects == Protects::node, backup.srlg_disjoint && asked().srlg};
  }

  bool is_srlg_disjoint(std::span<const ArcId> route) const {
    return ted.link(protected_arc()).srlgs.empty() || std::ranges::none_of(route, [&](ArcId arc) {
             return ted.share_srlg(link_of(protected_arc()), link_of(arc));
           });
  }

  /// Sets `protects` and `srlg_disjoint` for a backup whose route is of this level.
  void label(std::optional<Level> level, Backup& backup) const {
    backup.protects = !level ? Protects::none : level->node ? Protects::node : Protects::link;
    backup.srlg_disjoint = level && is_srlg_disjoint(backup.route);
  }

  /// Whether a bridge or cut point rules the level out, which takes no search.
  bool is_cut_off(Level level) const {
    const LinkId link = link_of(protected_arc());
    return level.node ? !ted.on_common_cycle(link, link_of(path[index + 1])) : ted.is_bridge(link);
  }

  /// Rules 1 to 4 for one arc, but for the hop limit.
  bool allows(ArcId arc, Level level) const {
    const Arc& values = ted.arc(arc);
    return values.usable && !ted.fail_together(link_of(arc), link_of(protected_arc())) &&
           !(level.node && values.head == next_node()) && wish.affinities.admit(values.admin_groups) &&
           !(level.srlg && ted.share_srlg(link_of(protected_arc()), link_of(arc)));
  }

  bool drains(ArcId arc) const { return byway::drains(ted, arc, plr()); }
};

/// Finds levels and reasons. It keeps its workspace between calls, so use one for each thread.
class LevelFinder {
 public:
  explicit LevelFinder(const Ted& ted);
  ~LevelFinder();

  /// Rule 5: the best level at which a backup exists, bandwidth aside.
  std::optional<Level> best_level(const Hop& hop);

  /// Fills in `protects` and `srlg_disjoint` from `backup.route`, which is of the best `level`, and
  /// gives the reason if that is less than was asked.
  void describe(const Hop& hop, std::optional<Level> level, Backup& backup);

  /// The metric from the PLR to the egress through its shortest backup of this level, bandwidth aside: what
  /// a backup's stretch is measured against.
  std::optional<Cost> shortest_repair(const Hop& hop, Level level);

 private:
  struct Workspace;
  std::unique_ptr<Workspace> workspace_;
};

/// Adds a shortfall to a backup's reason. The first one added gives the code.
void add_reason(Backup& backup, ReasonCode code, const std::string& text);

}  // namespace byway
