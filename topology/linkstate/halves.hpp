#pragma once

// Which of the half-links between two routers are copies of one another, and which are the two directions of
// one link. Counting a link twice would promise protection that does not exist, so doubt counts it once.

#include <vector>

#include "topology/linkstate/adverts.hpp"

namespace byway {

/// Of the half-links from one router to one neighbour, folds the copies (from other levels, areas,
/// topologies, address families or peers) into one each. The result does not depend on their order.
std::vector<HalfLink> fold_copies(std::vector<HalfLink> halves);

/// Either may be null, if only the other end advertises the link.
using HalfPair = std::pair<const HalfLink*, const HalfLink*>;
std::vector<HalfPair> pair_directions(const std::vector<HalfLink>& there, const std::vector<HalfLink>& back);

/// Adds the kinds of identifier that `ids` lacks.
void complete_ids(InterfaceIds& ids, const InterfaceIds& more);

}  // namespace byway
