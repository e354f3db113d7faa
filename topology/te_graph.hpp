#pragma once

// Heavy: include it only to run a Boost.Graph algorithm.

#include <boost/graph/compressed_sparse_row_graph.hpp>

#include "topology/ted.hpp"

namespace byway {

/// Vertices are node positions, and each edge carries its Neighbour.
using CsrGraph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Neighbour,
                                                    boost::no_property, std::uint32_t, std::uint32_t>;

/// The usable arcs of a Ted.
struct TeGraph {
  CsrGraph forward;
  /// Every arc turned round, for searches toward a destination.
  CsrGraph backward;
};

}  // namespace byway
