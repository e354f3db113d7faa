#include "topology/linkstate/follower.hpp"

#include <algorithm>
#include <utility>

#include "topology/formats/builders.hpp"
#include "topology/formats/limits.hpp"
#include "topology/formats/names.hpp"
#include "topology/lsp_names.hpp"

namespace byway {

/// One round of following. It works on a copy of the current network with the new nodes and links appended,
/// and removes what must go at the end.
class Follower::Step {
 public:
  Step(Follower& follower, const Input& input)
      : follower_(follower), input_(input), learned_(input.advertised.network), network_(input.current) {}

  Result run() {
    match_nodes();
    update_nodes();
    settle_names_and_ids();
    update_links();
    retire();
    result_.network.draining_srlgs = network_.draining_srlgs;
    make_up_router_ids(result_.network);
    return std::move(result_);
  }

 private:
  /// What is known of each node and link of the working copy.
  struct Standing {
    bool advertised = false;
    std::optional<Memory> memory;
  };
  using EndKey = std::tuple<NodeId, NodeId, std::optional<IpAddress>, std::optional<std::uint32_t>>;
  /// Sorted. Each link is there as seen from either end.
  using EndIndex = std::vector<std::pair<EndKey, LinkId>>;

  template <typename Id, typename Element>
  static IdVector<Id, Standing> recall(const IdVector<Id, Element>& elements, const Memories& memories) {
    IdVector<Id, Standing> standings;
    for (const Element& element : elements) {
      const auto found = memories.find(element.name);
      standings.add({false, found == memories.end() ? std::nullopt : std::optional(found->second)});
    }
    return standings;
  }

  /// By IGP identifier, then by router ID, then by name.
  void match_nodes() {
    nodes_ = recall(network_.nodes, follower_.nodes_);
    std::unordered_map<std::string, NodeId> by_name;
    std::unordered_map<IpAddress, NodeId> by_router_id;
    for (const NodeId id : network_.nodes.ids()) {
      by_name[network_.nodes[id].name] = id;
      if (!network_.nodes[id].router_id_made_up) by_router_id[network_.nodes[id].router_id] = id;
    }
    place_of_.resize(learned_.nodes.size());
    const auto claim = [&](NodeId id, const auto& index, const auto& key) {
      const auto found = index.find(key);
      if (place_of_[id] || found == index.end() || nodes_[found->second].advertised) return;
      place_of_[id] = found->second;
      nodes_[found->second].advertised = true;
    };
    for (const NodeId id : learned_.nodes.ids()) {
      const auto known = follower_.node_names_.find(input_.advertised.vertices[id]);
      if (known != follower_.node_names_.end()) claim(id, by_name, known->second);
    }
    for (const NodeId id : learned_.nodes.ids()) claim(id, by_router_id, learned_.nodes[id].router_id);
    for (const NodeId id : learned_.nodes.ids()) claim(id, by_name, learned_.nodes[id].name);
    for (const NodeId id : learned_.nodes.ids()) claim(id, by_name, input_.advertised.vertices[id].id);
  }

  void update_nodes() {
    has_hostname_.resize(network_.nodes.size());
    for (const NodeId id : learned_.nodes.ids()) {
      const Node& heard = learned_.nodes[id];
      if (!place_of_[id]) {
        place_of_[id] = network_.nodes.add(heard);
        nodes_.add({true});
        has_hostname_.add(false);
      }
      Node& node = network_.nodes[*place_of_[id]];
      const std::string& igp_id = input_.advertised.vertices[id].id;
      const bool named = heard.name != igp_id && heard.name != heard.router_id.to_string();
      has_hostname_[*place_of_[id]] = named;
      if (named || node.name == igp_id) node.name = heard.name;
      if (!heard.router_id_made_up) {
        node.router_id = heard.router_id;
        node.router_id_made_up = false;
        advertised_ids_[heard.router_id] = *place_of_[id];
      }
      node.up = true;
      node.draining = heard.draining;
    }
  }

  /// What routers advertise now takes precedence over what was kept.
  void settle_names_and_ids() {
    UniqueNames unique;
    for (const bool turn : {true, false}) {
      for (const NodeId id : network_.nodes.ids()) {
        if (has_hostname_[id] == turn) network_.nodes[id].name = unique.make(network_.nodes[id].name);
      }
    }
    for (const NodeId id : network_.nodes.ids()) {
      Node& node = network_.nodes[id];
      if (advertised_ids_.emplace(node.router_id, id).first->second != id) node.router_id = {};
      if (index_of(id) < input_.current.nodes.size() && input_.current.nodes[id].name != node.name) {
        result_.nodes[input_.current.nodes[id].name] = node.name;
      }
    }
  }

  static std::string ends_of(const Link& link, const Network& network) {
    return network.nodes[link.from.node].name + "-" + network.nodes[link.to.node].name;
  }

  void rename_links() {
    for (const Link& link : network_.links) link_names_.claim(link.name);
    if (result_.nodes.empty()) return;
    for (Link& link : network_.links) {
      const std::string before = ends_of(link, input_.current);
      const std::string after = ends_of(link, network_);
      if (before == after || !link.name.starts_with(before)) continue;
      std::string& name = result_.links[link.name];
      link.name = name = link_names_.make(after + link.name.substr(before.size()));
    }
  }

  static void turn_round(Link& link) {
    std::swap(link.from, link.to);
    std::swap(link.forward, link.reverse);
  }

  /// By either end's interface, or else one between the same routers that has no addresses.
  std::optional<LinkId> match_link(const EndIndex& index, const Link& heard) const {
    for (const EndKey& key : {EndKey(heard.from.node, heard.to.node, heard.from.address, heard.from.id),
                              EndKey(heard.to.node, heard.from.node, heard.to.address, heard.to.id),
                              EndKey(heard.from.node, heard.to.node, {}, {})}) {
      for (auto at = std::ranges::lower_bound(index, key, {}, &EndIndex::value_type::first);
           at != index.end() && at->first == key; ++at) {
        if (!links_[at->second].advertised) return at->second;
      }
    }
    return std::nullopt;
  }

  void update_links() {
    links_ = recall(network_.links, follower_.links_);
    rename_links();
    EndIndex index;
    index.reserve(2 * network_.links.size());
    for (const LinkId id : network_.links.ids()) {
      const Link& link = network_.links[id];
      index.emplace_back(EndKey(link.from.node, link.to.node, link.from.address, link.from.id), id);
      index.emplace_back(EndKey(link.to.node, link.from.node, link.to.address, link.to.id), id);
    }
    std::ranges::sort(index);
    for (Link heard : learned_.links) {
      const std::string suffix =
          heard.name.substr(std::min(heard.name.size(), ends_of(heard, learned_).size()));
      for (LinkEnd* end : {&heard.from, &heard.to}) end->node = *place_of_[end->node];
      if (const auto id = match_link(index, heard)) {
        take_over(*id, std::move(heard));
        continue;
      }
      heard.name = link_names_.make(ends_of(heard, network_) + suffix);
      network_.links.add(std::move(heard));
      links_.add({true});
    }
  }

  void take_over(LinkId id, Link heard) {
    Link& link = network_.links[id];
    Standing& standing = links_[id];
    standing.advertised = true;
    if (heard.from.node != link.from.node) turn_round(heard);
    heard.name = link.name;
    if (heard.from.interface.empty()) heard.from.interface = link.from.interface;
    if (heard.to.interface.empty()) heard.to.interface = link.to.interface;
    for (const auto way : {&Link::forward, &Link::reverse}) {
      const KnownLoad load =
          input_.load ? input_.load(input_.current.links[id], way == &Link::forward) : KnownLoad();
      (heard.*way).reserved = foreign_share((heard.*way).reserved, load, (link.*way).reserved);
      (heard.*way).members = (link.*way).members;
      damp_delay(link.*way, heard.*way);
    }
    if (standing.memory) heard.up = !is_held_down(*standing.memory);
    if (!heard.up) result_.damped.push_back(heard.name);
    link = std::move(heard);
  }

  static bool is_delay_news(const LinkDirection& held, const LinkDirection& heard) {
    constexpr Cost kLeastMicroseconds = 100;
    constexpr Cost kLeastPart = 10;
    if (!held.delay_advertised || !heard.delay_advertised)
      return held.delay_advertised != heard.delay_advertised;
    const Cost before = held.delay.value_or(0);
    return std::abs(heard.delay.value_or(0) - before) > std::max(kLeastMicroseconds, before / kLeastPart);
  }

  /// Where routers advertise no delay, the last that was known stays.
  void damp_delay(const LinkDirection& held, LinkDirection& heard) {
    if (!heard.delay) heard.delay = held.delay;
    if (is_delay_news(held, heard)) {
      if (input_.now >= delays_held_until_) {
        follower_.delays_held_until_ = input_.now + follower_.times_.delay_hold;
        return;
      }
      wake_at(delays_held_until_);
    }
    heard.delay = held.delay;
    heard.delay_advertised = held.delay_advertised;
  }

  bool is_held_down(Memory& memory) {
    constexpr unsigned kFirstDamped = 3;
    constexpr unsigned kMostDoublings = 20;
    const FollowTimes& times = follower_.times_;
    if (!memory.advertised && memory.withdrawals >= kFirstDamped) {
      const auto hold = times.flap_hold * (1U << std::min(memory.withdrawals - kFirstDamped, kMostDoublings));
      memory.held_until = input_.now + std::min(hold, times.longest_flap_hold);
    }
    if (memory.held_until > input_.now) wake_at(memory.held_until);
    return memory.held_until > input_.now;
  }

  void wake_at(Time time) { result_.next = std::min(result_.next.value_or(time), time); }

  /// Then what is withdrawn goes at once, or a feed that keeps changing could grow the network without end.
  bool is_crowded() const { return network_.nodes.size() > kMaxNodes || network_.links.size() > kMaxLinks; }

  /// Brings the memory up to date, and says whether the node or link stays in the network.
  bool stays(Standing& standing, bool& up) {
    std::optional<Memory>& memory = standing.memory;
    if (standing.advertised) {
      if (!memory) memory.emplace();
      memory->advertised = true;
      return true;
    }
    if (!memory) return !input_.drop_inherited;
    up = false;
    if (std::exchange(memory->advertised, false)) {
      const bool in_a_row =
          memory->withdrawals > 0 && input_.now - memory->withdrawn_at < follower_.times_.flap_window;
      memory->withdrawals = in_a_row ? memory->withdrawals + 1 : 1;
      memory->withdrawn_at = input_.swept ? input_.now - follower_.times_.forget_after : input_.now;
    }
    if (is_crowded()) return false;
    const Time expiry = memory->withdrawn_at + follower_.times_.forget_after;
    if (expiry > input_.now) wake_at(expiry);
    return expiry > input_.now;
  }

  void retire() {
    follower_.nodes_.clear();
    follower_.links_.clear();
    follower_.node_names_.clear();
    result_.network.links.reserve(network_.links.size());
    IdVector<NodeId, bool> in_use(network_.nodes.size());
    for (const LinkId id : network_.links.ids()) {
      Link& link = network_.links[id];
      if (!stays(links_[id], link.up)) continue;
      in_use[link.from.node] = in_use[link.to.node] = true;
      if (links_[id].memory) {
        follower_.links_[link.name] = *links_[id].memory;
      } else {
        ++result_.inherited_links;
      }
      result_.network.links.add(std::move(link));
    }
    for (const NodeId id : learned_.nodes.ids()) {
      follower_.node_names_[input_.advertised.vertices[id]] = network_.nodes[*place_of_[id]].name;
    }
    IdVector<NodeId, NodeId> moved_to;
    for (const NodeId id : network_.nodes.ids()) {
      Node& node = network_.nodes[id];
      moved_to.add(id_at<NodeId>(result_.network.nodes.size()));
      if (!stays(nodes_[id], node.up) && !in_use[id]) continue;
      if (nodes_[id].memory) follower_.nodes_[node.name] = *nodes_[id].memory;
      result_.network.nodes.add(std::move(node));
    }
    for (Link& link : result_.network.links) {
      for (LinkEnd* end : {&link.from, &link.to}) end->node = moved_to[end->node];
    }
  }

  Follower& follower_;
  const Input& input_;
  const Network& learned_;
  Network network_;
  /// As it was before this round.
  Time delays_held_until_ = follower_.delays_held_until_;
  IdVector<NodeId, Standing> nodes_;
  IdVector<LinkId, Standing> links_;
  IdVector<NodeId, bool> has_hostname_;
  /// Where each learned node is in the working copy.
  IdVector<NodeId, std::optional<NodeId>> place_of_;
  std::unordered_map<IpAddress, NodeId> advertised_ids_;
  UniqueNames link_names_;
  Result result_;
};

Follower::Result Follower::follow(const Input& input) {
  return Step(*this, input).run();
}

LspRequest with_new_names(LspRequest lsp, const Follower::Result& result) {
  const auto renaming_by = [](const Follower::Renamed& renamed) {
    return [&renamed](std::string& name) {
      if (const auto found = renamed.find(name); found != renamed.end()) name = found->second;
    };
  };
  for_each_name(lsp, renaming_by(result.nodes), renaming_by(result.links));
  return lsp;
}

}  // namespace byway
