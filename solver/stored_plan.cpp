#include "solver/stored_plan.hpp"

#include "solver/analysis/stretch.hpp"
#include "solver/verifier.hpp"

namespace byway {

Plan as_starting_point(Plan previous, std::optional<double> max_stretch) {
  previous.ted = make_ted(previous.ted->network());
  StretchMeter meter(previous);
  const auto holds = [&](const LspPlan& lsp) {
    if (!has_sound_routes(previous, lsp)) return false;
    for (std::size_t hop = 0; max_stretch && hop < lsp.backups.size(); ++hop) {
      if (!lsp.backups[hop].route.empty() && meter.measure(lsp, hop) > *max_stretch) return false;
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
