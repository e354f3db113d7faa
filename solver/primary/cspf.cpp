#include "solver/primary/cspf.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "base/ranges.hpp"
#include "solver/hop_rules.hpp"

namespace byway {
namespace {

constexpr std::size_t kAnyHops = ~std::size_t{0};

/// The nodes that the path must pass, from head-end to egress.
std::vector<std::string_view> waypoints(const LspRequest& request) {
  std::vector<std::string_view> names(request.path.nodes.begin(), request.path.nodes.end());
  if (names.empty() || names.front() != request.from) names.insert(names.begin(), request.from);
  if (names.size() == 1 || names.back() != request.to) names.emplace_back(request.to);
  return names;
}

/// Empty if all that the request names exists and is up.
std::string waypoint_fault(const Ted& ted, const LspRequest& request) {
  if (request.from == request.to) return fmt::format("it starts and ends at {}", request.from);
  for (const std::string_view name : waypoints(request)) {
    const auto node = ted.find_node(name);
    if (!node) return fmt::format("node {} is not in the network", name);
    if (!ted.node(*node).up) return fmt::format("node {} is down", name);
  }
  return {};
}

bool passes_limits(const Ted& ted, const PathLimits& limits, ArcId arc) {
  return !holds(limits.avoid_links, ted.link(arc).name) &&
         !holds(limits.avoid_nodes, ted.node(ted.arc(arc).head).name) &&
         std::ranges::none_of(limits.avoid_srlgs,
                              [&](Srlg srlg) { return holds(ted.link(arc).srlgs, srlg); });
}

bool within_max_metric(const Ted& ted, const PathLimits& limits, const Route& path) {
  if (!limits.max_metric) return true;
  Cost sum = 0;
  for (const ArcId arc : path) sum += routing_metric(ted, arc, limits.igp_metric);
  return sum <= *limits.max_metric;
}

Routing resolve_links(const Ted& ted, const LspRequest& request) {
  std::optional<NodeId> at = ted.find_node(request.from);
  if (!at) return {{}, waypoint_fault(ted, request)};
  Route path;
  path.reserve(request.path.links.size());
  for (const std::string& name : request.path.links) {
    const auto link = ted.find_link(name);
    if (!link) return {{}, fmt::format("link {} of its path is not in the network", name)};
    const auto arc = ted.arc_from(*link, *at);
    if (!arc || (ted.link(*link).one_way && !is_forward(*arc))) {
      return {{}, fmt::format("link {} of its path does not leave {}", name, ted.node(*at).name)};
    }
    if (!ted.arc(*arc).usable) {
      for (const NodeId end : {*at, ted.arc(*arc).head}) {
        if (!ted.node(end).up) return {{}, fmt::format("node {} of its path is down", ted.node(end).name)};
      }
      return {{}, fmt::format("link {} of its path is down", name)};
    }
    path.push_back(*arc);
    at = ted.arc(*arc).head;
  }
  if (ted.node(*at).name != request.to) {
    return {{}, fmt::format("its path ends at {}, not at {}", ted.node(*at).name, request.to)};
  }
  return {std::move(path)};
}

Routing resolve_nodes(const Ted& ted, const LspRequest& request, const Ledger& ledger) {
  if (std::string fault = waypoint_fault(ted, request); !fault.empty()) return {{}, std::move(fault)};
  const auto rank = [&](ArcId arc) {
    return std::tuple(!request.affinities.admit(ted.arc(arc).admin_groups), ted.arc(arc).draining,
                      !ledger.has_room(arc, request.bandwidth), ted.arc(arc).metric);
  };
  const auto names = waypoints(request);
  Route path;
  for (std::size_t i = 1; i < names.size(); ++i) {
    const NodeId to = *ted.find_node(names[i]);
    std::optional<ArcId> best;
    for (const Neighbour& next : ted.leaving(*ted.find_node(names[i - 1]))) {
      if (next.node == to && (!best || rank(next.arc) < rank(*best))) best = next.arc;
    }
    if (!best)
      return {{}, fmt::format("no working link leads from {} to {} on its path", names[i - 1], names[i])};
    path.push_back(*best);
  }
  return {std::move(path)};
}

}  // namespace

Routing resolve_pinned(const Ted& ted, const LspRequest& request, const Ledger& ledger) {
  Routing routing =
      request.path.links.empty() ? resolve_nodes(ted, request, ledger) : resolve_links(ted, request);
  const auto tail = [&](ArcId arc) { return ted.arc(arc).tail; };
  for (auto arc = routing.path.begin(); arc != routing.path.end(); ++arc) {
    const NodeId head = ted.arc(*arc).head;
    if (std::ranges::find(routing.path.begin(), arc, head, tail) != arc) {
      return {{}, fmt::format("its path passes {} twice", ted.node(head).name)};
    }
  }
  return routing;
}

bool still_suits(const Ted& ted, const LspRequest& request, const Route& path) {
  const auto suits = [&](ArcId arc) {
    return ted.arc(arc).usable &&
           (request.path.pinned() ||
            (request.affinities.admit(ted.arc(arc).admin_groups) && passes_limits(ted, request.limits, arc)));
  };
  return std::ranges::all_of(path, suits) &&
         (request.path.pinned() || within_max_metric(ted, request.limits, path));
}

bool crosses_draining(const Ted& ted, const Route& path) {
  return ted.has_draining() &&
         std::ranges::any_of(path, [&](ArcId arc) { return drains(ted, arc, ted.arc(path.front()).tail); });
}

Route Cspf::route(const LspRequest& request, const Ledger& ledger) {
  return route(request, ledger, {});
}

Route Cspf::route(const LspRequest& request, const Ledger& ledger, std::span<const LinkId> shunned) {
  if (!waypoint_fault(ted_, request).empty()) return {};
  const bool limited = request.limits != PathLimits{};
  const auto admits = [&](ArcId arc) {
    return request.affinities.admit(ted_.arc(arc).admin_groups) && ledger.has_room(arc, request.bandwidth) &&
           !holds(shunned, link_of(arc)) && (!limited || passes_limits(ted_, request.limits, arc));
  };
  if (ted_.has_draining()) {
    const NodeId head_end = *ted_.find_node(request.from);
    Route path = search(request, [&](ArcId arc) { return admits(arc) && !drains(ted_, arc, head_end); });
    if (!path.empty()) return path;
  }
  return search(request, admits);
}

std::string Cspf::explain(const LspRequest& request, const Ledger& ledger) {
  if (std::string fault = waypoint_fault(ted_, request); !fault.empty()) return fault;
  // Drop one constraint after the other, until a path appears.
  LspRequest eased = request;
  eased.bandwidth = 0;
  if (const Route path = route(eased, ledger); !path.empty()) {
    const ArcId fullest = std::ranges::min(path, {}, [&](ArcId arc) { return ledger.free(arc); });
    return fmt::format("no route has {} free; on the shortest, link {} from {} has {}",
                       format_bandwidth(request.bandwidth), ted_.link(fullest).name,
                       ted_.node(ted_.arc(fullest).tail).name,
                       format_bandwidth(std::max<Bandwidth>(0, ledger.free(fullest))));
  }
  eased.limits = {};
  if (!route(eased, ledger).empty()) return "no route is within its limits and exclusions";
  eased.affinities = {};
  if (!route(eased, ledger).empty()) return "every route has a link that its affinities rule out";
  eased.path = {};
  if (!route(eased, ledger).empty()) return "no loop-free route passes its hops in the order given";
  return fmt::format("no working links lead from {} to {}", request.from, request.to);
}

bool Cspf::is_simple(const LspRequest& request) {
  return request.path == PathRequest{} && request.limits == PathLimits{};
}

std::vector<Route> Cspf::ideal_routes(std::span<const LspRequest* const> requests) {
  std::vector<Route> routes(requests.size());
  const LspRequest& first = *requests.front();
  const auto head_end = ted_.find_node(first.from);
  if (!head_end) return routes;
  ShortestPaths::Query query{.root = *head_end};
  if (requests.size() == 1) query.goal = ted_.find_node(first.to);
  if (first.affinities != Affinities{} || ted_.has_draining()) {
    query.admits = [&](ArcId arc) {
      return first.affinities.admit(ted_.arc(arc).admin_groups) && !drains(ted_, arc, *head_end);
    };
  }
  shortest_.run(query);
  for (std::size_t i = 0; i < requests.size(); ++i) {
    const auto egress = ted_.find_node(requests[i]->to);
    if (egress && shortest_.reached(*egress)) routes[i] = shortest_.route_to(*egress);
  }
  return routes;
}

Route Cspf::search(const LspRequest& request, const Admits& admits) {
  const auto names = waypoints(request);
  // A leg may enter no node that the path has passed, and no waypoint but its own end.
  IdVector<NodeId, bool> closed(ted_.node_count());
  for (const std::string_view name : names) {
    if (closed[*ted_.find_node(name)]) return {};
    closed[*ted_.find_node(name)] = true;
  }
  Route path;
  for (std::size_t i = 1; i < names.size(); ++i) {
    const NodeId to = *ted_.find_node(names[i]);
    std::size_t max_hops = kAnyHops;
    if (request.limits.max_hops) {
      const std::size_t needed_elsewhere = path.size() + names.size() - 1 - i;
      if (*request.limits.max_hops <= needed_elsewhere) return {};
      max_hops = *request.limits.max_hops - needed_elsewhere;
    }
    if (holds(request.path.nodes, names[i]) && !holds(request.path.loose, names[i])) max_hops = 1;
    const Route part = leg(*ted_.find_node(names[i - 1]), to, request.limits, max_hops, [&](ArcId arc) {
      const NodeId head = ted_.arc(arc).head;
      return (head == to || !closed[head]) && admits(arc);
    });
    if (part.empty()) return {};
    for (const ArcId arc : part) closed[ted_.arc(arc).head] = true;
    path.insert(path.end(), part.begin(), part.end());
  }
  return within_max_metric(ted_, request.limits, path) ? path : Route{};
}

Route Cspf::leg(NodeId from, NodeId to, const PathLimits& limits, std::size_t max_hops,
                const Admits& admits) {
  if (max_hops == kAnyHops) {
    shortest_.run({.root = from, .goal = to, .igp_metric = limits.igp_metric, .admits = admits});
    return shortest_.reached(to) ? shortest_.route_to(to) : Route{};
  }
  labels_.start(from, {.hops = true}, {});
  while (const auto label = labels_.next()) {
    if (label->node == to) return labels_.route(*label);
    if (label->hops == max_hops) continue;
    for (const Neighbour& next : ted_.leaving(label->node)) {
      if (admits(next.arc))
        labels_.extend(*label, next, {routing_metric(ted_, next.arc, limits.igp_metric), 1});
    }
  }
  return {};
}

}  // namespace byway
