#include "solver/detour/exact.hpp"

#include <map>

#include "solver/detour/plr_set.hpp"
#include "solver/detour/subset_search.hpp"

namespace byway {
namespace {

/// For one problem at effort 1, in comparisons: about a tenth of a second.
constexpr double kMaxWork = 2e7;
/// Whatever the effort: this bounds the labels' memory to about 1 GB.
constexpr double kWorkCeiling = 2e8;

using Restrictions = std::vector<Restriction>;

/// Finds what SubsetSearch does not prevent: a loop, or detours that share an arc and then part.
class BreachFinder {
 public:
  explicit BreachFinder(const Ted& ted)
      : ted_(ted), entered_(ted.node_count()), first_use_(ted.arc_count()) {}

  /// Restrictions that each rule these detours out, while every valid plan obeys one. Empty if they are
  /// valid.
  Restrictions find(const DetourProblem& problem, Detours& detours) {
    first_use_.clear();
    for (std::size_t t = 0; t < detours.size(); ++t) {
      Route& route = detours[t];
      // Rule 6: a detour that passes a node beyond its merge point can as well end there.
      const auto last = std::ranges::max_element(
          route, {}, [&](ArcId arc) { return problem.path.position(ted_.arc(arc).head); });
      route.erase(last + 1, route.end());
      entered_.clear();
      for (const ArcId arc : route) {
        if (const ArcId* before = entered_.find(ted_.arc(arc).head)) return {{*before, t}, {arc, t}};
        entered_.set(ted_.arc(arc).head, arc);
      }
    }
    for (std::size_t t = 0; t < detours.size(); ++t) {
      const std::span<const ArcId> route = detours[t];
      for (std::size_t i = 0; i < route.size(); ++i) {
        const Use* use = first_use_.find(route[i]);
        if (use == nullptr) {
          first_use_.set(route[i], {t, i});
          continue;
        }
        if (std::ranges::equal(route.subspan(i), std::span(detours[use->terminal]).subspan(use->index)))
          break;
        const auto [first, second] = irreconcilable(problem, detours, route[i], {use->terminal, t});
        return {{route[i], first}, {route[i], second}, {route[i], first, second}};
      }
    }
    return {};
  }

 private:
  struct Use {
    std::size_t terminal = 0;
    std::size_t index = 0;
  };

  /// Of the two groups that part after `arc`, one member each that could not follow the other group.
  static std::array<std::size_t, 2> irreconcilable(const DetourProblem& problem, const Detours& detours,
                                                   ArcId arc, std::array<std::size_t, 2> pair) {
    const auto rest_of = [&](std::size_t t) {
      return std::span(std::ranges::find(detours[t], arc), detours[t].end());
    };
    for (const std::size_t side : {0, 1}) {
      const auto own = rest_of(pair[side]);
      const auto other = rest_of(pair[1 - side]);
      for (std::size_t t = 0; t < detours.size(); ++t) {
        if (!std::ranges::equal(rest_of(t), own)) continue;
        Route following(detours[t].begin(), std::ranges::find(detours[t], arc));
        following.insert(following.end(), other.begin(), other.end());
        if (problem.accepts(problem.terminals[t], following)) continue;
        pair[side] = t;
        break;
      }
    }
    return pair;
  }

  const Ted& ted_;
  Stamped<NodeId, ArcId> entered_;
  Stamped<ArcId, Use> first_use_;
};

/// Branch and bound on breaches of rule 7, with SubsetSearch as the relaxation.
template <std::size_t Words>
class Search {
 public:
  using Set = PlrSet<Words>;

  explicit Search(const Ted& ted)
      : arcs_(ted), bound_(ted, arcs_), subsets_(ted, arcs_, bound_), breaches_(ted) {}

  void solve(const DetourProblem& problem, double effort, const ExactSolver::Heuristic& heuristic,
             Solution& best) {
    problem_ = &problem;
    best_ = &best;
    work_ = 0;
    max_work_ = static_cast<std::int64_t>(std::min(kMaxWork * effort, kWorkCeiling));
    open_.clear();
    examine({}, 0);
    if (!open_.empty() && open_.begin()->first < best.cost) heuristic(best);
    while (!open_.empty() && open_.begin()->first < best.cost && work_ <= max_work_) {
      const auto branch = open_.extract(open_.begin());
      examine(branch.mapped(), branch.key());
    }
    best.lower_bound = open_.empty() ? best.cost : std::min(best.cost, open_.begin()->first);
  }

 private:
  /// Solves the relaxation under these restrictions, widening the allowance until that is proven. What is
  /// left to do goes to `open_`.
  void examine(const Restrictions& restrictions, Cost at_least) {
    arcs_.reset(*problem_, restrictions);
    arcs_.find_forced_arcs();
    const std::optional<Cost> base = bound_.run(*problem_, work_);
    if (!base) return;
    Cost proven = std::max(*base, at_least);
    Cost found = kNoLimit;
    Restrictions choices;
    for (Cost allowance = proven - *base; proven < std::min(found, best_->cost);) {
      const Cost limit = std::min(found, best_->cost) - *base;
      const auto result = subsets_.run(*problem_, allowance, limit, work_, max_work_);
      if (work_ > max_work_) {
        open_.emplace(proven, restrictions);
        return;
      }
      if (result.excess) {
        found = *base + *result.excess;
        choices = take_routes(found);
      }
      proven = result.left_out ? *base + allowance + 1 : kNoLimit;
      allowance = std::min(widened(allowance, *base), std::min(found, best_->cost) - *base - 1);
    }
    if (found >= best_->cost) return;
    for (const Restriction& choice : choices) open_.emplace(found, restrictions)->second.push_back(choice);
  }

  Cost widened(Cost allowance, Cost base) const {
    if (problem_->objective == Objective::links) return allowance + 1 + allowance / 4;
    return std::max(2 * allowance, 1 + base / static_cast<Cost>(16 * problem_->terminals.size()));
  }

  /// Keeps the routes just found if they are valid, and else gives the choices that rule them out.
  Restrictions take_routes(Cost cost) {
    subsets_.read_routes(candidate_);
    Restrictions choices = breaches_.find(*problem_, candidate_);
    if (choices.empty()) {
      best_->detours.swap(candidate_);
      best_->cost = cost;
    }
    return choices;
  }

  ArcTable<Set> arcs_;
  DualAscent<Set> bound_;
  SubsetSearch<Set> subsets_;
  BreachFinder breaches_;

  const DetourProblem* problem_ = nullptr;
  Solution* best_ = nullptr;
  std::int64_t work_ = 0;
  std::int64_t max_work_ = 0;
  Detours candidate_;
  /// Branches not yet settled, by the least that they can cost.
  std::multimap<Cost, Restrictions> open_;
};

/// Each PLR must at least buy a way out of its own node.
Cost first_arcs_bound(const DetourProblem& problem) {
  Cost sum = 0;
  for (const Terminal& terminal : problem.terminals) {
    Cost cheapest = kNoLimit;
    for (const Neighbour& next : problem.ted.leaving(problem.path.node(terminal.plr))) {
      if (problem.allows(terminal, next.arc, next.node))
        cheapest = std::min(cheapest, problem.cost(next.metric));
    }
    sum = std::min(sum + cheapest, kNoLimit);
  }
  return sum;
}

}  // namespace

struct ExactSolver::Searches {
  std::optional<Search<1>> narrow;
  std::optional<Search<4>> wide;
};

ExactSolver::ExactSolver() : searches_(std::make_unique<Searches>()) {}

ExactSolver::~ExactSolver() = default;

void ExactSolver::solve(const DetourProblem& problem, double effort, const Heuristic& heuristic,
                        Solution& solution) {
  solution.cost = kNoLimit;
  const auto use = [&](auto& search) {
    if (!search) search.emplace(problem.ted);
    search->solve(problem, effort, heuristic, solution);
  };
  if (problem.terminals.size() <= PlrSet<1>::kCapacity) {
    use(searches_->narrow);
  } else if (problem.terminals.size() <= PlrSet<4>::kCapacity) {
    use(searches_->wide);
  } else {
    // Longer than any TTL lets an LSP be.
    heuristic(solution);
    solution.lower_bound = first_arcs_bound(problem);
  }
}

}  // namespace byway
