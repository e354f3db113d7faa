#include "topology/formats/routers/shown_lsps.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "topology/formats/limits.hpp"
#include "topology/formats/lsp_check.hpp"
#include "topology/ted.hpp"

namespace byway {
namespace {

/// Turns a list of addresses into a path. Routers list either end of a link, or both, and router IDs among
/// them.
class RouteTracer {
 public:
  explicit RouteTracer(const Ted& ted) : ted_(ted) {
    for (const ArcId arc : ted.arcs()) {
      if (const auto& address = ted.near_end(arc).address) leaving_from_[*address].push_back(arc);
    }
  }

  /// Nothing if an address is unknown.
  std::optional<PathRequest> trace(NodeId from, NodeId to, const std::vector<ShownHop>& hops) {
    steps_ = {{from}};
    for (const ShownHop& hop : hops) {
      const auto owner = ted_.find_owner(hop.address);
      if (!owner) return std::nullopt;
      follow(*owner, hop);
    }
    if (here() != to) steps_.push_back({to, std::nullopt, true});
    PathRequest path;
    const bool links_known =
        std::all_of(steps_.begin() + 1, steps_.end(), [](const Step& step) { return step.link.has_value(); });
    for (std::size_t i = 1; i < steps_.size(); ++i) {
      const std::string& name = ted_.node(steps_[i].node).name;
      links_known ? path.links.push_back(ted_.link(*steps_[i].link).name) : path.nodes.push_back(name);
      if (!steps_[i].link && (steps_[i].loose || !adjacent(steps_[i - 1].node, steps_[i].node)))
        path.loose.push_back(name);
    }
    return path;
  }

 private:
  struct Step {
    NodeId node{};
    std::optional<LinkId> link;
    bool loose = false;
  };

  NodeId here() const { return steps_.back().node; }

  bool adjacent(NodeId tail, NodeId head) const {
    return std::ranges::any_of(ted_.leaving(tail), [&](const Neighbour& next) { return next.node == head; });
  }

  void follow(NodeId owner, const ShownHop& hop) {
    const std::vector<ArcId>& arcs = leaving_from_[hop.address];
    if (owner != here()) steps_.push_back({owner, std::nullopt, hop.loose});
    const NodeId before = steps_[std::max<std::size_t>(steps_.size(), 2) - 2].node;
    const auto back = std::ranges::find(arcs, before, [&](ArcId arc) { return ted_.arc(arc).head; });
    if (back != arcs.end()) {
      if (!steps_.back().loose) steps_.back().link = link_of(*back);
    } else if (arcs.size() == 1 && !hop.loose) {  // the interface by which the LSP leaves
      steps_.push_back({ted_.arc(arcs[0]).head, link_of(arcs[0])});
    }
  }

  const Ted& ted_;
  std::unordered_map<IpAddress, std::vector<ArcId>> leaving_from_;
  std::vector<Step> steps_;
};

}  // namespace

class LspResolver {
 public:
  LspResolver(const Network& network, Import& import)
      : ted_(import.ted_of(network)), checker_(network), tracer_(ted_), import_(import) {}

  void add(const ShownLsp& shown) {
    const auto from = shown.source ? ted_.find_owner(*shown.source) : ted_.find_node(shown.hostname);
    const auto to = ted_.find_owner(shown.destination);
    if (!from || !to || from == to) {
      warn(shown, !to ? "no router has the address " + shown.destination.to_string() + ", so it is left out"
                      : "its head-end is not known, so it is left out");
      return;
    }
    LspRequest lsp = shown.request;
    lsp.from = ted_.node(*from).name;
    lsp.to = ted_.node(*to).name;
    if (!lsp.name.empty() && !import_.shown_lsps.emplace(lsp.name, lsp.from, lsp.to).second) return;
    if (!lsp.name.empty() && !import_.shown_names.claim(lsp.name))
      lsp.name = import_.shown_names.make(lsp.from + ":" + lsp.name);
    take_path(lsp, shown, *from, *to);
    import_.lsps.add(std::move(lsp), shown.place);
  }

 private:
  /// The explicit route, unless the recorded one leaves less open.
  void take_path(LspRequest& lsp, const ShownLsp& shown, NodeId from, NodeId to) {
    if (shown.explicit_route.empty() && shown.recorded_route.empty()) return;
    std::optional<PathRequest> best;
    for (const auto* route : {&shown.explicit_route, &shown.recorded_route}) {
      const auto path = route->empty() ? std::nullopt : tracer_.trace(from, to, *route);
      if (path && is_sound(lsp, *path) && (!best || (!best->pinned() && path->pinned()))) best = path;
    }
    lsp.path = best.value_or(PathRequest());
    if (!best) warn(shown, "its route does not fit the network, so Byway chooses one");
  }

  bool is_sound(LspRequest lsp, const PathRequest& path) const {
    lsp.path = path;
    try {
      checker_.check(lsp);
      return true;
    } catch (const InputError&) {
      return false;
    }
  }

  void warn(const ShownLsp& shown, const std::string& cause) {
    warn_once(import_.warnings, shown.place, "LSP " + in_quotes(shown.request.name) + ": " + cause);
  }

  const Ted& ted_;
  LspChecker checker_;
  RouteTracer tracer_;
  Import& import_;
};

ShownLsp& ShownLsps::add(const ShowLine& line, const IpAddress& destination) {
  if (all.size() == kMaxLsps) line.fail(fmt::format("more than {} LSPs", kMaxLsps));
  ShownLsp& lsp = all.emplace_back(ShownLsp{line.place()});
  lsp.destination = destination;
  return lsp;
}

void ShownLsps::extend(std::vector<ShownHop>& route, const ShowLine& line) {
  for (const ShownHop& hop : line.hops()) route.push_back(hop);
  if (route.size() > kMaxShownHops) line.fail(fmt::format("a route has more than {} hops", kMaxShownHops));
}

void ShownLsps::import_later(const std::string& file, Import& import) {
  if (const std::size_t ignored = std::erase_if(all, [](const ShownLsp& lsp) { return lsp.ignored; })) {
    import.warnings.push_back(fmt::format("{}: left out {}: bypasses, and those that RSVP does not signal",
                                          file, counted(ignored, "tunnel")));
  }
  if (all.empty()) return;
  const auto lsps = std::make_shared<const std::vector<ShownLsp>>(std::move(all));
  // Head-ends go first, whichever file they are in.
  for (const bool at_head_end : {true, false}) {
    if (std::ranges::find(*lsps, at_head_end, &ShownLsp::at_head_end) == lsps->end()) continue;
    (at_head_end ? import.later : import.last)
        .emplace_back([lsps, at_head_end, &import](const Network& network) {
          if (!import.resolver) import.resolver = std::make_shared<LspResolver>(network, import);
          for (const ShownLsp& lsp : *lsps) {
            if (lsp.at_head_end == at_head_end) import.resolver->add(lsp);
          }
        });
  }
}

}  // namespace byway
