#pragma once

#include "solver/hop_rules.hpp"
#include "solver/load/failure_model.hpp"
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
  /// What a path lacks of the protection that the LSP asks for.
  struct Shortfalls {
    /// The PLRs without a backup, without node protection, and without SRLG protection.
    std::array<int, 3> plrs{};
    /// The failures that could lose the LSP, ascending.
    std::vector<FailureId> fatal;

    bool are_within(const Shortfalls& other) const;
  };

  Shortfalls shortfalls(const LspPlan& lsp, const Route& path);

  const Ted& ted_;
  Ledger empty_;
  Cspf cspf_;
  LevelFinder levels_;
};

}  // namespace byway
