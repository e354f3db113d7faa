// Bandwidths as people write them.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "topology/base/text.hpp"

namespace byway {
namespace {

/// Whether `digits` is like "12,345,678".
bool is_grouped(std::string_view digits, char separator) {
  const std::size_t first = digits.find(separator);
  if (first == 0 || first > 3 || digits.starts_with('0') || (digits.size() - first) % 4 != 0) return false;
  for (std::size_t i = first; i < digits.size(); ++i) {
    if ((digits[i] == separator) != ((i - first) % 4 == 0)) return false;
  }
  return digits.find_first_of("eE") == std::string_view::npos;
}

/// With any decimal mark and grouping. `whole` says that a fraction would make no sense.
std::optional<double> localised_number(std::string digits, bool whole, std::string_view shown) {
  const std::size_t last = digits.find_last_of(".,");
  if (last == std::string::npos) return parse_real(digits);
  const char mark = digits[last];
  const char other = mark == '.' ? ',' : '.';
  if (digits.find(other) != std::string::npos) {
    if (!is_grouped(std::string_view(digits).substr(0, last), other)) return std::nullopt;
    std::erase(digits, other);
  } else if (is_grouped(digits, mark)) {
    if (whole || digits.find(mark) != last) {
      std::erase(digits, mark);
    } else if (mark == ',') {
      throw InputError(
          in_quotes(shown) +
          " is ambiguous, as the comma may mark thousands or decimals; leave it out or write a point");
    }
  }
  std::ranges::replace(digits, ',', '.');
  return parse_real(digits);
}

std::optional<double> unit_named(const std::string& suffix) {
  constexpr std::string_view kPrefixes = "kmgtp";
  constexpr std::array kBits{"",      "b",      "bps",     "b/s",      "bit", "bits", "bit/s",
                             "b/sec", "bits/s", "bit/sec", "bits/sec", "e",   "be",   "ig"};
  const std::string lower = lower_case(suffix);
  const std::size_t prefix = kPrefixes.find(lower.front());
  const bool prefixed = prefix != std::string_view::npos;
  if (!prefixed && lower.front() != 'b') return std::nullopt;
  if (std::ranges::find(kBits, std::string_view(lower).substr(prefixed ? 1 : 0)) == kBits.end()) {
    return std::nullopt;
  }
  return prefixed ? std::pow(1000.0, static_cast<double>(prefix + 1)) : 1;
}

}  // namespace

Bandwidth checked_bandwidth(double bits_per_second) {
  if (bits_per_second < 0) throw InputError("a bandwidth cannot be negative");
  if (!(bits_per_second <= static_cast<double>(kMaxBandwidth))) {
    throw InputError("a bandwidth cannot be above " + format_bandwidth(kMaxBandwidth));
  }
  return std::llround(bits_per_second);
}

Bandwidth parse_bandwidth(std::string_view text, double unit) {
  constexpr std::size_t kLongest = 64;
  std::string packed(text.substr(0, kLongest));
  for (const std::string_view gap : {" ", "\t", "_", "'", "\u00a0", "\u202f", "\u2009", "\u2019"}) {
    for (std::size_t at = 0; (at = packed.find(gap, at)) != std::string::npos;) packed.erase(at, gap.size());
  }
  const std::size_t end = packed.find_last_of("0123456789") + 1;
  const std::string suffix = packed.substr(end);
  if (suffix.ends_with("B/s") || suffix.ends_with("Bps") ||
      lower_case(suffix).find("byte") != std::string::npos) {
    throw InputError(in_quotes(text) + " counts bytes; give the bandwidth in bit/s");
  }
  const auto scale = suffix.empty() ? unit : unit_named(suffix);
  const auto number = localised_number(packed.substr(0, end), scale == 1.0, text);
  if (!scale || !number || text.size() > kLongest) {
    throw InputError(in_quotes(text) + R"( is not a bandwidth such as 1500000, "100M" or "2.5 Gbit/s")");
  }
  return checked_bandwidth(*number * *scale);
}

}  // namespace byway
