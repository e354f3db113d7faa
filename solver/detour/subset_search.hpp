#pragma once

#include "solver/detour/corridor.hpp"
#include "solver/detour/dual_ascent.hpp"
#include "solver/detour/partition.hpp"
#include "solver/detour/tree_labels.hpp"

namespace byway {

/// Dreyfus and Wagner's dynamic programme over sets of terminals, run as a best-first search.
///
/// A label is a tree that brings a group of terminals together at a node. It moves over an arc that all its
/// members may use, joins another group at its node, or ends at a merge point. It is scored by its excess:
/// what it has cost beyond the share of the lower bound that it has covered. Excess never falls, and is zero
/// on most optimal plans, so a small allowance leaves few of the 2^k groups to look at.
///
/// Two trees may both buy one arc, which rule 7 forbids. ExactSolver settles that.
template <typename Set>
class SubsetSearch {
 public:
  struct Scope {
    /// The most excess of one tree.
    Cost allowance = 0;
    /// The whole plan must have less.
    Cost limit = kNoLimit;
    /// The most runs of consecutive PLRs in one group. With few the search is polynomial, but not exact.
    std::size_t runs = 1;
  };
  struct Result {
    /// Of the best plan in scope.
    std::optional<Cost> excess;
    /// Neither `runs` nor the limit on work has left anything out.
    bool is_exact = false;
  };

  SubsetSearch(const Ted& ted, ArcTable<Set>& arcs, const DualAscent<Set>& bound)
      : ted_(ted), arcs_(arcs), bound_(bound), corridor_(ted, arcs), nodes_(ted.node_count()) {}

  Result run(const DetourProblem& problem, const Scope& scope, std::int64_t& work, std::int64_t max_work) {
    problem_ = &problem;
    scope_ = scope;
    work_ = &work;
    is_exact_ = true;
    corridor_.build(problem, scope.allowance, work);
    start();
    while (!queue_.empty()) {
      if (work > max_work) return {};
      std::ranges::pop_heap(queue_, Later{});
      const std::uint32_t id = queue_.back().label;
      queue_.pop_back();
      if (!labels_[id].is_beaten) settle(id);
    }
    const auto best = partition_.solve(arcs_.all(), scope.limit, chosen_, work, max_work);
    return {best ? std::optional(best->excess) : std::nullopt, is_exact_ && work <= max_work};
  }

  /// The plan that the last run found.
  void read_routes(Detours& detours) {
    detours.resize(problem_->terminals.size());
    for (const std::uint32_t id : chosen_) read_tree(labels_, id, trail_, detours);
  }

 private:
  /// Making a label costs about as much as this many comparisons.
  static constexpr std::int64_t kLabelWork = 20;

  struct Label {
    Set group;
    Score score;
    /// DualAscent::ahead and Corridor::distance for the group at its node.
    Cost ahead = 0;
    Cost to_go = 0;
    /// What the member that has least may still use, of metric and delay to the egress, and of arcs.
    Cost metric_left = kNoLimit;
    Cost delay_left = kNoLimit;
    std::uint32_t arcs_left = 0;
    std::uint32_t members = 1;
    NodeId node{};
    /// As read_tree wants them.
    ArcId arc{};
    std::uint32_t parent = kNoLabel;
    std::uint32_t partner = kNoLabel;
    std::uint32_t next_in_bucket = kNoLabel;
    bool is_beaten = false;
  };
  struct Queued {
    Score score;
    std::uint32_t label;
  };
  struct Later {
    bool operator()(const Queued& first, const Queued& second) const { return second.score < first.score; }
  };
  /// The labels that have settled at a node, as two lists through `settled_`.
  struct NodeEntry {
    std::uint32_t arrived = kNoLabel;
    std::uint32_t joined = kNoLabel;
  };
  struct Settled {
    Set group;
    std::uint32_t label;
    std::uint32_t next;
  };

  void start() {
    const DetourProblem& problem = *problem_;
    labels_.clear();
    queue_.clear();
    settled_.clear();
    nodes_.clear();
    buckets_.assign(64, kNoLabel);
    partition_.reset(problem.terminals.size());
    is_bounded_ = std::ranges::any_of(problem.terminals, &Terminal::is_bounded);
    for (std::size_t t = 0; t < problem.terminals.size(); ++t) {
      const Terminal& terminal = problem.terminals[t];
      const NodeId node = problem.path.node(terminal.plr);
      const Set alone = Set::of(t);
      if (!corridor_.reaching(node).has(t)) continue;
      offer({.group = alone,
             .ahead = bound_.ahead(alone, node),
             .to_go = corridor_.distance(alone, node),
             .metric_left = terminal.max_repair,
             .delay_left = terminal.max_delay,
             .arcs_left = problem.max_arcs(),
             .node = node});
    }
  }

  static bool is_no_worse(const Label& first, const Label& second) {
    return !(second.score < first.score) && first.arcs_left >= second.arcs_left &&
           first.metric_left >= second.metric_left && first.delay_left >= second.delay_left;
  }

  std::uint32_t& bucket_of(const Label& label) {
    const std::uint64_t hash = label.group.hash() + index_of(label.node) * std::uint64_t{0xc2b2ae3d27d4eb4f};
    return buckets_[hash >> (std::countl_zero(buckets_.size()) + 1)];
  }

  void offer(const Label& label) {
    for (std::uint32_t id = bucket_of(label); id != kNoLabel; id = labels_[id].next_in_bucket) {
      ++*work_;
      Label& rival = labels_[id];
      if (rival.node != label.node || rival.group != label.group) continue;
      if (is_no_worse(rival, label)) return;
      rival.is_beaten |= is_no_worse(label, rival);
    }
    *work_ += kLabelWork;
    const auto id = static_cast<std::uint32_t>(labels_.size());
    labels_.push_back(label);
    labels_.back().next_in_bucket = std::exchange(bucket_of(label), id);
    queue_.push_back({label.score, id});
    std::ranges::push_heap(queue_, Later{});
    if (labels_.size() < buckets_.size()) return;
    buckets_.assign(4 * buckets_.size(), kNoLabel);
    for (std::uint32_t old = 0; old <= id; ++old)
      labels_[old].next_in_bucket = std::exchange(bucket_of(labels_[old]), old);
  }

  void settle(std::uint32_t id) {
    const Label label = labels_[id];
    if (label.group.within(arcs_.merging_at(label.node))) {
      const PathIndex& path = problem_->path;
      const int at = path.position(label.node);
      if (path.rest(at) <= label.metric_left &&
          (label.delay_left == kNoLimit || path.rest_delay(at) <= label.delay_left))
        partition_.add(label.group, label.score, id);
      // Going on from here can only pay if it leads to the egress by a shorter or quicker way than the LSP's.
      if (!is_bounded_) return;
    }
    if (label.arcs_left == 0) return;
    // Any join can be built by adding arrivals one at a time, so two joins need never meet.
    NodeEntry& here = nodes_[label.node];
    const bool is_join = label.partner != kNoLabel;
    join(label, id, here.arrived);
    if (!is_join) join(label, id, here.joined);
    std::uint32_t& list = is_join ? here.joined : here.arrived;
    settled_.push_back({label.group, id, list});
    list = static_cast<std::uint32_t>(settled_.size() - 1);
    move_on(label, id);
  }

  void join(const Label& label, std::uint32_t id, std::uint32_t list) {
    for (; list != kNoLabel; list = settled_[list].next) {
      ++*work_;
      if (settled_[list].group.meets(label.group)) continue;
      const Label& other = labels_[settled_[list].label];
      const Score score = label.score + other.score;
      const Cost to_go = std::max(label.to_go, other.to_go);
      if (score.excess + to_go > scope_.allowance) continue;
      if ((label.group | other.group).has_more_runs_than(scope_.runs)) {
        is_exact_ = false;
        continue;
      }
      offer({.group = label.group | other.group,
             .score = score,
             .ahead = label.ahead + other.ahead,
             .to_go = to_go,
             .metric_left = std::min(label.metric_left, other.metric_left),
             .delay_left = std::min(label.delay_left, other.delay_left),
             .arcs_left = std::min(label.arcs_left, other.arcs_left),
             .members = label.members + other.members,
             .node = label.node,
             .parent = id,
             .partner = settled_[list].label});
    }
  }

  void move_on(const Label& label, std::uint32_t id) {
    *work_ += static_cast<std::int64_t>(ted_.leaving(label.node).size());
    for (const Neighbour& next : ted_.leaving(label.node)) {
      if (!label.group.within(corridor_.reaching(next.node)) || next.metric > label.metric_left) continue;
      if (!arcs_.carries(next.arc, arcs_.at(next), label.group)) continue;
      const Cost delay = label.delay_left == kNoLimit ? 0 : ted_.delay(next.arc).microseconds;
      if (delay > label.delay_left) continue;
      const Cost ahead = bound_.ahead(label.group, next.node);
      const Score step{problem_->cost(next.metric) + ahead - label.ahead,
                       label.members * tie_break_length(next.metric)};
      const Cost to_go = corridor_.distance(label.group, next.node);
      if (label.score.excess + step.excess + to_go > scope_.allowance) continue;
      offer({.group = label.group,
             .score = label.score + step,
             .ahead = ahead,
             .to_go = to_go,
             .metric_left = label.metric_left == kNoLimit ? kNoLimit : label.metric_left - next.metric,
             .delay_left = label.delay_left - delay,
             .arcs_left = label.arcs_left - (problem_->counts_hops ? 1 : 0),
             .members = label.members,
             .node = next.node,
             .arc = next.arc,
             .parent = id});
    }
  }

  const Ted& ted_;
  ArcTable<Set>& arcs_;
  const DualAscent<Set>& bound_;
  Corridor<Set> corridor_;
  Partition<Set> partition_;

  const DetourProblem* problem_ = nullptr;
  Scope scope_;
  std::int64_t* work_ = nullptr;
  bool is_exact_ = false;
  bool is_bounded_ = false;

  std::vector<Label> labels_;
  std::vector<std::uint32_t> buckets_;
  std::vector<Queued> queue_;
  std::vector<Settled> settled_;
  Stamped<NodeId, NodeEntry> nodes_;
  std::vector<std::uint32_t> chosen_;
  Route trail_;
};

}  // namespace byway
