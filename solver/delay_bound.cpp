#include "solver/delay_bound.hpp"

#include <fmt/core.h>

#include <cmath>

#include "base/text.hpp"

namespace byway {
namespace {

void warn_of_unknown_delays(Plan& plan) {
  const Ted& ted = *plan.ted;
  const auto is_unknown = [&](ArcId arc) {
    return ted.arc(arc).usable && ted.delay(arc).source == DelaySource::unknown;
  };
  std::vector<LinkId> unknown;
  for (const LinkId link : ted.links()) {
    if (is_unknown(forward_arc(link)) || is_unknown(opposite(forward_arc(link)))) unknown.push_back(link);
  }
  if (unknown.empty()) return;
  plan.warnings.push_back(
      fmt::format("the bound on added delay counts 0 ms for {} with no delay, such as {}; give a delay, or "
                  "coordinates for both ends",
                  counted(unknown.size(), "link"), ted.link(unknown.front()).name));
}

void warn_of_slow_backups(Plan& plan, Cost bound) {
  const Ted& ted = *plan.ted;
  std::size_t count = 0;
  Cost most = bound;
  std::string slowest;
  for (const auto& lsp : plan.lsps) {
    for (std::size_t hop = 0; hop < lsp->backups.size(); ++hop) {
      if (lsp->backups[hop].route.empty()) continue;
      const Cost added = added_microseconds(ted, *lsp, hop);
      if (added > bound) ++count;
      if (added <= most) continue;
      most = added;
      slowest = fmt::format("LSP {} at {}", lsp->request->name, ted.node(ted.arc(lsp->path[hop]).tail).name);
    }
  }
  if (count == 0) return;
  plan.warnings.push_back(fmt::format(
      "the bound of {} ms on added delay yields to protection for {}; that of {} adds most, {} ms",
      static_cast<double>(bound) / 1000, counted(count, "backup"), slowest,
      static_cast<double>(most) / 1000));
}

}  // namespace

std::optional<Cost> delay_bound(const PlanOptions& options) {
  if (!options.max_added_delay) return std::nullopt;
  // A bound such as 1.001 has no exact binary form, and a route that adds just that must pass.
  return static_cast<Cost>(std::floor(*options.max_added_delay * 1000 + 1e-6));
}

Cost added_microseconds(const Ted& ted, const LspPlan& lsp, std::size_t hop) {
  return ted.delay_of(repaired_route(ted, lsp, hop)) - ted.delay_of(std::span(lsp.path).subspan(hop));
}

void warn_about_delay(Plan& plan, const PlanOptions& options) {
  const auto bound = delay_bound(options);
  if (!bound) return;
  warn_of_unknown_delays(plan);
  warn_of_slow_backups(plan, *bound);
}

}  // namespace byway
