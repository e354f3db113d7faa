#pragma once

// Text as people save and type it.

#include <cstdint>
#include <optional>
#include <ranges>
#include <string>
#include <string_view>
#include <vector>

#include "topology/base/bandwidth.hpp"
#include "topology/base/error.hpp"

namespace byway {

inline constexpr std::size_t kMaxFileBytes = std::size_t{512} << 20;

/// The bytes of a file, or of standard input for "-". Throws InputError.
std::string read_file(const std::string& path);

/// A file's content as UTF-8 with "\n" line ends and no byte-order mark. It may be UTF-8, UTF-16, UTF-32 or,
/// with a warning, Windows-1252, which covers Latin-1. Throws InputError for what is not text.
std::string to_utf8(std::string content, const std::string& name, Warnings& warnings);
/// For formats that are typed or copied from a screen: removes a terminal's colour codes, and makes no-break
/// spaces and full-width brackets plain.
void remove_display_marks(std::string& text);
bool is_utf8(std::string_view text);
/// A name from the wire as UTF-8 without control characters.
std::string clean_name(std::string_view bytes);
/// For messages: in double quotes, with control characters escaped, and cut if it is long.
std::string in_quotes(std::string_view text);

/// Without white space, no-break spaces included, at either end.
std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
std::vector<std::string_view> split_words(std::string_view text);
/// The trimmed parts of `text` between any of the `separators`, without empty ones.
std::vector<std::string> split_list(std::string_view text, std::string_view separators);
bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words);
bool contains_any(std::string_view text, std::initializer_list<std::string_view> parts);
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

/// Steps through the lines of a text without copying them.
class LineReader {
 public:
  explicit LineReader(std::string_view text) : rest_(text) {}
  std::optional<std::string_view> next();
  /// Of the line last given, from 1.
  std::size_t number() const { return number_; }

 private:
  std::string_view rest_;
  std::size_t number_ = 0;
};

/// The line of a position in a text; quick when positions are asked for in order.
class LineCounter {
 public:
  explicit LineCounter(std::string_view text) : text_(text) {}
  std::size_t line_at(std::size_t offset);

 private:
  std::string_view text_;
  std::size_t offset_ = 0;
  std::size_t line_ = 1;
};

/// "net.json:12".
std::string place_of(std::string_view file, std::size_t line);
/// "1 link", "2 links".
std::string counted(std::size_t count, std::string_view noun);
/// Adds a warning unless one with this cause is there already, so that a repeated slip is told once.
void warn_once(Warnings& warnings, const std::string& place, const std::string& cause);

/// Finds the candidate that a word is most likely a slip for.
class NearMatch {
 public:
  explicit NearMatch(std::string_view word);
  void consider(std::string_view candidate);
  /// `; did you mean "x"?`, or nothing if no candidate was near.
  std::string advice() const;
  const std::optional<std::string>& best() const { return best_; }

 private:
  std::string word_;
  std::optional<std::string> best_;
  std::size_t bound_;
};

/// NearMatch's advice over a range of names, or of things that have a `name`.
template <std::ranges::range Candidates>
std::string did_you_mean(std::string_view word, const Candidates& candidates) {
  NearMatch match(word);
  for (const auto& candidate : candidates) {
    if constexpr (requires { candidate.name; }) {
      match.consider(candidate.name);
    } else {
      match.consider(candidate);
    }
  }
  return match.advice();
}

}  // namespace byway
