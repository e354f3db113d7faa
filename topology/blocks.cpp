#include "topology/blocks.hpp"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/biconnected_components.hpp>

#include "topology/ted.hpp"

namespace byway {

Blocks::Blocks(const Ted& ted) : block(ted.link_count()), bridge(ted.link_count()) {
  struct Edge {
    std::size_t block = 0;
  };
  using Graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS, boost::no_property, Edge>;

  // Boost's algorithm wants a simple graph, so parallel links become one edge.
  Graph graph(ted.node_count());
  IdVector<LinkId, const Edge*> edge_of(ted.link_count());
  IdVector<NodeId, std::pair<NodeId, const Edge*>> last_edge(ted.node_count());
  for (const NodeId node : ted.nodes()) {
    for (const auto neighbours : {ted.leaving(node), ted.entering(node)}) {
      for (const Neighbour& next : neighbours) {
        if (next.node < node) continue;
        auto& [from, edge] = last_edge[next.node];
        if (edge == nullptr || from != node) {
          from = node;
          edge = &graph[boost::add_edge(index_of(node), index_of(next.node), graph).first];
        }
        edge_of[link_of(next.arc)] = edge;
      }
    }
  }

  std::size_t count = boost::biconnected_components(graph, boost::get(&Edge::block, graph));

  std::vector<std::size_t> links_in_block(count + ted.link_count());
  for (const LinkId link : ted.links()) {
    block[link] = static_cast<std::uint32_t>(edge_of[link] != nullptr ? edge_of[link]->block : count++);
    ++links_in_block[block[link]];
  }
  for (const LinkId link : ted.links()) {
    bridge[link] = edge_of[link] != nullptr && links_in_block[block[link]] == 1;
  }
}

}  // namespace byway
