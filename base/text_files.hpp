#pragma once

// From the bytes of a file or a message to UTF-8.

#include <string>
#include <string_view>

#include "base/error.hpp"

namespace byway {

inline constexpr std::size_t kMaxFileBytes = std::size_t{512} << 20;

/// The bytes of a file, or of standard input for "-". Throws InputError.
std::string read_file(const std::string& path);

/// A file's content as UTF-8 with "\n" line ends and no byte-order mark. It may be UTF-8, UTF-16, UTF-32 or,
/// with a warning, Windows-1252, which covers Latin-1. Throws InputError for what is not text. Messages count
/// lines from `first_line`.
std::string to_utf8(std::string content, const std::string& name, Warnings& warnings,
                    std::size_t first_line = 1);
/// For formats that are typed or copied from a screen: removes a terminal's colour codes, and makes no-break
/// spaces and full-width brackets plain.
void remove_display_marks(std::string& text);
bool is_utf8(std::string_view text);
/// A name from the wire as UTF-8 without control characters.
std::string clean_name(std::string_view bytes);

}  // namespace byway
