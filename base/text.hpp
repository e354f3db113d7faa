#pragma once

// Words, lists and lines of text, and the wording of messages. It brings in the other text_ headers.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/text_files.hpp"
#include "base/text_near_match.hpp"
#include "base/text_numbers.hpp"

namespace byway {

/// For messages: in double quotes, with control characters escaped, and cut if it is long.
std::string in_quotes(std::string_view text);

/// Without white space, no-break spaces included, at either end.
/// At most `size` bytes of it, without parting a character of UTF-8.
std::string_view cut_to(std::string_view text, std::size_t size);
std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
std::vector<std::string_view> split_words(std::string_view text);
/// The trimmed parts of `text` between any of the `separators`, without empty ones.
std::vector<std::string> split_list(std::string_view text, std::string_view separators);
bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words);
bool contains_any(std::string_view text, std::initializer_list<std::string_view> parts);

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
  explicit LineCounter(std::string_view text, std::size_t first_line = 1) : text_(text), line_(first_line) {}
  std::size_t line_at(std::size_t offset);

 private:
  std::string_view text_;
  std::size_t offset_ = 0;
  std::size_t line_;
};

/// "net.json:12".
std::string place_of(std::string_view file, std::size_t line);
/// "1 link", "2 links".
std::string counted(std::size_t count, std::string_view noun);
/// Adds a warning unless one with this cause is there already, so that a repeated slip is told once.
void warn_once(Warnings& warnings, const std::string& place, const std::string& cause);

}  // namespace byway
