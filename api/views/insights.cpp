#include "api/views/insights.hpp"

#include "report/json/plan_json.hpp"
#include "report/json/resilience_json.hpp"
#include "server/bero_options.hpp"
#include "solver/analysis/comparison.hpp"

namespace byway::api {
namespace {

constexpr std::size_t kMostComparedHops = 20'000;

JsonObject detour_totals(const Plan& plan) {
  std::uint64_t links = 0;
  double bandwidth = 0;
  for (const auto& lsp : plan.lsps) {
    links += lsp->detour_links;
    bandwidth += lsp->detour_links * static_cast<double>(lsp->request->backup_bandwidth());
  }
  return {{"links", links}, {"bandwidth", Rounded{bandwidth}}};
}

JsonObject bypass_totals(const PlanSummary& sum) {
  return {{"spare_bandwidth", Rounded{sum.spare_bandwidth}},
          {"unshared_bandwidth", Rounded{sum.unshared_bandwidth}},
          {"overload", Rounded{sum.overload}}};
}

JsonObject primary_moves_json(const PrimaryMoves& moves) {
  return {{"moved", moves.moved},
          {"moved_metric_ratio", Rounded{moves.moved_metric_ratio}},
          {"metric_ratio", Rounded{moves.metric_ratio}}};
}

JsonObject compare_with_routers(Insights& insights, const Snapshot& snapshot) {
  const Plan& plan = *snapshot.plan;
  const PlanSummary sum = *insights.summary(snapshot);
  PlanOptions options = insights.options();
  const auto sample = sample_lsps(plan, Method::detour, kMostComparedHops);
  JsonObject comparison;
  if (!plan.bypasses.empty()) {
    const Plan local = replan_network(plan, Strategy::local, options, sample.size() < sum.detour_lsps);
    JsonObject bypasses{
        {"lsps", sum.bypass_lsps},
        {"planned", bypass_totals(sum).merge(resilience_json(plan, *insights.resilience(snapshot)))},
        {"local",
         bypass_totals(summarise(local)).merge(resilience_json(local, assess_resilience(local, false)))}};
    if (moves_primaries(plan, options))
      bypasses.add("primaries", primary_moves_json(compare_primaries(plan, local)));
    comparison.add("bypasses", bypasses);
  }
  if (!sample.empty()) {
    options.protect_all.reset();
    JsonObject detours{{"lsps", sample.size()}, {"sampled", sample.size() < sum.detour_lsps}};
    detours.add("planned", detour_totals(excerpt(plan, sample)));
    for (const Strategy strategy : {Strategy::local, Strategy::brro})
      detours.add(name_of(strategy), detour_totals(replan(plan, sample, strategy, options)));
    comparison.add("detours", detours);
  }
  return comparison;
}

}  // namespace

Insights::Insights(Server& owner) : server(owner), bero(read_bero_options(owner.settings())) {}

PlanOptions Insights::options() const {
  PlanOptions planning = server.controller().planning();
  planning.progress = [this](std::string_view, std::size_t, std::size_t) {
    if (stopping_) throw Unavailable("the server is stopping");
  };
  return planning;
}

void Insights::run_heavy(const std::function<void()>& job) {
  heavy_jobs_.acquire();
  const std::shared_ptr<void> release(nullptr, [this](void*) { heavy_jobs_.release(); });
  if (stopping_) throw Unavailable("the server is stopping");
  job();
}

std::shared_ptr<const LspChecker> Insights::checker(const Snapshot& snapshot) {
  return checker_.get(snapshot.plan->ted, [&] { return LspChecker(snapshot.ted().network()); });
}

std::shared_ptr<const PlanSummary> Insights::summary(const Snapshot& snapshot) {
  return summary_.get(snapshot.plan, [&] { return summarise(*snapshot.plan); });
}

std::shared_ptr<const Resilience> Insights::resilience(const Snapshot& snapshot) {
  return resilience_.get(snapshot.plan, [&] { return assess_resilience(*snapshot.plan); });
}

JsonObject Insights::summary_json(const Snapshot& snapshot) {
  return summary_to_json(*snapshot.plan,
                         uses_bypasses(*snapshot.plan) ? resilience(snapshot).get() : nullptr);
}

std::shared_ptr<const Usage> Insights::usage(const Snapshot& snapshot) {
  const std::scoped_lock lock(usage_mutex_);
  if (!usage_ || usage_->plan() != snapshot.plan)
    usage_ = std::make_shared<const Usage>(snapshot.plan, usage_.get());
  return usage_;
}

std::shared_ptr<const JsonObject> Insights::comparison(const Snapshot& snapshot) {
  return comparison_.get(snapshot.plan, [&] { return compare_with_routers(*this, snapshot); });
}

}  // namespace byway::api
