#pragma once

#include "server/settings.hpp"
#include "signaling/rsvp/bero.hpp"

namespace byway {

/// The [rsvp] table. Throws InputError.
rsvp::BeroOptions read_bero_options(const Settings& settings);

}  // namespace byway
