#pragma once

#include <string>
#include <string_view>

#include "base/random.hpp"
#include "topology/lsp.hpp"
#include "topology/ted.hpp"

namespace byway::test {

/// A network from links such as "A-B B-C:20 B-C" (the metric follows the colon, else 10). A link is named
/// as written, a repeat with "#2" after it. Router IDs count from 10.255.0.1, and the ends of link n
/// (from 1) are 10.0.n.1 and 10.0.n.2.
Network sketch(std::string_view links);

Node& node_named(Network& network, std::string_view name);
Link& link_named(Network& network, std::string_view name);

/// A request pinned to nodes such as "A B C", named "A-to-C".
LspRequest lsp_along(std::string_view nodes, Bandwidth bandwidth = 0);
/// A request that Byway must route.
LspRequest lsp_between(const std::string& from, const std::string& to, Bandwidth bandwidth = 0);
LspRef share(LspRequest request);

/// The route over nodes such as "A B C", by the first link between each two.
Route route_over(const Ted& ted, std::string_view nodes);
/// The reverse: "A B C", or "" for no route.
std::string nodes_of(const Ted& ted, const Route& route);

struct RandomShape {
  std::size_t nodes = 8;
  /// Beyond a spanning tree; parallel links may occur.
  std::size_t extra_links = 6;
  std::size_t lsps = 1;
  Method method = Method::detour;
  /// SRLGs, admin groups, one-way links, unequal directions, hop limits and lesser wishes.
  bool constraints = true;
  /// Links get between 1 and this many times an LSP's bandwidth of 100; 0 leaves them unlimited.
  std::size_t capacity = 0;
};

/// A connected network with LSPs pinned to random loop-free paths.
Scenario random_scenario(Random& random, const RandomShape& shape);

}  // namespace byway::test
