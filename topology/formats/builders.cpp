#include "topology/formats/builders.hpp"

#include <fmt/core.h>

#include <map>

#include "base/random.hpp"
#include "base/text.hpp"
#include "base/unicode.hpp"
#include "topology/formats/limits.hpp"
#include "topology/formats/lsp_check.hpp"
#include "topology/formats/names.hpp"

namespace byway {
namespace {

void check_name(std::string_view name, const std::string& place) {
  if (const auto fault = name_fault(name)) throw InputError(place, "the name " + *fault);
}

}  // namespace

NodeId NetworkBuilder::add_node(Node node, const std::string& place) {
  if (network_.nodes.size() == kMaxNodes)
    throw InputError(place, fmt::format("more than {} nodes", kMaxNodes));
  if (node.name.empty()) throw InputError(place, "a node has no name");
  check_name(node.name, place);
  const auto id = id_at<NodeId>(network_.nodes.size());
  if (!nodes_.emplace(node.name, id).second) {
    throw InputError(place, "the node name " + in_quotes(node.name) + " is used twice");
  }
  if (!node.router_id.is_zero()) {
    if (const auto [first, added] = router_ids_.emplace(node.router_id, id); !added) {
      throw InputError(
          place, fmt::format("node {} has the router ID {}, which {} has already", in_quotes(node.name),
                             node.router_id.to_string(), in_quotes(network_.nodes[first->second].name)));
    }
  }
  node_spellings_.add(node.name);
  return network_.nodes.add(std::move(node));
}

void NetworkBuilder::add_link(Link link, const std::string& place) {
  if (network_.links.size() == kMaxLinks)
    throw InputError(place, fmt::format("more than {} links", kMaxLinks));
  for (const std::string* name :
       {&link.name, &link.lan, &link.area, &link.from.interface, &link.to.interface}) {
    check_name(*name, place);
  }
  if (link.from.node == link.to.node) {
    throw InputError(place, "a link joins " + in_quotes(network_.nodes[link.to.node].name) + " to itself");
  }
  if (!link.name.empty() && !link_names_.insert(link.name).second) {
    throw InputError(place, "the link name " + in_quotes(link.name) + " is used twice");
  }
  sort_unique(link.srlgs);
  if (link.srlgs.size() > kMaxSrlgsPerLink) {
    throw InputError(place, fmt::format("a link is in more than {} SRLGs", kMaxSrlgsPerLink));
  }
  network_.links.add(std::move(link));
  link_places_.add(place);
}

void NetworkBuilder::add_draining_srlgs(const std::vector<Srlg>& srlgs) {
  network_.draining_srlgs.insert(network_.draining_srlgs.end(), srlgs.begin(), srlgs.end());
  sort_unique(network_.draining_srlgs);
}

std::optional<NodeId> NetworkBuilder::find_node(std::string_view name) const {
  const auto found = nodes_.find(node_spellings_.of(std::string(name)));
  return found == nodes_.end() ? std::nullopt : std::optional(found->second);
}

void NetworkBuilder::check_addresses(Warnings& warnings) const {
  auto owners = router_ids_;
  for (const LinkId id : network_.links.ids()) {
    for (const LinkEnd* end : {&network_.links[id].from, &network_.links[id].to}) {
      const NodeId owner = end->address ? owners.emplace(*end->address, end->node).first->second : end->node;
      if (owner == end->node) continue;
      warn_once(warnings, link_places_[id],
                fmt::format("both {} and {} have the address {}, so routes that name it are ambiguous",
                            in_quotes(network_.nodes[owner].name), in_quotes(network_.nodes[end->node].name),
                            end->address->to_string()));
    }
  }
}

Network NetworkBuilder::finish(Warnings& warnings) {
  check_addresses(warnings);
  make_up_router_ids(network_);
  UniqueNames unique;
  for (const std::string& name : link_names_) unique.claim(name);
  for (Link& link : network_.links) {
    if (!link.name.empty()) continue;
    link.name = unique.make(network_.nodes[link.from.node].name + "-" + network_.nodes[link.to.node].name);
  }
  return std::move(network_);
}

void make_up_router_ids(Network& network) {
  constexpr std::uint32_t kFirst = 198U << 24 | 18U << 16;
  constexpr std::uint32_t kCount = 1U << 17;
  constexpr std::uint32_t kWiderCount = 1U << 22;
  constexpr std::uint32_t kTriesBeforeWidening = 100;
  std::map<std::string_view, Node*> lacking;
  for (Node& node : network.nodes) {
    if (node.router_id.is_zero()) lacking.emplace(node.name, &node);
  }
  if (lacking.empty()) return;
  std::unordered_set<IpAddress> taken;
  for (const Node& node : network.nodes) taken.insert(node.router_id);
  for (const Link& link : network.links) {
    taken.insert({link.from.address.value_or(IpAddress()), link.to.address.value_or(IpAddress())});
  }
  for (const auto& [name, node] : lacking) {
    Random random(stable_hash(composed(name)));
    // The range widens only if the network itself has nearly filled it.
    for (std::uint32_t tries = 0; !taken.insert(node->router_id).second; ++tries) {
      const std::uint32_t range = tries < kTriesBeforeWidening ? kCount : kWiderCount;
      node->router_id = IpAddress::v4(kFirst + static_cast<std::uint32_t>(random.below(range)));
    }
    node->router_id_made_up = true;
  }
}

void LspListBuilder::add(LspRequest lsp, std::string place) {
  if (lsps_.size() == kMaxLsps) throw InputError(place, fmt::format("more than {} LSPs", kMaxLsps));
  check_name(lsp.name, place);
  lsps_.push_back(std::make_shared<LspRequest>(std::move(lsp)));
  places_.push_back(std::move(place));
}

std::vector<LspRef> LspListBuilder::finish(const Network& network) {
  if (lsps_.empty()) return {};
  UniqueNames unique;
  for (std::size_t i = 0; i < lsps_.size(); ++i) {
    if (!lsps_[i]->name.empty() && !unique.claim(lsps_[i]->name)) {
      throw InputError(places_[i], "the LSP name " + in_quotes(lsps_[i]->name) + " is used twice");
    }
  }
  const LspChecker checker(network);
  for (std::size_t i = 0; i < lsps_.size(); ++i) {
    LspRequest& lsp = *lsps_[i];
    checker.respell(lsp);
    if (lsp.name.empty()) lsp.name = unique.make(default_lsp_name(lsp));
    try {
      checker.check(lsp);
    } catch (const InputError& error) {
      throw InputError(places_[i] + ": LSP " + in_quotes(lsp.name), error.what());
    }
  }
  std::vector<LspRef> lsps(lsps_.begin(), lsps_.end());
  try {
    check_lsp_totals(lsps);
  } catch (const InputError& error) {
    throw InputError(places_.back(), error.what());
  }
  return lsps;
}

}  // namespace byway
