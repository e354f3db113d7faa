#pragma once

#include <cstdint>
#include <string>

namespace byway {

/// Bit/s.
using Bandwidth = std::int64_t;

/// The most that one link or LSP may state: 1 Pbit/s.
inline constexpr Bandwidth kMaxBandwidth = 1'000'000'000'000'000;
/// The bandwidth of a link that states none. Reservations can be added or subtracted without overflow.
inline constexpr Bandwidth kUnlimited = Bandwidth{1} << 62;

/// For people: "2.5 Gbit/s".
std::string format_bandwidth(Bandwidth bandwidth);

/// RSVP, PCEP and the IGPs carry bytes/s in a 32-bit float.
float bandwidth_to_wire(Bandwidth bandwidth);
/// The roundest bit/s that gives this float, so that 100 Gbit/s comes back whole and an exact fit still
/// fits. Negative values and NaN give 0, and those above kMaxBandwidth give that.
Bandwidth bandwidth_from_wire(float bytes_per_second);

}  // namespace byway
