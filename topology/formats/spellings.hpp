#pragma once

// An accented letter may be saved as one character or, as macOS does, as a letter and its accent. A node or
// link keeps the spelling that it was given, and what refers to it may use either.

#include <string>
#include <string_view>
#include <unordered_map>

#include "topology/lsp.hpp"

namespace byway {

class Spellings {
 public:
  Spellings() = default;
  /// Of nodes, links or anything else that has a `name`.
  template <typename Thing>
  explicit Spellings(const std::vector<Thing>& things) {
    for (const Thing& thing : things) add(thing.name);
  }

  void add(const std::string& name);
  /// The added name that `name` means, or else `name` itself.
  std::string of(std::string name) const;

 private:
  /// Each name that is not ASCII, under itself and under its composed form.
  std::unordered_map<std::string, std::string> names_;
};

struct NetworkSpellings {
  explicit NetworkSpellings(const Network& network) : nodes(network.nodes), links(network.links) {}

  /// Gives the nodes and links that it names the network's spelling.
  void respell(LspRequest& lsp) const;

  Spellings nodes;
  Spellings links;
};

}  // namespace byway
