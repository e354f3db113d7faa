#pragma once

// Whether neighbours can be reached: carrier, Hellos (RFC 3209 section 5), and what a loss does to the LSPs.

#include "signaling/lsr/router.hpp"

namespace byway::lsr {

void set_carrier(Router& router, InterfaceId interface, bool up);
void receive_hello(Router& router, InterfaceId interface, const Hello& hello);
/// Sends the Hellos that are due, and gives up on neighbours that have fallen silent.
void run_hellos(Router& router);

}  // namespace byway::lsr
