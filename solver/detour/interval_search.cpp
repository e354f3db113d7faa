#include "solver/detour/interval_search.hpp"

namespace byway {

bool IntervalSearch::run(std::size_t terminals, std::size_t links, Detours& detours) {
  labels_.clear();
  moves_.clear();
  // Spans of it are held while it grows.
  moves_.reserve(bound_.steps().size());
  std::fill_n(waiting_.begin(), links + 1, kNoLabel);
  std::fill_n(ended_.begin(), terminals, kNoLabel);
  for (std::size_t t = 0; t < terminals; ++t) {
    find_forced_moves(t);
    offer({.place = &bound_.start_of(t),
           .group = Set::of(t),
           .first = static_cast<std::uint8_t>(t),
           .end = static_cast<std::uint8_t>(t + 1)});
  }
  for (std::size_t used = 0; used <= links; ++used) {
    while (waiting_[used] != kNoLabel)
      settle(std::exchange(waiting_[used], labels_[waiting_[used]].next_in_line));
  }
  return choose_trees(terminals, detours);
}

std::span<IntervalSearch::Move> IntervalSearch::moves_from(Place& place) {
  if (place.first_move == LinkBound::kNone) {
    place.first_move = static_cast<std::uint32_t>(moves_.size());
    const auto steps = bound_.steps();
    for (std::uint32_t at = place.first_out; at != LinkBound::kNone; at = steps[at].next_out) {
      const LinkBound::Step& step = steps[at];
      const Set allowed = (step.users & step.head->finishing) - bound_.owners_between(*step.head, place);
      const Set payer = bound_.owners_between(place, *step.head) & step.users;
      if (payer.meets(allowed))
        moves_.push_back({step.head, allowed, payer, tie_break_length(step.metric), step.arc});
    }
    place.end_move = static_cast<std::uint32_t>(moves_.size());
  }
  return std::span(moves_).subspan(place.first_move, place.end_move - place.first_move);
}

void IntervalSearch::find_forced_moves(std::size_t terminal) {
  Place* at = &bound_.start_of(terminal);
  for (std::size_t arcs = 0; arcs < LinkBound::Cuts::kCapacity && !arcs_.merging_at(at->node).has(terminal);
       ++arcs) {
    Move* only = nullptr;
    for (Move& move : moves_from(*at)) {
      if (!move.allowed.has(terminal)) continue;
      if (only != nullptr) return;
      only = &move;
    }
    if (only == nullptr) return;
    only->needed.add(terminal);
    at = only->head;
  }
}

void IntervalSearch::offer(const Label& label) {
  for (std::uint32_t id = label.place->first_label; id != kNoLabel; id = labels_[id].next_at_place) {
    Label& rival = labels_[id];
    if (rival.group != label.group) continue;
    if (label.length < rival.length) {
      rival.length = label.length;
      rival.arc = label.arc;
      rival.parent = label.parent;
      rival.partner = label.partner;
    }
    return;
  }
  const auto id = static_cast<std::uint32_t>(labels_.size());
  Label& added = labels_.emplace_back(label);
  added.next_at_place = std::exchange(label.place->first_label, id);
  const bool ends = label.group.within(arcs_.merging_at(label.place->node));
  added.next_in_line = std::exchange(ends ? ended_[label.first] : waiting_[label.links], id);
}

void IntervalSearch::settle(std::uint32_t id) {
  labels_[id].is_settled = true;
  const Label label = labels_[id];
  for (std::uint32_t at = label.place->first_label; at != kNoLabel; at = labels_[at].next_at_place) {
    const Label& other = labels_[at];
    if (!other.is_settled || (other.end != label.first && other.first != label.end)) continue;
    offer({.place = label.place,
           .group = label.group | other.group,
           .length = label.length + other.length,
           .first = std::min(label.first, other.first),
           .end = std::max(label.end, other.end),
           .links = static_cast<std::uint8_t>(label.links + other.links),
           .parent = id,
           .partner = at});
  }
  for (const Move& move : moves_from(*label.place)) {
    if (!((label.group - move.allowed) | (move.needed - label.group)).empty()) continue;
    offer({.place = move.head,
           .group = label.group,
           .length = label.length + static_cast<std::uint64_t>(label.end - label.first) * move.length,
           .first = label.first,
           .end = label.end,
           .links = static_cast<std::uint8_t>(label.links + 1),
           .arc = move.arc,
           .parent = id});
  }
}

bool IntervalSearch::choose_trees(std::size_t terminals, Detours& detours) {
  // For the terminals from each one on: the best first tree, and the length of them all.
  std::array<std::uint32_t, Set::kCapacity + 1> best;
  std::array<std::uint64_t, Set::kCapacity + 1> length;
  best[terminals] = 0;
  length[terminals] = 0;
  for (std::size_t first = terminals; first-- > 0;) {
    best[first] = kNoLabel;
    for (std::uint32_t id = ended_[first]; id != kNoLabel; id = labels_[id].next_in_line) {
      const Label& tree = labels_[id];
      if (best[tree.end] == kNoLabel ||
          (best[first] != kNoLabel && tree.length + length[tree.end] >= length[first]))
        continue;
      best[first] = id;
      length[first] = tree.length + length[tree.end];
    }
  }
  if (best[0] == kNoLabel) return false;
  detours.resize(terminals);
  for (std::size_t first = 0; first < terminals; first = labels_[best[first]].end)
    read_tree(labels_, best[first], trail_, detours);
  return true;
}

}  // namespace byway
