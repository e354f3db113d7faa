#pragma once

// About how many bytes of memory a value takes whose size a peer chooses.

#include "signaling/pcep/attributes.hpp"

namespace byway::pcep {

std::size_t footprint(const Entry& entry);
std::size_t footprint(std::span<const Message> messages);
std::size_t footprint(const Attributes& attributes);
/// An XRO of one short prefix may stand for every link of the network, by name.
std::size_t footprint(const LspRequest& request);

}  // namespace byway::pcep
