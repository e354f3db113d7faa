#include "topology/formats/examples.hpp"

#include "base/embedded_file.hpp"

namespace byway {

std::span<const EmbeddedFile> example_files();  // made by byway_embed

namespace {

std::string_view example_name(const EmbeddedFile& file) {
  return file.name.substr(0, file.name.rfind('.'));
}

}  // namespace

std::vector<std::string_view> example_names() {
  std::vector<std::string_view> names;
  for (const EmbeddedFile& file : example_files()) names.push_back(example_name(file));
  return names;
}

std::optional<std::string_view> find_example(std::string_view name) {
  for (const EmbeddedFile& file : example_files()) {
    if (name == file.name || name == example_name(file)) return file.content;
  }
  return std::nullopt;
}

}  // namespace byway
