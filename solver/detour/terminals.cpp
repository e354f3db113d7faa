#include "solver/detour/terminals.hpp"

#include <cmath>

#include "solver/delay_bound.hpp"

namespace byway {
namespace {

BackupEnds ends_of(const DetourProblem& problem, const Terminal& terminal) {
  return {terminal.plr, terminal.first_merge, problem.path.hops(), problem.max_arcs()};
}

auto rules_of(const DetourProblem& problem, const Terminal& terminal) {
  return [&](ArcId arc, NodeId head) { return problem.allows(terminal, arc, head); };
}

}  // namespace

void TerminalFinder::list(const DetourProblem& problem, int plr, std::size_t most,
                          std::vector<Terminal>& terminals) {
  const Hop hop = problem.hop(plr);
  const bool room_matters = ted_.has_bandwidth_limits() && problem.room.bandwidth > 0;
  for (std::optional level = hop.asked(); level; level = hop.level_below(*level)) {
    if (hop.is_cut_off(*level)) continue;
    for (const bool avoids_draining : {true, false}) {
      for (const bool needs_room : {true, false}) {
        if ((avoids_draining && !ted_.has_draining()) || (needs_room && !room_matters)) continue;
        Terminal terminal{.plr = plr, .needs_room = needs_room, .avoids_draining = avoids_draining};
        terminal.set_level(*level);
        if (!can_reach(problem, terminal)) continue;
        terminals.push_back(std::move(terminal));
        if (--most == 0) return;
      }
    }
  }
}

void TerminalFinder::add_preferences(const DetourProblem& problem, const LspRequest& request,
                                     const PlanOptions& options, Terminal& terminal) {
  for (const BackupHint& hint : request.hints) {
    if (hint.plr == ted_.node(problem.path.node(terminal.plr)).name) apply(problem, hint, terminal);
  }
  if (!terminal.pinned.empty()) return;
  if (options.max_stretch) bound_stretch(problem, *options.max_stretch, terminal);
  if (const auto most_added = delay_bound(options)) bound_delay(problem, *most_added, terminal);
}

void TerminalFinder::bound_delay(const DetourProblem& problem, Cost most_added, Terminal& terminal) {
  const auto max_repair = terminal.max_repair == kNoLimit ? std::nullopt : std::optional(terminal.max_repair);
  const auto quickest = search_.quickest_repair(problem.path, ends_of(problem, terminal),
                                                rules_of(problem, terminal), max_repair);
  terminal.max_delay = std::max(problem.path.rest_delay(terminal.plr) + most_added, quickest.value_or(0));
}

void TerminalFinder::bound_stretch(const DetourProblem& problem, double max_stretch, Terminal& terminal) {
  Terminal bare{.plr = terminal.plr};
  bare.set_level(terminal.level);
  const Cost shortest = shortest_repair(problem, bare).value_or(0);
  // The margin keeps 1.1 times 10 from rounding down to 10.
  const double limit = std::floor(max_stretch * static_cast<double>(shortest) * (1 + 1e-12));
  if (limit >= static_cast<double>(kNoLimit)) return;
  const bool asks_more = terminal.needs_room || terminal.avoids_draining || !terminal.avoided.empty();
  terminal.max_repair = std::max(static_cast<Cost>(limit),
                                 asks_more ? shortest_repair(problem, terminal).value_or(0) : shortest);
}

bool TerminalFinder::can_reach(const DetourProblem& problem, const Terminal& terminal) {
  const bool blocks_decide = ted_.is_plain() && !problem.counts_hops &&
                             problem.wish.affinities == Affinities{} && !terminal.level.srlg &&
                             !terminal.needs_room && !terminal.avoids_draining && terminal.avoided.empty();
  return blocks_decide ||
         search_.fewest_arcs(problem.path, ends_of(problem, terminal), rules_of(problem, terminal));
}

std::optional<Cost> TerminalFinder::shortest_repair(const DetourProblem& problem, const Terminal& terminal) {
  return search_.shortest_repair(problem.path, ends_of(problem, terminal), rules_of(problem, terminal));
}

void TerminalFinder::apply(const DetourProblem& problem, const BackupHint& hint, Terminal& terminal) {
  for (const std::string& name : hint.avoid_links) {
    const auto link = ted_.find_link(name);
    if (!link) continue;
    terminal.avoided.push_back(*link);
    if (!can_reach(problem, terminal)) terminal.avoided.pop_back();
  }
  Route kept;
  NodeId at = problem.path.node(terminal.plr);
  for (const std::string& name : hint.keep_links) {
    const auto link = ted_.find_link(name);
    const auto arc = link ? ted_.arc_from(*link, at) : std::nullopt;
    if (!arc) return;
    kept.push_back(*arc);
    at = ted_.arc(*arc).head;
  }
  if (!problem.accepts(terminal, kept)) return;
  terminal.pinned = std::move(kept);
  terminal.first_merge = problem.path.position(at);
}

}  // namespace byway
