// Numbers, bandwidths and delays as people write them.

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/text.hpp"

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

constexpr std::size_t kLongestNumber = 64;

std::string without_gaps(std::string_view text) {
  std::string packed(text.substr(0, kLongestNumber));
  for (const std::string_view gap : {" ", "\t", "_", "'", "\u00a0", "\u202f", "\u2009", "\u2019"}) {
    for (std::size_t at = 0; (at = packed.find(gap, at)) != std::string::npos;) packed.erase(at, gap.size());
  }
  return packed;
}

bool counts_bytes(std::string_view unit) {
  return unit.ends_with("B/s") || unit.ends_with("Bps") || contains_any(lower_case(unit), {"byte"});
}

}  // namespace

std::optional<std::uint64_t> parse_unsigned(std::string_view text) {
  const bool hex = text.starts_with("0x") || text.starts_with("0X");
  if (hex) text.remove_prefix(2);
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, hex ? 16 : 10);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

std::optional<double> parse_real(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::optional<double> parse_localised(std::string_view text, bool whole) {
  if (text.size() > kLongestNumber) return std::nullopt;
  std::string digits = without_gaps(text);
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
      return std::nullopt;
    }
  }
  std::ranges::replace(digits, ',', '.');
  return parse_real(digits);
}

std::optional<double> bandwidth_unit(std::string_view unit) {
  constexpr std::string_view kPrefixes = "kmgtp";
  const std::string lower = lower_case(unit);
  if (lower.empty() || counts_bytes(unit)) return std::nullopt;
  const std::size_t prefix = kPrefixes.find(lower.front());
  const bool prefixed = prefix != std::string_view::npos;
  if (!prefixed && lower.front() != 'b') return std::nullopt;
  if (!is_one_of(std::string_view(lower).substr(prefixed ? 1 : 0),
                 {"", "b", "bps", "b/s", "bit", "bits", "bit/s", "b/sec", "bits/s", "bit/sec", "bits/sec",
                  "e", "be", "ig"})) {
    return std::nullopt;
  }
  return prefixed ? std::pow(1000.0, static_cast<double>(prefix + 1)) : 1;
}

Bandwidth checked_bandwidth(double bits_per_second) {
  if (bits_per_second < 0) throw InputError("a bandwidth cannot be negative");
  if (!(bits_per_second <= static_cast<double>(kMaxBandwidth))) {
    throw InputError("a bandwidth cannot be above " + format_bandwidth(kMaxBandwidth));
  }
  return std::llround(bits_per_second);
}

Bandwidth parse_bandwidth(std::string_view text, double unit) {
  const std::string packed = without_gaps(text);
  const std::string digits = packed.substr(0, packed.find_last_of("0123456789") + 1);
  const std::string suffix = packed.substr(digits.size());
  if (counts_bytes(suffix)) throw InputError(in_quotes(text) + " counts bytes; give the bandwidth in bit/s");
  const auto scale = suffix.empty() ? unit : bandwidth_unit(suffix);
  const auto number = parse_localised(digits, scale == 1.0);
  if (scale && !number && parse_localised(digits, true)) {
    throw InputError(
        in_quotes(text) +
        " is ambiguous, as the comma may mark thousands or decimals; leave it out or write a point");
  }
  if (!scale || !number || text.size() > kLongestNumber) {
    throw InputError(in_quotes(text) + R"( is not a bandwidth such as 1500000, "100M" or "2.5 Gbit/s")");
  }
  return checked_bandwidth(*number * *scale);
}

std::optional<double> delay_unit(std::string_view unit) {
  const std::string lower = lower_case(unit);
  if (is_one_of(lower, {"us", "\u00b5s", "\u03bcs", "usec", "microseconds"})) return 1;
  if (is_one_of(lower, {"ms", "msec", "milliseconds"})) return 1e3;
  if (is_one_of(lower, {"s", "sec", "seconds"})) return 1e6;
  return std::nullopt;
}

std::uint32_t parse_delay(std::string_view text, double unit) {
  const std::string packed = without_gaps(text);
  const std::string digits = packed.substr(0, packed.find_last_of("0123456789") + 1);
  const auto scale = digits == packed ? unit : delay_unit(packed.substr(digits.size()));
  // Nobody means 4,200 ms, so only among microseconds does a mark group digits.
  std::string pointed = digits;
  std::ranges::replace(pointed, ',', '.');
  const auto number = scale == 1.0 ? parse_localised(digits, true) : parse_real(pointed);
  if (!scale || !number || text.size() > kLongestNumber)
    throw InputError(in_quotes(text) + R"( is not a delay such as 4200 (microseconds) or "4.2 ms")");
  if (*number < 0) throw InputError("a delay cannot be negative");
  if (*number * *scale > kMaxDelay)
    throw InputError("a delay cannot be above " + std::to_string(kMaxDelay) + " microseconds");
  return static_cast<std::uint32_t>(std::lround(*number * *scale));
}

}  // namespace byway
