#pragma once

// The characters of UTF-8 text.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace byway {

struct CodePoint {
  std::int32_t value = 0;
  std::size_t bytes = 0;
};

/// Nothing unless `text` starts with a character in valid UTF-8.
std::optional<CodePoint> leading_code_point(std::string_view text);
bool is_ascii(std::string_view text);

/// A name with each letter and its accents as one character (NFC), so that two spellings which look the same
/// compare equal. What is not UTF-8, or is far too long for a name, comes back as it is.
std::string composed(std::string_view name);

/// `text` with control characters, changes of writing direction and bytes that are not UTF-8 spelt out.
std::string printable(std::string_view text);
/// How many columns of a terminal printable text takes.
std::size_t columns_of(std::string_view text);

}  // namespace byway
