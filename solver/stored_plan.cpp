#include "solver/stored_plan.hpp"

#include "solver/analysis/stretch.hpp"
#include "solver/delay_bound.hpp"
#include "solver/verifier.hpp"

namespace byway {

void restore_from_options(Plan& plan, const PlanOptions& options) {
  plan.ceiling = options.ceiling;
  plan.growth = options.growth;
  plan.traffic = options.traffic;
}

Plan as_starting_point(Plan previous, const PlanOptions& options) {
  previous.ted = make_ted(previous.ted->network());
  StretchMeter meter(previous);
  const std::optional<Cost> most_added = delay_bound(options);
  const auto holds = [&](const LspPlan& lsp) {
    if (!has_sound_routes(previous, lsp)) return false;
    for (std::size_t hop = 0; hop < lsp.backups.size(); ++hop) {
      if (lsp.backups[hop].route.empty()) continue;
      if (options.max_stretch && meter.measure(lsp, hop) > *options.max_stretch) return false;
      if (most_added && added_microseconds(*previous.ted, lsp, hop) > *most_added) return false;
    }
    return true;
  };
  for (auto& lsp : previous.lsps) {
    if (lsp->method == Method::detour && !holds(*lsp)) {
      lsp = std::make_shared<const LspPlan>(LspPlan{lsp->request, lsp->method, lsp->path});
    }
  }
  return previous;
}

}  // namespace byway
