#pragma once

// A JSON file too large to hold, read as a series of small documents.

#include <functional>
#include <iosfwd>
#include <string_view>

#include "base/error.hpp"

namespace byway {

using JsonPieceSink = std::function<void(std::string_view document)>;

inline constexpr std::size_t kJsonPieceBytes = std::size_t{1} << 20;

/// Reads an object whose bulk is in lists, in any encoding that to_utf8() takes. Once a piece has
/// `piece_bytes` it ends with the next element, and the list goes on in the next piece, under the same key:
/// {"a": 1, "b": [2, 3]} may come as {"a": 1, "b": [2]} and {"b": [3]}.
///
/// Throws InputError. Where one from `take` begins with "NAME:LINE" or "NAME:LINE:COLUMN", that place in the
/// piece becomes the place in the file.
void read_json_pieces(std::istream& in, const std::string& name, const JsonPieceSink& take,
                      Warnings& warnings, std::size_t piece_bytes = kJsonPieceBytes);

}  // namespace byway
