#include "topology/linkstate/assemble.hpp"

#include <fmt/core.h>

#include <boost/pending/disjoint_sets.hpp>
#include <map>
#include <set>

#include "base/text.hpp"
#include "topology/formats/builders.hpp"
#include "topology/formats/limits.hpp"
#include "topology/formats/names.hpp"
#include "topology/linkstate/halves.hpp"
#include "topology/linkstate/routers.hpp"

namespace byway {
namespace {

LinkDirection direction_of(const HalfLink& half) {
  LinkDirection direction{half.te_metric.value_or(half.igp_metric.value_or(1)), half.igp_metric};
  direction.bandwidth =
      half.reservable.value_or(half.max_bandwidth.value_or(half.unreserved.value_or(kUnlimited)));
  if (half.unreserved) direction.reserved = std::max<Bandwidth>(0, direction.bandwidth - *half.unreserved);
  direction.admin_groups = half.admin_groups.value_or(0);
  // Routers send 0 for a rate or a minimum that they do not know.
  if (half.max_bandwidth > 0 && half.max_bandwidth != direction.bandwidth)
    direction.capacity = half.max_bandwidth;
  // The minimum is the path's own delay, where the average also follows the queues.
  direction.delay = half.min_delay > 0U ? half.min_delay : half.average_delay;
  if (direction.delay) direction.delay = std::min(*direction.delay, kMaxDelay);
  direction.delay_advertised = direction.delay.has_value();
  return direction;
}

LinkEnd end_of(NodeId node, const InterfaceIds& ids, const std::string& name) {
  const auto address = ids.ipv4 ? ids.ipv4 : ids.ipv6;
  return {node, address, address ? std::nullopt : ids.index, name};
}

std::string end_label(const LinkEnd& end) {
  return end.address ? end.address->to_string() : std::to_string(end.id.value_or(0));
}

class Assembler {
 public:
  Assembler(const LinkState& state, LoneHalves lone_halves, Warnings& warnings)
      : routers_(identify_routers(state, warnings)), lone_halves_(lone_halves), warnings_(warnings) {}

  /// `half` must last until finish(), and is used up.
  void sort_in(HalfLink& half) {
    if (half.local.pseudonode && half.remote.pseudonode) return;
    if (half.local.pseudonode) {
      pseudonodes_[half.local].listed.insert(node_of(half.remote));
      return;
    }
    const NodeId near = node_of(half.local);
    forget_borrowed_address(half.local_ids, near);
    if (half.remote.pseudonode) {
      half.remote_ids = {};  // some routers put one member's address here
      auto& members = pseudonodes_[half.remote].members;
      members.emplace_back(near, std::move(half));
    } else if (const NodeId far = node_of(half.remote); far != near) {
      forget_borrowed_address(half.remote_ids, far);
      between_routers_.push_back({std::minmax(near, far), near, &half});
    }
  }

  Assembly finish() {
    std::ranges::stable_sort(between_routers_, {}, &PlacedHalf::ends);
    network_.links.reserve(between_routers_.size() / 2);
    for (auto first = between_routers_.begin(); first != between_routers_.end();) {
      const auto last = std::find_if(first, between_routers_.end(),
                                     [&](const PlacedHalf& other) { return other.ends != first->ends; });
      add_adjacency({first, last});
      first = last;
    }
    for (auto& [first_pseudonode, lan] : distinct_lans()) add_lan(std::move(lan));
    take_nodes();
    name_links();
    make_up_router_ids(network_);
    report();
    return {std::move(network_), std::move(vertices_)};
  }

 private:
  struct PlacedHalf {
    /// The lower first.
    std::pair<NodeId, NodeId> ends;
    NodeId near{};
    HalfLink* half = nullptr;
  };
  struct Pseudonode {
    std::vector<std::pair<NodeId, HalfLink>> members;
    /// The routers that its own advertisement names.
    std::set<NodeId> listed;
  };
  using Lan = std::map<NodeId, std::vector<HalfLink>>;

  NodeId node_of(const Vertex& vertex) const { return routers_.by_vertex.at(vertex); }
  const std::string& node_name(NodeId node) const { return routers_.nodes[node].name; }

  /// An unnumbered interface borrows the router's own address.
  void forget_borrowed_address(InterfaceIds& ids, NodeId node) const {
    if (ids.index && ids.ipv4 == routers_.nodes[node].router_id) ids.ipv4.reset();
  }

  std::vector<HalfLink> folded(std::vector<HalfLink> halves, NodeId near) const {
    if (halves.size() > kMaxParallelAdverts) {
      throw InputError(fmt::format("{} advertises more than {} links to one neighbour",
                                   in_quotes(node_name(near)), kMaxParallelAdverts));
    }
    halves = fold_copies(std::move(halves));
    for (HalfLink& half : halves) sort_unique(half.srlgs);  // on a LAN they are copied to many links
    return halves;
  }

  /// From all the half-links between two routers.
  void add_adjacency(std::span<const PlacedHalf> halves) {
    const auto advertised_by = [&](NodeId near) {
      std::vector<HalfLink> own;
      for (const PlacedHalf& placed : halves) {
        if (placed.near == near) own.push_back(std::move(*placed.half));
      }
      return folded(std::move(own), near);
    };
    const auto [low, high] = halves.front().ends;
    const auto there = advertised_by(low);
    const auto back = advertised_by(high);
    for (const auto& [forward, reverse] : pair_directions(there, back)) {
      if (forward != nullptr && reverse != nullptr) {
        add_link(low, *forward, high, *reverse);
      } else if (forward != nullptr) {
        add_lone_half(low, *forward, high);
      } else {
        add_lone_half(high, *reverse, low);
      }
    }
  }

  Link& add_link(NodeId from, const HalfLink& forward, NodeId to, const HalfLink& reverse) {
    if (network_.links.size() == kMaxLinks) throw InputError(fmt::format("more than {} links", kMaxLinks));
    InterfaceIds near = forward.local_ids;
    InterfaceIds far = reverse.local_ids;
    complete_ids(near, reverse.remote_ids);
    complete_ids(far, forward.remote_ids);
    Link link{"",
              end_of(from, near, forward.name),
              end_of(to, far, reverse.name),
              direction_of(forward),
              direction_of(reverse),
              forward.srlgs,
              forward.area};
    link.srlgs.insert(link.srlgs.end(), reverse.srlgs.begin(), reverse.srlgs.end());
    sort_unique(link.srlgs);
    if (link.srlgs.size() > kMaxSrlgsPerLink) {
      throw InputError(
          fmt::format("a link of {} is in more than {} SRLGs", in_quotes(node_name(from)), kMaxSrlgsPerLink));
    }
    return network_.links.emplace_back(std::move(link));
  }

  void add_lone_half(NodeId from, const HalfLink& half, NodeId to) {
    if (lone_count_++ == 0) first_lone_ = node_name(from) + " to " + node_name(to);
    if (lone_halves_ == LoneHalves::left_out) return;
    Link& link = add_link(from, half, to, {});
    link.reverse = link.forward;
    link.one_way = true;
    link.up = false;
  }

  /// Pseudonodes that share a member's interface are one LAN, seen in two levels or under two designated
  /// routers.
  std::map<std::size_t, Lan> distinct_lans() {
    boost::disjoint_sets_with_storage<> sets(pseudonodes_.size());
    std::map<std::pair<NodeId, InterfaceIds>, std::size_t> first_at;
    std::size_t index = 0;
    for (auto& [vertex, pseudonode] : pseudonodes_) {
      const std::set<NodeId>& listed = pseudonode.listed;
      std::erase_if(pseudonode.members,
                    [&](const auto& member) { return !listed.empty() && !listed.contains(member.first); });
      for (const auto& [node, half] : pseudonode.members) {
        const InterfaceIds& ids = half.local_ids;
        if (ids.empty()) continue;
        sets.union_set(
            index,
            first_at.emplace(std::pair(node, ids.ipv4 ? InterfaceIds{ids.ipv4} : ids), index).first->second);
      }
      ++index;
    }
    std::map<std::size_t, Lan> lans;
    index = 0;
    for (auto& [vertex, pseudonode] : pseudonodes_) {
      for (auto& [node, half] : pseudonode.members)
        lans[sets.find_set(index)][node].push_back(std::move(half));
      ++index;
    }
    return lans;
  }

  void add_lan(Lan lan) {
    if (lan.size() == 1) ++lone_members_;
    if (lan.size() > kMaxLanMembers)
      throw InputError(fmt::format("a LAN has more than {} routers", kMaxLanMembers));
    std::vector<std::pair<NodeId, HalfLink>> members;
    for (auto& [node, halves] : lan) members.emplace_back(node, folded(std::move(halves), node).front());
    // Named after a member and not the pseudonode, which changes with the designated router.
    const auto& [first, first_half] = members.front();
    const LinkEnd first_end = end_of(first, first_half.local_ids, "");
    const std::string name =
        members.size() <= 2
            ? ""
            : lan_names_.make("lan-" + (first_end.address ? end_label(first_end) : node_name(first)));
    for (auto from = members.begin(); from != members.end(); ++from) {
      for (auto to = from + 1; to != members.end(); ++to)
        add_link(from->first, from->second, to->first, to->second).lan = name;
    }
  }

  void take_nodes() {
    IdVector<NodeId, NodeId> moved_to;
    for (const NodeId id : routers_.nodes.ids()) {
      moved_to.add(id_at<NodeId>(network_.nodes.size()));
      if (!routers_.advertised[id] && lone_halves_ == LoneHalves::left_out) continue;
      network_.nodes.add(routers_.nodes[id]);
      vertices_.add(routers_.vertices[id]);
    }
    for (Link& link : network_.links) {
      for (LinkEnd* end : {&link.from, &link.to}) end->node = moved_to[end->node];
    }
  }

  /// Parallel links are told apart by address, so that a name does not pass to another link when one goes.
  void name_links() {
    std::map<std::pair<NodeId, NodeId>, std::size_t> parallel;
    for (const Link& link : network_.links) ++parallel[{link.from.node, link.to.node}];
    UniqueNames unique;
    for (Link& link : network_.links) {
      std::string name = network_.nodes[link.from.node].name + "-" + network_.nodes[link.to.node].name;
      if (parallel[{link.from.node, link.to.node}] > 1) name += "@" + end_label(link.from);
      link.name = unique.make(std::move(name));
    }
  }

  void report() {
    if (lone_count_ > 0) {
      warnings_.push_back(fmt::format(
          "{} advertised by one end only, and so {} (the first: {})", counted(lone_count_, "link"),
          lone_halves_ == LoneHalves::left_out ? "not used" : "marked down", first_lone_));
    }
    if (lone_members_ > 0)
      warnings_.push_back("left out " + counted(lone_members_, "LAN") + " with only one known router");
    const auto unlimited = std::ranges::count_if(network_.links, [](const Link& link) {
      return link.forward.bandwidth == kUnlimited || link.reverse.bandwidth == kUnlimited;
    });
    if (unlimited > 0) {
      warnings_.push_back(counted(unlimited, "link") +
                          " advertised without a bandwidth, and so unlimited; is TE enabled there?");
    }
  }

  Routers routers_;
  LoneHalves lone_halves_;
  Warnings& warnings_;
  std::vector<PlacedHalf> between_routers_;
  std::map<Vertex, Pseudonode> pseudonodes_;
  UniqueNames lan_names_;
  Network network_;
  IdVector<NodeId, Vertex> vertices_;
  std::size_t lone_count_ = 0;
  std::string first_lone_;
  std::size_t lone_members_ = 0;
};

}  // namespace

Assembly assemble(LinkState state, LoneHalves lone_halves, Warnings& warnings) {
  Assembler assembler(state, lone_halves, warnings);
  for (HalfLink& half : state.links) assembler.sort_in(half);
  return assembler.finish();
}

}  // namespace byway
