#pragma once

// The primary path of one LSP.

#include "solver/ledger.hpp"
#include "solver/search/label_search.hpp"
#include "solver/search/shortest_paths.hpp"
#include "topology/lsp.hpp"

namespace byway {

/// A path, or why there is none.
struct Routing {
  Route path;
  std::string reason;
};

/// The path of a request that is pinned, whether or not it has room. Between nodes with parallel links it
/// prefers one that the affinities admit, then one with room, then the lowest metric.
Routing resolve_pinned(const Ted& ted, const LspRequest& request, const Ledger& ledger);

/// Whether a path that Byway chose still works and passes the request's constraints, bandwidth aside.
bool still_suits(const Ted& ted, const LspRequest& request, const Route& path);

/// Whether the path uses a link, or passes a node, that is draining.
bool crosses_draining(const Ted& ted, const Route& path);

/// Constrained shortest path first. It keeps its workspace between calls, so use one for each thread.
class Cspf {
 public:
  explicit Cspf(const Ted& ted) : ted_(ted), shortest_(ted), labels_(ted) {}

  /// The lowest-metric path with room, off what is draining if possible. Like a router, it expands loose
  /// hops one after the other, without going back on an earlier choice.
  Route route(const LspRequest& request, const Ledger& ledger);

  /// The same without these links.
  Route route(const LspRequest& request, const Ledger& ledger, std::span<const LinkId> shunned);

  /// Why route() finds nothing.
  std::string explain(const LspRequest& request, const Ledger& ledger);

  /// Whether only the affinities and the bandwidth constrain the request.
  static bool is_simple(const LspRequest& request);
  /// For simple requests of one head-end and the same affinities: what route() gives each when every link
  /// has room, from one search. Empty where that needs a closer look.
  std::vector<Route> ideal_routes(std::span<const LspRequest* const> requests);

 private:
  using Admits = std::function<bool(ArcId)>;

  Route search(const LspRequest& request, const Admits& admits);
  Route leg(NodeId from, NodeId to, const PathLimits& limits, std::size_t max_hops, const Admits& admits);

  const Ted& ted_;
  ShortestPaths shortest_;
  LabelSearch labels_;
};

}  // namespace byway
