#include "signaling/lab/wiring.hpp"

#include <algorithm>

#include "solver/load/failure_model.hpp"

namespace byway::lab {
namespace {

/// A route can name one of several parallel links only by an address or an interface ID.
TedRef with_parallel_links_numbered(const TedRef& ted) {
  std::map<std::pair<NodeId, NodeId>, int> links_between;
  std::uint32_t last_id = 0;
  for (const Link& link : ted->network().links) {
    ++links_between[std::minmax(link.from.node, link.to.node)];
    last_id = std::max({last_id, link.from.id.value_or(0), link.to.id.value_or(0)});
  }
  Network network = ted->network();
  for (Link& link : network.links) {
    for (LinkEnd* end : {&link.from, &link.to}) {
      if (!end->address && !end->id && links_between[std::minmax(link.from.node, link.to.node)] > 1)
        end->id = ++last_id;
    }
  }
  return network == ted->network() ? ted : make_ted(std::move(network));
}

}  // namespace

Wiring::Wiring(const TedRef& given) : ted_(with_parallel_links_numbered(given)), arcs_(given->node_count()) {
  for (const ArcId arc : ted_->arcs()) {
    auto& own = arcs_[ted_->arc(arc).tail];
    interfaces_.push_back(id_at<lsr::InterfaceId>(own.size()));
    own.push_back(arc);
    if (!ted_->link(arc).up) shut_.insert(link_of(arc));
  }
  for (const NodeId node : ted_->nodes()) {
    if (!ted_->node(node).up) failures_.insert({Failure::Kind::node, index_of(node)});
  }
  update_links();
}

void Wiring::set_failed(Failure failure, bool failed) {
  if (failed) {
    failures_.insert(failure);
  } else {
    failures_.erase(failure);
    if (failure.kind == Failure::Kind::link) shut_.erase(LinkId{failure.subject});
  }
  update_links();
}

void Wiring::update_links() {
  link_up_.clear();
  for (const LinkId link : ted_->links()) {
    link_up_.push_back(!shut_.contains(link) && std::ranges::none_of(failures_, [&](Failure failure) {
      return takes_down(*ted_, failure, link);
    }));
  }
  distances_.clear();
}

std::optional<std::size_t> Wiring::hops_between(NodeId from, NodeId to) {
  auto& distances = distances_[from];
  if (distances.empty()) {
    distances.assign(ted_->node_count(), -1);
    distances[from] = 0;
    std::vector reached{from};
    for (std::size_t next = 0; next < reached.size(); ++next) {
      for (const ArcId arc : arcs_[reached[next]]) {
        const NodeId head = ted_->arc(arc).head;
        if (!is_up(link_of(arc)) || distances[head] >= 0) continue;
        distances[head] = distances[reached[next]] + 1;
        reached.push_back(head);
      }
    }
  }
  return distances[to] < 0 ? std::nullopt : std::optional<std::size_t>(distances[to]);
}

Network Wiring::flooded() const {
  Network network = ted_->network();
  for (const NodeId node : ted_->nodes()) network.nodes[node].up = is_up(node);
  for (const LinkId link : ted_->links()) network.links[link].up = is_up(link);
  for (const Failure failure : failures_) {
    if (failure.kind == Failure::Kind::member) apply_failure(*ted_, failure, network);
  }
  return network;
}

Network seen_from(const Network& network, NodeId node) {
  std::set<std::string> areas{""};
  for (const Link& link : network.links) {
    if (link.from.node == node || link.to.node == node) areas.insert(link.area);
  }
  Network seen{.draining_srlgs = network.draining_srlgs};
  std::map<NodeId, NodeId> positions{{node, seen.nodes.add(network.nodes[node])}};
  for (Link link : network.links) {
    if (!areas.contains(link.area)) continue;
    for (LinkEnd* end : {&link.from, &link.to}) {
      if (!positions.contains(end->node)) positions[end->node] = seen.nodes.add(network.nodes[end->node]);
      end->node = positions[end->node];
    }
    seen.links.add(std::move(link));
  }
  return seen;
}

}  // namespace byway::lab
