// Rule 13: every LSP is walked through every failure that it meets, in every case of traffic.

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "solver/verifier/audit.hpp"

namespace byway::verifier {
namespace {

/// What each LSP sends on its path, and on a backup; and by what `reserved` is multiplied.
struct Offered {
  std::vector<std::pair<double, double>> rates;
  double factor = 1;
};

double measured_rate(const Plan& plan, const TrafficMatrix& matrix, const LspRequest& request) {
  const auto own = static_cast<double>(request.bandwidth);
  if (matrix.by_lsp.contains(request.name)) return static_cast<double>(matrix.by_lsp.at(request.name));
  const auto between = matrix.by_ends.find({request.from, request.to});
  if (between == matrix.by_ends.end()) return own;
  double sum = 0;
  double count = 0;
  for (const auto& other : plan.lsps) {
    if (other->request->from != request.from || other->request->to != request.to) continue;
    sum += static_cast<double>(other->request->bandwidth);
    ++count;
  }
  return static_cast<double>(between->second) * (sum > 0 ? own / sum : 1 / count);
}

/// What is signalled, then whatever else the operator has stated.
std::vector<Offered> offered_traffic(const Plan& plan, std::span<const LspPlan* const> lsps) {
  std::vector<Offered> cases(1);
  for (const LspPlan* lsp : lsps)
    cases[0].rates.emplace_back(lsp->request->bandwidth, lsp->request->backup_bandwidth());
  const TrafficMatrices as_signalled(plan.growth == 0 ? 0 : 1);
  for (const TrafficMatrix& matrix : plan.traffic && !plan.traffic->empty() ? *plan.traffic : as_signalled) {
    Offered& offered = cases.emplace_back(Offered{.factor = 1 + plan.growth});
    for (const LspPlan* lsp : lsps) {
      const double rate = std::round(offered.factor * measured_rate(plan, matrix, *lsp->request));
      offered.rates.emplace_back(rate, rate);
    }
  }
  return cases;
}

/// The loads in one failure and one case of traffic.
class Outcome {
 public:
  Outcome(const Ted& ted, Failure failure) : ted_(ted), failure_(failure) {}

  void reroute(const LspPlan& lsp, double on_path, double on_backup) {
    for (const ArcId arc : lsp.path) change[ted_.arc(arc).pool] -= on_path;
    for (std::size_t hop = 0; hop < lsp.path.size();) {
      if (survives(ted_, lsp.path[hop], failure_)) {
        change[ted_.arc(lsp.path[hop++]).pool] += on_path;
        continue;
      }
      if (lsp.backups.empty() || lsp.backups[hop].route.empty()) return;
      const Backup& backup = lsp.backups[hop];
      for (const ArcId arc : backup.route) {
        if (!survives(ted_, arc, failure_)) return;
        change[ted_.arc(arc).pool] += on_backup;
        if (backup.bypass && on_backup > 0) crossings.emplace(*backup.bypass, ted_.arc(arc).pool);
      }
      while (hop < lsp.path.size() && ted_.arc(lsp.path[hop]).tail != ted_.arc(backup.route.back()).head)
        ++hop;
    }
  }

  /// Tunnels that protect one pool share what their size holds beyond their LSPs.
  void add_unclaimed(std::span<const Bypass* const> active) {
    std::map<std::pair<ArcId, ArcId>, std::pair<Bandwidth, Bandwidth>> largest_and_claimed;
    for (const Bypass* bypass : active) {
      for (const ArcId arc : bypass->route) {
        if (!survives(ted_, arc, failure_)) break;
        auto& [largest, claimed] =
            largest_and_claimed[{ted_.arc(arc).pool, ted_.arc(bypass->protected_arc).pool}];
        largest = std::max(largest, bypass->bandwidth);
        claimed += bypass->protected_bandwidth;
        if (bypass->bandwidth > bypass->protected_bandwidth)
          crossings.emplace(bypass->id, ted_.arc(arc).pool);
      }
    }
    for (const auto& [pools, share] : largest_and_claimed)
      change[pools.first] += static_cast<double>(std::max<Bandwidth>(0, share.first - share.second));
  }

  std::map<ArcId, double> change;
  /// The pools that each bypass loads.
  std::set<std::pair<BypassId, ArcId>> crossings;

 private:
  const Ted& ted_;
  Failure failure_;
};

}  // namespace

void check_loads(Audit& audit, std::span<const LspPlan* const> lsps) {
  const Ted& ted = audit.ted;
  std::map<Failure, std::vector<const Bypass*>> activated;
  for (const Bypass& bypass : audit.plan.bypasses) {
    for (const Failure failure : failures_of(ted, bypass.protected_arc))
      activated[failure].push_back(&bypass);
  }
  std::map<Failure, std::set<std::size_t>> hit;
  for (std::size_t i = 0; i < lsps.size() && !activated.empty(); ++i) {
    for (const ArcId arc : lsps[i]->path) {
      hit[{Failure::Kind::node, index_of(ted.arc(arc).tail)}].insert(i);
      for (const Failure failure : failures_of(ted, arc)) hit[failure].insert(i);
    }
  }

  const std::vector<Offered> cases = offered_traffic(audit.plan, lsps);
  std::vector<IdVector<ArcId, double>> normal(cases.size());
  for (std::size_t k = 0; k < cases.size(); ++k) {
    for (const ArcId arc : ted.arcs())
      normal[k].push_back(std::round(cases[k].factor * static_cast<double>(ted.direction(arc).reserved)));
    for (std::size_t i = 0; i < lsps.size(); ++i) {
      for (const ArcId arc : lsps[i]->path) normal[k][ted.arc(arc).pool] += cases[k].rates[i].first;
    }
  }

  std::map<BypassId, Failure> congested;
  IdVector<ArcId, double> overload(ted.arc_count());
  for (const auto& [failure, active] : activated) {
    std::vector<Outcome> outcomes(cases.size(), Outcome(ted, failure));
    std::set<std::pair<BypassId, ArcId>> crossings;
    for (std::size_t k = 0; k < cases.size(); ++k) {
      for (const std::size_t i : hit[failure])
        outcomes[k].reroute(*lsps[i], cases[k].rates[i].first, cases[k].rates[i].second);
      outcomes[k].add_unclaimed(active);
      crossings.merge(outcomes[k].crossings);
    }
    for (const auto& [bypass, pool] : crossings) {
      for (std::size_t k = 0; k < cases.size(); ++k) {
        const double excess =
            normal[k][pool] + outcomes[k].change[pool] -
            static_cast<double>(std::min(ted.direction(pool).bandwidth, ted.direction(pool).rate()));
        overload[pool] = std::max(overload[pool], excess);
        if (excess > 0) congested.try_emplace(bypass, failure);
      }
    }
  }

  for (const Bypass& bypass : audit.plan.bypasses) {
    const auto cause = congested.find(bypass.id);
    if (bypass.bandwidth_guaranteed && cause != congested.end()) {
      audit.report("bypass " + bypass.name, "it is guaranteed, and congested when " +
                                                failure_text(ted, cause->second) + " fails (rule 13)");
    } else if (!bypass.bandwidth_guaranteed && cause == congested.end()) {
      audit.report("bypass " + bypass.name, "it is never congested, and not guaranteed (rule 13)");
    }
  }
  IdVector<ArcId, double> stated(ted.arc_count());
  for (const Spare& spare : audit.plan.spare) stated[spare.arc] = static_cast<double>(spare.overload);
  for (const ArcId pool : ted.arcs()) {
    // Sums beyond 2^53 bit/s are rounded.
    if (std::abs(stated[pool] - overload[pool]) <= 1e-12 * normal[0][pool] + 1e-12 * overload[pool]) continue;
    audit.report(arc_text(ted, pool), "its overload is " + std::to_string(std::llround(overload[pool])) +
                                          ", which is not what the plan says (rule 13)");
  }
}

}  // namespace byway::verifier
