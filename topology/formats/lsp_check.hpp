#pragma once

#include <span>
#include <string_view>
#include <unordered_map>
#include <unordered_set>

#include "base/error.hpp"
#include "topology/formats/spellings.hpp"

namespace byway {

/// Checks that LSPs make sense in a network, which must outlive it. Links and nodes that are down count as
/// present: they make an LSP unroutable, not wrong.
class LspChecker {
 public:
  explicit LspChecker(const Network& network);

  /// Throws InputError with the cause alone: an unknown name, equal ends, or a path that is broken or loops.
  void check(const LspRequest& lsp) const;
  /// Gives the names in it the network's spelling of accents, which check() expects.
  void respell(LspRequest& lsp) const { spellings_.respell(lsp); }

 private:
  NodeId node(std::string_view name, std::string_view role) const;
  const Link& link(std::string_view name, std::string_view role) const;
  std::vector<NodeId> follow_links(const LspRequest& lsp, NodeId from, NodeId to) const;
  std::vector<NodeId> follow_nodes(const LspRequest& lsp, NodeId from, NodeId to) const;

  const Network& network_;
  NetworkSpellings spellings_;
  std::unordered_map<std::string_view, NodeId> nodes_;
  std::unordered_map<std::string_view, LinkId> links_;
  std::unordered_set<std::uint64_t> adjacent_;
};

/// Throws InputError if the LSPs are too many, or their bandwidths reach 2^60 bit/s together, past which sums
/// over links could overflow.
void check_lsp_totals(std::span<const LspRef> lsps);

/// What an LSP is called when it has no name: "A-to-B".
std::string default_lsp_name(const LspRequest& lsp);

}  // namespace byway
