#include "server/network_match.hpp"

#include <algorithm>

namespace byway {
namespace {

/// Finds the earlier identifiers that nothing matches, and says whether all the others kept their places.
template <Identifier Id>
bool survey_matches(const IdVector<Id, std::optional<Id>>& matches, std::size_t earlier,
                    std::vector<Id>& removed) {
  std::vector<bool> matched(earlier);
  bool in_place = true;
  for (const Id id : matches.ids()) {
    if (!matches[id]) continue;
    matched[index_of(*matches[id])] = true;
    in_place &= *matches[id] == id;
  }
  for (const Id id : IdRange<Id>(earlier)) {
    if (!matched[index_of(id)]) removed.push_back(id);
  }
  return in_place && removed.empty();
}

}  // namespace

NetworkMatch::NetworkMatch(TedRef before, const TedRef& after) : before_(std::move(before)) {
  if (before_ == after) return;
  match_nodes(*after);
  match_links(*after);
}

void NetworkMatch::match_nodes(const Ted& after) {
  for (const NodeId id : after.nodes()) {
    const std::string& name = after.node(id).name;
    const bool in_place = kept(id, before_->node_count()) && before_->node(id).name == name;
    nodes_.push_back(in_place ? id : before_->find_node(name));
  }
  nodes_kept_ = survey_matches(nodes_, before_->node_count(), removed_nodes_);
}

void NetworkMatch::match_links(const Ted& after) {
  for (const LinkId id : after.links()) {
    const Link& link = after.link(id);
    const bool in_place = kept(id, before_->link_count()) && before_->link(id).name == link.name;
    const std::optional<LinkId> named = in_place ? id : before_->find_link(link.name);
    const bool same_ends = named && nodes_[link.from.node] == before_->link(*named).from.node &&
                           nodes_[link.to.node] == before_->link(*named).to.node;
    links_.push_back(same_ends ? named : std::nullopt);
  }
  links_kept_ = survey_matches(links_, before_->link_count(), removed_links_);
}

bool NetworkMatch::same(const Link& before, const Link& after) {
  if (before.from.node == after.from.node && before.to.node == after.to.node) return before == after;
  Link renumbered = after;
  renumbered.from.node = before.from.node;
  renumbered.to.node = before.to.node;
  return before == renumbered;
}

bool NetworkMatch::same(ArcId before, ArcId after) const {
  return former(link_of(after)) == link_of(before) && is_forward(before) == is_forward(after);
}

bool NetworkMatch::same(const Route& before, const Route& after) const {
  return std::ranges::equal(before, after, [this](ArcId first, ArcId second) { return same(first, second); });
}

bool NetworkMatch::same(const Bypass& before, const Bypass& after) const {
  if (positions_kept()) return before == after;
  if (!same(before.protected_arc, after.protected_arc) || !same(before.route, after.route)) return false;
  Bypass renumbered = after;
  renumbered.protected_arc = before.protected_arc;
  renumbered.route = before.route;
  return before == renumbered;
}

bool NetworkMatch::same_routes(const LspPlan& before, const LspPlan& after) const {
  const auto same_route = [this](const Backup& first, const Backup& second) {
    return same(first.route, second.route);
  };
  return same(before.path, after.path) && std::ranges::equal(before.backups, after.backups, same_route);
}

bool NetworkMatch::same(const LspPlan& before, const LspPlan& after) const {
  if (positions_kept()) return &before == &after || before == after;
  if (!same_routes(before, after)) return false;
  LspPlan renumbered = after;
  renumbered.path = before.path;
  for (std::size_t hop = 0; hop < before.backups.size(); ++hop) {
    renumbered.backups[hop].route = before.backups[hop].route;
  }
  return before == renumbered;
}

}  // namespace byway
