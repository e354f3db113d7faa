#pragma once

// What the readers refuse to go beyond; docs/limits.md lists them.

#include <cstddef>
#include <cstdint>

namespace byway {

inline constexpr std::size_t kMaxNodes = 100'000;
inline constexpr std::size_t kMaxLinks = 500'000;
inline constexpr std::size_t kMaxLsps = 1'000'000;
inline constexpr std::size_t kMaxNameBytes = 255;
inline constexpr std::size_t kMaxSrlgsPerLink = 1'024;
inline constexpr std::uint32_t kMaxBundleMembers = 1'024;
inline constexpr std::size_t kMaxNesting = 64;
/// Of one table; and what is left of all files once the dominated cases are dropped.
inline constexpr std::size_t kMaxTrafficColumns = 2'016;
inline constexpr std::size_t kMaxTrafficCases = 288;
inline constexpr std::size_t kMaxTrafficRates = 10'000'000;
/// In bit/s, for all LSPs together. From here on, sums over links could overflow.
inline constexpr std::int64_t kBandwidthSumLimit = std::int64_t{1} << 60;

}  // namespace byway
