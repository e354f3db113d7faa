#include "solver/load/failure_model.hpp"

#include "base/ranges.hpp"

namespace byway {

std::vector<Failure> single_failures(const Ted& ted) {
  const auto works = [&](LinkId link) { return ted.arc(forward_arc(link)).usable; };
  std::vector<Failure> failures;
  for (const LinkId link : ted.links()) {
    const auto medium = ted.failing_with(link);
    if (medium.front() == link && std::ranges::any_of(medium, works)) {
      failures.push_back({Failure::Kind::link, index_of(link)});
    }
  }
  for (const NodeId node : ted.nodes()) {
    if (ted.node(node).up) failures.push_back({Failure::Kind::node, index_of(node)});
  }
  for (const Srlg srlg : ted.srlgs()) {
    if (std::ranges::any_of(ted.links_in(srlg), works)) failures.push_back({Failure::Kind::srlg, srlg});
  }
  for (const LinkId link : ted.links()) {
    if (works(link) && ted.link(link).is_bundle())
      failures.push_back({Failure::Kind::member, index_of(link)});
  }
  return failures;
}

std::vector<LinkId> links_taken_down(const Ted& ted, Failure failure) {
  std::vector<LinkId> links;
  if (failure.kind == Failure::Kind::node) {
    for (const Neighbour& step : ted.leaving(NodeId{failure.subject})) links.push_back(link_of(step.arc));
    for (const Neighbour& step : ted.entering(NodeId{failure.subject})) links.push_back(link_of(step.arc));
  } else if (failure.kind != Failure::Kind::member) {
    const auto listed = failure.kind == Failure::Kind::link ? ted.failing_with(LinkId{failure.subject})
                                                            : ted.links_in(failure.subject);
    links.assign(listed.begin(), listed.end());
  }
  sort_unique(links);
  return links;
}

void apply_failure(const Ted& ted, Failure failure, Network& network) {
  if (failure.kind == Failure::Kind::node) {
    network.nodes[NodeId{failure.subject}].up = false;
  } else if (failure.kind == Failure::Kind::member) {
    Link& link = network.links[LinkId{failure.subject}];
    for (LinkDirection* direction : {&link.forward, &link.reverse}) {
      direction->bandwidth = without_member(direction->bandwidth, direction->members);
      if (direction->capacity) direction->capacity = without_member(*direction->capacity, direction->members);
      direction->members = std::max(direction->members, 2U) - 1;
    }
  } else {
    for (const LinkId link : links_taken_down(ted, failure)) network.links[link].up = false;
  }
}

Bandwidth without_member(Bandwidth whole, std::uint32_t members) {
  return whole >= kUnlimited || members < 2 ? whole : whole - whole / members;
}

std::optional<FailureId> failure_id(const Ted& ted, Failure failure) {
  if (failure.kind == Failure::Kind::member) return std::nullopt;
  if (failure.kind == Failure::Kind::link) return FailureId{failure.subject};
  if (failure.kind == Failure::Kind::node) return failure_id(ted, NodeId{failure.subject});
  const auto links = ted.links_in(failure.subject);
  if (links.size() == 1 && ted.failing_with(links[0]).size() == 1) return FailureId{index_of(links[0])};
  const auto position = std::ranges::lower_bound(ted.srlgs(), failure.subject) - ted.srlgs().begin();
  return id_at<FailureId>(ted.link_count() + ted.node_count() + position);
}

Failure failure_at(const Ted& ted, FailureId id) {
  if (index_of(id) < ted.link_count()) return {Failure::Kind::link, index_of(id)};
  const auto node = static_cast<std::uint32_t>(index_of(id) - ted.link_count());
  if (node < ted.node_count()) return {Failure::Kind::node, node};
  return {Failure::Kind::srlg, ted.srlgs()[node - ted.node_count()]};
}

void list_failures(const Ted& ted, ArcId arc, std::vector<FailureId>& failures) {
  const auto own = id_at<FailureId>(index_of(ted.failing_with(link_of(arc)).front()));
  failures.push_back(own);
  failures.push_back(failure_id(ted, ted.arc(arc).head));
  for (const Srlg srlg : ted.link(arc).srlgs) {
    if (const auto id = failure_id(ted, {Failure::Kind::srlg, srlg}); id != own) failures.push_back(*id);
  }
}

}  // namespace byway
