#include "signaling/pcep/attributes.hpp"

#include <algorithm>

#include "signaling/pcep/exclusions.hpp"

namespace byway::pcep {
namespace {

using namespace rsvp::session_flag;

Protection protection_of(const Attributes& attributes, Bandwidth bandwidth, Method default_method) {
  Protection protection{.method = default_method};
  if (const auto flags = attributes.session_flags) {
    protection.node = (*flags & kNodeProtection) != 0;
    if ((*flags & kBandwidthProtection) == 0) protection.bandwidth = 0;
  }
  if (const auto& wish = attributes.fast_reroute) {
    const int methods =
        wish->legacy ? 0 : wish->flags & (rsvp::FastReroute::kOneToOne | rsvp::FastReroute::kFacility);
    if (methods == rsvp::FastReroute::kOneToOne) protection.method = Method::detour;
    if (methods == rsvp::FastReroute::kFacility) protection.method = Method::bypass;
    protection.bandwidth = wish->bandwidth();
    protection.hop_limit = wish->hop_limit;
    protection.affinities = wish->affinities;
  }
  if (protection.bandwidth == bandwidth) protection.bandwidth.reset();
  return protection;
}

/// Bounds of any size and sign come from the wire; NaN allows nothing.
template <typename Number>
void tighten(std::optional<Number>& limit, float bound) {
  constexpr float kLargest = sizeof(Number) > 4 ? 1e18F : 1e9F;
  const auto value = static_cast<Number>(bound > 0 ? std::min(bound, kLargest) : 0);
  limit = std::min(limit.value_or(value), value);
}

void apply_metrics(std::span<const PathMetric> metrics, PathLimits& limits) {
  const auto is_routed_on = [](const PathMetric& metric) {
    return metric.type == MetricType::te || metric.type == MetricType::igp;
  };
  auto chosen = std::ranges::find_if(
      metrics, [&](const PathMetric& metric) { return is_routed_on(metric) && !metric.bound; });
  if (chosen == metrics.end()) chosen = std::ranges::find_if(metrics, is_routed_on);
  const MetricType minimised = chosen == metrics.end() ? MetricType::te : chosen->type;
  limits.igp_metric = minimised == MetricType::igp;
  limits.max_metric.reset();
  limits.max_hops.reset();
  for (const PathMetric& metric : metrics) {
    if (metric.bound && metric.type == minimised) tighten(limits.max_metric, metric.value);
    if (metric.bound && metric.type == MetricType::hops) tighten(limits.max_hops, metric.value);
  }
}

}  // namespace

void Attributes::absorb(const Entry& entry, const RsvpObjects& objects) {
  if (entry.lspa) lspa = entry.lspa;
  if (entry.bandwidth || entry.actual_bandwidth)
    bandwidth = entry.bandwidth ? entry.bandwidth : entry.actual_bandwidth;
  // Traffic is not a reservation, but it is the best guess where there is no other.
  if (!bandwidth) bandwidth = entry.measured_bandwidth;
  if (objects.attribute || objects.fast_reroute) {
    session_flags = objects.attribute ? std::optional(objects.attribute->flags) : std::nullopt;
    fast_reroute = objects.fast_reroute;
  }
  // Those that give the path's own metrics ask for nothing.
  const auto is_wish = [&](const PathMetric& metric) {
    return entry.rp || metric.bound || metric.value == 0;
  };
  if (std::ranges::any_of(entry.metrics, is_wish)) {
    metrics.clear();
    std::ranges::copy_if(entry.metrics, std::back_inserter(metrics), is_wish);
  }
  if (!entry.xro.empty()) xro = entry.xro;
  if (entry.iro) iro = *entry.iro;
}

void Attributes::apply_to(LspRequest& request, Method default_method) const {
  request.bandwidth = bandwidth.value_or(request.bandwidth);
  if (!lspa) return;
  request.affinities = lspa->affinities;
  request.setup_priority = lspa->setup_priority;
  request.hold_priority = lspa->hold_priority;
  if (!lspa->local_protection) {
    request.protection = {.method = Method::none};
  } else if (session_flags || fast_reroute || request.protection.method == Method::none) {
    request.protection = protection_of(*this, request.bandwidth, default_method);
  }
}

void Attributes::apply_limits(const Ted& ted, LspRequest& request, bool with_best_effort) const {
  if (!metrics.empty()) apply_metrics(metrics, request.limits);
  if (xro.empty()) return;
  Avoided avoided = avoided_by(ted, xro, with_best_effort);
  // A prefix of many nodes is meant for those in between.
  avoided.nodes.erase(request.from);
  avoided.nodes.erase(request.to);
  request.limits.avoid_nodes.assign(avoided.nodes.begin(), avoided.nodes.end());
  request.limits.avoid_links.assign(avoided.links.begin(), avoided.links.end());
  request.limits.avoid_srlgs.assign(avoided.srlgs.begin(), avoided.srlgs.end());
}

PathRequest Attributes::included_path(const Ted& ted, const LspRequest& request) const {
  const auto head = ted.find_node(request.from);
  const auto egress = ted.find_node(request.to);
  if (iro.empty() || !head || !egress) return {};
  return path_through(ted, *head, *egress, decode_route(iro, rsvp::RouteKind::ero));
}

PathRequest path_through(const Ted& ted, NodeId head, NodeId egress, std::span<const rsvp::Subobject> hops) {
  std::vector<NodeId> visited{head};
  PathRequest path;
  for (const rsvp::Subobject& hop : hops) {
    if (hop.is_label()) continue;
    if (!hop.is_hop())
      throw InputError("its route has a subobject of type " + std::to_string(hop.unknown.type));
    const auto node = ted.find_owner(hop.address);
    if (!node) throw InputError("no node has its hop " + hop.address.to_string());
    if (*node == visited.back()) continue;
    const std::string& name = ted.node(*node).name;
    if (std::ranges::count(visited, *node) > 0 || visited.back() == egress) {
      throw InputError("its route loops at " + name);
    }
    // Before RFC 7896 an IRO's L bit meant nothing, so a hop that cannot be strict is loose.
    const bool adjacent = rsvp::route_of(ted, visited.back(), {&hop, 1}).complete;
    if (hop.loose || !adjacent) path.loose.push_back(name);
    path.nodes.push_back(name);
    visited.push_back(*node);
  }
  if (path.nodes.empty()) return {};
  if (visited.back() != egress) path.loose.push_back(ted.node(egress).name);
  if (!path.loose.empty()) return path;
  return {ted.link_names(rsvp::route_of(ted, head, hops).route)};
}

Attributes constraints_of(const Ted& ted, const LspRequest& request) {
  const auto router_id = [&](const std::string& name) {
    return ted.node(ted.find_node(name).value()).router_id;
  };
  Attributes constraints;
  rsvp::Hops hops;
  NodeId at = ted.find_node(request.from).value();
  for (const std::string& name : request.path.links) {
    const ArcId arc = ted.arc_from(ted.find_link(name).value(), at).value();
    hops.push_back(rsvp::hop_of(ted, arc));
    at = ted.arc(arc).head;
  }
  if (hops.empty() && !request.path.nodes.empty()) {
    std::vector<std::string> nodes = request.path.nodes;
    if (nodes.back() != request.to) nodes.push_back(request.to);
    for (const std::string& name : nodes) {
      if (name == request.from) continue;
      hops.push_back(rsvp::Subobject::host(router_id(name)));
      hops.back().loose = std::ranges::count(request.path.loose, name) > 0;
    }
  }
  constraints.iro = encode_route(hops);

  const PathLimits& limits = request.limits;
  auto& xro = constraints.xro;
  for (const std::string& name : limits.avoid_nodes)
    xro.push_back({.address = router_id(name), .prefix_length = router_id(name).bits()});
  for (const Srlg srlg : limits.avoid_srlgs) xro.push_back({.kind = Exclusion::Kind::srlg, .number = srlg});
  for (const std::string& name : limits.avoid_links) {
    const ArcId arc = forward_arc(ted.find_link(name).value());
    const rsvp::Subobject end =
        rsvp::hop_of(ted, ted.far_end(arc).address || ted.far_end(arc).id ? arc : opposite(arc));
    xro.push_back({.kind = end.kind == rsvp::Subobject::Kind::unnumbered ? Exclusion::Kind::unnumbered
                                                                         : Exclusion::Kind::prefix,
                   .scope = Exclusion::Scope::interface,
                   .address = end.address,
                   .prefix_length = end.address.bits(),
                   .number = end.value});
  }
  const MetricType minimised = limits.igp_metric ? MetricType::igp : MetricType::te;
  auto& metrics = constraints.metrics;
  if (limits.igp_metric) metrics.push_back({.type = minimised});
  if (limits.max_metric)
    metrics.push_back({.type = minimised, .bound = true, .value = static_cast<float>(*limits.max_metric)});
  if (limits.max_hops)
    metrics.push_back(
        {.type = MetricType::hops, .bound = true, .value = static_cast<float>(*limits.max_hops)});
  return constraints;
}

Lspa lspa_of(const rsvp::SessionAttribute& attribute) {
  return {.affinities = attribute.affinities.value_or(Affinities{}),
          .setup_priority = attribute.setup_priority,
          .hold_priority = attribute.hold_priority,
          .local_protection = (attribute.flags & kLocalProtection) != 0};
}

}  // namespace byway::pcep
