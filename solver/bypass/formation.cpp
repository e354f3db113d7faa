#include "solver/bypass/formation.hpp"

#include <cmath>
#include <stdexcept>

#include "solver/bypass/route_probe.hpp"
#include "solver/delay_bound.hpp"
#include "solver/per_worker.hpp"

namespace byway::bypass {
namespace {

/// Needs that are formed as one job, so that handing out jobs costs little beside doing them.
constexpr std::size_t kNeedsPerJob = 256;

/// Needs that compare equal must share a tunnel. The order does not depend on that of the LSPs.
auto kinship(const Ted& ted, const Need& need) {
  const NodeId merge_point = ted.arc(need.arcs[need.level->node ? 1 : 0]).head;
  return std::tuple(need.protected_arc(), merge_point, need.wish->hop_limit, need.wish->affinities,
                    need.wish->srlg);
}

/// Calls `visit` for each run of neighbours for which `alike` holds.
template <typename Alike, typename Visit>
void for_each_run(std::span<Need*> needs, Alike&& alike, Visit&& visit) {
  while (!needs.empty()) {
    std::size_t length = 1;
    while (length < needs.size() && alike(*needs[0], *needs[length])) ++length;
    visit(needs.first(length));
    needs = needs.subspan(length);
  }
}

/// One thread's share of the work.
class Former {
 public:
  Former(const Ted& ted, const Incumbents& incumbents, const PlanOptions& options)
      : ted_(ted), incumbents_(incumbents), options_(options), levels_(ted), probe_(ted), search_(ted) {}

  /// `needs` holds all or none of each protected arc's. Their tunnels are numbered from 0.
  Tunnels form(std::span<Need*> needs) {
    tunnels_.clear();
    for (Need* need : needs) need->level = best_level(*need);
    const auto unprotected =
        std::ranges::partition(needs, [](Need* need) { return need->level.has_value(); });
    needs = needs.first(needs.size() - unprotected.size());
    std::ranges::sort(needs, {}, [&](const Need* need) {
      return std::pair(ted_.arc(need->protected_arc()).pool, kinship(ted_, *need));
    });
    const auto same_ends = [&](const Need& first, const Need& second) {
      return first.protected_arc() == second.protected_arc() &&
             std::get<NodeId>(kinship(ted_, first)) == std::get<NodeId>(kinship(ted_, second));
    };
    for_each_run(needs, same_ends, [&](std::span<Need*> group) { form_group(group); });
    return std::move(tunnels_);
  }

 private:
  const Incumbents::Entry* fit_incumbent(const RouteRules& rules) const {
    return incumbents_.find(rules, [&](const auto& entry) { return rules.met_by(ted_, entry.route); });
  }

  std::optional<Level> best_level(const Need& need) {
    const Hop hop = need.hop(ted_);
    if (fit_incumbent(RouteRules::of(hop, hop.asked()))) return hop.asked();
    return levels_.best_level(hop);
  }

  /// The lowest-metric route, or with `shun` the least burdened; empty if there is none.
  Route search(const RouteRules& rules, bool shun) {
    const auto price_of = [&](const Neighbour& next) -> std::optional<Price> {
      if (!rules.allows(ted_, next.arc)) return std::nullopt;
      return shun ? rules.burden(ted_, next.arc) : Price{0, next.metric};
    };
    return search_.find(ted_, {ted_.arc(rules.protected_arc).tail, rules.merge_point, rules.limits},
                        price_of);
  }

  RouteRules rules_for(std::span<Need*> kin) {
    RouteRules rules = RouteRules::of(kin[0]->hop(ted_), *kin[0]->level);
    Cost rest = RouteLimits::kNone;
    for (const Need* need : kin) {
      rules.doubted.insert(rules.doubted.end(), need->doubted.begin(), need->doubted.end());
      const bool merges_early = need->arc_count == 2 && !rules.level.node;
      rest = std::min(rest, need->least_rest + (merges_early ? ted_.arc(need->arcs[1]).metric : 0));
    }
    if (options_.max_stretch) {
      const auto shortest = static_cast<double>(ted_.metric_of(search(rules, false)) + rest);
      // A stretch such as 1.15 has no exact binary form, and a route of just that stretch must pass.
      const double longest = std::floor(*options_.max_stretch * shortest * (1 + 1e-15));
      rules.limits.max_metric = static_cast<Cost>(std::min(longest, 1e18)) - rest;
    }
    if (const auto bound = delay_bound(options_)) limit_delay(kin, *bound, rules);
    return rules;
  }

  /// To what adds no more than `bound` to any of these, or else to the quickest route that meets the rules.
  void limit_delay(std::span<Need*> kin, Cost bound, RouteRules& rules) {
    Cost replaced = RouteLimits::kNone;
    for (const Need* need : kin)
      replaced = std::min(replaced, ted_.delay_of({need->arcs.data(), rules.level.node ? 2U : 1U}));
    rules.limits.max_delay = replaced + bound;
    if (fit_incumbent(rules)) return;
    const auto by_delay = [&](const Neighbour& next) -> std::optional<Price> {
      if (!rules.allows(ted_, next.arc)) return std::nullopt;
      return Price{ted_.delay(next.arc).microseconds, next.metric};
    };
    const RouteLimits others{rules.limits.max_arcs, rules.limits.max_metric};
    const Route quickest =
        search_.find(ted_, {ted_.arc(rules.protected_arc).tail, rules.merge_point, others}, by_delay);
    rules.limits.max_delay = std::max(rules.limits.max_delay, ted_.delay_of(quickest));
  }

  bool can_be_met(const RouteRules& rules) {
    if (fit_incumbent(rules)) return true;
    const bool counts_only_hops =
        rules.limits.max_metric == RouteLimits::kNone && rules.limits.max_delay == RouteLimits::kNone;
    return probe_.connects(rules, [&](ArcId arc) { return rules.allows(ted_, arc); }) &&
           (counts_only_hops || !search(rules, false).empty());
  }

  /// The first tunnel from `first` on for which some route also meets `rules`, or else a new one.
  TunnelId join(std::size_t first, RouteRules rules) {
    for (std::size_t index = first; index < tunnels_.size(); ++index) {
      BypassDraft& tunnel = tunnels_[id_at<TunnelId>(index)];
      RouteRules both = tunnel.rules;
      both.merge(rules);
      if (!can_be_met(both)) continue;
      tunnel.rules = std::move(both);
      return id_at<TunnelId>(index);
    }
    const Bandwidth allowance = allowance_for(ted_, rules.protected_arc, options_.protect_all);
    return tunnels_.add({.rules = std::move(rules), .allowance = allowance});
  }

  /// The needs of one protected arc and merge point.
  void form_group(std::span<Need*> group) {
    const std::size_t first = tunnels_.size();
    const auto akin = [&](const Need& a, const Need& b) { return kinship(ted_, a) == kinship(ted_, b); };
    for_each_run(group, akin, [&](std::span<Need*> kin) {
      const TunnelId id = join(first, rules_for(kin));
      for (Need* need : kin) {
        need->tunnel = id;
        tunnels_[id].demand += need->bandwidth;
        tunnels_[id].lsp_count += need->lsp_count;
        tunnels_[id].carries_traffic |= need->carries_traffic;
      }
    });
    // No route meets the rules of two of these, so no incumbent is claimed twice.
    const std::span<BypassDraft> formed = std::span(tunnels_).subspan(first);
    for (BypassDraft& tunnel : formed) give_first_route(tunnel);
    for (BypassDraft& tunnel : formed) {
      if (tunnel.former) continue;
      const auto* unclaimed = incumbents_.find(tunnel.rules, [&](const auto& entry) {
        return std::ranges::find(formed, entry.bypass, &BypassDraft::former) == formed.end();
      });
      if (unclaimed) tunnel.former = unclaimed->bypass;
    }
  }

  Price burden_of(const RouteRules& rules, const Route& route) const {
    Price sum;
    for (const ArcId arc : route) sum = sum + rules.burden(ted_, arc);
    return sum;
  }

  /// Whether a tunnel stays on the working route `established`. If not, it has been given a better one.
  bool stays(BypassDraft& tunnel, const Route& established) {
    // Placement weighs moves by load, so it does not see those that only shorten a route.
    const bool weighs_nothing = tunnel.size() == 0 && !(tunnel.carries_traffic && ted_.has_rates());
    const bool shorten = options_.reoptimise && (options_.strategy != Strategy::joint || weighs_nothing);
    const auto shunned = [&](ArcId arc) { return tunnel.rules.shuns(ted_, arc); };
    if (!shorten && std::ranges::none_of(established, shunned)) return true;
    tunnel.route = search(tunnel.rules, true);
    Price to_beat = burden_of(tunnel.rules, established);
    Cost& metric = to_beat.second;
    metric =
        shorten ? static_cast<Cost>(std::ceil(static_cast<double>(metric) * (1 - options_.min_gain))) : 0;
    return !(burden_of(tunnel.rules, tunnel.route) < to_beat);
  }

  void give_first_route(BypassDraft& tunnel) {
    if (const auto* incumbent = fit_incumbent(tunnel.rules)) {
      tunnel.former = incumbent->bypass;
      if (stays(tunnel, incumbent->route)) tunnel.established = &incumbent->route;
    } else {
      tunnel.route = search(tunnel.rules, true);
    }
    if (tunnel.established) tunnel.route = *tunnel.established;
    if (tunnel.route.empty()) throw std::logic_error("a bypass has no route at the level found for it");
    tunnel.shortest = !tunnel.established;
    for (const ArcId arc : tunnel.route) {
      if (tunnel.rules.shuns(ted_, arc)) tunnel.tolerated.push_back(arc);
    }
  }

  const Ted& ted_;
  const Incumbents& incumbents_;
  const PlanOptions& options_;
  LevelFinder levels_;
  RouteProbe probe_;
  RouteSearch search_;
  Tunnels tunnels_;
};

/// Sorts `needs` by the pools of their protected arcs, and cuts them between pools.
std::vector<std::span<Need*>> cut_into_jobs(const Ted& ted, std::vector<Need*>& needs) {
  const auto pool_of = [&](const Need* need) { return ted.arc(need->protected_arc()).pool; };
  std::ranges::sort(needs, {}, pool_of);
  std::vector<std::span<Need*>> jobs;
  for (std::span<Need*> rest = needs; !rest.empty(); rest = rest.subspan(jobs.back().size())) {
    std::size_t length = std::min(kNeedsPerJob, rest.size());
    while (length < rest.size() && pool_of(rest[length]) == pool_of(rest[length - 1])) ++length;
    jobs.push_back(rest.first(length));
  }
  return jobs;
}

}  // namespace

Tunnels form_tunnels(const Ted& ted, Needs& needs, const Incumbents& incumbents, const PlanOptions& options,
                     Workers& workers) {
  std::vector<Need*> sorted;
  for (Need& need : needs.all()) sorted.push_back(&need);
  const auto jobs = cut_into_jobs(ted, sorted);

  PerWorker<Former> formers(ted, workers, incumbents, options);
  std::vector<Tunnels> formed(jobs.size());
  workers.for_each(jobs.size(), [&](std::size_t job, std::size_t worker) {
    formed[job] = formers[worker].form(jobs[job]);
  });

  Tunnels tunnels;
  tunnels.reserve(sorted.size());
  for (std::size_t job = 0; job < jobs.size(); ++job) {
    for (Need* need : jobs[job]) {
      if (need->tunnel) need->tunnel = id_at<TunnelId>(tunnels.size() + index_of(*need->tunnel));
    }
    std::ranges::move(formed[job], std::back_inserter(tunnels));
    formed[job] = {};
  }
  return tunnels;
}

void add_lsps(LoadTable& loads, const Plan& plan, const Needs& needs) {
  for (std::size_t position = 0; position < plan.lsps.size() && plan.ted->has_rates(); ++position) {
    const LspPlan& lsp = *plan.lsps[position];
    loads.add({lsp, lsp.path, needs.tunnels_of(needs.of_lsp(position))});
  }
  loads.lay_all();
}

}  // namespace byway::bypass
