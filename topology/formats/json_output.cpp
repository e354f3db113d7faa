#include "topology/formats/json_output.hpp"

#include <fmt/core.h>

namespace byway {

void JsonLine::write(std::string_view value) {
  text_ += '"';
  for (const char letter : value) {
    if (static_cast<unsigned char>(letter) < 0x20) {
      text_ += fmt::format("\\u{:04x}", static_cast<int>(letter));
      continue;
    }
    if (letter == '"' || letter == '\\') text_ += '\\';
    text_ += letter;
  }
  text_ += '"';
}

void JsonLine::write(double value) {
  text_ += fmt::format("{}", value);
}

}  // namespace byway
