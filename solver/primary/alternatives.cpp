#include "solver/primary/alternatives.hpp"

#include <map>

#include "base/ranges.hpp"

namespace byway {
namespace {

constexpr std::size_t kMostAlternatives = 10;
constexpr std::size_t kMostAlternativeSearches = 40;
constexpr double kMostLengthening = 1.5;

}  // namespace

bool Alternatives::Shortfalls::are_within(const Shortfalls& other) const {
  return std::ranges::equal(plrs, other.plrs, std::less_equal{}) && std::ranges::includes(other.fatal, fatal);
}

Alternatives::Shortfalls Alternatives::shortfalls(const LspPlan& lsp, const Route& path) {
  const Protection& wish = lsp.request->protection;
  Shortfalls found;
  std::vector<std::optional<Level>> levels;
  for (std::size_t index = 0; index < path.size(); ++index) {
    const Hop hop{ted_, path, index, wish, lsp.method};
    const std::optional<Level> level = levels.emplace_back(levels_.best_level(hop));
    found.plrs[0] += level ? 0 : 1;
    found.plrs[1] += hop.asked().node && !(level && level->node) ? 1 : 0;
    found.plrs[2] += hop.asked().srlg && !(level && level->srlg) ? 1 : 0;
    list_failures(ted_, path[index], found.fatal);
  }
  sort_unique(found.fatal);
  std::erase_if(found.fatal, [&](FailureId id) {
    const Failure failure = failure_at(ted_, id);
    const bool is_node = failure.kind == Failure::Kind::node;
    const bool is_srlg = failure.kind == Failure::Kind::srlg;
    if ((is_node && !wish.node) || (is_srlg && !wish.srlg)) return true;
    for (std::size_t hop = 0; hop < path.size(); ++hop) {
      if (!takes_down(ted_, failure, link_of(path[hop]))) continue;
      const std::optional<Level> level = levels[hop];
      if (!level || (is_node && !level->node) || (is_srlg && !level->srlg)) return false;
      hop += level->node ? 1 : 0;
    }
    return true;
  });
  return found;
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
    if (path != lsp.path && !crosses_draining(ted_, path) && shortfalls(lsp, path).are_within(present))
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
