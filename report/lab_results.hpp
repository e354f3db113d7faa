#pragma once

// The results of `byway lab`, for people and as JSON.

#include <iosfwd>

#include "base/json_writer.hpp"
#include "signaling/lab/trial.hpp"

namespace byway {

struct LabResults {
  const Plan& intended;
  const Plan& signalled;
  /// Simulated time until the last change; nothing if the routers never came to rest.
  std::optional<lsr::Time> settled;
  lsr::Counters counters;
  std::uint64_t lost_messages = 0;
  /// The LSPs whose head-end had to cut the BERO.
  std::size_t cut_beros = 0;
  std::optional<lab::FailureTrial> trial;
  std::optional<lab::FailureSweep> sweep;
};

/// A route that is not the planned one.
struct Deviation {
  const LspPlan* planned;
  const LspPlan* signalled;
  /// Nothing if it is the LSP's own path that differs.
  std::optional<std::size_t> hop;
};

std::vector<Deviation> deviations_of(const LabResults& results);

inline double in_seconds(lsr::Time time) {
  return std::chrono::duration<double>(time).count();
}

void print_lab_report(std::ostream& out, const LabResults& results, const std::string& input_name);
/// The member "lab" for the plan's document.
JsonObject lab_json(const LabResults& results);

}  // namespace byway
