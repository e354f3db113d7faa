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
    region.interior.clear();
    region.reachable_by = arcs_.all();
    region.taken_over = Set::of(t);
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

void LinkBound::take_over(std::size_t t, std::size_t other) {
  Region& region = regions_[t];
  const Region& from = regions_[other];
  if (region.taken_over.has(other) || !from.reachable_by.has(t) || !is_done(other)) return;
  region.taken_over |= from.taken_over;
  region.reachable_by &= from.reachable_by;
  const auto take_interior = [&](Place* reached) {
    if (reached->inside.has(t)) return;
    reached->inside.add(t);
    region.interior.push_back(reached);
  };
  std::ranges::for_each(from.interior, take_interior);
  for (const Member& member : from.members) {
    if (member.is_interior) {
      take_interior(member.place);
    } else if (!member.place->inside.has(t)) {
      enter(t, *member.place);
    }
  }
}

/// Adds to the region all that paid arcs lead to. Returns false, perhaps before that is done, if another
/// terminal should go first.
bool LinkBound::update(std::size_t t, std::size_t smallest_other) {
  Region& region = regions_[t];
  for (; region.unexpanded < region.frontier; ++region.unexpanded) {
    const Member& member = region.members[region.unexpanded];
    if (member.seen.empty() || member.open_arcs > 0) follow_paid_arcs(t, region.unexpanded);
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
      if (tail.terminal != kNone) take_over(t, tail.terminal);
      follow_paid_arcs(t, i);
    }
    region.cut_size += region.members[i].open_arcs;
  }
  return region.cut_size <= smallest_other;
}

void LinkBound::follow_paid_arcs(std::size_t t, std::size_t member) {
  Region& region = regions_[t];
  Place& tail = *region.members[member].place;
  Member followed{.place = &tail, .seen = tail.cuts, .is_interior = true};
  for (const Neighbour& next : ted_.leaving(tail.node)) {
    Place& head = place(next.node);
    if (head.inside.has(t)) continue;
    const Set users = arcs_.users(next.arc, next.node);
    if (users.has(t) && is_paid(tail, head, users)) {
      region.reachable_by &= users;
      enter(t, head);
    } else {
      followed.open_arcs += users.has(t) ? 1 : 0;
      followed.is_interior &= users.empty();
    }
  }
  region.members[member] = followed;
}

void LinkBound::raise(std::size_t t) {
  Region& region = regions_[t];
  const std::size_t cut = cut_count_++;
  owner_of_[cut] = static_cast<std::uint8_t>(t);
  for (const Member& member : region.members) member.place->cuts.add(cut);
  for (Place* member : region.interior) member->cuts.add(cut);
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
      if (!further.empty() && is_paid(*step.tail, head, step.users))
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
