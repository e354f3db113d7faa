#pragma once

// What an XRO stands for in a network (RFC 5521 section 2.1).

#include <set>

#include "signaling/pcep/message.hpp"
#include "topology/ted.hpp"

namespace byway::pcep {

struct Avoided {
  std::set<std::string> nodes;
  std::set<std::string> links;
  std::set<Srlg> srlgs;
};

/// It passes over the network once, however long the XRO is.
Avoided avoided_by(const Ted& ted, std::span<const Exclusion> xro, bool with_best_effort);

}  // namespace byway::pcep
