#include "topology/ted.hpp"

#include <algorithm>
#include <map>
#include <mutex>
#include <unordered_map>

#include "topology/blocks.hpp"
#include "topology/geography.hpp"
#include "topology/te_graph.hpp"

namespace byway {
namespace {

template <typename Map, typename Key>
std::optional<typename Map::mapped_type> look_up(const Map& map, const Key& key) {
  const auto found = map.find(key);
  return found == map.end() ? std::nullopt : std::optional(found->second);
}

CsrGraph build_graph(const Ted& ted, bool backward) {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> ends;
  std::vector<Neighbour> neighbours;
  for (const ArcId id : ted.arcs()) {
    const Arc& arc = ted.arc(id);
    if (!arc.usable) continue;
    const auto [from, to] = backward ? std::pair(arc.head, arc.tail) : std::pair(arc.tail, arc.head);
    ends.emplace_back(index_of(from), index_of(to));
    neighbours.push_back({id, to, arc.metric});
  }
  return {boost::edges_are_unsorted_multi_pass, ends.begin(), ends.end(), neighbours.begin(),
          static_cast<std::uint32_t>(ted.node_count())};
}

std::span<const Neighbour> neighbours_in(const CsrGraph& graph, NodeId node) {
  const auto [first, last] = boost::out_edges(index_of(node), graph);
  if (first == last) return {};
  return {&graph[*first], boost::out_degree(index_of(node), graph)};
}

}  // namespace

struct Ted::Indexes {
  TeGraph graph;
  std::unordered_map<std::string_view, NodeId> nodes;
  std::unordered_map<std::string_view, LinkId> links;
  std::vector<Srlg> srlgs;
  std::unordered_map<Srlg, std::vector<LinkId>> srlg_members;
  std::unordered_map<std::string_view, std::vector<LinkId>> lans;

  // Many uses of a Ted never ask for these, so the first to do so builds them.
  std::once_flag owners_once;
  std::unordered_map<IpAddress, NodeId> owners;
  std::once_flag blocks_once;
  std::optional<Blocks> blocks;
};

Ted::Ted(Network network) : network_(std::move(network)), indexes_(std::make_unique<Indexes>()) {
  indexes_->nodes.reserve(node_count());
  for (const NodeId id : nodes()) {
    indexes_->nodes.emplace(node(id).name, id);
    has_draining_ |= node(id).draining;
  }
  indexes_->links.reserve(link_count());
  for (const LinkId id : links()) {
    indexes_->links.emplace(link(id).name, id);
    for (const Srlg srlg : link(id).srlgs) indexes_->srlg_members[srlg].push_back(id);
  }
  for (const auto& entry : indexes_->srlg_members) indexes_->srlgs.push_back(entry.first);
  std::ranges::sort(indexes_->srlgs);
  index_lans();
  index_arcs();
  index_delays();
  index_graph();
}

Ted::~Ted() = default;

void Ted::index_lans() {
  for (const LinkId id : links()) {
    if (link(id).lan.empty()) {
      medium_.push_back(id);
      continue;
    }
    auto& members = indexes_->lans[link(id).lan];
    members.push_back(id);
    medium_.push_back(members.front());
  }
}

void Ted::index_arcs() {
  arcs_.resize(2 * link_count());
  std::map<std::pair<LinkId, NodeId>, ArcId> lan_pools;
  for (const ArcId id : arcs()) {
    const Link& whole = link(id);
    const LinkDirection& values = direction(id);
    Arc& arc = arcs_[id];
    arc = {near_end(id).node, far_end(id).node, values.metric, values.admin_groups, kUnlimited, id};
    if (values.bandwidth < kUnlimited) arc.available = values.bandwidth - values.reserved;
    const bool exists = is_forward(id) || !whole.one_way;
    if (exists && !whole.lan.empty()) {
      arc.pool = lan_pools.try_emplace({medium_[link_of(id)], arc.tail}, id).first->second;
      arc.available = arcs_[arc.pool].available;
    }
    arc.usable = exists && whole.up && node(arc.tail).up && node(arc.head).up;
    arc.draining = whole.draining || std::ranges::any_of(whole.srlgs, [&](Srlg srlg) {
                     return std::ranges::binary_search(network_.draining_srlgs, srlg);
                   });
    is_plain_ &= exists && whole.lan.empty();
    has_draining_ |= arc.draining;
    has_bandwidth_limits_ |= arc.available < kUnlimited;
    has_rates_ |= has_bandwidth_limits_ || values.rate() < kUnlimited;
  }
}

void Ted::index_delays() {
  delays_.reserve(arc_count());
  for (const Link& whole : network_.links) {
    const auto estimate = estimate_delay(node(whole.from.node), node(whole.to.node));
    const Delay otherwise = estimate ? Delay{*estimate, DelaySource::estimated} : Delay();
    for (const auto& given : {whole.forward.delay, whole.reverse.delay})
      delays_.push_back(given ? Delay{*given, DelaySource::given} : otherwise);
  }
}

void Ted::index_graph() {
  indexes_->graph.forward = build_graph(*this, false);
  indexes_->graph.backward = build_graph(*this, true);
  for (const NodeId id : nodes()) {
    leaving_.push_back(neighbours_in(graph().forward, id));
    entering_.push_back(neighbours_in(graph().backward, id));
  }
}

std::optional<ArcId> Ted::arc_from(LinkId id, NodeId tail) const {
  for (const ArcId candidate : {forward_arc(id), opposite(forward_arc(id))}) {
    if (arc(candidate).tail == tail) return candidate;
  }
  return std::nullopt;
}

Cost Ted::metric_of(std::span<const ArcId> route) const {
  Cost sum = 0;
  for (const ArcId id : route) sum += arc(id).metric;
  return sum;
}

Cost Ted::delay_of(std::span<const ArcId> route) const {
  Cost sum = 0;
  for (const ArcId id : route) sum += delay(id).microseconds;
  return sum;
}

const TeGraph& Ted::graph() const {
  return indexes_->graph;
}

std::optional<NodeId> Ted::find_node(std::string_view name) const {
  return look_up(indexes_->nodes, name);
}

std::optional<LinkId> Ted::find_link(std::string_view name) const {
  return look_up(indexes_->links, name);
}

std::optional<NodeId> Ted::find_owner(const IpAddress& address) const {
  std::call_once(indexes_->owners_once, [this] {
    for (const NodeId id : nodes()) indexes_->owners.emplace(node(id).router_id, id);
    for (const ArcId id : arcs()) {
      if (const LinkEnd& end = far_end(id); end.address) indexes_->owners.emplace(*end.address, end.node);
    }
  });
  return look_up(indexes_->owners, address);
}

std::span<const Srlg> Ted::srlgs() const {
  return indexes_->srlgs;
}

std::span<const LinkId> Ted::links_in(Srlg srlg) const {
  const auto found = indexes_->srlg_members.find(srlg);
  if (found == indexes_->srlg_members.end()) return {};
  return found->second;
}

bool Ted::share_srlg(LinkId first, LinkId second) const {
  return std::ranges::any_of(link(first).srlgs,
                             [&](Srlg srlg) { return std::ranges::binary_search(link(second).srlgs, srlg); });
}

std::span<const LinkId> Ted::failing_with(LinkId id) const {
  if (link(id).lan.empty()) return {&medium_[id], 1};
  return indexes_->lans.at(link(id).lan);
}

bool Ted::is_bridge(LinkId id) const {
  return blocks().bridge[id];
}

std::vector<std::string> Ted::link_names(std::span<const ArcId> route) const {
  std::vector<std::string> names;
  for (const ArcId arc : route) names.push_back(link(arc).name);
  return names;
}

bool Ted::on_common_cycle(LinkId first, LinkId second) const {
  return blocks().block[first] == blocks().block[second] && !is_bridge(first);
}

const Blocks& Ted::blocks() const {
  std::call_once(indexes_->blocks_once, [this] { indexes_->blocks.emplace(*this); });
  return *indexes_->blocks;
}

}  // namespace byway
