// The bounds on stretch and on added delay. Neither costs protection or a guarantee, so a detour may pass
// them where the other detours or full links leave no way within them.

#include <algorithm>
#include <cmath>
#include <map>
#include <queue>

#include "solver/verifier/audit.hpp"

namespace byway::verifier {
namespace {

/// One backup, and the others that its PLR could have had. Metrics and delays run to the egress.
class Alternatives {
 public:
  Alternatives(const Audit& audit, const LspPlan& lsp, std::size_t hop)
      : audit_(audit),
        ted_(audit.ted),
        lsp_(lsp),
        demand_(granted_demand(ted_, lsp, hop)),
        goals_(demand_.merge_points()) {}

  void check() const {
    const Route& route = lsp_.backups[demand_.hop].route;
    const NodeId end = ted_.arc(route.back()).head;
    const auto merge = std::ranges::find(goals_, end, &Search::Goal::node);
    if (merge == goals_.end()) return;  // a bypass that gives more than was asked
    const Cost metric = ted_.metric_of(route) + merge->rest;
    const VerifyOptions& options = audit_.options;
    Cost most_metric = kAny;
    if (options.max_stretch) {
      const double bound = *options.max_stretch * static_cast<double>(shortest(false)) * (1 + 1e-9);
      most_metric = static_cast<Cost>(std::min(bound, static_cast<double>(kAny)));
    }
    const char* const too_long = "it is over the greatest stretch allowed";
    if (!demand_.is_detour || !options.max_added_delay) {
      require(metric <= most_metric || (demand_.is_detour && shortest(true) > most_metric), too_long);
    }
    // What a router has reported goes before the bound.
    if (!options.max_added_delay || (demand_.is_detour && !lsp_.request->hints.empty())) return;

    Cost delay = delay_from(end);
    for (const ArcId arc : route) delay += ted_.delay(arc).microseconds;
    Cost most_delay =
        delay_from(demand_.plr()) + std::llround(std::floor(*options.max_added_delay * 1000 + 1e-6));
    if (delay <= most_delay && metric <= most_metric) return;
    // Another LSP of the same bypass may allow it less stretch than this one does.
    if (!demand_.is_detour && options.max_stretch) most_metric = metric;
    most_delay = std::max(most_delay, quickest(false, most_metric));
    if (demand_.is_detour && quickest(true, most_metric) > most_delay) return;
    require(metric <= most_metric, too_long);
    require(delay <= most_delay, "it adds more delay than allowed, and a quicker one exists");
  }

 private:
  static constexpr Cost kAny = Cost{1} << 61;

  /// With `as_things_stand`: off the other detours and what is draining, and with room if it has that now.
  bool allows(ArcId arc, bool as_things_stand) const {
    if (demand_.objection(arc) != nullptr) return false;
    if (!as_things_stand) return true;
    const Arc& values = ted_.arc(arc);
    const bool drains = values.draining || (values.tail != demand_.plr() && ted_.node(values.tail).draining);
    return !drains && !used_by_other(lsp_, demand_.hop, arc, false) &&
           (!lsp_.backups[demand_.hop].bandwidth_guaranteed || has_room(audit_, lsp_, arc));
  }

  Cost delay_from(NodeId node) const {
    Cost sum = 0;
    for (std::size_t i = lsp_.path.size(); i > 0 && ted_.arc(lsp_.path[i - 1]).head != node; --i)
      sum += ted_.delay(lsp_.path[i - 1]).microseconds;
    return sum;
  }

  Cost shortest(bool as_things_stand) const {
    const auto allowed = [&](ArcId arc) { return allows(arc, as_things_stand); };
    return audit_.search.shortest(demand_.plr(), goals_, demand_.most_arcs(), allowed).value_or(kAny + 1);
  }

  /// A node is settled again only by a slower route of fewer arcs, or of less metric if that is limited.
  Cost quickest(bool as_things_stand, Cost most_metric) const {
    using Label = std::tuple<Cost, Cost, std::size_t, NodeId>;
    std::priority_queue<Label, std::vector<Label>, std::greater<>> queue;
    std::map<NodeId, std::vector<std::pair<Cost, std::size_t>>> settled;
    Cost best = kAny;
    for (queue.emplace(0, 0, 0, demand_.plr()); !queue.empty() && std::get<0>(queue.top()) < best;) {
      const auto [delay, metric, arcs, node] = queue.top();
      queue.pop();
      const std::pair used(metric, arcs);
      const auto uses_no_more = [&](const auto& other) {
        return other.first <= used.first && other.second <= used.second;
      };
      if (metric > most_metric || std::ranges::any_of(settled[node], uses_no_more)) continue;
      settled[node].push_back(used);
      const auto goal = std::ranges::find(goals_, node, &Search::Goal::node);
      if (goal != goals_.end() && metric + goal->rest <= most_metric)
        best = std::min(best, delay + delay_from(node));
      if (arcs == demand_.most_arcs()) continue;
      for (const Neighbour& step : ted_.leaving(node)) {
        if (!allows(step.arc, as_things_stand)) continue;
        queue.emplace(delay + ted_.delay(step.arc).microseconds,
                      most_metric == kAny ? 0 : metric + step.metric, arcs + 1, step.node);
      }
    }
    return best;
  }

  const Audit& audit_;
  const Ted& ted_;
  const LspPlan& lsp_;
  Demand demand_;
  std::vector<Search::Goal> goals_;
};

}  // namespace

void check_bounds(const Audit& audit, const LspPlan& lsp, std::size_t hop) {
  const bool bounded = audit.options.max_stretch || audit.options.max_added_delay;
  if (bounded && lsp.backups[hop].protects != Protects::none) Alternatives(audit, lsp, hop).check();
}

}  // namespace byway::verifier
