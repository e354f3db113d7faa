#include "solver/detour/forest.hpp"

#include <numeric>

namespace byway {
namespace {

using Price = LabelSearch::Price;

/// Ties go to fewer hops, then to the lower metric.
constexpr Cost kHopWeight = Cost{1} << 42;
constexpr std::size_t kMaxRestarts = 8;
constexpr std::size_t kLongestRun = 12;

}  // namespace

void Forest::reset(const DetourProblem& problem) {
  problem_ = &problem;
  uses_.clear();
  detours_.assign(problem.terminals.size(), {});
  cost_ = 0;
}

void Forest::add(std::size_t terminal, Route route) {
  for (std::size_t i = 0; i < route.size(); ++i) {
    Use& use = uses_[route[i]];
    if (use.detours++ > 0) continue;
    use.next = i + 1 < route.size() ? std::optional(route[i + 1]) : std::nullopt;
    cost_ += problem_->cost(problem_->ted.arc(route[i]).metric);
  }
  detours_[terminal] = std::move(route);
}

Route Forest::remove(std::size_t terminal) {
  for (const ArcId arc : detours_[terminal]) {
    if (--uses_[arc].detours == 0) cost_ -= problem_->cost(problem_->ted.arc(arc).metric);
  }
  return std::exchange(detours_[terminal], {});
}

bool Forest::insert(std::size_t terminal, Aim aim) {
  const DetourProblem& problem = *problem_;
  const Ted& ted = problem.ted;
  const PathIndex& path = problem.path;
  const Terminal& wanted = problem.terminals[terminal];
  const bool limits_length = wanted.max_repair != kNoLimit;
  const bool limits_delay = wanted.max_delay != kNoLimit;
  if (aim == Aim::shortest || limits_length) guide_.aim_at(path.node(path.hops()));
  if (limits_delay) guide_.time_to(path.node(path.hops()));

  Route best;
  Price best_price{kNoLimit, 0};
  // A route ends at a merge point, or by taking an arc of another detour, which it must then follow.
  const auto offer = [&](const LabelSearch::Label& label, std::optional<ArcId> joined) {
    Route route = labels_.route(label);
    for (; joined; joined = uses_[*joined].next) route.push_back(*joined);
    work_ += std::ssize(route);
    const Cost length = ted.metric_of(route);
    const auto hops = static_cast<Cost>(route.size());
    const Price price = aim == Aim::share
                            ? Price{label.price.first, hops * kHopWeight + length}
                            : Price{length + path.rest(path.position(ted.arc(route.back()).head)), hops};
    if (price >= best_price || !problem.accepts(wanted, route)) return;
    best = std::move(route);
    best_price = price;
  };

  const NodeId plr = path.node(wanted.plr);
  labels_.start(plr, {problem.counts_hops, limits_length, limits_delay},
                {aim == Aim::shortest ? guide_.distance_to_egress(plr) : 0, 0});
  for (auto label = labels_.next(); label && label->price < best_price; label = labels_.next()) {
    if (path.position(label->node) >= wanted.first_merge) offer(*label, std::nullopt);
    if (label->hops == problem.max_arcs()) continue;
    work_ += std::ssize(ted.leaving(label->node));
    for (const Neighbour& next : ted.leaving(label->node)) {
      if (!problem.allows(wanted, next.arc, next.node)) continue;
      if (limits_length &&
          label->length + next.metric + guide_.distance_to_egress(next.node) > wanted.max_repair)
        continue;
      const Cost delay = limits_delay ? ted.delay(next.arc).microseconds : 0;
      if (limits_delay && label->delay + delay + guide_.delay_to_egress(next.node) > wanted.max_delay)
        continue;
      if (is_used(next.arc)) {
        offer(*label, next.arc);
      } else if (aim == Aim::share) {
        labels_.extend(*label, next, {problem.cost(next.metric), kHopWeight + next.metric}, delay);
      } else {
        const Cost progress = guide_.distance_to_egress(label->node) - guide_.distance_to_egress(next.node);
        labels_.extend(*label, next, {next.metric - progress, 1}, delay);
      }
    }
  }
  if (best.empty()) return false;
  add(terminal, std::move(best));
  return true;
}

std::vector<std::size_t> Forest::build(const DetourProblem& problem, Aim aim) {
  std::vector<std::size_t> order(problem.terminals.size());
  std::iota(order.rbegin(), order.rend(), 0);
  std::ranges::stable_partition(
      order, [&](std::size_t terminal) { return !problem.terminals[terminal].pinned.empty(); });
  std::vector<std::size_t> shut_out;
  while (shut_out.size() < kMaxRestarts) {
    reset(problem);
    const auto failed =
        std::ranges::find_if(order, [&](std::size_t terminal) { return !insert(terminal, aim); });
    if (failed == order.end()) return {};
    shut_out.push_back(*failed);
    if (failed == order.begin()) break;
    std::rotate(order.begin(), failed, failed + 1);
  }
  return shut_out;
}

bool Forest::complete(const DetourProblem& problem, std::span<const Backup> backups) {
  reset(problem);
  for (std::size_t t = 0; t < detours_.size(); ++t) {
    const Route& route = backups[problem.terminals[t].plr].route;
    if (problem.accepts(problem.terminals[t], route)) add(t, route);
  }
  for (std::size_t t = detours_.size(); t-- > 0;) {
    if (detours_[t].empty() && !insert(t, Aim::share)) return false;
  }
  return true;
}

bool Forest::reroute(std::size_t first, std::size_t count, std::size_t leader) {
  const Cost before = cost_;
  Detours removed;
  for (std::size_t i = 0; i < count; ++i) removed.push_back(remove(first + i));
  bool better = insert(leader, Aim::share);
  for (std::size_t i = first + count; better && i-- > first;) {
    better = cost_ < before && (i == leader || insert(i, Aim::share));
  }
  if (better && cost_ < before) return true;
  for (std::size_t i = 0; i < count; ++i) remove(first + i);
  for (std::size_t i = 0; i < count; ++i) add(first + i, std::move(removed[i]));
  return false;
}

void Forest::improve(std::size_t max_insertions) {
  std::size_t insertions = 0;
  for (bool gained = true; gained;) {
    gained = false;
    for (std::size_t count = 1; count <= std::min(kLongestRun, detours_.size()); ++count) {
      for (std::size_t first = 0; first + count <= detours_.size(); ++first) {
        insertions += 2 * count;
        if (insertions > max_insertions) return;
        gained |= reroute(first, count, first) || (count > 1 && reroute(first, count, first + count - 1));
      }
    }
  }
}

}  // namespace byway
