#pragma once

// Numbers, bandwidths and delays as people write them.

#include <cstdint>
#include <optional>
#include <string_view>

#include "base/bandwidth.hpp"

namespace byway {

/// Whole numbers in decimal, or in hexadecimal after "0x".
std::optional<std::uint64_t> parse_unsigned(std::string_view text);
/// Finite numbers with a decimal point.
std::optional<double> parse_real(std::string_view text);

/// The same with a point or a comma for decimals, and with digits in groups. "1,500" is 1500 if the number
/// must be `whole`, and else too ambiguous to give one.
std::optional<double> parse_localised(std::string_view text, bool whole);

/// The bit/s of a unit such as "Mbps" or "Gbit/s"; nothing for others, and for those that count bytes.
std::optional<double> bandwidth_unit(std::string_view unit);
/// Bit/s from "1500000", "10G", "2.5 Gbit/s" or "2,5 Gbps"; a bare number counts in `unit`.
/// Throws InputError with the cause alone, also for what is ambiguous, such as "1,500 Mbps".
Bandwidth parse_bandwidth(std::string_view text, double unit = 1);
/// Rounded. Throws InputError with the cause alone if it is negative or above kMaxBandwidth.
Bandwidth checked_bandwidth(double bits_per_second);

/// In microseconds: the most that the 24 bits of RFC 8570 section 4.1 hold.
inline constexpr std::uint32_t kMaxDelay = 0xff'ffff;

/// The microseconds of a unit such as "ms" or "usec"; nothing for others.
std::optional<double> delay_unit(std::string_view unit);
/// Microseconds, rounded, from "4200", "4.2 ms" or "4,2ms"; a bare number counts in `unit`.
/// Throws InputError with the cause alone.
std::uint32_t parse_delay(std::string_view text, double unit = 1);

}  // namespace byway
