#pragma once

#include "solver/hop_rules.hpp"
#include "solver/primary/cspf.hpp"

namespace byway {

/// Other paths that an LSP could take. It keeps its workspace between calls, so use one for each thread.
class Alternatives {
 public:
  explicit Alternatives(const Ted& ted) : ted_(ted), empty_(ted), cspf_(ted), levels_(ted) {}

  /// The LSP's own path, then about ten more, the shortest first. Each meets all of its constraints, is at
  /// most half as long again as its shortest, and can be protected no worse. Whether it has room is not
  /// asked.
  std::vector<Route> of(const LspPlan& lsp);

 private:
  /// The PLRs that would have no backup, no node protection, and no SRLG protection, as far as it is asked.
  using Shortfalls = std::array<int, 3>;

  Shortfalls shortfalls(const LspPlan& lsp, const Route& path);

  const Ted& ted_;
  Ledger empty_;
  Cspf cspf_;
  LevelFinder levels_;
};

}  // namespace byway
