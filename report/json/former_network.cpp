#include "report/json/former_network.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "topology/formats/limits.hpp"

namespace byway {

NodeId FormerNetwork::node(const std::string& name) {
  if (const auto known = ted_->find_node(name)) return *known;
  const auto [entry, is_new] = node_ids_.try_emplace(name, id_at<NodeId>(ted_->node_count() + nodes_.size()));
  if (is_new) nodes_.push_back({.name = name, .router_id_made_up = true, .up = false});
  return entry->second;
}

ArcId FormerNetwork::arc(const std::string& name, NodeId tail, NodeId head) {
  const auto known = ted_->find_link(name);
  if (const auto found = known ? ted_->arc_from(*known, tail) : std::nullopt) {
    if (ted_->arc(*found).head == head) return *found;
  }
  const auto [low, high] = std::minmax(tail, head);
  const auto [entry, is_new] =
      link_ids_.try_emplace({name, low, high}, id_at<LinkId>(ted_->link_count() + links_.size()));
  if (is_new) {
    const bool is_taken = known || !link_names_.insert(name).second;
    links_.push_back({.name = is_taken ? fmt::format("{} (former, {})", name, links_.size()) : name,
                      .from = {low},
                      .to = {high},
                      .up = false});
  }
  return tail == low ? forward_arc(entry->second) : opposite(forward_arc(entry->second));
}

void FormerNetwork::name_interface(ArcId arc, const std::string& name) {
  if (index_of(link_of(arc)) < ted_->link_count()) return;
  Link& link = links_[index_of(link_of(arc)) - ted_->link_count()];
  (is_forward(arc) ? link.from : link.to).interface = name;
}

bool FormerNetwork::is_too_large() const {
  return nodes_.size() > kMaxNodes || links_.size() > kMaxLinks;
}

TedRef FormerNetwork::finish() const {
  if (nodes_.empty() && links_.empty()) return ted_;
  Network network = ted_->network();
  network.nodes.insert(network.nodes.end(), nodes_.begin(), nodes_.end());
  network.links.insert(network.links.end(), links_.begin(), links_.end());
  return make_ted(std::move(network));
}

}  // namespace byway
