#pragma once

// Messages as people hand them over without a capture.

#include "base/bytes.hpp"

namespace byway {

/// Also with 0x or \x before each byte, commas, quotes, and comments after #. Throws InputError.
Bytes read_pasted_hex(std::string_view text);

}  // namespace byway
