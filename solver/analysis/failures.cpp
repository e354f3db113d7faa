#include "solver/analysis/failures.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/ranges.hpp"
#include "solver/analysis/delay.hpp"
#include "solver/load/follow.hpp"
#include "solver/parallel.hpp"
#include "solver/stage.hpp"

namespace byway {
namespace {

bool is_fuller(const LinkLoad& first, const LinkLoad& second) {
  return std::tuple(first.utilisation(), first.load, second.arc) >
         std::tuple(second.utilisation(), second.load, first.arc);
}

void add_delay(const Ted& ted, const LspPlan& lsp, std::size_t hop, std::optional<RepairDelay>& sum) {
  const std::optional<double> added = added_delay(ted, lsp, hop);
  if (!added || !sum) return sum.reset();
  *sum = {sum->milliseconds + *added, sum->estimated || is_delay_estimated(ted, lsp, hop)};
}

}  // namespace

double LinkLoad::utilisation() const {
  return byway::utilisation(static_cast<double>(load), rate());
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
        change_(ted_.arc_count() * index.stride_) {}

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
      std::fill_n(change_of(pool), index_.stride_, 0);
    }
    down_.clear();
    dead_nodes_.clear();
    thinned_.clear();
    touched_.clear();
    return impact;
  }

 private:
  void take_down(Failure failure) {
    const auto touch_both_ways = [&](LinkId link) {
      touch(forward_arc(link));
      touch(opposite(forward_arc(link)));
    };
    if (failure.kind == Failure::Kind::node) dead_nodes_.push_back(NodeId{failure.subject});
    if (failure.kind == Failure::Kind::member)
      touch_both_ways(thinned_.emplace_back(LinkId{failure.subject}));
    for (const LinkId link : links_taken_down(ted_, failure)) {
      is_down_[link] = true;
      touch_both_ways(down_.emplace_back(link));
    }
  }

  bool is_dead(NodeId node) const { return holds(dead_nodes_, node); }

  double* change_of(ArcId pool) { return &change_[index_of(pool) * index_.stride_]; }

  double* touch(ArcId arc) {
    const ArcId pool = ted_.arc(arc).pool;
    if (!is_touched_[pool]) touched_.push_back(pool);
    is_touched_[pool] = true;
    return change_of(pool);
  }

  /// Adds the traffic of the LSP that is being followed, or takes it away.
  void load(std::span<const ArcId> arcs, double sign) {
    for (const ArcId arc : arcs) {
      double* change = touch(arc);
      for (std::size_t i = 0; i < index_.stride_; ++i) change[i] += sign * rates_[i].primary;
    }
  }

  auto is_down() const {
    return [this](ArcId arc) -> bool { return is_down_[link_of(arc)]; };
  }

  /// Moves the LSP's load to where it goes now, and says where it is dropped, if it is.
  std::optional<LostLsp> forward(const LspPlan& lsp, RepairedLsp& repair) {
    index_.cases_.rates_of(*lsp.request, rates_);
    down_hops_.clear();
    for (std::size_t hop = 0; hop < lsp.path.size(); ++hop) {
      if (is_down()(lsp.path[hop])) down_hops_.push_back(hop);
    }
    const auto backup_at = [&](std::size_t hop) {
      return lsp.backups.empty() ? std::span<const ArcId>() : lsp.backups[hop].route;
    };
    std::optional<LostLsp> lost;
    auto resumes = lsp.path.begin();
    repair.hop = most_stretched_ = down_hops_.front();
    byway::follow(ted_, lsp.path, down_hops_, backup_at, is_down(), [&](const Diversion& diversion) {
      const auto& [hop, travelled, merges, relieved] = diversion;
      load(relieved, -1);
      load(travelled, 1);
      if (!merges) {
        lost = {repair.lsp, hop, Loss::unprotected};
        if (!backup_at(hop).empty())
          lost = {repair.lsp, hop, Loss::backup_failed, link_of(backup_at(hop)[travelled.size()])};
        return;
      }
      const auto plr = lsp.path.begin() + static_cast<std::ptrdiff_t>(hop);
      repair.route.insert(repair.route.end(), resumes, plr);
      repair.route.insert(repair.route.end(), travelled.begin(), travelled.end());
      resumes = plr + std::ssize(relieved);
      repair.bandwidth_guaranteed &= lsp.backups[hop].bandwidth_guaranteed;
      add_delay(ted_, lsp, hop, repair.added_delay);
      if (const double stretch = stretch_of_(repair.lsp, hop); stretch > repair.stretch) {
        repair.stretch = stretch;
        most_stretched_ = hop;
      }
    });
    repair.route.insert(repair.route.end(), resumes, lsp.path.end());
    return lost;
  }

  void follow(std::size_t position, Impact& impact) {
    const LspPlan& lsp = *plan_.lsps[position];
    FailureTotals& totals = impact.totals;
    RepairedLsp repair{position};
    const std::optional<LostLsp> lost = forward(lsp, repair);
    if (is_dead(ted_.arc(lsp.path.front()).tail) || is_dead(ted_.arc(lsp.path.back()).head)) {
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
      totals.worst_added_delay = std::max(totals.worst_added_delay, repair.added_delay);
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
        for (const ArcId arc : surviving_start(bypass->route, is_down())) {
          Share& share = shares[{ted_.arc(arc).pool, ted_.arc(bypass->protected_arc).pool}];
          share.largest = std::max(share.largest, bypass->bandwidth);
          share.claimed += bypass->protected_bandwidth;
        }
      }
    }
    for (const auto& [pools, share] : shares) {
      rates_.assign(index_.stride_,
                    {static_cast<double>(std::max<Bandwidth>(0, share.largest - share.claimed))});
      load({&pools.first, 1}, 1);
    }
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
      const LinkLoad before = std::exchange(now, index_.load_with(pool, change_of(pool)));
      if (holds(thinned_, link_of(pool))) {
        const std::uint32_t members = ted_.direction(pool).members;
        now.bandwidth = without_member(now.bandwidth, members);
        if (now.capacity) now.capacity = without_member(*now.capacity, members);
      }
      totals.overloaded_links += now.overload() > 0;
      totals.overload += static_cast<double>(now.overload());
      if (!totals.fullest || is_fuller(now, *totals.fullest)) totals.fullest = now;
      if (now.load != before.load || now.rate() != before.rate()) impact.loads.push_back(now);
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
  std::vector<double> change_;
  /// Bundles that have lost a member.
  std::vector<LinkId> thinned_;
  std::vector<Rate> rates_;
  std::vector<std::size_t> down_hops_;
  /// The PLR that gave the last LSP its stretch.
  std::size_t most_stretched_ = 0;
};

FailureAnalysis::FailureAnalysis(const Plan& plan)
    : plan_(plan),
      cases_(plan),
      stride_(cases_.traffic().end),
      lsps_on_(plan.ted->link_count()),
      normal_load_(plan.ted->arc_count() * stride_) {
  const Ted& ted = *plan.ted;
  for (const ArcId arc : ted.arcs()) {
    if (ted.arc(arc).usable) by_fullness_.push_back(ted.arc(arc).pool);
  }
  sort_unique(by_fullness_);
  for (const ArcId pool : by_fullness_) {
    for (std::size_t i = 0; i < stride_; ++i)
      normal_load_[index_of(pool) * stride_ + i] = cases_.reserved(i, ted.direction(pool).reserved);
  }
  std::vector<Rate> rates;
  for (std::uint32_t position = 0; position < plan.lsps.size(); ++position) {
    cases_.rates_of(*plan.lsps[position]->request, rates);
    for (const ArcId arc : plan.lsps[position]->path) {
      lsps_on_[link_of(arc)].push_back(position);
      for (std::size_t i = 0; i < stride_; ++i)
        normal_load_[index_of(ted.arc(arc).pool) * stride_ + i] += rates[i].primary;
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
  return load_with(plan_.ted->arc(arc).pool, nullptr);
}

LinkLoad FailureAnalysis::load_with(ArcId pool, const double* changes) const {
  double most = 0;
  for (std::size_t i = 0; i < stride_; ++i)
    most = std::max(most, normal_load_[index_of(pool) * stride_ + i] + (changes != nullptr ? changes[i] : 0));
  const LinkDirection& direction = plan_.ted->direction(pool);
  return {pool, whole_bits(most), direction.bandwidth, direction.capacity};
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
