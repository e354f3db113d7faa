#include "report/text/peak_text.hpp"

#include <fmt/format.h>

#include <cmath>

#include "report/text/plan_report.hpp"
#include "report/text/terminal.hpp"
#include "solver/analysis/failure_names.hpp"

namespace byway {
namespace {

constexpr double kRoundingNoise = 1e-9;

std::string peak_cause(const Plan& plan, const Peak& peak) {
  constexpr std::size_t kTunnelsShown = 2;
  const Ted& ted = *plan.ted;
  std::string text = fmt::format(
      "The fullest link is {}: {} of {} {}{}.", arc_text(ted, peak.arc), format_bandwidth(peak.load),
      format_bandwidth(peak.rate),
      peak.failure ? "when " + describe_failure(ted, *peak.failure) + " fails" : "with nothing failed",
      peak.matrix.empty() ? "" : ", in the traffic of " + peak.matrix);
  if (peak.tunnels.empty()) return text;
  std::vector<std::string> tunnels;
  Bandwidth rest = 0;
  for (const auto& [id, load] : peak.tunnels) {
    if (tunnels.size() < kTunnelsShown) {
      tunnels.push_back(fmt::format("{} ({})", plan.bypass(id).name, format_bandwidth(load)));
    } else {
      rest += load;
    }
  }
  if (rest > 0)
    tunnels.push_back(
        fmt::format("{} more ({})", peak.tunnels.size() - kTunnelsShown, format_bandwidth(rest)));
  return fmt::format("{} Bypasses on it: {}.", text, fmt::join(tunnels, ", "));
}

std::string bound_reason(const Plan& plan, const Peak& peak) {
  switch (peak.proof) {
    case Peak::Proof::one_tunnel:
      return plan.bypass(peak.bound_tunnel).name + " alone makes some link that full on any route";
    case Peak::Proof::all_tunnels:
      return "when " + describe_failure(*plan.ted, *peak.bound_failure) +
             " fails, the bypasses would make some link that full even if they could be split";
    case Peak::Proof::largest_tunnels:
      return "when " + describe_failure(*plan.ted, *peak.bound_failure) +
             " fails, its largest bypasses make some link that full however they are routed";
    case Peak::Proof::fixed_load: break;
  }
  return "some link is that full before any bypass adds to it";
}

std::string peak_verdict(const Plan& plan, const Peak& peak) {
  const std::string ceiling = fmt::format("the ceiling of {:g}%", 100 * plan.ceiling);
  if (peak.utilisation <= plan.ceiling + kRoundingNoise) return " That is within " + ceiling + ".";
  if (plan.bypasses.empty()) return " That is above " + ceiling + ".";
  // Rounded down, so that it stays true.
  const double bound = std::floor(1000 * peak.lower_bound + kRoundingNoise) / 10;
  const std::string proof = fmt::format(
      " On these primary paths no placement of the bypasses {}: {}.",
      peak.is_proven() ? "does better" : fmt::format("gets below {:g}%", bound), bound_reason(plan, peak));
  if (peak.lower_bound <= plan.ceiling + kRoundingNoise)
    return proof + " Whether one could reach " + ceiling + " is open.";
  return proof + " To reach " + ceiling + " takes more capacity, or other primary paths.";
}

std::string uncounted_traffic(const Resilience& resilience) {
  std::vector<std::string> parts;
  if (resilience.unrouted > 0) parts.push_back(counted(resilience.unrouted, "LSP") + " without a route");
  if (resilience.losing_failures > 0)
    parts.push_back("the traffic that is lost in " + counted(resilience.losing_failures, "failure"));
  return parts.empty() ? ""
                       : fmt::format(" Not carried, and so not counted: {}.", fmt::join(parts, ", and "));
}

}  // namespace

std::string utilisation_text(double utilisation) {
  const double least = utilisation > 1 ? 101 : 0;
  return fmt::format("{:.0f}%", std::max(least, std::ceil(100 * utilisation - kRoundingNoise)));
}

std::string delay_text(double milliseconds, bool estimated) {
  return fmt::format("{}{:.1f} ms", estimated ? "~" : "", std::abs(milliseconds) < 0.05 ? 0 : milliseconds);
}

std::string explain_peak(const Plan& plan, const Resilience& resilience) {
  return peak_cause(plan, *resilience.peak) + peak_verdict(plan, *resilience.peak) +
         uncounted_traffic(resilience);
}

}  // namespace byway
