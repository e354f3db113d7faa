#include "solver/headroom/primary_choice.hpp"

#include "base/ranges.hpp"
#include "solver/headroom/headroom.hpp"
#include "solver/headroom/negotiation.hpp"
#include "solver/headroom/peak_bound.hpp"
#include "solver/headroom/shortening.hpp"
#include "solver/per_worker.hpp"
#include "solver/primary/alternatives.hpp"
#include "solver/stage.hpp"

namespace byway::bypass {
namespace {

/// LSPs that get a choice of paths in one plan.
constexpr std::size_t kMostPrimaries = 2000;
/// A primary's metric is travelled all the time, and a tunnel's only in a failure.
constexpr double kPrimaryMetricPrice = 20;
/// What a move costs, in bit/s of the mean LSP and of the one that moves.
constexpr double kMovePrice = 10;
/// The part of the work that tunnels get to make room for one primary's return.
constexpr double kReturnShare = 0.008;
constexpr double kLeastReturnWork = 3000;

/// In the case in which it is most.
double most_traffic(const TrafficCases& cases, const LspPlan& lsp) {
  std::vector<Rate> rates;
  cases.rates_of(*lsp.request, rates);
  return std::ranges::max(rates, {}, &Rate::primary).primary;
}

/// Lowers the peak as far as tunnels alone can.
void place_tunnels(Layout& layout, const PlanOptions& options) {
  std::vector<TunnelId> all;
  for (const TunnelId id : layout.loads.tunnels().ids()) all.push_back(id);
  layout.movable.assign(all.size(), true);
  if (layout.spots.above_ceiling().empty()) return;
  const double work = options.effort * headroom_work(all.size()) / 5;
  const double floor = std::max(options.ceiling, bound_peak(layout.loads, all, work / 5).utilisation);
  lower_peak(layout, Movers::tunnels, floor, work, options.progress);
}

/// The positions of the LSPs that may move: the roundabout ones, then the others by their traffic and by how
/// full they make a link, on their paths or through a tunnel. Only the first if no link is too full.
std::vector<std::size_t> select_lsps(const Plan& plan, Layout& layout,
                                     std::span<const std::size_t> roundabout) {
  const Ted& ted = *plan.ted;
  const LoadTable& loads = layout.loads;
  if (layout.spots.above_ceiling().empty()) {
    roundabout = roundabout.first(std::min(roundabout.size(), kMostPrimaries));
    return {roundabout.begin(), roundabout.end()};
  }

  IdVector<ArcId, double> heat(ted.arc_count());
  std::vector<TunnelId> users;
  for (const CellId cell : layout.spots.above_ceiling()) {
    const auto warm = [&](ArcId pool) { heat[pool] = std::max(heat[pool], loads.utilisation(cell)); };
    warm(loads.pool_of(cell));
    layout.list_tunnels(cell, users);
    for (const TunnelId id : users) warm(ted.arc(layout.tunnel(id).rules.protected_arc).pool);
  }
  std::vector<std::tuple<bool, double, std::size_t>> ranked;
  for (std::size_t position = 0; position < plan.lsps.size(); ++position) {
    const LspPlan& lsp = *plan.lsps[position];
    if (lsp.method != Method::bypass || lsp.path.empty() || lsp.request->path.pinned()) continue;
    double hottest = plan.ceiling;
    for (const ArcId arc : lsp.path) hottest = std::max(hottest, heat[ted.arc(arc).pool]);
    const double rate = most_traffic(loads.cases(), lsp);
    ranked.emplace_back(!std::ranges::binary_search(roundabout, position),
                        -rate * (hottest - 0.99 * plan.ceiling), position);
  }
  std::ranges::sort(ranked);
  std::vector<std::size_t> positions;
  for (const auto& entry : std::span(ranked).first(std::min(ranked.size(), kMostPrimaries)))
    positions.push_back(std::get<2>(entry));
  return positions;
}

void set_prices(std::span<Primary> primaries, const Layout& layout, double min_gain) {
  const Ted& ted = layout.loads.ted();
  std::vector<double> most;
  double mean = 0;
  for (const Primary& primary : primaries) {
    most.push_back(std::max(1.0, most_traffic(layout.loads.cases(), *primary.lsp)));
    mean += most.back() / static_cast<double>(primaries.size());
  }
  for (std::size_t i = 0; i < primaries.size(); ++i) {
    const auto first = static_cast<double>(ted.metric_of(primaries[i].paths[0].arcs));
    for (Primary::Path& path : std::span(primaries[i].paths).subspan(1)) {
      const double added = static_cast<double>(ted.metric_of(path.arcs)) - first;
      const double length_price = kPrimaryMetricPrice * most[i] * added / layout.router.mean_metric();
      path.price = -added > min_gain * first ? length_price
                                             : std::max(0.0, length_price) + kMovePrice * (mean + most[i]);
      primaries[i].least_price = std::min(primaries[i].least_price, path.price);
    }
  }
}

/// Takes each primary to a cheaper path wherever tunnels can make room for it.
void take_back(Layout& layout, double work) {
  std::vector<Primary*> order;
  for (Primary& primary : layout.primaries()) order.push_back(&primary);
  std::ranges::stable_sort(order, std::greater{},
                           [](const Primary* one) { return one->paths[one->chosen].price; });
  Layout::Checkpoint before(layout);
  const double until = layout.work() + work;
  for (Primary* primary : order) {
    const auto cheapest = static_cast<std::size_t>(
        std::ranges::min_element(primary->paths, {}, &Primary::Path::price) - primary->paths.begin());
    if (cheapest == primary->chosen || !layout.has_room(*primary, cheapest)) continue;
    layout.spots.settle();
    const double excess = layout.spots.excess();
    layout.choose(*primary, cheapest);
    const double patience = layout.work() < until ? std::max(kLeastReturnWork, kReturnShare * work) : 0;
    // One that had been moved for the load above the ceiling would else come back, and move again.
    const bool stays =
        meet_target(layout, Movers::tunnels, patience) && (cheapest == 0 || layout.spots.excess() <= excess);
    stays ? before.advance() : before.restore();
  }
}

/// Where the peak cannot come down to the ceiling, other links still can.
void lessen_excess(Layout& layout, double work) {
  const double until = layout.work() + work;
  for (Primary& primary : layout.primaries()) {
    if (layout.spots.above_ceiling().empty() || layout.work() >= until) return;
    // A move must take at least half of the LSP's own traffic from above the ceiling.
    layout.choose_best(primary, -most_traffic(layout.loads.cases(), *primary.lsp) / 2,
                       [&](const Primary::Path& /*path*/, HotSpots::Growth growth) {
                         return layout.spots.above_target().empty() ? growth.excess : kBarred;
                       });
  }
}

void search(Layout& layout, const PlanOptions& options) {
  const double work = options.effort * headroom_work(layout.loads.tunnels().size());
  layout.spots.settle();
  const double before = layout.spots.peak();
  Layout::Checkpoint start(layout);
  place_tunnels(layout, options);
  {
    // The ceiling can mostly be reached, and aiming straight at it moves fewer than going there in steps.
    Layout::Checkpoint tunnels_alone(layout);
    layout.spots.set_target(options.ceiling);
    if (!meet_target(layout, Movers::tunnels_and_primaries, work)) {
      tunnels_alone.restore();
      lower_peak(layout, Movers::tunnels_and_primaries, options.ceiling, work / 2, options.progress);
    }
  }
  if (options.reoptimise && before - layout.spots.peak() < options.min_gain * (before - options.ceiling)) {
    start.restore();
    layout.spots.set_target(before);
  }
  // One that has gone back may have left room for another.
  for (int pass = 0; pass < 3; ++pass) take_back(layout, work / 4);
  if (layout.spots.above_ceiling().empty()) return;
  for (const TunnelId id : layout.loads.tunnels().ids()) {
    if (layout.tunnel(id).established == nullptr) layout.reroute(id, {.excess = kExcessPrices.front()});
  }
  layout.spots.settle();
  const double excess = layout.spots.excess();
  start.advance();
  for (int pass = 0; pass < 3; ++pass) lessen_excess(layout, work / 4);
  if (options.reoptimise && layout.spots.excess() > (1 - options.min_gain) * excess) start.restore();
}

}  // namespace

std::optional<PrimaryChoice> choose_primaries(const Plan& plan, const Incumbents& incumbents,
                                              std::span<const std::size_t> roundabout,
                                              const PlanOptions& options, Workers& workers) {
  const Ted& ted = *plan.ted;
  const TrafficCases cases(plan);
  std::vector<std::size_t> positions;
  double peak_unmoved = 0;
  {
    Needs needs(plan);
    if (options.protect_all) needs.add_every_link();
    Tunnels tunnels = form_tunnels(ted, needs, incumbents, options, workers);
    LoadTable loads(ted, cases, tunnels);
    add_lsps(loads, plan, needs);
    Layout layout(loads, options.ceiling);
    place_tunnels(layout, options);
    peak_unmoved = layout.spots.peak();
    positions = select_lsps(plan, layout, roundabout);
  }
  if (positions.empty()) return {};
  std::vector<std::vector<Route>> paths(positions.size());
  PerWorker<Alternatives> alternatives(ted, workers);
  Stage stage(options, "other primary paths", positions.size());
  workers.for_each(positions.size(), [&](std::size_t i, std::size_t worker) {
    paths[i] = alternatives[worker].of(*plan.lsps[positions[i]]);
    stage.advance();
  });

  Needs needs(plan);
  if (options.protect_all) needs.add_every_link();
  std::vector<std::vector<NeedId>> needs_of_paths;
  for (std::size_t i = 0; i < positions.size(); ++i) {
    for (const Route& path : paths[i])
      needs_of_paths.push_back(needs.add_path(*plan.lsps[positions[i]]->request, path));
  }
  Tunnels tunnels = form_tunnels(ted, needs, incumbents, options, workers);
  std::vector<Primary> primaries;
  auto next_needs = needs_of_paths.begin();
  for (std::size_t i = 0; i < positions.size(); ++i) {
    primaries.push_back({plan.lsps[positions[i]].get()});
    for (Route& path : paths[i])
      primaries.back().paths.push_back({std::move(path), needs.tunnels_of(*next_needs++)});
  }

  LoadTable loads(ted, cases, tunnels);
  add_lsps(loads, plan, needs);
  Ledger ledger(ted, plan.reserved);
  Layout layout(loads, options.ceiling);
  layout.set_primaries(primaries, ledger);
  set_prices(primaries, layout, options.min_gain);
  search(layout, options);
  if (layout.spots.peak() > peak_unmoved) return {};

  Plan moved = plan;
  moved.reserved = ledger.held();
  for (std::size_t i = 0; i < positions.size(); ++i) {
    const Primary& primary = primaries[i];
    if (primary.chosen == 0) continue;
    moved.lsps[positions[i]] = std::make_shared<const LspPlan>(
        LspPlan{primary.lsp->request, Method::bypass, primary.paths[primary.chosen].arcs});
  }
  if (moved.lsps == plan.lsps) return {};
  return PrimaryChoice{std::move(moved), std::move(tunnels), peak_unmoved};
}

}  // namespace byway::bypass
