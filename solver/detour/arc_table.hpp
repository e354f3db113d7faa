#pragma once

#include "solver/detour/breaches.hpp"
#include "topology/blocks.hpp"

namespace byway {

/// DetourProblem::allows for all terminals at once, worked out for an arc when it is first met.
template <typename Set>
class ArcTable {
 public:
  struct Entry {
    /// The terminals that may use the arc.
    Set users;
    /// Those that have no choice. By rule 7, nobody uses the arc without them.
    Set forced;
    /// Its cost, less what DualAscent has charged to it.
    Cost reduced = 0;
    bool has_partners = false;
    /// It is in a good plan, which DualAscent then tries to prove.
    bool is_guide = false;
  };

  explicit ArcTable(const Ted& ted) : ted_(ted), blocks_(ted.blocks()), entries_(ted.arc_count()) {}

  void reset(const DetourProblem& problem, std::span<const Restriction> restrictions) {
    problem_ = &problem;
    partners_.clear();
    entries_.clear();
    is_narrowed_ = false;
    has_exceptions_ = !restrictions.empty();
    forced_arcs_.clear();
    guide_.clear();
    classify_terminals();
    for (std::size_t t = 0; t < problem.terminals.size(); ++t) apply_own_rules(t);
    for (const Restriction& restriction : restrictions) {
      Entry& entry = at(restriction.arc);
      if (restriction.partner) {
        entry.has_partners = true;
        partners_.push_back(restriction);
      } else {
        entry.users.remove(restriction.terminal);
      }
    }
  }

  /// Leaves only these uses of arcs, and undoes all charges.
  void narrow_to(std::span<const std::pair<ArcId, std::size_t>> uses) {
    entries_.clear();
    is_narrowed_ = has_exceptions_ = true;
    for (const auto& [arc, terminal] : uses) at(arc).users.add(terminal);
    for (const Restriction& restriction : partners_) at(restriction.arc).has_partners = true;
  }

  void set_guide(const Detours& detours) {
    for (const ArcId arc : guide_) at(arc).is_guide = false;
    guide_.clear();
    for (const Route& route : detours) {
      for (const ArcId arc : route) {
        if (std::exchange(at(arc).is_guide, true)) break;
        guide_.push_back(arc);
      }
    }
  }

  const Route& forced_arcs() const { return forced_arcs_; }
  const Set& all() const { return all_; }
  bool in_block(ArcId arc) const { return blocks_.block[link_of(arc)] == block_ || !problem_->by_blocks; }
  /// The terminals for which a node is a merge point.
  const Set& merging_at(NodeId node) const { return merging_[problem_->path.position(node) + 1]; }

  Entry& at(ArcId arc, NodeId head, Metric metric) {
    Entry* known = entries_.find(arc);
    return known != nullptr ? *known : entries_.set(arc, {users_of(arc, head), {}, problem_->cost(metric)});
  }
  Entry& at(const Neighbour& leaving) { return at(leaving.arc, leaving.node, leaving.metric); }
  Entry& at(ArcId arc) { return at(arc, ted_.arc(arc).head, ted_.arc(arc).metric); }
  /// These two are cheaper than at(), for an arc that will probably not be used.
  Set users(ArcId arc, NodeId head) const {
    const Entry* known = has_exceptions_ ? entries_.find(arc) : nullptr;
    return known != nullptr ? known->users : users_of(arc, head);
  }
  Cost reduced_cost(ArcId arc, Metric metric) const {
    const Entry* known = entries_.find(arc);
    return known != nullptr ? known->reduced : problem_->cost(metric);
  }

  /// Whether exactly these terminals may use the arc together.
  bool carries(ArcId arc, const Entry& entry, const Set& group) const {
    if (!group.within(entry.users) || !entry.forced.within(group)) return false;
    return !entry.has_partners || std::ranges::all_of(partners_, [&](const Restriction& rule) {
      return rule.arc != arc || group.has(rule.terminal) == group.has(*rule.partner);
    });
  }

  /// Follows each terminal for as long as it has one way on. Without this, the PLRs of a chain would be
  /// tried in every combination.
  void find_forced_arcs() {
    for (const ArcId arc : forced_arcs_) at(arc).forced = {};
    forced_arcs_.clear();
    for (std::size_t t = 0; t < problem_->terminals.size(); ++t) {
      Set group = Set::of(t);
      NodeId node = problem_->path.node(problem_->terminals[t].plr);
      NodeId before = node;
      for (std::uint32_t arcs = 0; arcs < problem_->max_arcs() && !group.within(merging_at(node)); ++arcs) {
        const Neighbour* only = only_way_on(group, node, before);
        if (only == nullptr) break;
        Set& forced = at(*only).forced;
        if (forced.empty()) forced_arcs_.push_back(only->arc);
        group = forced |= group;
        before = std::exchange(node, only->node);
      }
    }
  }

 private:
  void classify_terminals() {
    const DetourProblem& problem = *problem_;
    all_ = unpinned_ = need_room_ = avoid_draining_ = {};
    // Both are indexed by position + 1, so that nodes off the LSP get the empty set.
    merging_.assign(problem.path.hops() + 2, {});
    barred_.assign(problem.path.hops() + 2, {});
    for (std::size_t t = 0; t < problem.terminals.size(); ++t) {
      const Terminal& terminal = problem.terminals[t];
      all_.add(t);
      if (terminal.pinned.empty()) unpinned_.add(t);
      if (terminal.needs_room) need_room_.add(t);
      if (terminal.avoids_draining) avoid_draining_.add(t);
      merging_[terminal.first_merge + 1].add(t);
      barred_[terminal.plr + 1].add(t);
      if (terminal.level.node) barred_[terminal.plr + 2].add(t);
    }
    for (std::size_t at = 1; at < merging_.size(); ++at) merging_[at] |= merging_[at - 1];
    block_ = blocks_.block[link_of(problem.path.arcs()[problem.terminals.front().plr])];
    is_unconstrained_ =
        need_room_.empty() && avoid_draining_.empty() && problem.wish.affinities == Affinities{};
  }

  Set users_of(ArcId arc, NodeId head) const {
    const DetourProblem& problem = *problem_;
    if (is_narrowed_ || !in_block(arc) || problem.path.carries(arc, head)) return {};
    const Set users = unpinned_ - barred_[problem.path.position(head) + 1];
    return is_unconstrained_ ? users : within_constraints(arc, users);
  }

  Set within_constraints(ArcId arc, Set users) const {
    const DetourProblem& problem = *problem_;
    const Arc& values = ted_.arc(arc);
    if (!problem.wish.affinities.admit(values.admin_groups)) return {};
    if (!need_room_.empty() && !problem.room.on(arc)) users -= need_room_;
    if (!avoid_draining_.empty() && (values.draining || ted_.node(values.tail).draining)) {
      avoid_draining_.for_each([&](std::size_t t) {
        if (problem.hop(problem.terminals[t].plr).drains(arc)) users.remove(t);
      });
    }
    return users;
  }

  void apply_own_rules(std::size_t t) {
    const Terminal& terminal = problem_->terminals[t];
    const auto keep_off = [&](std::span<const LinkId> links) {
      has_exceptions_ |= !links.empty();
      for (const LinkId link : links) {
        for (const ArcId arc : {forward_arc(link), opposite(forward_arc(link))}) at(arc).users.remove(t);
      }
    };
    const LinkId link = link_of(problem_->path.arcs()[terminal.plr]);
    if (!ted_.is_plain()) keep_off(ted_.failing_with(link));
    if (terminal.level.srlg) {
      for (const Srlg srlg : ted_.link(link).srlgs) keep_off(ted_.links_in(srlg));
    }
    keep_off(terminal.avoided);
    has_exceptions_ |= !terminal.pinned.empty();
    for (const ArcId arc : terminal.pinned) at(arc).users.add(t);
  }

  const Neighbour* only_way_on(const Set& group, NodeId node, NodeId before) {
    const Neighbour* only = nullptr;
    for (const Neighbour& next : ted_.leaving(node)) {
      if (next.node == before || !group.within(at(next).users)) continue;
      if (only != nullptr) return nullptr;
      only = &next;
    }
    return only;
  }

  const Ted& ted_;
  const Blocks& blocks_;
  const DetourProblem* problem_ = nullptr;
  Restrictions partners_;
  Stamped<ArcId, Entry> entries_;
  std::uint32_t block_ = 0;
  bool is_unconstrained_ = false;
  bool is_narrowed_ = false;
  /// Whether some entry differs from what users_of() gives.
  bool has_exceptions_ = false;
  Route guide_;
  Route forced_arcs_;
  Set all_;
  Set unpinned_;
  Set need_room_;
  Set avoid_draining_;
  std::vector<Set> merging_;
  /// Who may not enter each node of the LSP: its own PLR, and the one that protects it.
  std::vector<Set> barred_;
};

}  // namespace byway
