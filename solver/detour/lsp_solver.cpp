#include "solver/detour/lsp_solver.hpp"

#include <fmt/core.h>

#include "solver/delay_bound.hpp"
#include "solver/detour/concessions.hpp"
#include "topology/blocks.hpp"

namespace byway {
namespace {

constexpr std::size_t kEveryRung = 16;
/// For Forest::improve at effort 1.
constexpr double kMaxInsertions = 4000;
/// The share of the effort for searches that are many, or unlikely to pay.
constexpr double kEffortOnTheSide = 0.1;
/// All searches for one LSP, however many blocks and conflicts it has, get this many times the effort of one.
constexpr double kEffortsPerLsp = 8;
constexpr double kShareForConflicts = 0.75;
/// The arcs that Forest looks at in the time of a search at effort 1.
constexpr double kArcsPerEffort = 5e6;

bool bounds_repairs(const PlanOptions& options) {
  return options.max_stretch || options.max_added_delay;
}

const Terminal* terminal_at(std::span<const Terminal> terminals, int plr) {
  const auto found = std::ranges::lower_bound(terminals, plr, {}, &Terminal::plr);
  return found != terminals.end() && found->plr == plr ? &*found : nullptr;
}

std::string full_link_text(const Ted& ted, const Room& room, ArcId full) {
  return fmt::format("no route of this level has {} free; on this one, link {} from {} has {}",
                     format_bandwidth(room.bandwidth), ted.link(full).name, ted.node(ted.arc(full).tail).name,
                     format_bandwidth(std::max<Bandwidth>(0, room.ledger->free(full))));
}

}  // namespace

LspSolver::LspSolver(const Ted& ted)
    : ted_(ted),
      path_(ted),
      levels_(ted),
      search_(ted),
      finder_(ted, search_),
      forest_(ted, search_),
      counted_(ted.arc_count()) {}

void LspSolver::solve(LspPlan& lsp, const Ledger& ledger, std::span<const ArcId> full,
                      const PlanOptions& options, std::span<const ArcId> held) {
  lsp_ = &lsp;
  options_ = &options;
  path_.assign(lsp.path);
  const Protection& wish = lsp.request->protection;
  DetourProblem problem{.ted = ted_,
                        .path = path_,
                        .wish = wish,
                        .room = {&ledger, lsp.request->backup_bandwidth(), full, held},
                        .objective = options.detour_objective(),
                        .by_blocks = !bounds_repairs(options) && options.strategy != Strategy::local &&
                                     lsp.request->hints.empty()};
  lsp.backups.clear();
  lsp.backups.resize(lsp.path.size());
  lsp.lower_bound = 0;
  count_effort();
  effort_spent_ = 0;
  const auto& block = ted_.blocks().block;
  for (int first = 0, end = 0; first < path_.hops(); first = end) {
    if (!problem.by_blocks) end = path_.hops();
    while (end < path_.hops() && block[link_of(lsp.path[end])] == block[link_of(lsp.path[first])]) ++end;
    // The highest hop limit binds only on rings of hundreds of routers, so first try without it.
    problem.counts_hops = wish.hop_limit < kNoHopLimit;
    if (solve_block(problem, first, end)) continue;
    std::ranges::fill(std::span(lsp.backups).subspan(first, end - first), Backup{});
    problem.counts_hops = true;
    solve_block(problem, first, end);
  }
  count_cost();
}

bool LspSolver::solve_block(DetourProblem& problem, int first, int end) {
  terminals_.clear();
  for (int plr = first; plr < end; ++plr) finder_.list(problem, plr, 1, terminals_);
  if (bounds_repairs(*options_) || !lsp_->request->hints.empty()) {
    for (Terminal& terminal : terminals_)
      finder_.add_preferences(problem, *lsp_->request, *options_, terminal);
  }
  problem.terminals = terminals_;
  std::vector<Terminal> conceded;
  const bool agreed = solve_together(problem, effort());
  if (!agreed && !problem.counts_hops) return false;
  if (!agreed) conceded = settle_conflict(problem);
  for (int plr = first; plr < end; ++plr) {
    if (lsp_->backups[plr].route.size() > problem.max_arcs()) return false;
    const Terminal* best = terminal_at(terminals_, plr);
    describe(problem, plr, best, agreed ? best : terminal_at(conceded, plr));
  }
  *lsp_->lower_bound += block_bound_;
  return true;
}

void LspSolver::take_routes(const DetourProblem& problem, Detours& detours) {
  for (std::size_t t = 0; t < problem.terminals.size(); ++t) {
    lsp_->backups[problem.terminals[t].plr].route = std::move(detours[t]);
  }
}

bool LspSolver::solve_together(const DetourProblem& problem, double effort) {
  const Strategy strategy = options_->strategy;
  if (problem.terminals.empty()) {
    block_bound_ = 0;
    return true;
  }
  const auto aim = strategy == Strategy::local ? Forest::Aim::shortest : Forest::Aim::share;
  if (strategy != Strategy::joint && forest_.build(problem, aim).empty()) {
    solution_.detours = forest_.detours();
  } else {
    exact_.solve(
        problem, effort, [this, &problem](Solution& best) { search_greedily(problem, best); }, solution_);
    if (solution_.cost == kNoLimit) return false;
    block_bound_ = solution_.lower_bound;
  }
  take_routes(problem, solution_.detours);
  return true;
}

bool LspSolver::solve_somehow(const DetourProblem& problem) {
  // What the last attempt found is the best start for the next.
  if (!forest_.complete(problem, lsp_->backups) && !build_greedily(problem)) {
    return solve_together(problem, kEffortOnTheSide * options_->effort);
  }
  solution_.detours = forest_.detours();
  take_routes(problem, solution_.detours);
  return true;
}

std::vector<int> LspSolver::fit_in(const DetourProblem& problem) {
  forest_.complete(problem, lsp_->backups);
  const Detours& found = forest_.detours();
  std::vector<int> shut_out;
  for (std::size_t t = 0; t < found.size(); ++t) {
    const int plr = problem.terminals[t].plr;
    if (found[t].empty()) {
      shut_out = {plr};
    } else {
      lsp_->backups[plr].route = found[t];
    }
  }
  return shut_out;
}

bool LspSolver::build_greedily(const DetourProblem& problem) {
  // Short routes get in each other's way less than cheap ones do.
  return forest_.build(problem, Forest::Aim::share).empty() ||
         forest_.build(problem, Forest::Aim::shortest).empty();
}

void LspSolver::search_greedily(const DetourProblem& problem, Solution& solution) {
  if (!build_greedily(problem) && !forest_.complete(problem, lsp_->backups)) return;
  forest_.improve(static_cast<std::size_t>(kMaxInsertions * effort()));
  if (forest_.cost() >= solution.cost) return;
  solution.detours = forest_.detours();
  solution.cost = forest_.cost();
}

void LspSolver::count_effort() {
  effort_spent_ += exact_.take_effort_spent() + static_cast<double>(forest_.take_work()) / kArcsPerEffort;
}

bool LspSolver::has_spent(double share) {
  count_effort();
  return effort_spent_ > share * kEffortsPerLsp * options_->effort;
}

double LspSolver::effort() {
  if (has_spent(1)) return 0;
  // The lower bound knows little of stretch and delay, so a long search would seldom end in a proof.
  return options_->effort * (bounds_repairs(*options_) ? kEffortOnTheSide : 1);
}

std::vector<Terminal> LspSolver::settle_conflict(const DetourProblem& problem) {
  std::vector<Concessions::Ladder> ladders;
  for (const Terminal& best : problem.terminals) {
    Concessions::Ladder& ladder = ladders.emplace_back();
    finder_.list(problem, best.plr, kEveryRung, ladder);
    for (Terminal& rung : ladder) finder_.add_preferences(problem, *lsp_->request, *options_, rung);
  }
  bool hurried = false;
  const auto attempt = [&](std::span<Terminal> terminals, bool best) {
    DetourProblem lesser = problem;
    lesser.terminals = terminals;
    std::vector<int> shut_out;
    // The rest is kept for making the routes cheap, once it is settled who gives way.
    if (!best && has_spent(kShareForConflicts)) {
      hurried = true;
      return fit_in(lesser);
    }
    if (best ? solve_together(lesser, effort()) : solve_somehow(lesser)) return shut_out;
    for (const std::size_t t : forest_.build(lesser, Forest::Aim::share))
      shut_out.push_back(terminals[t].plr);
    if (shut_out.empty()) throw std::logic_error("the exact search missed detours that the greedy one finds");
    return shut_out;
  };
  std::vector<Terminal> conceded = Concessions(std::move(ladders), attempt).settle();
  // Fewer PLRs might have had to give way, so the plan must not pass for proven.
  if (hurried && block_bound_ > 0) --block_bound_;
  return conceded;
}

void LspSolver::describe(const DetourProblem& problem, int plr, const Terminal* best, const Terminal* given) {
  Backup& backup = lsp_->backups[plr];
  const Hop hop = problem.hop(plr);
  const auto level_of = [](const Terminal* terminal) {
    return terminal != nullptr ? std::optional(terminal->level) : std::nullopt;
  };
  const auto give_way = [&] {
    add_reason(backup, ReasonCode::merge_conflict,
               "routers would merge every better route with another detour of this LSP, which does not suit "
               "this hop");
  };
  if (level_of(given) == level_of(best)) {
    levels_.describe(hop, level_of(given), backup);
  } else {
    hop.label(level_of(given), backup);
    give_way();
  }
  if (given == nullptr) return;
  if (best->is_bounded() && given->level == best->level && !problem.accepts(*best, backup.route) &&
      !given->is_bounded() && given->needs_room == best->needs_room) {
    give_way();
  }
  const auto full =
      !ted_.has_bandwidth_limits() || given->needs_room
          ? backup.route.end()
          : std::ranges::find_if(backup.route, [&](ArcId arc) { return !problem.room.on(arc); });
  backup.bandwidth_guaranteed = full == backup.route.end();
  if (backup.bandwidth_guaranteed || backup.reason_code == ReasonCode::merge_conflict) return;
  if (best->needs_room) {
    give_way();
  } else {
    add_reason(backup, ReasonCode::bandwidth, full_link_text(ted_, problem.room, *full));
  }
}

void LspSolver::count_cost() {
  counted_.clear();
  lsp_->detour_links = 0;
  for (const Backup& backup : lsp_->backups) {
    for (const ArcId arc : backup.route) {
      if (std::exchange(counted_[arc], true)) break;
      ++lsp_->detour_links;
    }
  }
  if (options_->strategy != Strategy::joint) lsp_->lower_bound.reset();
  lsp_->optimal = lsp_->lower_bound == detour_cost(ted_, *lsp_, options_->detour_objective());
}

bool LspSolver::is_needlessly_slow(const LspPlan& lsp, std::size_t plr, Cost most_added) {
  const Hop hop{ted_, lsp.path, plr, lsp.request->protection, Method::detour};
  const std::optional<Level> level = hop.level_of(lsp.backups[plr]);
  if (!level) return false;
  const Cost added = added_microseconds(ted_, lsp, plr);
  if (added <= most_added) return false;
  path_.assign(lsp.path);
  const auto at = static_cast<int>(plr);
  const BackupEnds ends{at, at + (level->node ? 2 : 1), path_.hops(), hop.wish.hop_limit + 1U};
  const auto allows = [&](ArcId arc, NodeId head) {
    return !path_.carries(arc, head) && hop.allows(arc, *level);
  };
  const auto quickest = search_.quickest_repair(path_, ends, allows, std::nullopt);
  return quickest && *quickest < path_.rest_delay(at) + added;
}

bool LspSolver::still_stands(const LspPlan& lsp, const NetworkChange& change, const PlanOptions& options) {
  const auto most_added = change.alters_delays || change.opens_routes ? delay_bound(options) : std::nullopt;
  const auto is_touched = [&](const Route& route) {
    return std::ranges::any_of(route, [&](ArcId arc) { return change.altered[arc]; });
  };
  if (is_touched(lsp.path)) return false;
  for (std::size_t plr = 0; plr < lsp.backups.size(); ++plr) {
    const Backup& backup = lsp.backups[plr];
    if (is_touched(backup.route) || (most_added && is_needlessly_slow(lsp, plr, *most_added))) return false;
    if (!change.opens_routes) continue;
    const Hop hop{ted_, lsp.path, plr, lsp.request->protection, Method::detour};
    if (backup.reason_code != ReasonCode::none && levels_.best_level(hop) > hop.level_of(backup))
      return false;
    if (ted_.has_draining() && std::ranges::any_of(backup.route, [&](ArcId arc) { return hop.drains(arc); }))
      return false;
  }
  return true;
}

Cost detour_cost(const Ted& ted, const LspPlan& lsp, Objective objective) {
  return objective == Objective::links ? lsp.detour_links : ted.metric_of(distinct_backup_arcs(lsp));
}

}  // namespace byway
