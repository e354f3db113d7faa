#pragma once

#include <unordered_map>

#include "topology/linkstate/adverts.hpp"

namespace byway {

struct VertexHash {
  std::size_t operator()(const Vertex& vertex) const;
};

/// The routers behind the vertices. Vertices of different IGPs or domains with one router ID are one router.
struct Routers {
  /// A zero router ID is one that nobody advertised. A router with no hostname is called by its router ID, or
  /// else by its system ID.
  IdVector<NodeId, Node> nodes;
  /// Whether the router spoke for itself, and was not just named by a neighbour.
  IdVector<NodeId, bool> advertised;
  /// The first of each router's vertices.
  IdVector<NodeId, Vertex> vertices;
  std::unordered_map<Vertex, NodeId, VertexHash> by_vertex;
};

Routers identify_routers(const LinkState& state, Warnings& warnings);

}  // namespace byway
