#pragma once

// The choice of the next hop from an ERO (RFC 3209 section 4.3.4).

#include "signaling/lsr/router.hpp"

namespace byway::lsr {

/// Sets `upstream.out`, and leaves in its Path the ERO that goes on, with a loose next hop expanded.
std::optional<ErrorKind> route_upstream(const Router& router, Upstream& upstream);

/// Whether the TED has the arc working and, if it is the router's own, it is.
bool arc_works(const Router& router, ArcId arc);

}  // namespace byway::lsr
