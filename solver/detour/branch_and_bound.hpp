#pragma once

#include <map>

#include "solver/detour/exact.hpp"
#include "solver/detour/narrowing.hpp"
#include "solver/detour/plr_set.hpp"
#include "solver/detour/subset_search.hpp"

namespace byway {

/// Branch and bound on breaches of rule 7, with SubsetSearch as the relaxation.
template <std::size_t Words>
class BranchAndBound {
 public:
  using Set = PlrSet<Words>;

  explicit BranchAndBound(const Ted& ted)
      : arcs_(ted),
        bound_(ted, arcs_),
        subsets_(ted, arcs_, bound_),
        narrowing_(ted, arcs_),
        breaches_(ted) {}

  /// Returns the work done, which may pass `max_work` by a part of it.
  std::int64_t solve(const DetourProblem& problem, std::int64_t max_work,
                     const ExactSolver::Heuristic& heuristic, Solution& best) {
    problem_ = &problem;
    best_ = &best;
    heuristic_ = &heuristic;
    work_ = 0;
    random_ = Random(1);
    max_work_ = max_work;
    open_.clear();
    examine({}, 0);
    while (is_open() && work_ <= max_work_) {
      ask_heuristic();
      auto branch = open_.extract(open_.begin());
      examine(std::move(branch.mapped()), branch.key());
    }
    if (is_open()) settle_for_less();
    best.lower_bound = is_open() ? open_.begin()->first : best.cost;
    return work_;
  }

 private:
  /// Up to this many terminals, trying every group costs little.
  static constexpr std::size_t kFewTerminals = 8;
  /// How often a target is raised without any plan in sight before it is dropped; a tiny problem's, sooner.
  static constexpr int kMaxBlindTargets = 10;
  static constexpr std::size_t kTinyProblem = 4;
  static constexpr int kTinyBlindTargets = 2;
  /// Targets that are tried before the heuristic is asked, and before they rise by more than one link.
  static constexpr int kUnaidedTargets = 2;
  static constexpr int kCloseTargets = 3;
  /// A gain or a step is small if it is one such part of what a terminal costs.
  static constexpr Cost kSmallPart = 8;
  /// How many passes that gain little DualAscent::improve is given.
  static constexpr int kPatience = 4;
  /// For the first search of a target. Each further one gets twice the work, and twice the runs.
  static constexpr std::int64_t kSearchWork = 200'000;
  static constexpr std::size_t kMostWorkDoublings = 20;
  static constexpr std::size_t kMostRunDoublings = 8;
  static constexpr int kNarrowingsPerRound = 2;
  /// The part of the work that is left once the heuristic has failed, and that a last try gets on top.
  static constexpr std::int64_t kUnpromisingPart = 8;
  static constexpr std::int64_t kLastTryPart = 4;

  bool is_open() const { return !open_.empty() && open_.begin()->first < best_->cost; }
  /// Only what is cheaper than this is of interest.
  Cost ceiling() const { return std::min(breached_cost_, best_->cost); }

  void ask_heuristic() {
    if (heuristic_ == nullptr) return;
    (*std::exchange(heuristic_, nullptr))(*best_);
    // Then there is most likely no plan, and several more tries are to come while PLRs give way.
    if (best_->cost == kNoLimit) max_work_ /= kUnpromisingPart;
  }

  void improve_bound(Cost enough) {
    if (best_->cost != kNoLimit) arcs_.set_guide(best_->detours);
    for (int idle = 0; idle < kPatience && bound_.value() < enough && work_ <= max_work_; ++idle) {
      const Cost before = bound_.value();
      bound_.improve(random_, enough);
      const Cost worthwhile =
          std::min(enough - before, before / std::ssize(problem_->terminals)) / kSmallPart;
      if (bound_.value() - before > worthwhile) idle = -1;
    }
  }

  /// Looks for plans below the ceiling, and returns whether it has seen all that cost `target` or less.
  bool search(Cost target, std::size_t runs, std::int64_t most_work) {
    const Cost base = bound_.value();
    arcs_.find_forced_arcs();
    const auto result = subsets_.run(*problem_, {target - base, ceiling() - base, runs}, work_,
                                     std::min(max_work_, work_ + most_work));
    if (!result.excess) return result.is_exact;
    subsets_.read_routes(candidate_);
    Restrictions choices = breaches_.find(*problem_, candidate_);
    if (choices.empty()) {
      best_->detours.swap(candidate_);
      best_->cost = base + *result.excess;
    } else {
      choices_ = std::move(choices);
      breached_cost_ = base + *result.excess;
    }
    return result.is_exact;
  }

  /// Solves the relaxation under these restrictions. What is left to do goes to `open_`.
  void examine(Restrictions restrictions, Cost at_least) {
    breached_cost_ = kNoLimit;
    arcs_.reset(*problem_, restrictions);
    bound_.run(*problem_, work_);
    Cost proven = std::max(bound_.value(), at_least);
    // Nearly always the bound is tight, and the best plan merges only neighbours.
    if (proven == bound_.value() && proven < ceiling() && search(proven, 1, max_work_)) ++proven;

    Cost step = 0;
    for (int targets = 0; proven < ceiling(); ++targets) {
      if (work_ > max_work_) {
        open_.emplace(proven, restrictions);
        return;
      }
      if (targets == kUnaidedTargets) ask_heuristic();
      arcs_.reset(*problem_, restrictions);
      narrowing_.by_limits(*problem_, work_);
      narrowing_.by_merging(restrictions, work_);
      bound_.recharge();
      improve_bound(ceiling());
      proven = std::max(proven, bound_.value());
      step = next_step(step, targets);
      const bool is_hopeless =
          ceiling() == kNoLimit &&
          targets >= (problem_->terminals.size() <= kTinyProblem ? kTinyBlindTargets : kMaxBlindTargets);
      if (proven < ceiling()) proven = std::max(proven, exhaust(is_hopeless ? kNoLimit : proven + step));
    }
    if (breached_cost_ >= best_->cost) return;
    for (const Restriction& choice : choices_)
      open_.emplace(breached_cost_, restrictions)->second.push_back(choice);
  }

  Cost next_step(Cost step, int targets) const {
    if (problem_->objective == Objective::links) return targets < kCloseTargets ? 0 : 2 * step + 1;
    return std::max(2 * step, 1 + bound_.value() / (kSmallPart * std::ssize(problem_->terminals)));
  }

  /// Finds the best plan that costs `target` or less, or shows that there is none. Each round's bound rules
  /// arcs out, which makes the next round's bound better and its search smaller. Returns what every plan not
  /// yet seen must cost.
  Cost exhaust(Cost target) {
    const bool is_small = problem_->terminals.size() <= kFewTerminals;
    bound_.save();
    Cost proven = 0;
    for (std::size_t round = 0; work_ <= max_work_; ++round) {
      target = std::min(target, ceiling() - 1);
      const std::size_t runs =
          is_small ? kFewTerminals : std::size_t{1} << std::min(round, kMostRunDoublings);
      if (bound_.value() > target ||
          search(target, runs, kSearchWork << std::min(round, kMostWorkDoublings))) {
        proven = target + 1;
        break;
      }
      proven = std::max(proven, bound_.value());
      if (proven >= ceiling()) break;
      for (int i = 0; i < kNarrowingsPerRound && bound_.value() <= std::min(target, ceiling() - 1); ++i) {
        narrowing_.by_excess(*problem_, bound_, std::min(target, ceiling() - 1) - bound_.value(), work_);
        bound_.recharge();
        improve_bound(std::min(target + 1, ceiling()));
      }
    }
    bound_.restore();
    return proven;
  }

  /// Out of work: takes the better of the heuristic's plan and the best that merges only neighbours.
  void settle_for_less() {
    ask_heuristic();
    max_work_ = work_ + max_work_ / kLastTryPart;
    breached_cost_ = kNoLimit;
    arcs_.reset(*problem_, {});
    bound_.run(*problem_, work_);
    Cost step = 0;
    for (int targets = 0;
         bound_.value() + step < ceiling() && work_ <= max_work_ && targets < kMaxBlindTargets; ++targets) {
      step = next_step(step, targets + kCloseTargets);
      search(bound_.value() + step, 1, max_work_);
    }
  }

  ArcTable<Set> arcs_;
  DualAscent<Set> bound_;
  SubsetSearch<Set> subsets_;
  Narrowing<Set> narrowing_;
  BreachFinder breaches_;

  const DetourProblem* problem_ = nullptr;
  Solution* best_ = nullptr;
  const ExactSolver::Heuristic* heuristic_ = nullptr;
  std::int64_t work_ = 0;
  std::int64_t max_work_ = 0;
  Random random_{0};
  Detours candidate_;
  /// The current branch's cheapest plan that breaches rule 7, and the choices that rule it out.
  Cost breached_cost_ = kNoLimit;
  Restrictions choices_;
  /// Branches not yet settled, by the least that they can cost.
  std::multimap<Cost, Restrictions> open_;
};

}  // namespace byway
