#pragma once

#include "base/random.hpp"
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

  /// kNoLimit if some terminal has no route.
  Cost value() const { return value_; }

  /// Starts from nothing, on arcs that bear no charges.
  void run(const DetourProblem& problem, std::int64_t& work) {
    problem_ = &problem;
    work_ = &work;
    count_ = problem.terminals.size();
    nodes_.clear();
    rows_used_ = 0;
    if (regions_.size() < count_) regions_.resize(count_);
    terminal_at_.assign(problem.path.hops() + 2, count_);
    for (std::size_t t = 0; t < count_; ++t) terminal_at_[problem.terminals[t].plr + 1] = t;
    value_ = ascend(0, count_, {});
  }

  /// The order of the cuts decides how good the bound is. This takes back what a few neighbouring terminals
  /// have paid and lets them pay in another order, all along the LSP, keeping what is no worse.
  void improve(Random& random, Cost enough) {
    const std::size_t width = std::size_t{3} << random.below(std::bit_width(count_ / 3) + 1);
    const Order order{&random, random.chance(0.5), random.chance(0.6)};
    for (std::size_t end = 1 + random.below(width); value_ < enough; end += (width + 1) / 2) {
      ascend_again(end > width ? end - width : 0, std::min(end, count_), order);
      if (end >= count_) break;
    }
  }

  /// A bound that was raised on narrowed arcs does not hold on all, so one goes back to an earlier one.
  /// After restore(), the arcs must be reset and recharged.
  void save() {
    checkpoint_.assign(regions_.begin(), regions_.begin() + static_cast<std::ptrdiff_t>(count_));
    checkpoint_value_ = value_;
  }
  void restore() {
    nodes_.clear();
    rows_used_ = 0;
    value_ = checkpoint_value_;
    for (std::size_t t = 0; t < count_; ++t) {
      std::swap(regions_[t], checkpoint_[t]);
      for (const Member& member : regions_[t].members) mark(t, member);
    }
  }

  /// Puts the charges back on the arcs after ArcTable::narrow_to or reset.
  void recharge() {
    for (std::size_t t = 0; t < count_; ++t) add_charges(t, 1);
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
  static constexpr std::size_t kRankPerArc = 16;

  struct Order {
    /// Breaks ties, and near ties, between cuts.
    Random* random = nullptr;
    /// The bound can reach a plan's cost only by cuts that the plan crosses once, so others go last.
    bool follows_guide = false;
    /// A terminal whose region holds another's PLR goes after that one, whose cuts may serve both.
    bool waits = true;
  };
  struct CutArc {
    typename ArcTable<Set>::Entry* entry;
    NodeId head;
  };
  struct Member {
    NodeId node;
    Cost paid_on_entry;
  };
  struct Region {
    std::vector<Member> members;
    Cost paid = 0;
    /// May be stale: see refresh().
    std::vector<CutArc> cut;
    /// The lowest goes next. It was worked out when the cut had `ranked_size` arcs.
    std::size_t rank = 0;
    std::size_t ranked_size = 0;
    bool is_done = false;
    std::optional<std::size_t> waits_for;
    /// How many members have been looked at for a PLR to wait for.
    std::size_t examined = 0;
  };
  struct NodeEntry {
    Set inside;
    std::size_t row = 0;
  };

  /// Returns what the terminals from `first` to before `end` have paid.
  Cost ascend(std::size_t first, std::size_t end, Order order) {
    active_.clear();
    for (std::size_t t = first; t < end; ++t) {
      Region& region = regions_[t];
      region.members.clear();
      region.cut.clear();
      region.paid = 0;
      region.rank = region.ranked_size = 0;
      region.examined = 1;
      region.waits_for.reset();
      grow(t, problem_->path.node(problem_->terminals[t].plr));
      if (!region.is_done) active_.push_back(t);
    }
    Cost paid = 0;
    while (!active_.empty()) {
      const auto [chosen, runner_up] = lowest_rank();
      const std::size_t t = *chosen;
      Region& region = regions_[t];
      *work_ += std::ssize(region.cut);
      const Cost cheapest = refresh(t);
      if (!region.is_done) {
        if (region.cut.empty()) return kNoLimit;
        if (order.waits && starts_waiting(t)) continue;
        if (region.cut.size() != region.ranked_size) rank(region, order);
        if (region.rank > runner_up) continue;
        charge(t, cheapest);
        paid += cheapest;
      }
      if (region.is_done) active_.erase(chosen);
    }
    return paid;
  }

  void ascend_again(std::size_t first, std::size_t end, Order order) {
    saved_.resize(std::max(saved_.size(), end));
    Cost before = 0;
    for (std::size_t t = first; t < end; ++t) {
      before += regions_[t].paid;
      withdraw(t);
      std::swap(saved_[t], regions_[t]);
    }
    const Cost after = ascend(first, end, order);
    if (after >= before) {
      value_ = after == kNoLimit ? kNoLimit : value_ + after - before;
      return;
    }
    for (std::size_t t = first; t < end; ++t) {
      withdraw(t);
      std::swap(saved_[t], regions_[t]);
      for (const Member& member : regions_[t].members) mark(t, member);
      add_charges(t, 1);
    }
  }

  void withdraw(std::size_t t) {
    add_charges(t, -1);
    for (const Member& member : regions_[t].members) nodes_[member.node].inside.remove(t);
  }

  /// An arc was charged for as long as its tail was in the region and its head was not.
  void add_charges(std::size_t t, Cost sign) {
    const Set alone = Set::of(t);
    for (const Member& member : regions_[t].members) {
      const Cost from_tail = regions_[t].paid - member.paid_on_entry;
      if (from_tail == 0) break;
      *work_ += std::ssize(ted_.leaving(member.node));
      for (const Neighbour& next : ted_.leaving(member.node)) {
        auto& arc = arcs_.at(next);
        if (arc.users.has(t)) arc.reduced -= sign * std::max<Cost>(0, from_tail - ahead(alone, next.node));
      }
    }
  }

  bool is_inside(std::size_t t, NodeId node) const {
    const NodeEntry* entry = nodes_.find(node);
    return entry != nullptr && entry->inside.has(t);
  }

  void mark(std::size_t t, const Member& member) {
    NodeEntry* entry = nodes_.find(member.node);
    if (entry == nullptr) {
      entry = &nodes_.set(member.node, {{}, rows_used_});
      rows_used_ += count_;
      if (paid_on_entry_.size() < rows_used_) paid_on_entry_.resize(2 * rows_used_);
    }
    entry->inside.add(t);
    paid_on_entry_[entry->row + t] = member.paid_on_entry;
  }

  void enter(std::size_t t, NodeId node) {
    mark(t, regions_[t].members.emplace_back(Member{node, regions_[t].paid}));
  }

  /// Adds `start`, and what is free from there, to the region.
  void grow(std::size_t t, NodeId start) {
    Region& region = regions_[t];
    region.is_done = arcs_.merging_at(start).has(t);
    if (region.is_done) return;
    std::size_t expanded = region.members.size();
    for (enter(t, start); expanded < region.members.size(); ++expanded) {
      const auto leaving = ted_.leaving(region.members[expanded].node);
      *work_ += std::ssize(leaving);
      for (const Neighbour& next : leaving) {
        if (is_inside(t, next.node)) continue;
        auto& arc = arcs_.at(next);
        if (!arc.users.has(t)) continue;
        if (arc.reduced > 0) {
          region.cut.push_back({&arc, next.node});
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
      if (arc.entry->reduced > 0 || is_inside(t, arc.head)) continue;
      grow(t, arc.head);
      if (region.is_done) return 0;
    }
    Cost cheapest = kNoLimit;
    std::erase_if(region.cut, [&](const CutArc& arc) {
      if (is_inside(t, arc.head)) return true;
      cheapest = std::min(cheapest, arc.entry->reduced);
      return false;
    });
    return cheapest;
  }

  bool is_waiting(std::size_t t) const {
    return regions_[t].waits_for && !regions_[*regions_[t].waits_for].is_done;
  }

  bool starts_waiting(std::size_t t) {
    Region& region = regions_[t];
    while (region.examined < region.members.size()) {
      const std::size_t other =
          terminal_at_[problem_->path.position(region.members[region.examined++].node) + 1];
      if (other == count_ || regions_[other].is_done) continue;
      std::size_t last = other;
      while (is_waiting(last)) last = *regions_[last].waits_for;
      if (last == t) continue;
      region.waits_for = other;
      return true;
    }
    return false;
  }

  static void rank(Region& region, Order order) {
    region.ranked_size = region.cut.size();
    region.rank = kRankPerArc * region.cut.size();
    if (order.random != nullptr) region.rank += order.random->below(2 * kRankPerArc);
    if (!order.follows_guide) return;
    const auto crossings =
        std::ranges::count_if(region.cut, [](const CutArc& arc) { return arc.entry->is_guide; });
    if (crossings > 1) region.rank += static_cast<std::size_t>(crossings) << 24;
  }

  void charge(std::size_t t, Cost amount) {
    Region& region = regions_[t];
    region.paid += amount;
    region.ranked_size = 0;
    for (const CutArc& arc : region.cut) {
      arc.entry->reduced -= amount;
      region.is_done |= arc.entry->reduced == 0 && arcs_.merging_at(arc.head).has(t);
    }
  }

  /// The active terminal of the lowest rank, and the next lowest rank.
  std::pair<std::vector<std::size_t>::iterator, std::size_t> lowest_rank() {
    auto chosen = active_.begin();
    std::size_t lowest = ~std::size_t{0};
    std::size_t runner_up = lowest;
    for (auto t = active_.begin(); t != active_.end(); ++t) {
      if (is_waiting(*t)) continue;
      const std::size_t own = regions_[*t].rank;
      runner_up = std::min(runner_up, std::max(own, lowest));
      if (own <= lowest) {
        lowest = own;
        chosen = t;
      }
    }
    return {chosen, runner_up};
  }

  const Ted& ted_;
  ArcTable<Set>& arcs_;
  const DetourProblem* problem_ = nullptr;
  std::int64_t* work_ = nullptr;
  std::size_t count_ = 0;
  Cost value_ = 0;
  std::vector<Region> regions_;
  std::vector<Region> saved_;
  std::vector<Region> checkpoint_;
  Cost checkpoint_value_ = 0;
  std::vector<std::size_t> active_;
  /// By position on the LSP + 1; `count_` where there is none.
  std::vector<std::size_t> terminal_at_;
  Stamped<NodeId, NodeEntry> nodes_;
  /// For each node in some region, a row: what each terminal had paid when the node entered its region.
  std::vector<Cost> paid_on_entry_;
  std::size_t rows_used_ = 0;
};

}  // namespace byway
