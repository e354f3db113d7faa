#include "base/unicode.hpp"

#include <fmt/core.h>
#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "base/bytes.hpp"

namespace byway {
namespace {

constexpr std::int32_t kFirstBeyondAscii = 0x80;

bool steers_terminal(std::int32_t code) {
  const bool breaks_line_or_turns_it = code >= 0x2028 && code <= 0x202e;
  const bool isolates_direction = code >= 0x2066 && code <= 0x2069;
  return utf8proc_category(code) == UTF8PROC_CATEGORY_CC || breaks_line_or_turns_it || isolates_direction;
}

}  // namespace

std::optional<CodePoint> leading_code_point(std::string_view text) {
  std::int32_t value = 0;
  const auto bytes = utf8proc_iterate(bytes_of(text).data(), std::ssize(text), &value);
  if (bytes <= 0) return std::nullopt;
  return CodePoint{value, static_cast<std::size_t>(bytes)};
}

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(bytes_of(text), [](std::uint8_t byte) { return byte < kFirstBeyondAscii; });
}

std::string composed(std::string_view name) {
  constexpr std::size_t kLongest = 1024;  // ordering a run of accents takes quadratic time
  if (name.size() > kLongest || is_ascii(name)) return std::string(name);
  std::uint8_t* result = nullptr;
  const auto size = utf8proc_map(bytes_of(name).data(), std::ssize(name), &result, UTF8PROC_COMPOSE);
  const std::unique_ptr<void, void (*)(void*)> owner(result, std::free);
  return std::string(size < 0 ? name : text_of({result, static_cast<std::size_t>(size)}));
}

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto code = leading_code_point(text);
    if (code && !steers_terminal(code->value)) {
      result += text.substr(0, code->bytes);
    } else if (code && code->value >= kFirstBeyondAscii) {
      result += fmt::format("\\u{:04x}", code->value);
    } else {
      result += fmt::format("\\x{:02x}", static_cast<unsigned char>(text.front()));
    }
    text.remove_prefix(code ? code->bytes : 1);
  }
  return result;
}

std::size_t columns_of(std::string_view text) {
  std::size_t columns = 0;
  while (!text.empty()) {
    const auto code = leading_code_point(text);
    columns += code ? utf8proc_charwidth(code->value) : 1;
    text.remove_prefix(code ? code->bytes : 1);
  }
  return columns;
}

}  // namespace byway
