#include "solver/primary/alternatives.hpp"

#include <map>

#include "base/ranges.hpp"

namespace byway {
namespace {

constexpr std::size_t kMostAlternatives = 10;
constexpr std::size_t kMostAlternativeSearches = 40;
constexpr double kMostLengthening = 1.5;

}  // namespace

Alternatives::Shortfalls Alternatives::shortfalls(const LspPlan& lsp, const Route& path) {
  Shortfalls counts{};
  for (std::size_t index = 0; index < path.size(); ++index) {
    const Hop hop{ted_, path, index, lsp.request->protection, lsp.method};
    const std::optional<Level> level = levels_.best_level(hop);
    counts[0] += level ? 0 : 1;
    counts[1] += hop.asked().node && !(level && level->node) ? 1 : 0;
    counts[2] += hop.asked().srlg && !(level && level->srlg) ? 1 : 0;
  }
  return counts;
}

std::vector<Route> Alternatives::of(const LspPlan& lsp) {
  const LspRequest& request = *lsp.request;
  const auto length = [&](const Route& path) {
    Cost sum = 0;
    for (const ArcId arc : path) sum += routing_metric(ted_, arc, request.limits.igp_metric);
    return sum;
  };
  // Each path that is found gives more: the shortest without one of its links, and without those that it
  // shunned.
  std::map<std::pair<Cost, Route>, std::vector<LinkId>> found;
  const auto search = [&](std::vector<LinkId> shunned) {
    Route path = cspf_.route(request, empty_, shunned);
    if (!path.empty()) found.try_emplace({length(path), path}, std::move(shunned));
  };
  search({});
  std::vector<Route> paths{lsp.path};
  if (found.empty()) return paths;
  const double longest = kMostLengthening * static_cast<double>(found.begin()->first.first);
  const Shortfalls present = shortfalls(lsp, lsp.path);

  std::vector<Route> seen;
  for (std::size_t searches = 0; !found.empty() && paths.size() <= kMostAlternatives;) {
    const auto next = found.extract(found.begin());
    const auto& [cost, path] = next.key();
    if (static_cast<double>(cost) > longest) break;
    if (holds(seen, path)) continue;
    seen.push_back(path);
    if (path != lsp.path && !crosses_draining(ted_, path) &&
        std::ranges::equal(shortfalls(lsp, path), present, std::less_equal{}))
      paths.push_back(path);
    for (std::size_t hop = 0; hop < path.size() && searches < kMostAlternativeSearches; ++hop, ++searches) {
      std::vector<LinkId> shunned = next.mapped();
      shunned.push_back(link_of(path[hop]));
      search(std::move(shunned));
    }
  }
  return paths;
}

}  // namespace byway
