#pragma once

#include "solver/detour/arc_table.hpp"

namespace byway {

/// A lower bound by Wong's dual ascent, with one family of cuts for each terminal.
///
/// A terminal's region is what it reaches over arcs whose reduced cost is zero. Until that holds a merge
/// point, every plan must buy one of the arcs that leave the region, so the cheapest of them can be charged
/// to them all and added to the bound. Small cuts go first, as they use up the least.
template <typename Set>
class DualAscent {
 public:
  DualAscent(const Ted& ted, ArcTable<Set>& arcs) : ted_(ted), arcs_(arcs), nodes_(ted.node_count()) {}

  /// Nothing if some terminal has no route.
  std::optional<Cost> run(const DetourProblem& problem, std::int64_t& work) {
    count_ = problem.terminals.size();
    nodes_.clear();
    paid_on_entry_size_ = 0;
    if (regions_.size() < count_) regions_.resize(count_);
    active_.clear();
    for (std::size_t t = 0; t < count_; ++t) {
      Region& region = regions_[t];
      region.paid = 0;
      region.cut.clear();
      grow(t, problem.path.node(problem.terminals[t].plr));
      if (!region.is_done) active_.push_back(t);
    }

    Cost bound = 0;
    while (!active_.empty()) {
      const auto [chosen, runner_up] = smallest_cut();
      const std::size_t t = *chosen;
      Region& region = regions_[t];
      work += static_cast<std::int64_t>(region.cut.size());
      const Cost cheapest = refresh(t);
      if (!region.is_done) {
        if (region.cut.empty()) return std::nullopt;
        if (region.cut.size() > runner_up) continue;
        charge(t, cheapest);
        bound += cheapest;
      }
      if (region.is_done) active_.erase(chosen);
    }
    return bound;
  }

  /// The part of the bound that these terminals have yet to cover on their way from `node`.
  Cost ahead(const Set& group, NodeId node) const {
    const NodeEntry* entry = nodes_.find(node);
    if (entry == nullptr) return 0;
    Cost sum = 0;
    (group & entry->inside).for_each([&](std::size_t t) {
      sum += regions_[t].paid - paid_on_entry_[entry->row + t];
    });
    return sum;
  }

 private:
  struct CutArc {
    Cost* reduced;
    NodeId head;
  };
  struct Region {
    /// May be stale: see refresh().
    std::vector<CutArc> cut;
    Cost paid = 0;
    bool is_done = false;
  };
  struct NodeEntry {
    Set inside;
    std::size_t row = 0;
  };

  bool is_inside(std::size_t t, NodeId node) const {
    const NodeEntry* entry = nodes_.find(node);
    return entry != nullptr && entry->inside.has(t);
  }

  void enter(std::size_t t, NodeId node) {
    NodeEntry* entry = nodes_.find(node);
    if (entry == nullptr) {
      entry = &nodes_.set(node, {{}, paid_on_entry_size_});
      paid_on_entry_size_ += count_;
      if (paid_on_entry_.size() < paid_on_entry_size_) paid_on_entry_.resize(2 * paid_on_entry_size_);
    }
    entry->inside.add(t);
    paid_on_entry_[entry->row + t] = regions_[t].paid;
    entered_.push_back(node);
  }

  /// Adds `start`, and what is free from there, to the region.
  void grow(std::size_t t, NodeId start) {
    Region& region = regions_[t];
    region.is_done = arcs_.merging_at(start).has(t);
    if (region.is_done) return;
    entered_.clear();
    enter(t, start);
    for (std::size_t i = 0; i < entered_.size(); ++i) {
      for (const Neighbour& next : ted_.leaving(entered_[i])) {
        if (is_inside(t, next.node)) continue;
        auto& arc = arcs_.at(next);
        if (!arc.users.has(t)) continue;
        if (arc.reduced > 0) {
          region.cut.push_back({&arc.reduced, next.node});
        } else if (arcs_.merging_at(next.node).has(t)) {
          region.is_done = true;
          return;
        } else {
          enter(t, next.node);
        }
      }
    }
  }

  /// Brings a region up to date with the charges since, and gives its cut's least reduced cost.
  Cost refresh(std::size_t t) {
    Region& region = regions_[t];
    for (std::size_t i = 0, known = region.cut.size(); i < known; ++i) {
      const CutArc arc = region.cut[i];
      if (*arc.reduced > 0 || is_inside(t, arc.head)) continue;
      grow(t, arc.head);
      if (region.is_done) return 0;
    }
    Cost cheapest = kNoLimit;
    std::erase_if(region.cut, [&](const CutArc& arc) {
      if (is_inside(t, arc.head)) return true;
      cheapest = std::min(cheapest, *arc.reduced);
      return false;
    });
    return cheapest;
  }

  void charge(std::size_t t, Cost amount) {
    Region& region = regions_[t];
    region.paid += amount;
    for (const CutArc& arc : region.cut) {
      *arc.reduced -= amount;
      region.is_done |= *arc.reduced == 0 && arcs_.merging_at(arc.head).has(t);
    }
  }

  /// The active terminal whose cut was smallest when last seen, and the size of the next smallest.
  std::pair<std::vector<std::size_t>::iterator, std::size_t> smallest_cut() {
    auto chosen = active_.begin();
    std::size_t smallest = ~std::size_t{0};
    std::size_t runner_up = smallest;
    for (auto t = active_.begin(); t != active_.end(); ++t) {
      const std::size_t size = regions_[*t].cut.size();
      runner_up = std::min(runner_up, std::max(size, smallest));
      if (size <= smallest) {
        smallest = size;
        chosen = t;
      }
    }
    return {chosen, runner_up};
  }

  const Ted& ted_;
  ArcTable<Set>& arcs_;
  std::size_t count_ = 0;
  std::vector<Region> regions_;
  std::vector<std::size_t> active_;
  std::vector<NodeId> entered_;
  Stamped<NodeId, NodeEntry> nodes_;
  /// For each node in some region, a row: what each terminal had paid when the node entered its region.
  std::vector<Cost> paid_on_entry_;
  std::size_t paid_on_entry_size_ = 0;
};

}  // namespace byway
