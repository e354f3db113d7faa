#pragma once

#include "signaling/lsr/router.hpp"

namespace byway::lsr {

/// Records what a message says and wakes the LSPs that it touches. One that cannot be read is only counted.
void receive_datagram(Router& router, Datagram datagram);

}  // namespace byway::lsr
