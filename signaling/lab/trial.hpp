#pragma once

// Failures in a lab whose LSPs are up, with a packet sent down each LSP that they hit.

#include "signaling/lab/lab.hpp"

namespace byway::lab {

struct HitLsp {
  /// Its position in the plan.
  std::size_t lsp = 0;
  /// By the plan's routes, it should survive.
  bool is_protected = false;
  /// Before any message is sent, and after all state that is not refreshed has expired.
  Walk at_once;
  Walk later;
};

struct FailureTrial {
  std::vector<Failure> failures;
  /// Those whose path has failed, and any other that stopped delivering.
  std::vector<HitLsp> hit;
  /// Refresh messages in one period over the whole network, at rest.
  double refreshes_before = 0;
  double refreshes_after = 0;
  /// At the end.
  lsr::Counters counters;
};

/// Breaks these together, and leaves them broken. `signalled` is what the lab has set up.
FailureTrial try_failure(Lab& lab, const Plan& signalled, const std::vector<Failure>& failures);

struct FailureSweep {
  std::size_t failures = 0;
  /// Each counts pairs of a failure and an LSP whose path it breaks.
  std::size_t hits = 0;
  std::size_t protected_hits = 0;
  std::size_t delivered = 0;
  /// Where a protected LSP, given by position, lost its packet.
  std::vector<std::pair<Failure, std::size_t>> broken_promises;
};

/// Walks the label tables under each single failure, as they stand: no message is sent.
FailureSweep sweep_failures(const Lab& lab, const Plan& signalled);

}  // namespace byway::lab
