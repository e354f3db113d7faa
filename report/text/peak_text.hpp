#pragma once

// Utilisation and delay in words, the same in every report and in JSON.

#include "solver/analysis/resilience.hpp"

namespace byway {

/// "94%". Rounded up, so that a congested link never reads 100%.
std::string utilisation_text(double utilisation);
/// "4.2 ms", or "~4.2 ms" if it rests on an estimate.
std::string delay_text(double milliseconds, bool estimated);
inline constexpr std::string_view kEstimateNote = "~: from delays that are estimated from coordinates.";

/// What sets the peak, whether other bypasses could lower it, and what traffic it leaves out. It needs a
/// proven Resilience whose utilisation is above 0.
std::string explain_peak(const Plan& plan, const Resilience& resilience);

}  // namespace byway
