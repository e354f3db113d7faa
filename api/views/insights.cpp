#include "api/views/insights.hpp"

#include "base/json_writer.hpp"
#include "server/bero_options.hpp"
#include "solver/analysis/comparison.hpp"

namespace byway::api {
namespace {

constexpr std::size_t kMostComparedHops = 20'000;

void write_detour_totals(JsonWriter& out, std::string_view strategy, const Plan& plan) {
  std::uint64_t links = 0;
  double bandwidth = 0;
  for (const auto& lsp : plan.lsps) {
    links += lsp->detour_links;
    bandwidth += lsp->detour_links * static_cast<double>(lsp->request->backup_bandwidth());
  }
  out.key(strategy).open('{').member("links", links).member("bandwidth", bandwidth).close('}');
}

void write_bypass_totals(JsonWriter& out, std::string_view strategy, const PlanSummary& sum) {
  out.key(strategy).open('{').member("spare_bandwidth", sum.spare_bandwidth);
  out.member("unshared_bandwidth", sum.unshared_bandwidth).member("overload", sum.overload).close('}');
}

std::string compare_with_routers(const Plan& plan, const PlanSummary& sum, PlanOptions options) {
  JsonWriter out;
  out.open('{');
  if (!plan.bypasses.empty()) {
    out.key("bypasses").open('{').member("lsps", sum.bypass_lsps);
    write_bypass_totals(out, "planned", sum);
    write_bypass_totals(out, "local",
                        summarise(replan(plan, sample_lsps(plan, Method::bypass), Strategy::local, options)));
    out.close('}');
  }
  if (const auto sample = sample_lsps(plan, Method::detour, kMostComparedHops); !sample.empty()) {
    options.protect_all.reset();
    out.key("detours")
        .open('{')
        .member("lsps", sample.size())
        .member("sampled", sample.size() < sum.detour_lsps);
    write_detour_totals(out, "planned", excerpt(plan, sample));
    for (const Strategy strategy : {Strategy::local, Strategy::brro}) {
      write_detour_totals(out, name_of(strategy), replan(plan, sample, strategy, options));
    }
    out.close('}');
  }
  return out.close('}').take();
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

std::shared_ptr<const Usage> Insights::usage(const Snapshot& snapshot) {
  const std::scoped_lock lock(usage_mutex_);
  if (!usage_ || usage_->plan() != snapshot.plan)
    usage_ = std::make_shared<const Usage>(snapshot.plan, usage_.get());
  return usage_;
}

std::shared_ptr<const std::string> Insights::comparison(const Snapshot& snapshot) {
  return comparison_.get(snapshot.plan,
                         [&] { return compare_with_routers(*snapshot.plan, *summary(snapshot), options()); });
}

}  // namespace byway::api
