#pragma once

#include <span>
#include <string_view>

namespace byway {

/// A file compiled into the program by byway_embed (cmake/Embed.cmake).
struct EmbeddedFile {
  std::string_view name;
  std::string_view content;
};

}  // namespace byway
