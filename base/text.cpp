#include "base/text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/ranges.hpp"
#include "base/unicode.hpp"

namespace byway {
namespace {

/// Past this, the rest of a text is its last word, which bounds the memory.
constexpr std::size_t kMostWords = 100'000;
constexpr std::string_view kSpaces = " \t\r\n\f\v";
constexpr std::string_view kNoBreakSpace = "\u00a0";

}  // namespace

std::string in_quotes(std::string_view text) {
  constexpr std::size_t kLongest = 80;
  return '"' + printable(cut_to(text, kLongest)) + (text.size() > kLongest ? "...\"" : "\"");
}

std::string_view cut_to(std::string_view text, std::size_t size) {
  while (size > 0 && size < text.size() && (text[size] & 0xc0) == 0x80) --size;
  return text.substr(0, size);
}

std::string_view trim(std::string_view text) {
  while (!text.empty()) {
    if (kSpaces.find(text.front()) != std::string_view::npos) {
      text.remove_prefix(1);
    } else if (kSpaces.find(text.back()) != std::string_view::npos) {
      text.remove_suffix(1);
    } else if (text.starts_with(kNoBreakSpace)) {
      text.remove_prefix(kNoBreakSpace.size());
    } else if (text.ends_with(kNoBreakSpace)) {
      text.remove_suffix(kNoBreakSpace.size());
    } else {
      break;
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& letter : result) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return result;
}

std::vector<std::string_view> split_words(std::string_view text) {
  std::vector<std::string_view> words;
  for (text = trim(text); !text.empty(); text = trim(text.substr(words.back().size()))) {
    const std::size_t end = words.size() + 1 < kMostWords ? text.find_first_of(kSpaces) : text.size();
    words.push_back(text.substr(0, end));
  }
  return words;
}

std::vector<std::string> split_list(std::string_view text, std::string_view separators) {
  std::vector<std::string> parts;
  while (!text.empty()) {
    const std::size_t end =
        parts.size() < kMostWords ? std::min(text.find_first_of(separators), text.size()) : text.size();
    if (const std::string_view part = trim(text.substr(0, end)); !part.empty()) parts.emplace_back(part);
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return parts;
}

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return holds(words, word);
}

bool contains_any(std::string_view text, std::initializer_list<std::string_view> parts) {
  return std::ranges::any_of(
      parts, [&](std::string_view part) { return text.find(part) != std::string_view::npos; });
}

std::optional<std::string_view> LineReader::next() {
  if (rest_.empty()) return std::nullopt;
  const std::string_view line = rest_.substr(0, rest_.find('\n'));
  rest_.remove_prefix(std::min(rest_.size(), line.size() + 1));
  ++number_;
  return line;
}

std::size_t LineCounter::line_at(std::size_t offset) {
  offset = std::min(offset, text_.size());
  const std::size_t start = std::min(offset, offset_);
  const auto breaks = std::ranges::count(text_.substr(start, std::max(offset, offset_) - start), '\n');
  line_ += offset < offset_ ? -breaks : breaks;
  offset_ = offset;
  return line_;
}

std::string place_of(std::string_view file, std::size_t line) {
  return fmt::format("{}:{}", file, line);
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", fmt::group_digits(count), noun, count == 1 ? "" : "s");
}

void warn_once(Warnings& warnings, const std::string& place, const std::string& cause) {
  constexpr std::size_t kMostWarnings = 200;
  const std::string repeated = cause + " (also elsewhere)";
  for (std::string& warning : warnings) {
    if (warning.ends_with(repeated)) return;
    if (warning.ends_with(cause)) {
      warning.replace(warning.size() - cause.size(), cause.size(), repeated);
      return;
    }
  }
  if (warnings.size() < kMostWarnings) warnings.push_back(place + ": " + cause);
  if (warnings.size() == kMostWarnings) warnings.emplace_back("further warnings are left out");
}

}  // namespace byway
