#include "solver/analysis/failures.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/ranges.hpp"
#include "solver/parallel.hpp"
#include "solver/stage.hpp"

namespace byway {
namespace {

bool is_fuller(const LinkLoad& first, const LinkLoad& second) {
  return std::tuple(first.utilisation(), first.load, second.arc) >
         std::tuple(second.utilisation(), second.load, first.arc);
}

}  // namespace

double LinkLoad::utilisation() const {
  if (bandwidth == kUnlimited) return 0;
  return static_cast<double>(load) / static_cast<double>(std::max<Bandwidth>(bandwidth, 1));
}

bool is_worse(const FailureTotals& first, const FailureTotals& second) {
  const auto gravity = [](const FailureTotals& totals) {
    return std::tuple(totals.lost, totals.overload, totals.fullest ? totals.fullest->utilisation() : 0,
                      totals.repaired);
  };
  return gravity(first) > gravity(second);
}

std::string explain_loss(const Plan& plan, const LostLsp& lost) {
  if (lost.loss == Loss::endpoint) return "it begins or ends at a failed node";
  const LspPlan& lsp = *plan.lsps[lost.lsp];
  if (lsp.method == Method::none) return "it asks for no protection";
  const std::string& plr = plan.ted->node(plan.ted->arc(lsp.path[lost.hop]).tail).name;
  const Backup& backup = lsp.backups[lost.hop];
  if (lost.loss == Loss::unprotected) return plr + " has no backup: " + backup.reason;
  std::string text = "the backup at " + plr + " fails too";
  if (backup.reason_code != ReasonCode::none && backup.reason_code != ReasonCode::bandwidth) {
    return text + ": " + backup.reason;
  }
  text += ", at link " + plan.ted->link(lost.broken).name;
  const Protection& wish = lsp.request->protection;
  if (!wish.node && backup.protects != Protects::node)
    return text + "; the LSP does not ask for node protection";
  return !wish.srlg && !backup.srlg_disjoint ? text + "; the LSP does not ask for SRLG protection" : text;
}

/// Follows the traffic through one set of failures after another, and touches only what they change.
class FailureAnalysis::Replay {
 public:
  using StretchOf = std::function<double(std::size_t lsp, std::size_t hop)>;

  Replay(const FailureAnalysis& index, StretchOf stretch_of)
      : index_(index),
        plan_(index.plan_),
        ted_(*plan_.ted),
        stretch_of_(std::move(stretch_of)),
        is_down_(ted_.link_count()),
        is_touched_(ted_.arc_count()),
        change_(ted_.arc_count()) {}

  Impact run(std::span<const Failure> failures) {
    for (const Failure failure : failures) take_down(failure);
    sort_unique(down_);
    std::vector<std::uint32_t> hit;
    for (const LinkId link : down_)
      hit.insert(hit.end(), index_.lsps_on_[link].begin(), index_.lsps_on_[link].end());
    sort_unique(hit);

    Impact impact;
    for (const std::uint32_t position : hit) follow(position, impact);
    if (!index_.bypasses_of_.empty()) load_unclaimed();
    total_loads(impact);

    for (const LinkId link : down_) is_down_[link] = false;
    for (const ArcId pool : touched_) {
      is_touched_[pool] = false;
      change_[pool] = 0;
    }
    down_.clear();
    dead_nodes_.clear();
    touched_.clear();
    return impact;
  }

 private:
  void take_down(LinkId link) {
    is_down_[link] = true;
    down_.push_back(link);
    load(forward_arc(link), 0);
    load(opposite(forward_arc(link)), 0);
  }

  void take_down(Failure failure) {
    if (failure.kind == Failure::Kind::node) {
      const NodeId node{failure.subject};
      dead_nodes_.push_back(node);
      for (const Neighbour& step : ted_.leaving(node)) take_down(link_of(step.arc));
      for (const Neighbour& step : ted_.entering(node)) take_down(link_of(step.arc));
      return;
    }
    const bool is_link = failure.kind == Failure::Kind::link;
    for (const LinkId link :
         is_link ? ted_.failing_with(LinkId{failure.subject}) : ted_.links_in(failure.subject)) {
      take_down(link);
    }
  }

  bool is_dead(NodeId node) const { return holds(dead_nodes_, node); }

  void load(ArcId arc, Bandwidth bandwidth) {
    const ArcId pool = ted_.arc(arc).pool;
    if (!is_touched_[pool]) touched_.push_back(pool);
    is_touched_[pool] = true;
    change_[pool] += bandwidth;
  }

  /// The part of a route that traffic gets through.
  std::span<const ArcId> surviving_start(const Route& route) const {
    return {route.begin(), std::ranges::find_if(route, [&](ArcId arc) { return is_down_[link_of(arc)]; })};
  }

  /// Moves the LSP's load to where it goes now, and says where it is dropped, if it is.
  std::optional<LostLsp> forward(const LspPlan& lsp, RepairedLsp& repair) {
    bool is_repaired = false;
    for (std::size_t hop = 0; hop < lsp.path.size();) {
      if (!is_down_[link_of(lsp.path[hop])]) {
        load(lsp.path[hop], lsp.request->bandwidth);
        repair.route.push_back(lsp.path[hop++]);
        continue;
      }
      if (lsp.backups.empty() || lsp.backups[hop].route.empty())
        return LostLsp{repair.lsp, hop, Loss::unprotected};
      const Backup& backup = lsp.backups[hop];
      const auto travelled = surviving_start(backup.route);
      for (const ArcId arc : travelled) load(arc, lsp.request->backup_bandwidth());
      if (travelled.size() < backup.route.size()) {
        return LostLsp{repair.lsp, hop, Loss::backup_failed, link_of(backup.route[travelled.size()])};
      }

      repair.route.insert(repair.route.end(), travelled.begin(), travelled.end());
      repair.bandwidth_guaranteed &= backup.bandwidth_guaranteed;
      if (!std::exchange(is_repaired, true)) repair.hop = most_stretched_ = hop;
      if (const double stretch = stretch_of_(repair.lsp, hop); stretch > repair.stretch) {
        repair.stretch = stretch;
        most_stretched_ = hop;
      }
      const NodeId merge_point = ted_.arc(backup.route.back()).head;
      for (++hop; hop < lsp.path.size() && ted_.arc(lsp.path[hop]).tail != merge_point;) ++hop;
    }
    return std::nullopt;
  }

  void follow(std::size_t position, Impact& impact) {
    const LspPlan& lsp = *plan_.lsps[position];
    FailureTotals& totals = impact.totals;
    for (const ArcId arc : lsp.path) load(arc, -lsp.request->bandwidth);
    RepairedLsp repair{position};
    const bool sends = !is_dead(ted_.arc(lsp.path.front()).tail);
    const std::optional<LostLsp> lost = sends ? forward(lsp, repair) : std::nullopt;
    if (!sends || is_dead(ted_.arc(lsp.path.back()).head)) {
      ++totals.endpoint_lost;
      impact.lost.push_back({position, 0, Loss::endpoint});
    } else if (lost) {
      ++totals.lost;
      totals.lost_bandwidth += static_cast<double>(lsp.request->bandwidth);
      impact.lost.push_back(*lost);
    } else {
      ++totals.repaired;
      if (!totals.worst_stretch || repair.stretch > totals.worst_stretch->ratio) {
        totals.worst_stretch = {repair.stretch, position, most_stretched_};
      }
      impact.repaired.push_back(std::move(repair));
    }
  }

  /// The tunnels of one link share what they are sized for beyond their LSPs.
  void load_unclaimed() {
    struct Share {
      Bandwidth largest = 0;
      Bandwidth claimed = 0;
    };
    std::map<std::pair<ArcId, ArcId>, Share> shares;
    for (const LinkId link : down_) {
      for (const Bypass* bypass : index_.bypasses_of_[link]) {
        for (const ArcId arc : surviving_start(bypass->route)) {
          Share& share = shares[{ted_.arc(arc).pool, ted_.arc(bypass->protected_arc).pool}];
          share.largest = std::max(share.largest, bypass->bandwidth);
          share.claimed += bypass->protected_bandwidth;
        }
      }
    }
    for (const auto& [pools, share] : shares)
      load(pools.first, std::max<Bandwidth>(0, share.largest - share.claimed));
  }

  bool still_works(ArcId pool) const {
    return std::ranges::any_of(ted_.failing_with(link_of(pool)), [&](LinkId link) {
      const auto arc = ted_.arc_from(link, ted_.arc(pool).tail);
      return !is_down_[link] && arc && ted_.arc(*arc).usable;
    });
  }

  void total_loads(Impact& impact) {
    FailureTotals& totals = impact.totals;
    totals.overloaded_links = index_.normally_overloaded_;
    totals.overload = index_.normal_overload_;
    const auto untouched =
        std::ranges::find_if(index_.by_fullness_, [&](ArcId pool) { return !is_touched_[pool]; });
    if (untouched != index_.by_fullness_.end()) totals.fullest = index_.normal_load(*untouched);
    std::ranges::sort(touched_);
    for (const ArcId pool : touched_) {
      LinkLoad now = index_.normal_load(pool);
      totals.overloaded_links -= now.overload() > 0;
      totals.overload -= static_cast<double>(now.overload());
      if (!still_works(pool)) continue;
      now.load += change_[pool];
      totals.overloaded_links += now.overload() > 0;
      totals.overload += static_cast<double>(now.overload());
      if (!totals.fullest || is_fuller(now, *totals.fullest)) totals.fullest = now;
      if (change_[pool] != 0) impact.loads.push_back(now);
    }
  }

  const FailureAnalysis& index_;
  const Plan& plan_;
  const Ted& ted_;
  StretchOf stretch_of_;
  IdVector<LinkId, bool> is_down_;
  std::vector<LinkId> down_;
  std::vector<NodeId> dead_nodes_;
  IdVector<ArcId, bool> is_touched_;
  std::vector<ArcId> touched_;
  IdVector<ArcId, Bandwidth> change_;
  /// The PLR that gave the last LSP its stretch.
  std::size_t most_stretched_ = 0;
};

FailureAnalysis::FailureAnalysis(const Plan& plan)
    : plan_(plan), lsps_on_(plan.ted->link_count()), normal_load_(plan.ted->arc_count()) {
  const Ted& ted = *plan.ted;
  for (const ArcId arc : ted.arcs()) {
    if (ted.arc(arc).usable) by_fullness_.push_back(ted.arc(arc).pool);
  }
  sort_unique(by_fullness_);
  for (const ArcId pool : by_fullness_) normal_load_[pool] = ted.direction(pool).reserved;
  for (std::uint32_t position = 0; position < plan.lsps.size(); ++position) {
    for (const ArcId arc : plan.lsps[position]->path) {
      lsps_on_[link_of(arc)].push_back(position);
      normal_load_[ted.arc(arc).pool] += plan.lsps[position]->request->bandwidth;
    }
  }
  std::ranges::sort(by_fullness_, is_fuller, [&](ArcId pool) { return normal_load(pool); });
  for (const ArcId pool : by_fullness_) {
    normally_overloaded_ += normal_load(pool).overload() > 0;
    normal_overload_ += static_cast<double>(normal_load(pool).overload());
  }
  if (std::ranges::any_of(plan.bypasses, [](const Bypass& bypass) {
        return bypass.bandwidth > bypass.protected_bandwidth;
      })) {
    bypasses_of_.resize(ted.link_count());
    for (const Bypass& bypass : plan.bypasses) bypasses_of_[link_of(bypass.protected_arc)].push_back(&bypass);
  }
}

LinkLoad FailureAnalysis::normal_load(ArcId arc) const {
  const ArcId pool = plan_.ted->arc(arc).pool;
  return {pool, normal_load_[pool], plan_.ted->direction(pool).bandwidth};
}

Impact FailureAnalysis::examine(std::span<const Failure> failures) const {
  StretchMeter meter(plan_);
  return Replay(*this, [&](std::size_t lsp, std::size_t hop) { return meter.measure(*plan_.lsps[lsp], hop); })
      .run(failures);
}

std::vector<FailureOutcome> FailureAnalysis::survey(std::span<const Failure> failures,
                                                    const PlanOptions& options) const {
  std::vector<std::size_t> all(plan_.lsps.size());
  std::iota(all.begin(), all.end(), 0);
  const auto stretches = measure_stretches(plan_, all, options);

  Workers workers(options.threads);
  std::vector<Replay> replays(workers.size(),
                              {*this, [&](std::size_t lsp, std::size_t hop) { return stretches[lsp][hop]; }});
  std::vector<FailureOutcome> outcomes(failures.size());
  Stage stage(options, "failures", failures.size());
  workers.for_each(failures.size(), [&](std::size_t item, std::size_t worker) {
    Impact impact = replays[worker].run(failures.subspan(item, 1));
    FailureOutcome& outcome = outcomes[item];
    outcome = {failures[item], impact.totals, {}, std::move(impact.lost)};
    outcome.repaired.reserve(impact.repaired.size());
    for (const RepairedLsp& repair : impact.repaired)
      outcome.repaired.push_back(static_cast<std::uint32_t>(repair.lsp));
    stage.advance();
  });
  return outcomes;
}

}  // namespace byway
