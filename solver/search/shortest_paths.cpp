#include "solver/search/shortest_paths.hpp"

#include <algorithm>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>
#include <boost/property_map/function_property_map.hpp>

#include "topology/te_graph.hpp"

namespace byway {
namespace {

using CsrEdge = CsrGraph::edge_descriptor;

/// Throwing is Boost.Graph's only way to stop a search.
struct GoalReached : std::exception {};

struct ArrivalRecorder : boost::default_dijkstra_visitor {
  std::vector<ArcId>* arrival = nullptr;
  std::optional<NodeId> goal;

  void examine_vertex(std::uint32_t vertex, const CsrGraph& /*graph*/) const {
    if (goal == NodeId{vertex}) throw GoalReached();
  }
  void edge_relaxed(CsrEdge edge, const CsrGraph& graph) const {
    (*arrival)[index_of(graph[edge].node)] = graph[edge].arc;
  }
};

}  // namespace

void ShortestPaths::run(const Query& query) {
  const CsrGraph& graph = query.toward_root ? ted_.graph().backward : ted_.graph().forward;
  root_ = query.root;
  weights_.assign(ted_.node_count(), kUnreached);
  weights_[index_of(root_)] = 0;
  arrival_.resize(ted_.node_count());

  const auto weight = [&](CsrEdge edge) {
    const Neighbour& next = graph[edge];
    if (query.admits && !query.admits(next.arc)) return kUnreached;
    if (query.by_delay) return std::uint64_t{ted_.delay(next.arc).microseconds} << kHopBits | 1;
    return std::uint64_t{query.igp_metric ? routing_metric(ted_, next.arc, true) : next.metric} << kHopBits |
           1;
  };
  try {
    boost::dijkstra_shortest_paths_no_color_map_no_init(
        graph, index_of(root_), boost::dummy_property_map(), weights_.data(),
        boost::make_function_property_map<CsrEdge, std::uint64_t>(weight),
        boost::get(boost::vertex_index, graph), std::less<>(), boost::closed_plus<std::uint64_t>(kUnreached),
        kUnreached, std::uint64_t{0}, ArrivalRecorder{{}, &arrival_, query.goal});
  } catch (const GoalReached&) {
    return;
  }
}

Route ShortestPaths::route_to(NodeId node) const {
  Route route;
  for (; node != root_; node = ted_.arc(route.back()).tail) route.push_back(arrival_[index_of(node)]);
  std::ranges::reverse(route);
  return route;
}

}  // namespace byway
