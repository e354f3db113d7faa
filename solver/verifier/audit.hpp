#pragma once

// The parts of the verifier. Nothing here may call the solver or the rule helpers of the Ted.

#include <functional>
#include <span>
#include <stdexcept>

#include "solver/verifier.hpp"

namespace byway::verifier {

class Fault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline void require(bool holds, const char* otherwise) {
  if (!holds) throw Fault(otherwise);
}

/// "link A-B from A".
std::string arc_text(const Ted& ted, ArcId arc);
bool has_srlg(const Link& link, Srlg srlg);
bool in_common_srlg(const Link& first, const Link& second);
bool on_same_medium(const Ted& ted, ArcId first, ArcId second);
bool passes(const Affinities& affinities, AdminGroups groups);
/// Throws unless the arcs work, follow one another from `start`, and visit no node twice.
void check_route(const Ted& ted, const Route& route, NodeId start);
bool survives(const Ted& ted, ArcId arc, Failure failure);
/// What makes the tail of this arc turn to its backup (rule 11).
std::vector<Failure> failures_of(const Ted& ted, ArcId arc);
std::string failure_text(const Ted& ted, Failure failure);

/// Plain searches that say only whether a route exists, or how short it can be.
class Search {
 public:
  using ArcFilter = std::function<bool(ArcId)>;
  struct Goal {
    NodeId node;
    /// The metric from there to the egress.
    Cost rest = 0;
  };

  explicit Search(const Ted& ted) : ted_(ted), seen_(ted.node_count()) {}

  bool reaches(NodeId from, std::span<const Goal> goals, std::size_t most_arcs, const ArcFilter& allowed);
  std::optional<Cost> shortest(NodeId from, std::span<const Goal> goals, std::size_t most_arcs,
                               const ArcFilter& allowed) const;

 private:
  const Ted& ted_;
  /// `round_` where the search from the start has been, and one more where that from the goals has.
  IdVector<NodeId, std::uint64_t> seen_;
  std::uint64_t round_ = 0;
};

/// What one backup must keep to, at one level of protection: rules 1 to 4, 6 and 9.
struct Demand {
  const Ted& ted;
  std::span<const ArcId> path;
  std::size_t hop;
  const Protection& wish;
  bool is_detour;
  bool node;
  bool srlg;

  NodeId plr() const { return ted.arc(path[hop]).tail; }
  std::size_t most_arcs() const { return wish.hop_limit + 1U; }
  std::vector<Search::Goal> merge_points() const;
  /// Why the arc may not be used, or null.
  const char* objection(ArcId arc) const;
  /// Throws unless `route` is such a backup.
  void check(const Route& route) const;
};

struct Audit {
  const Plan& plan;
  const Ted& ted;
  const VerifyOptions& options;
  Search search;
  /// Recomputed from the LSPs whose routes are sound.
  IdVector<ArcId, Bandwidth> reserved;
  std::vector<std::string> faults;

  void report(const std::string& place, const std::string& fault);

  /// Runs `check`, and reports the Fault that it throws.
  bool attempt(const std::string& kind, const std::string& name, const std::function<void()>& check);
};

/// What the backup at `hop` claims to give, as far as that was asked.
Demand granted_demand(const Ted& ted, const LspPlan& lsp, std::size_t hop);

/// Whether a backup of the LSP other than that at `hop` takes the arc.
bool used_by_other(const LspPlan& lsp, std::size_t hop, ArcId arc, bool guaranteed_only);
/// Whether the LSP's backup bandwidth is still free there. Needs `reserved`.
bool has_room(const Audit& audit, const LspPlan& lsp, ArcId arc);

/// The bounds on stretch and added delay, for one backup. Throws the first Fault.
void check_bounds(const Audit& audit, const LspPlan& lsp, std::size_t hop);
/// The primary and each backup by itself, rule 7 and the replay. Throws the first Fault.
void check_routes(const Plan& plan, const LspPlan& lsp);
/// Rule 5, the bounds and the claim to be optimal. Needs `reserved`. Throws the first Fault.
void check_choices(Audit& audit, const LspPlan& lsp);
/// Rule 13: guarantees and overload. The LSPs and tunnels must be sound.
void check_loads(Audit& audit, std::span<const LspPlan* const> lsps);
/// Rules 9 to 13, given the LSPs that passed check_routes.
void check_bypasses(Audit& audit, std::span<const LspPlan* const> lsps);

}  // namespace byway::verifier
