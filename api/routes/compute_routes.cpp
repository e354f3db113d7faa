// POST /compute: plans that change nothing.

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "api/routes/edits.hpp"
#include "api/routes/routes.hpp"
#include "api/views/insights.hpp"
#include "api/views/resources.hpp"
#include "base/text.hpp"
#include "report/json/plan_json.hpp"
#include "server/network_match.hpp"
#include "solver/load/failure_model.hpp"
#include "solver/option_table.hpp"
#include "solver/planner.hpp"
#include "topology/formats/load.hpp"

namespace byway::api {
namespace {

std::optional<double> query_value(const Request& request, const OptionRow& row) {
  if (row.kind == OptionRow::Kind::choice) return request.one_of(row.key, row.member.choices);
  if (row.kind == OptionRow::Kind::on_off) return request.flag(row.key);
  const auto text = request.text(row.key);
  if (!text) return std::nullopt;
  try {
    if (row.kind == OptionRow::Kind::share) return row.share_in(*text);
  } catch (const InputError& error) {
    throw InputError("query parameter " + in_quotes(row.key), error.what());
  }
  const auto value = parse_real(*text);
  if (value && *value >= row.least && *value <= row.most_as_query) return value;
  throw InputError("query parameter " + in_quotes(row.key),
                   std::isinf(row.most_as_query)
                       ? fmt::format("expected a number, {} at least", row.least)
                       : fmt::format("expected a number from {} to {}", row.least, row.most_as_query));
}

/// The dispatcher has refused the options that are not for queries.
PlanOptions options_asked(const Insights& insights, const Request& request) {
  PlanOptions options = insights.options();
  for (const OptionRow& row : option_table()) {
    if (const auto value = query_value(request, row)) row.member.set(options, *value);
  }
  options.reoptimise = request.flag("reoptimise").value_or(false);
  return options;
}

/// The members of an object of patches by name.
const nlohmann::json::object_t& patches_in(JsonFields& fields, std::string_view key) {
  static const nlohmann::json::object_t none;
  const nlohmann::json* found = fields.find(key);
  if (found && !found->is_object())
    fields.fail(in_quotes(key) + R"( must hold patches by name, as in {"A-B": {"up": false}})");
  return found ? found->get_ref<const nlohmann::json::object_t&>() : none;
}

TedRef supposed_network(JsonFields& fields, const TedRef& ted) {
  Network network = ted->network();
  for (const auto& [name, patch] : patches_in(fields, "nodes")) {
    const NodeId id = node_named(*ted, name);
    network.nodes[id] = patched_node(network, id, patch);
  }
  for (const auto& [name, patch] : patches_in(fields, "links")) {
    const LinkId id = link_named(*ted, name);
    network.links[id] = patched_link(network, id, patch);
  }
  for (const Failure failure : failures_in(fields, *ted)) apply_failure(*ted, failure, network);
  std::ranges::copy(fields.number_set("draining_srlgs"), std::back_inserter(network.draining_srlgs));
  sort_unique(network.draining_srlgs);
  return network == ted->network() ? ted : make_ted(std::move(network));
}

/// `given` gets the names of the LSPs that the what-if lists.
std::vector<LspRef> supposed_lsps(JsonFields& fields, const Snapshot& snapshot, const LspChecker& checker,
                                  std::set<std::string>& given, Warnings& warnings) {
  std::set<std::string> dropped;
  for (const std::string& name : fields.names("remove"))
    dropped.insert(lsp_named(snapshot.lsps, name).request->name);
  const auto is_taken = [&](const std::string& name) {
    return snapshot.lsps.find(name) || given.contains(name);
  };
  UniqueNames tried;
  std::vector<LspRef> listed;
  for (const nlohmann::json* element : fields.array("lsps")) {
    LspRequest lsp = checked_lsp(*element, checker, "", warnings);
    name_if_nameless(lsp, is_taken, tried);
    if (!given.insert(lsp.name).second) fields.fail("the LSP name " + in_quotes(lsp.name) + " is used twice");
    listed.push_back(std::make_shared<const LspRequest>(std::move(lsp)));
  }
  std::vector<LspRef> requests;
  for (const LspPlanRef& lsp : snapshot.plan->lsps) {
    if (!dropped.contains(lsp->request->name) && !given.contains(lsp->request->name))
      requests.push_back(lsp->request);
  }
  requests.insert(requests.end(), listed.begin(), listed.end());
  check_lsp_totals(requests);
  return requests;
}

/// Leaves the LSPs that were listed or would move, and the bypasses that they use.
void keep_differences(Plan& plan, const Snapshot& snapshot, const std::set<std::string>& given) {
  const NetworkMatch match(snapshot.plan->ted, plan.ted);
  std::erase_if(plan.lsps, [&](const LspPlanRef& lsp) {
    return !given.contains(lsp->request->name) &&
           match.same_routes(*snapshot.lsps.find(lsp->request->name)->plan, *lsp);
  });
  std::set<BypassId> used;
  for (const LspPlanRef& lsp : plan.lsps) {
    for (const Backup& backup : lsp->backups) {
      if (backup.bypass) used.insert(*backup.bypass);
    }
  }
  std::erase_if(plan.bypasses, [&](const Bypass& bypass) { return !used.contains(bypass.id); });
}

/// One request being worked out.
class Computation {
 public:
  Computation(Insights& insights, const Request& request)
      : insights_(insights),
        request_(request),
        snapshot_(insights.snapshot()),
        options_(options_asked(insights, request)) {}

  Response answer() {
    const nlohmann::json body = request_.document();
    if (body.contains("from") || body.contains("to")) {
      plan_one_lsp(body);
    } else if (body.contains("nodes") && body["nodes"].is_array()) {
      insights_.run_heavy([&] { plan_own_network(); });
    } else {
      insights_.run_heavy([&] { plan_what_if(body); });
    }
    if (request_.query.contains("ceiling") && !plan_.bypasses.empty() &&
        plan_.bypass_objective != Objective::headroom) {
      warnings_.push_back(fmt::format("the objective is {}, which knows no ceiling; add objective=headroom",
                                      name_of(plan_.bypass_objective)));
    }
    plan_.warnings.insert(plan_.warnings.begin(), warnings_.begin(), warnings_.end());
    const JsonObject more =
        JsonObject{{"version", snapshot_->version}}.unless("whole_summary", whole_summary_);
    return streamed_json(*snapshot_, [plan = std::move(plan_), summary = summary_, bero = insights_.bero,
                                      more](std::ostream& out) {
      write_plan_json(out, plan, summary, bero, [&](JsonStream& json) { json.add(more); });
    });
  }

 private:
  template <typename Solve>
  void solve(const Solve& make) {
    const auto began = std::chrono::steady_clock::now();
    plan_ = make();
    plan_.solve_seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  }

  void plan_one_lsp(const nlohmann::json& body) {
    LspRequest lsp = checked_lsp(body, *insights_.checker(*snapshot_), "", warnings_);
    // With no name it is one more LSP, and must not stand in for one that there is.
    name_if_nameless(lsp, [&](const std::string& name) { return snapshot_->lsps.find(name) != nullptr; });
    solve(
        [&] { return plan_extra_lsp(*snapshot_->plan, std::make_shared<const LspRequest>(lsp), options_); });
    summary_ = summary_to_json(plan_, nullptr);
  }

  void plan_own_network() {
    Scenario scenario = read_scenario(request_.body, kBodyName, warnings_);
    solve([&] { return make_plan(make_ted(std::move(scenario.network)), scenario.lsps, options_); });
    summary_ = summary_to_json(plan_);
  }

  void plan_what_if(const nlohmann::json& body) {
    JsonFields fields(body, kBodyName);
    const TedRef ted = supposed_network(fields, snapshot_->plan->ted);
    std::set<std::string> given;
    const auto requests = supposed_lsps(fields, *snapshot_, LspChecker(ted->network()), given, warnings_);
    Warnings unknown_keys;
    fields.warn_of_others(unknown_keys);
    refuse_warnings(unknown_keys);

    // Routes that are kept would not show what other options do.
    const bool afresh = std::ranges::any_of(option_table(), [&](const OptionRow& row) {
      return row.in_query && request_.query.contains(row.key);
    });
    options_.objective = objective_after(*snapshot_->plan, options_);
    solve([&] { return make_plan(ted, requests, options_, afresh ? nullptr : snapshot_->plan.get()); });
    summary_ = summary_to_json(plan_);
    if (!request_.flag("changed_only").value_or(false)) return;
    whole_summary_ = summary_;
    keep_differences(plan_, *snapshot_, given);
    summary_ = summary_to_json(plan_, nullptr);
  }

  Insights& insights_;
  const Request& request_;
  SnapshotRef snapshot_;
  PlanOptions options_;
  Warnings warnings_;
  Plan plan_;
  JsonObject summary_;
  JsonObject whole_summary_;
};

}  // namespace

void add_compute_routes(Router& router, Insights& insights) {
  Operation& compute =
      router.add("POST", "/api/v1/compute", Role::reader,
                 [&insights](const Request& request) { return Computation(insights, request).answer(); });
  for (const OptionRow& row : option_table()) {
    if (!row.in_query) continue;
    const bool is_share = row.kind == OptionRow::Kind::share;
    compute.parameters.push_back({row.key,
                                  fmt::format("In place of the server's. {}.{}", row.help_for({}),
                                              is_share ? " 0.7 and 70 both mean 70%." : ""),
                                  row.member.choices, row.least, (is_share ? 100 : 1) * row.most_as_query,
                                  row.kind == OptionRow::Kind::on_off});
  }
}

}  // namespace byway::api
