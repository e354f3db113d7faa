#include "solver/detour/link_bound.hpp"

namespace byway {

std::optional<std::size_t> LinkBound::run(const DetourProblem& problem) {
  places_.clear();
  steps_.clear();
  cut_count_ = 0;
  const PathIndex& path = problem.path;
  for (int at = problem.terminals.front().plr + 1; at <= path.hops() && arcs_.in_block(path.arcs()[at - 1]);
       ++at) {
    finish_from(place(path.node(at)), arcs_.merging_at(path.node(at)));
  }
  for (std::size_t t = 0; t < problem.terminals.size(); ++t) {
    Region& region = regions_[t];
    region.start = &place(path.node(problem.terminals[t].plr));
    region.members.clear();
    region.frontier = region.unexpanded = 0;
    enter(t, *region.start);
    region.start->terminal = static_cast<std::uint32_t>(t);
    region.cut_size = ted_.leaving(region.start->node).size() - 1;
    region.waits_for.reset();
  }

  // A PLR's own arcs are a cut that no other could use better, so these all go first.
  for (std::size_t t = 0; t < problem.terminals.size(); ++t) raise(t);
  for (Set active = arcs_.all();;) {
    std::size_t chosen = 0;
    std::size_t smallest = ~std::size_t{0};
    std::size_t runner_up = smallest;
    active.for_each([&](std::size_t t) {
      if (is_done(t)) return active.remove(t);
      if (is_waiting(t)) return;
      const std::size_t size = regions_[t].cut_size;
      runner_up = std::min(runner_up, std::max(size, smallest));
      chosen = size <= smallest ? t : chosen;
      smallest = std::min(smallest, size);
    });
    if (active.empty()) return cut_count_;
    if (!update(chosen, runner_up)) continue;
    const Region& region = regions_[chosen];
    if (region.frontier == region.members.size() || cut_count_ == Cuts::kCapacity) return std::nullopt;
    raise(chosen);
  }
}

bool LinkBound::starts_waiting(std::size_t t, const Place& reached) {
  if (reached.terminal == kNone || is_done(reached.terminal)) return false;
  std::size_t last = reached.terminal;
  while (is_waiting(last)) last = *regions_[last].waits_for;
  if (last != t) regions_[t].waits_for = reached.terminal;
  return last != t;
}

/// Adds to the region all that paid arcs lead to. Returns false, perhaps before that is done, if another
/// terminal should go first.
bool LinkBound::update(std::size_t t, std::size_t smallest_other) {
  Region& region = regions_[t];
  for (; region.unexpanded < region.frontier; ++region.unexpanded) {
    for (const Neighbour& next : ted_.leaving(region.members[region.unexpanded].place->node)) {
      Place& head = place(next.node);
      if (!head.inside.has(t) && arcs_.users(next.arc, next.node).has(t)) enter(t, head);
    }
  }
  region.cut_size = 0;
  for (std::size_t i = region.frontier; i < region.members.size(); ++i) {
    const Place& tail = *region.members[i].place;
    if (tail.cuts.empty()) {
      // A guess that is good enough to order the cuts: all arcs but the one back.
      region.cut_size += std::max<std::size_t>(ted_.leaving(tail.node).size(), 1) - 1;
      continue;
    }
    if (tail.cuts != region.members[i].seen) {
      if (starts_waiting(t, tail)) return false;
      if (region.cut_size > smallest_other) {
        // It goes on from here, so make that worth the while.
        region.cut_size *= 2;
        return false;
      }
      const std::size_t open_arcs = follow_paid_arcs(t, tail);
      region.members[i].seen = tail.cuts;
      region.members[i].open_arcs = open_arcs;
    }
    region.cut_size += region.members[i].open_arcs;
  }
  return region.cut_size <= smallest_other;
}

/// Returns the number of arcs that leave the region from there unpaid.
std::size_t LinkBound::follow_paid_arcs(std::size_t t, const Place& tail) {
  std::size_t open_arcs = 0;
  for (const Neighbour& next : ted_.leaving(tail.node)) {
    Place& head = place(next.node);
    if (head.inside.has(t)) continue;
    const Set users = arcs_.users(next.arc, next.node);
    if (!users.has(t)) continue;
    if (owners_between(tail, head).meets(users)) {
      enter(t, head);
    } else {
      ++open_arcs;
    }
  }
  return open_arcs;
}

void LinkBound::raise(std::size_t t) {
  Region& region = regions_[t];
  const std::size_t cut = cut_count_++;
  owner_of_[cut] = static_cast<std::uint8_t>(t);
  for (const Member& member : region.members) member.place->cuts.add(cut);
  for (; region.frontier < region.members.size(); ++region.frontier) {
    Place& tail = *region.members[region.frontier].place;
    for (std::uint32_t at = tail.first_out; at != kNone; at = steps_[at].next_out) {
      const Step& step = steps_[at];
      if (step.users.has(t) && !step.head->cuts.has(cut))
        finish_from(tail, step.users & step.head->finishing);
    }
  }
}

void LinkBound::finish_from(Place& from, Set group) {
  if (group.within(from.finishing)) return;
  spreading_.assign(1, {&from, group});
  while (!spreading_.empty()) {
    Place& head = *spreading_.back().first;
    const Set arrived = spreading_.back().second - head.finishing;
    spreading_.pop_back();
    if (arrived.empty()) continue;
    if (head.finishing.empty()) list_entering(head);
    head.finishing |= arrived;
    for (std::uint32_t at = head.first_in; at < head.end_in; ++at) {
      const Step& step = steps_[at];
      if (step.tail->cuts.empty()) continue;
      const Set further = (arrived & step.users) - step.tail->finishing;
      if (!further.empty() && owners_between(*step.tail, head).meets(step.users))
        spreading_.emplace_back(step.tail, further);
    }
  }
}

void LinkBound::list_entering(Place& head) {
  head.first_in = static_cast<std::uint32_t>(steps_.size());
  for (const Neighbour& before : ted_.entering(head.node)) {
    const Set users = arcs_.users(before.arc, head.node);
    if (users.empty()) continue;
    Place& tail = place(before.node);
    steps_.push_back({&tail, &head, users, before.arc, before.metric, tail.first_out});
    tail.first_out = static_cast<std::uint32_t>(steps_.size() - 1);
  }
  head.end_in = static_cast<std::uint32_t>(steps_.size());
}

}  // namespace byway
