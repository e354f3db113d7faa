#include "report/json/plan_builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "report/json/plan_json.hpp"
#include "solver/analysis/failure_names.hpp"
#include "topology/formats/limits.hpp"
#include "topology/formats/lsp_check.hpp"
#include "topology/formats/read_choice.hpp"

namespace byway {
namespace {

constexpr const char* kNoPlan = "this is not from a plan, as `byway plan --json` writes one";

std::string read_prose(JsonFields& fields, std::string_view key) {
  const nlohmann::json* value = fields.find(key);
  return value != nullptr && value->is_string() ? value->get<std::string>() : "";
}

/// A sum over many LSPs may pass what one may state.
Bandwidth read_total(JsonFields& fields, std::string_view key) {
  return fields.whole<Bandwidth>(key, kUnlimited).value_or(0);
}

std::size_t text_bytes(const std::string& text) {
  return sizeof(std::string) + text.size();
}

std::size_t route_bytes(const Route& route) {
  return route.size() * sizeof(ArcId);
}

/// Or the sums of their reservations would overflow.
void check_totals(std::span<const std::shared_ptr<LspPlan>> lsps, const std::string& source) {
  std::vector<LspRef> requests;
  requests.reserve(lsps.size());
  for (const auto& lsp : lsps) requests.push_back(lsp->request);
  try {
    check_lsp_totals(requests);
  } catch (const InputError& error) {
    throw InputError(source, error.what());
  }
}

}  // namespace

PlanBuilder::PlanBuilder(TedRef ted, std::span<const LspRef> requests, std::string source,
                         RecordReader* record, MemoryBudget budget)
    : ted_(ted), network_(std::move(ted)), source_(std::move(source)), record_(record), budget_(budget) {
  for (const LspRef& request : requests) requests_.emplace(request->name, request);
}

JsonElementSink PlanBuilder::sink() {
  return [this](const std::string& key, const nlohmann::json& element, std::size_t line) {
    const std::string place = place_of(source_, line);
    if (key == "lsps") add_lsp({element, place + ": LSP"});
    if (key == "bypasses") add_bypass({element, place + ": bypass"});
    if (key == "spare") add_spare({element, place});
    if (key == "tunnels" && record_ != nullptr) record_->add_tunnel({element, place + ": tunnel"});
    if (key == "warnings" && element.is_string())
      budget_.spend(text_bytes(plan_.warnings.emplace_back(element.get<std::string>())), place);
    return true;
  };
}

void PlanBuilder::add_lsp(JsonFields fields) {
  const std::string name = fields.required_name("name");
  fields.call_it(name);
  if (fields.find("backups") == nullptr && fields.find("reason") == nullptr) fields.fail(kNoPlan);
  if (!lsp_names_.insert(name).second) fields.fail("it stands twice in the plan");
  if (lsps_.size() == kMaxLsps) fields.fail(fmt::format("a plan may have at most {} LSPs", kMaxLsps));
  auto lsp = std::make_shared<LspPlan>();
  NamedRoute path = read_route(fields, "path");
  lsp->path = std::move(path.arcs);
  lsp->reason = read_prose(fields, "reason");
  lsp->method = read_choice<Method>(fields, "method").value_or(Method::detour);
  lsp->request = request_for(fields, name, path.nodes);
  read_backups(fields, path.nodes, *lsp);
  if (lsp->method == Method::detour)
    lsp->detour_links = static_cast<std::uint32_t>(distinct_backup_arcs(*lsp).size());
  lsp->lower_bound = fields.whole<Cost>("lower_bound");
  lsp->optimal = fields.flag("optimal").value_or(false);
  budget_.spend(sizeof(LspPlan) + text_bytes(name) + lsp->reason.size(), fields.place());
  lsps_.push_back(std::move(lsp));
}

void PlanBuilder::add_bypass(JsonFields fields) {
  Bypass bypass{.name = fields.required_name("name")};
  fields.call_it(bypass.name);
  NamedRoute path = read_route(fields, "path");
  if (path.arcs.empty()) fields.fail("it has no path");
  const auto id = fields.whole<std::uint32_t>("id", UINT32_MAX / 2);
  if (!id) fields.fail("it has no \"id\"");
  bypass.id = BypassId{*id};
  bypass.route = std::move(path.arcs);
  bypass.protected_arc = read_arc(fields, fields.required_name("protected_link"), path.nodes.front(),
                                  fields.required_name("next_hop"));
  network_.name_interface(bypass.protected_arc, fields.name("protected_interface").value_or(""));
  bypass.protects = read_choice<Protects>(fields, "protects").value_or(Protects::link);
  bypass.srlg_disjoint = fields.flag("srlg_disjoint").value_or(false);
  bypass.bandwidth_guaranteed = fields.flag("bandwidth_guaranteed").value_or(false);
  bypass.bandwidth = read_total(fields, "bandwidth");
  bypass.protected_bandwidth = read_total(fields, "protected_bandwidth");
  bypass.lsp_count = fields.whole<std::uint32_t>("lsp_count").value_or(0);
  budget_.spend(sizeof(Bypass) + bypass.name.size(), fields.place());
  plan_.bypasses.push_back(std::move(bypass));
}

Plan PlanBuilder::finish(JsonFields document) {
  if (auto summary = document.object("summary")) {
    plan_.strategy = read_choice<Strategy>(*summary, "strategy").value_or(Strategy::joint);
    plan_.objective = read_choice<Objective>(*summary, "objective").value_or(Objective::links);
    plan_.bypass_objective = read_choice<Objective>(*summary, "bypass_objective").value_or(plan_.objective);
    plan_.solve_seconds = summary->real("solve_seconds", 0, 1e9).value_or(0);
  }
  if (record_ != nullptr) record_->finish(document);
  if (!document.is_array("lsps")) document.fail(kNoPlan);
  check_totals(lsps_, source_);
  plan_.ted = network_.finish();
  std::ranges::sort(plan_.bypasses, {}, &Bypass::id);
  std::ranges::sort(plan_.spare, {}, &Spare::arc);
  attach_bypasses();
  plan_.lsps.assign(lsps_.begin(), lsps_.end());
  plan_.reserved = total_reservations(plan_);
  return std::move(plan_);
}

ArcId PlanBuilder::read_arc(const JsonFields& fields, const std::string& link, const std::string& from,
                            const std::string& to) {
  if (from == to) fields.fail(fmt::format("link {} joins {} to itself", in_quotes(link), in_quotes(from)));
  if (network_.is_too_large()) fields.fail("the plan names more nodes or links than a network may have");
  const NodeId tail = network_.node(from);
  return network_.arc(link, tail, network_.node(to));
}

PlanBuilder::NamedRoute PlanBuilder::read_route(JsonFields& owner, std::string_view key) {
  auto fields = owner.object(key);
  if (!fields) return {};
  NamedRoute route{.nodes = fields->names("nodes")};
  const std::vector<std::string> links = fields->names("links");
  if (links.empty() || route.nodes.size() != links.size() + 1) {
    fields->fail(fmt::format("{} nodes and {} links make no route", route.nodes.size(), links.size()));
  }
  route.arcs.reserve(links.size());
  for (std::size_t i = 0; i < links.size(); ++i) {
    route.arcs.push_back(read_arc(*fields, links[i], route.nodes[i], route.nodes[i + 1]));
  }
  budget_.spend(route_bytes(route.arcs), owner.place());
  return route;
}

LspRef PlanBuilder::request_for(JsonFields& fields, const std::string& name,
                                const std::vector<std::string>& nodes) {
  LspRequest stated{name, nodes.empty() ? fields.name("from").value_or("") : nodes.front(),
                    nodes.empty() ? fields.name("to").value_or("") : nodes.back(),
                    fields.bandwidth("bandwidth").value_or(0)};
  const auto current = requests_.find(name);
  const auto keep_stated = [&] {
    budget_.spend(sizeof(LspRequest), fields.place());
    for (const std::string& node : stated.path.nodes) budget_.spend(text_bytes(node), fields.place());
    return std::make_shared<const LspRequest>(std::move(stated));
  };
  if (current == requests_.end()) return keep_stated();
  const LspRequest& now = *current->second;
  const auto digest = fields.name("request_digest");
  if (now.from == stated.from && now.to == stated.to && (!digest || digest == request_digest(now))) {
    return current->second;
  }
  // What it asked is not known, and must not pass for what is asked now.
  stated.path.nodes = nodes;
  stated.protection.bandwidth = stated.bandwidth;
  if (stated == now) stated.protection.bandwidth.reset();
  return keep_stated();
}

void PlanBuilder::read_backups(JsonFields& fields, const std::vector<std::string>& nodes, LspPlan& lsp) {
  const auto backups = fields.array("backups");
  if (backups.size() != (lsp.method == Method::none ? 0 : lsp.path.size())) {
    fields.fail(fmt::format("it has {} backups for {} PLRs", backups.size(), lsp.path.size()));
  }
  std::unordered_map<std::string_view, std::size_t> positions;
  for (std::size_t at = 0; at < nodes.size(); ++at) positions[nodes[at]] = at;
  lsp.backups.reserve(backups.size());
  for (std::size_t hop = 0; hop < backups.size(); ++hop) {
    JsonFields backup(*backups[hop], fields.place());
    NamedRoute detour = read_route(backup, "detour");
    if (!detour.arcs.empty()) {
      const auto merge_point = positions.find(detour.nodes.back());
      if (detour.nodes.front() != nodes[hop] || merge_point == positions.end() || merge_point->second <= hop)
        fields.fail(
            fmt::format("the detour of {} does not lead from there to the LSP", in_quotes(nodes[hop])));
    }
    lsp.backups.push_back(read_backup(backup, nodes[hop], std::move(detour.arcs)));
  }
}

Backup PlanBuilder::read_backup(JsonFields& fields, const std::string& plr, Route detour) {
  Backup backup{.route = std::move(detour)};
  if (const auto name = fields.name("bypass")) {
    const auto [mention, is_new] =
        bypass_mentions_.try_emplace(*name, id_at<BypassId>(bypass_mentions_.size()));
    if (is_new) budget_.spend(text_bytes(*name), fields.place());
    backup.bypass = mention->second;
  }
  backup.protects = read_choice<Protects>(fields, "protects").value_or(Protects::none);
  if ((backup.protects == Protects::none) != (backup.route.empty() && !backup.bypass)) {
    fields.fail(fmt::format("at {}, \"protects\" does not agree with the backup", in_quotes(plr)));
  }
  backup.srlg_disjoint = fields.flag("srlg_disjoint").value_or(false);
  backup.bandwidth_guaranteed = fields.flag("bandwidth_guaranteed").value_or(false);
  backup.reason_code = read_choice<ReasonCode>(fields, "reason_code").value_or(ReasonCode::none);
  backup.reason = read_prose(fields, "reason");
  budget_.spend(sizeof(Backup) + backup.reason.size(), fields.place());
  return backup;
}

/// One that names what is gone is left out, as the next plan reckons its own.
void PlanBuilder::add_spare(JsonFields fields) {
  const auto link = ted_->find_link(fields.required_name("link"));
  const auto tail = ted_->find_node(fields.required_name("from"));
  const auto arc = link && tail ? ted_->arc_from(*link, *tail) : std::nullopt;
  auto cause = fields.object("failure");
  if (!arc || !cause) return;
  const auto kind = read_choice<Failure::Kind>(*cause, "kind").value_or(Failure::Kind::link);
  if (const auto failure = find_failure(*ted_, kind, cause->required_name("name"))) {
    budget_.spend(sizeof(Spare), fields.place());
    plan_.spare.push_back({*arc, read_total(fields, "bandwidth"), *failure, read_total(fields, "overload")});
  }
}

/// Until now a backup's `bypass` has only numbered the name that it mentions.
void PlanBuilder::attach_bypasses() {
  IdVector<BypassId, const Bypass*> mentioned(bypass_mentions_.size());
  std::unordered_set<std::string_view> names;
  const Bypass* before = nullptr;
  for (const Bypass& bypass : plan_.bypasses) {
    if (!names.insert(bypass.name).second || (before != nullptr && before->id == bypass.id)) {
      throw InputError(source_, "the name or id of bypass " + in_quotes(bypass.name) + " is used twice");
    }
    if (const auto found = bypass_mentions_.find(bypass.name); found != bypass_mentions_.end()) {
      mentioned[found->second] = &bypass;
    }
    before = &bypass;
  }
  for (const auto& lsp : lsps_) {
    for (std::size_t hop = 0; hop < lsp->backups.size(); ++hop) {
      Backup& backup = lsp->backups[hop];
      if (!backup.bypass) continue;
      const Bypass* bypass = mentioned[*backup.bypass];
      if (bypass == nullptr || bypass->protected_arc != lsp->path[hop]) {
        throw InputError(source_, fmt::format("LSP {} names a bypass that the plan does not have for link {}",
                                              in_quotes(lsp->request->name),
                                              in_quotes(plan_.ted->link(lsp->path[hop]).name)));
      }
      budget_.spend(route_bytes(bypass->route), source_);
      backup.bypass = bypass->id;
      backup.route = bypass->route;
    }
  }
}

}  // namespace byway
