#include "tests/support/networks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>
#include <stdexcept>

namespace byway::test {
namespace {

constexpr Bandwidth kRandomLspBandwidth = 100;

std::vector<std::string> words(std::string_view text) {
  std::istringstream stream{std::string(text)};
  std::vector<std::string> found;
  for (std::string word; stream >> word;) found.push_back(word);
  return found;
}

template <typename Items>
auto& named(Items& items, std::string_view name) {
  const auto found = std::ranges::find(items, name, &Items::value_type::name);
  if (found == items.end()) throw std::invalid_argument(fmt::format("nothing is named {}", name));
  return *found;
}

NodeId node_for(Network& network, const std::string& name) {
  for (const NodeId id : network.nodes.ids()) {
    if (network.nodes[id].name == name) return id;
  }
  const auto number = static_cast<std::uint32_t>(network.nodes.size());
  return network.nodes.add({.name = name, .router_id = IpAddress::v4(0x0aff0001 + number)});
}

void add_random_constraints(Random& random, Link& link) {
  for (Srlg srlg = 1; srlg <= 3; ++srlg) {
    if (random.chance(0.15)) link.srlgs.push_back(srlg);
  }
  link.forward.admin_groups = (random.chance(0.1) ? 1 : 0) | (random.chance(0.9) ? 2 : 0);
  link.reverse = link.forward;
  if (random.chance(0.2)) link.reverse.metric = static_cast<Metric>(random.below(10));
  link.one_way = random.chance(0.05);
}

Protection random_protection(Random& random) {
  Protection wish{.node = random.chance(0.85), .srlg = random.chance(0.85)};
  if (random.chance(0.3)) wish.hop_limit = static_cast<std::uint8_t>(random.below(5));
  if (random.chance(0.2)) wish.affinities.exclude_any = 1;
  if (random.chance(0.1)) wish.affinities.include_any = 2;
  if (random.chance(0.1)) wish.affinities.include_all = 2;
  return wish;
}

LspRequest random_walk(Random& random, const Ted& ted) {
  for (;;) {
    std::vector visited{id_at<NodeId>(random.below(ted.node_count()))};
    LspRequest request{.from = ted.node(visited[0]).name, .bandwidth = kRandomLspBandwidth};
    for (std::size_t tries = 2 + random.below(ted.node_count()); tries > 0; --tries) {
      const auto choices = ted.leaving(visited.back());
      if (choices.empty()) break;
      const Neighbour& next = choices[random.below(choices.size())];
      if (std::ranges::find(visited, next.node) != visited.end()) continue;
      visited.push_back(next.node);
      request.path.links.push_back(ted.link(next.arc).name);
    }
    request.to = ted.node(visited.back()).name;
    if (visited.size() > 1) return request;
  }
}

}  // namespace

Network sketch(std::string_view links) {
  Network network;
  for (const std::string& word : words(links)) {
    const std::size_t dash = word.find('-');
    const std::size_t colon = word.find(':');
    const std::string ends = word.substr(0, colon);
    const auto subnet = static_cast<std::uint32_t>(0x0a000000 + 256 * (network.links.size() + 1));
    Link link{.name = ends};
    for (int repeat = 2; std::ranges::count(network.links, link.name, &Link::name) > 0; ++repeat) {
      link.name = fmt::format("{}#{}", ends, repeat);
    }
    link.from = {node_for(network, ends.substr(0, dash)), IpAddress::v4(subnet + 1)};
    link.to = {node_for(network, ends.substr(dash + 1)), IpAddress::v4(subnet + 2)};
    link.forward.metric =
        colon == std::string::npos ? 10 : static_cast<Metric>(std::stoul(word.substr(colon + 1)));
    link.reverse = link.forward;
    network.links.add(link);
  }
  return network;
}

Node& node_named(Network& network, std::string_view name) {
  return named(network.nodes, name);
}

Link& link_named(Network& network, std::string_view name) {
  return named(network.links, name);
}

LspRequest lsp_along(std::string_view nodes, Bandwidth bandwidth) {
  const auto path = words(nodes);
  LspRequest request = lsp_between(path.front(), path.back(), bandwidth);
  request.path.nodes = path;
  return request;
}

LspRequest lsp_between(const std::string& from, const std::string& to, Bandwidth bandwidth) {
  return {.name = from + "-to-" + to, .from = from, .to = to, .bandwidth = bandwidth};
}

LspRef share(LspRequest request) {
  return std::make_shared<const LspRequest>(std::move(request));
}

Route route_over(const Ted& ted, std::string_view nodes) {
  const auto path = words(nodes);
  Route route;
  for (std::size_t i = 1; i < path.size(); ++i) {
    const auto choices = ted.leaving(ted.find_node(path[i - 1]).value());
    const auto next = std::ranges::find(choices, ted.find_node(path[i]).value(), &Neighbour::node);
    if (next == choices.end()) throw std::invalid_argument(fmt::format("no link leads to {}", path[i]));
    route.push_back(next->arc);
  }
  return route;
}

std::string nodes_of(const Ted& ted, const Route& route) {
  if (route.empty()) return "";
  std::string text = ted.node(ted.arc(route.front()).tail).name;
  for (const ArcId arc : route) text += " " + ted.node(ted.arc(arc).head).name;
  return text;
}

Scenario random_scenario(Random& random, const RandomShape& shape) {
  std::string links;
  for (std::size_t i = 1; i < shape.nodes + shape.extra_links; ++i) {
    const std::size_t from = i < shape.nodes ? i : 1 + random.below(shape.nodes - 1);
    const std::size_t to = random.below(from);
    links += fmt::format("n{}-n{}:{} ", from, to, 1 + random.below(9));
  }
  Scenario scenario{sketch(links)};
  for (Link& link : scenario.network.links) {
    if (shape.constraints) add_random_constraints(random, link);
    if (shape.capacity == 0) continue;
    for (LinkDirection* direction : {&link.forward, &link.reverse}) {
      direction->bandwidth = kRandomLspBandwidth * static_cast<Bandwidth>(1 + random.below(shape.capacity));
    }
  }
  const Ted ted(scenario.network);
  for (std::size_t i = 0; i < shape.lsps; ++i) {
    LspRequest request = random_walk(random, ted);
    request.name = fmt::format("lsp{}", i);
    if (shape.constraints) request.protection = random_protection(random);
    request.protection.method = shape.method;
    scenario.lsps.push_back(share(std::move(request)));
  }
  return scenario;
}

}  // namespace byway::test
