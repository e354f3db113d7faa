#pragma once

#include <optional>

#include "solver/plan.hpp"

namespace byway {

/// Which nodes and links of a network were in an earlier one. Identifiers are positions, so they shift when
/// something is removed. A link is the same if it has the same name and ends.
class NetworkMatch {
 public:
  NetworkMatch(TedRef before, const TedRef& after);

  std::optional<NodeId> former(NodeId id) const {
    return nodes_kept_ ? kept(id, before_->node_count()) : nodes_[id];
  }
  std::optional<LinkId> former(LinkId id) const {
    return links_kept_ ? kept(id, before_->link_count()) : links_[id];
  }
  /// The earlier ones that are gone.
  const std::vector<NodeId>& removed_nodes() const { return removed_nodes_; }
  const std::vector<LinkId>& removed_links() const { return removed_links_; }
  /// Every earlier identifier still means what it did.
  bool positions_kept() const { return nodes_kept_ && links_kept_; }

  // Each takes the earlier value first.
  /// Of two links that match.
  static bool same(const Link& before, const Link& after);
  bool same(const Route& before, const Route& after) const;
  bool same(const Bypass& before, const Bypass& after) const;
  bool same(const LspPlan& before, const LspPlan& after) const;
  /// The path and every backup run over the same links.
  bool same_routes(const LspPlan& before, const LspPlan& after) const;

 private:
  template <Identifier Id>
  static std::optional<Id> kept(Id id, std::size_t count) {
    return index_of(id) < count ? std::optional(id) : std::nullopt;
  }
  bool same(ArcId before, ArcId after) const;
  void match_nodes(const Ted& after);
  void match_links(const Ted& after);

  TedRef before_;
  IdVector<NodeId, std::optional<NodeId>> nodes_;
  IdVector<LinkId, std::optional<LinkId>> links_;
  std::vector<NodeId> removed_nodes_;
  std::vector<LinkId> removed_links_;
  bool nodes_kept_ = true;
  bool links_kept_ = true;
};

}  // namespace byway
