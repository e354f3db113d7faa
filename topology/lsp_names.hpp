#pragma once

#include "topology/lsp.hpp"

namespace byway {

/// Hands over every name of a node, and of a link, that a request holds, so that they may be changed.
template <typename OnNode, typename OnLink>
void for_each_name(LspRequest& lsp, const OnNode& on_node, const OnLink& on_link) {
  const auto each_of = [](std::initializer_list<std::vector<std::string>*> lists, const auto& visit) {
    for (auto* list : lists) {
      for (std::string& name : *list) visit(name);
    }
  };
  on_node(lsp.from);
  on_node(lsp.to);
  each_of({&lsp.path.nodes, &lsp.path.loose, &lsp.limits.avoid_nodes}, on_node);
  each_of({&lsp.path.links, &lsp.limits.avoid_links}, on_link);
  for (BackupHint& hint : lsp.hints) {
    on_node(hint.plr);
    each_of({&hint.keep_links, &hint.avoid_links}, on_link);
  }
}

}  // namespace byway
