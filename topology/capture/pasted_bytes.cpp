#include "topology/capture/pasted_bytes.hpp"

namespace byway {

Bytes read_pasted_hex(std::string_view text) {
  // What is no digit becomes a space, so that an error still counts characters as the user sees them.
  std::string digits(text);
  bool in_comment = false;
  for (std::size_t at = 0; at < digits.size(); ++at) {
    in_comment = digits[at] != '\n' && (in_comment || digits[at] == '#');
    const bool is_prefix = at > 0 && (digits[at] == 'x' || digits[at] == 'X') &&
                           (digits[at - 1] == '0' || digits[at - 1] == '\\');
    if (is_prefix) digits[at - 1] = ' ';
    if (in_comment || is_prefix || digits[at] == ',' || digits[at] == '"') digits[at] = ' ';
  }
  return from_hex(digits);
}

}  // namespace byway
