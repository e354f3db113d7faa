#pragma once

#include "base/ids.hpp"

namespace byway {

class Ted;

/// The biconnected components of the working links, taken as undirected.
struct Blocks {
  explicit Blocks(const Ted& ted);

  /// Each link's component; a link that is down has one to itself.
  IdVector<LinkId, std::uint32_t> block;
  IdVector<LinkId, bool> bridge;
};

}  // namespace byway
