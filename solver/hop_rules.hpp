#pragma once

// What the backup of one PLR may use and what it can attain: the part of docs/rules.md that detours and
// bypasses have in common.

#include <span>

#include "solver/plan.hpp"

namespace byway {

/// A level of protection above none. Greater is better.
struct Level {
  bool node = false;
  bool srlg = false;
  auto operator<=>(const Level&) const = default;
};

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

  /// Rules 1 to 4 for one arc, but for the hop limit.
  bool allows(ArcId arc, Level level) const {
    const Arc& values = ted.arc(arc);
    return values.usable && !ted.fail_together(link_of(arc), link_of(protected_arc())) &&
           !(level.node && values.head == next_node()) && wish.affinities.admit(values.admin_groups) &&
           !(level.srlg && ted.share_srlg(link_of(protected_arc()), link_of(arc)));
  }

  /// Whether the arc, or the node that it leaves, is draining. The PLR itself cannot be avoided.
  bool drains(ArcId arc) const {
    const Arc& values = ted.arc(arc);
    return values.draining || (values.tail != plr() && ted.node(values.tail).draining);
  }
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
