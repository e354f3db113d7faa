#include "topology/formats/spellings.hpp"

#include "base/unicode.hpp"
#include "topology/lsp_names.hpp"

namespace byway {

void Spellings::add(const std::string& name) {
  if (is_ascii(name)) return;
  names_.insert_or_assign(name, name);
  names_.try_emplace(composed(name), name);
}

std::string Spellings::of(std::string name) const {
  if (is_ascii(name) || names_.empty()) return name;
  auto found = names_.find(name);
  if (found == names_.end()) found = names_.find(composed(name));
  return found == names_.end() ? name : found->second;
}

void NetworkSpellings::respell(LspRequest& lsp) const {
  for_each_name(
      lsp, [&](std::string& name) { name = nodes.of(std::move(name)); },
      [&](std::string& name) { name = links.of(std::move(name)); });
}

}  // namespace byway
