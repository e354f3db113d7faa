#pragma once

// A JSON file too large to hold, decoded and parsed piece by piece.

#include <iosfwd>

#include "topology/formats/json_input.hpp"

namespace byway {

/// As JsonFields::parse, for an object in any encoding that to_utf8() takes, whose bulk is in lists that
/// `sink` takes. Only about `piece_bytes` of its text are held at once.
JsonFields read_json_pieces(std::istream& in, const std::string& name, const JsonElementSink& sink,
                            Warnings& warnings, std::size_t piece_bytes = std::size_t{1} << 20);

}  // namespace byway
