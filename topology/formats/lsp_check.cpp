#include "topology/formats/lsp_check.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "topology/formats/limits.hpp"

namespace byway {
namespace {

std::uint64_t pair_key(NodeId tail, NodeId head) {
  return std::uint64_t{index_of(tail)} << 32 | index_of(head);
}

}  // namespace

LspChecker::LspChecker(const Network& network) : network_(network), spellings_(network) {
  for (const NodeId id : network.nodes.ids()) nodes_.emplace(network.nodes[id].name, id);
  for (const LinkId id : network.links.ids()) {
    const Link& each = network.links[id];
    links_.emplace(each.name, id);
    adjacent_.insert(pair_key(each.from.node, each.to.node));
    if (!each.one_way) adjacent_.insert(pair_key(each.to.node, each.from.node));
  }
}

NodeId LspChecker::node(std::string_view name, std::string_view role) const {
  const auto found = nodes_.find(name);
  if (found != nodes_.end()) return found->second;
  throw InputError(
      fmt::format("unknown node {} in {}{}", in_quotes(name), role, did_you_mean(name, network_.nodes)));
}

const Link& LspChecker::link(std::string_view name, std::string_view role) const {
  const auto found = links_.find(name);
  if (found != links_.end()) return network_.links[found->second];
  throw InputError(
      fmt::format("unknown link {} in {}{}", in_quotes(name), role, did_you_mean(name, network_.links)));
}

std::vector<NodeId> LspChecker::follow_links(const LspRequest& lsp, NodeId from, NodeId to) const {
  std::vector<NodeId> visited{from};
  const auto here = [&] { return in_quotes(network_.nodes[visited.back()].name); };
  for (const std::string& name : lsp.path.links) {
    const Link& next = link(name, "the path");
    const bool forward = next.from.node == visited.back();
    if (!forward && next.to.node != visited.back()) {
      throw InputError(fmt::format("the path is broken: link {} does not touch {}", in_quotes(name), here()));
    }
    if (!forward && next.one_way) {
      throw InputError(
          fmt::format("the path is broken: link {} runs only towards {}", in_quotes(name), here()));
    }
    visited.push_back(forward ? next.to.node : next.from.node);
  }
  if (visited.back() != to)
    throw InputError(fmt::format("the path ends at {}, not at {}", here(), in_quotes(lsp.to)));
  return visited;
}

std::vector<NodeId> LspChecker::follow_nodes(const LspRequest& lsp, NodeId from, NodeId to) const {
  std::vector<NodeId> visited;
  visited.reserve(lsp.path.nodes.size() + 2);
  for (const std::string& name : lsp.path.nodes) visited.push_back(node(name, "the path"));
  if (visited.empty() || visited.front() != from) visited.insert(visited.begin(), from);
  if (visited.back() != to) visited.push_back(to);
  std::unordered_set<NodeId> loose;
  const std::unordered_set<NodeId> hops =
      lsp.path.loose.empty() ? loose : std::unordered_set(visited.begin(), visited.end());
  for (const std::string& name : lsp.path.loose) {
    const NodeId id = node(name, "the loose hops");
    if (!hops.contains(id))
      throw InputError("the loose hop " + in_quotes(name) + " is not among the path's nodes");
    loose.insert(id);
  }
  for (std::size_t i = 1; i < visited.size() && !lsp.path.nodes.empty(); ++i) {
    if (loose.contains(visited[i]) || adjacent_.contains(pair_key(visited[i - 1], visited[i]))) continue;
    throw InputError(fmt::format(
        "the path is broken: no link runs from {} to {}; if that hop is loose, say so",
        in_quotes(network_.nodes[visited[i - 1]].name), in_quotes(network_.nodes[visited[i]].name)));
  }
  return visited;
}

void LspChecker::check(const LspRequest& lsp) const {
  const NodeId from = node(lsp.from, R"("from")");
  const NodeId to = node(lsp.to, R"("to")");
  if (from == to) throw InputError("it starts and ends at " + in_quotes(lsp.from));
  std::vector<NodeId> visited = follow_nodes(lsp, from, to);
  if (!lsp.path.links.empty()) {
    auto over_links = follow_links(lsp, from, to);
    if (!lsp.path.nodes.empty() && visited != over_links)
      throw InputError("the path's nodes and links disagree");
    visited = std::move(over_links);
  }
  std::ranges::sort(visited);
  if (const auto twice = std::ranges::adjacent_find(visited); twice != visited.end()) {
    throw InputError("the path loops: it visits " + in_quotes(network_.nodes[*twice].name) + " twice");
  }
  for (const std::string& name : lsp.limits.avoid_nodes) node(name, R"("avoid_nodes")");
  for (const std::string& name : lsp.limits.avoid_links) link(name, R"("avoid_links")");
}

void check_lsp_totals(std::span<const LspRef> lsps) {
  if (lsps.size() > kMaxLsps) throw InputError(fmt::format("more than {} LSPs", kMaxLsps));
  Bandwidth total = 0;
  for (const LspRef& lsp : lsps) {
    total += std::max(lsp->bandwidth, lsp->backup_bandwidth());
    if (total >= kBandwidthSumLimit) {
      throw InputError("the LSPs' bandwidths add up to " + format_bandwidth(kBandwidthSumLimit) +
                       " or more; check their unit");
    }
  }
}

std::string default_lsp_name(const LspRequest& lsp) {
  return lsp.from + "-to-" + lsp.to;
}

}  // namespace byway
