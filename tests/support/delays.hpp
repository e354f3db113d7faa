#pragma once

#include "base/random.hpp"
#include "topology/ted.hpp"

namespace byway::test {

/// Gives most directions a delay of up to 6 ms that has nothing to do with their metric.
inline void scatter_delays(Random& random, Network& network) {
  for (Link& link : network.links) {
    for (LinkDirection* direction : {&link.forward, &link.reverse})
      direction->delay = random.chance(0.05)
                             ? std::nullopt
                             : std::optional(static_cast<std::uint32_t>(500 * random.below(13)));
  }
}

/// The microseconds of `backup`, less those of the part of `path` between its ends.
inline Cost delay_added_by(const Ted& ted, const Route& path, const Route& backup) {
  Cost added = 0;
  for (const ArcId arc : backup) added += ted.direction(arc).delay.value_or(0);
  bool replaced = false;
  for (const ArcId arc : path) {
    replaced |= ted.arc(arc).tail == ted.arc(backup.front()).tail;
    replaced &= ted.arc(arc).tail != ted.arc(backup.back()).head;
    if (replaced) added -= ted.direction(arc).delay.value_or(0);
  }
  return added;
}

}  // namespace byway::test
