#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <unordered_map>
#include <unordered_set>

#include "signaling/json/plan_json.hpp"
#include "signaling/json/read_choice.hpp"
#include "solver/analysis/failure_names.hpp"
#include "topology/base/text.hpp"
#include "topology/formats/json_input.hpp"
#include "topology/formats/limits.hpp"

namespace byway {
namespace {

std::string read_prose(JsonFields& fields, std::string_view key) {
  const nlohmann::json* value = fields.find(key);
  return value != nullptr && value->is_string() ? value->get<std::string>() : "";
}

/// A sum over many LSPs may pass what one may state.
Bandwidth read_total(JsonFields& fields, std::string_view key) {
  return fields.whole<Bandwidth>(key, kUnlimited).value_or(0);
}

/// Turns names into identifiers of a Ted, and makes up those that it no longer has.
class FormerNetwork {
 public:
  explicit FormerNetwork(TedRef ted) : ted_(std::move(ted)) {}

  NodeId node(const std::string& name) {
    if (const auto known = ted_->find_node(name)) return *known;
    const auto [entry, is_new] =
        node_ids_.try_emplace(name, id_at<NodeId>(ted_->node_count() + nodes_.size()));
    if (is_new) nodes_.push_back({.name = name, .router_id_made_up = true, .up = false});
    return entry->second;
  }

  ArcId arc(const std::string& name, NodeId tail, NodeId head) {
    const auto known = ted_->find_link(name);
    if (const auto found = known ? ted_->arc_from(*known, tail) : std::nullopt) {
      if (ted_->arc(*found).head == head) return *found;
    }
    const auto [low, high] = std::minmax(tail, head);
    const auto [entry, is_new] =
        link_ids_.try_emplace({name, low, high}, id_at<LinkId>(ted_->link_count() + links_.size()));
    if (is_new) {
      const bool is_taken = known || !link_names_.insert(name).second;
      links_.push_back({.name = is_taken ? fmt::format("{} (former, {})", name, links_.size()) : name,
                        .from = {low},
                        .to = {high},
                        .up = false});
    }
    return tail == low ? forward_arc(entry->second) : opposite(forward_arc(entry->second));
  }

  /// Removing a bypass from a router takes the name of the interface that it protected.
  void name_interface(ArcId arc, const std::string& name) {
    if (index_of(link_of(arc)) < ted_->link_count()) return;
    Link& link = links_[index_of(link_of(arc)) - ted_->link_count()];
    (is_forward(arc) ? link.from : link.to).interface = name;
  }

  bool is_too_large() const { return nodes_.size() > kMaxNodes || links_.size() > kMaxLinks; }

  TedRef finish() const {
    if (nodes_.empty() && links_.empty()) return ted_;
    Network network = ted_->network();
    network.nodes.insert(network.nodes.end(), nodes_.begin(), nodes_.end());
    network.links.insert(network.links.end(), links_.begin(), links_.end());
    return make_ted(std::move(network));
  }

 private:
  TedRef ted_;
  std::vector<Node> nodes_;
  std::vector<Link> links_;
  std::map<std::string, NodeId> node_ids_;
  std::map<std::tuple<std::string, NodeId, NodeId>, LinkId> link_ids_;
  std::unordered_set<std::string> link_names_;
};

struct NamedRoute {
  Route arcs;
  std::vector<std::string> nodes;
};

}  // namespace

class PlanReader::Parts {
 public:
  Parts(TedRef ted, std::span<const LspRef> requests, std::string source)
      : ted_(ted), network_(std::move(ted)), source_(std::move(source)) {
    for (const LspRef& request : requests) requests_.emplace(request->name, request);
  }

  void add_document(std::string_view text, bool needs_lsps) {
    const auto take = [&](const std::string& key, const nlohmann::json& element, std::size_t line) {
      const std::string place = place_of(source_, line);
      if (key == "lsps") add_lsp({element, place + ": LSP"});
      if (key == "bypasses") add_bypass({element, place + ": bypass"});
      if (key == "spare") add_spare({element, place});
      if (key == "warnings" && element.is_string()) plan_.warnings.push_back(element.get<std::string>());
      return true;
    };
    const nlohmann::json document = parse_json(text, source_, take);
    JsonFields fields(document, source_);
    if (needs_lsps && (fields.find("lsps") == nullptr || !document["lsps"].is_array())) fields.fail(kNoPlan);
    if (auto summary = fields.object("summary")) {
      plan_.strategy = read_choice<Strategy>(*summary, "strategy").value_or(Strategy::joint);
      plan_.objective = read_choice<Objective>(*summary, "objective").value_or(Objective::links);
      plan_.solve_seconds = summary->real("solve_seconds", 0, 1e9).value_or(0);
    }
  }

  void add_lsp(JsonFields fields) {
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
    const auto backups = fields.array("backups");
    if (backups.size() != (lsp->method == Method::none ? 0 : lsp->path.size())) {
      fields.fail(fmt::format("it has {} backups for {} PLRs", backups.size(), lsp->path.size()));
    }
    for (std::size_t hop = 0; hop < backups.size(); ++hop) {
      lsp->backups.push_back(
          read_backup({*backups[hop], fields.place()}, std::span(path.nodes).subspan(hop)));
    }
    if (lsp->method == Method::detour)
      lsp->detour_links = static_cast<std::uint32_t>(distinct_backup_arcs(*lsp).size());
    lsp->lower_bound = fields.whole<Cost>("lower_bound");
    lsp->optimal = fields.flag("optimal").value_or(false);
    lsps_.push_back(std::move(lsp));
  }

  void add_bypass(JsonFields fields) {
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
    plan_.bypasses.push_back(std::move(bypass));
  }

  Plan finish() {
    plan_.ted = network_.finish();
    std::ranges::sort(plan_.bypasses, {}, &Bypass::id);
    std::ranges::sort(plan_.spare, {}, &Spare::arc);
    attach_bypasses();
    plan_.lsps.assign(lsps_.begin(), lsps_.end());
    plan_.reserved = total_reservations(plan_);
    return std::move(plan_);
  }

  const std::string& source() const { return source_; }

 private:
  static constexpr const char* kNoPlan = "this is not from a plan, as `byway plan --json` writes one";

  ArcId read_arc(const JsonFields& fields, const std::string& link, const std::string& from,
                 const std::string& to) {
    if (from == to) fields.fail(fmt::format("link {} joins {} to itself", in_quotes(link), in_quotes(from)));
    if (network_.is_too_large()) fields.fail("the plan names more nodes or links than a network may have");
    const NodeId tail = network_.node(from);
    return network_.arc(link, tail, network_.node(to));
  }

  NamedRoute read_route(JsonFields& owner, std::string_view key) {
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
    return route;
  }

  LspRef request_for(JsonFields& fields, const std::string& name,
                     const std::vector<std::string>& nodes) const {
    LspRequest stated{name, nodes.empty() ? fields.name("from").value_or("") : nodes.front(),
                      nodes.empty() ? fields.name("to").value_or("") : nodes.back(),
                      fields.bandwidth("bandwidth").value_or(0)};
    const auto current = requests_.find(name);
    if (current == requests_.end()) return std::make_shared<const LspRequest>(std::move(stated));
    const LspRequest& now = *current->second;
    const auto digest = fields.name("request_digest");
    if (now.from == stated.from && now.to == stated.to && (!digest || digest == request_digest(now))) {
      return current->second;
    }
    // What it asked is not known, and must not pass for what is asked now.
    stated.path.nodes = nodes;
    stated.protection.bandwidth = stated.bandwidth;
    if (stated == now) stated.protection.bandwidth.reset();
    return std::make_shared<const LspRequest>(std::move(stated));
  }

  /// `onward` is the LSP's nodes from the PLR on.
  Backup read_backup(JsonFields fields, std::span<const std::string> onward) {
    NamedRoute detour = read_route(fields, "detour");
    if (!detour.arcs.empty() && (detour.nodes.front() != onward.front() ||
                                 std::ranges::find(onward.subspan(1), detour.nodes.back()) == onward.end())) {
      fields.fail(
          fmt::format("the detour of {} does not lead from there to the LSP", in_quotes(onward.front())));
    }
    Backup backup{.route = std::move(detour.arcs)};
    if (const auto name = fields.name("bypass")) {
      backup.bypass =
          bypass_mentions_.try_emplace(*name, id_at<BypassId>(bypass_mentions_.size())).first->second;
    }
    backup.protects = read_choice<Protects>(fields, "protects").value_or(Protects::none);
    if ((backup.protects == Protects::none) != (backup.route.empty() && !backup.bypass)) {
      fields.fail(
          fmt::format("at {}, \"protects\" does not agree with the backup", in_quotes(onward.front())));
    }
    backup.srlg_disjoint = fields.flag("srlg_disjoint").value_or(false);
    backup.bandwidth_guaranteed = fields.flag("bandwidth_guaranteed").value_or(false);
    backup.reason_code = read_choice<ReasonCode>(fields, "reason_code").value_or(ReasonCode::none);
    backup.reason = read_prose(fields, "reason");
    return backup;
  }

  /// One that names what is gone is left out, as the next plan reckons its own.
  void add_spare(JsonFields fields) {
    const auto link = ted_->find_link(fields.required_name("link"));
    const auto tail = ted_->find_node(fields.required_name("from"));
    const auto arc = link && tail ? ted_->arc_from(*link, *tail) : std::nullopt;
    auto cause = fields.object("failure");
    if (!arc || !cause) return;
    const auto kind = read_choice<Failure::Kind>(*cause, "kind").value_or(Failure::Kind::link);
    if (const auto failure = find_failure(*ted_, kind, cause->required_name("name"))) {
      plan_.spare.push_back(
          {*arc, read_total(fields, "bandwidth"), *failure, read_total(fields, "overload")});
    }
  }

  /// Until now a backup's `bypass` has only numbered the name that it mentions.
  void attach_bypasses() {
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
          throw InputError(
              source_,
              fmt::format("LSP {} names a bypass that the plan does not have for link {}",
                          in_quotes(lsp->request->name), in_quotes(plan_.ted->link(lsp->path[hop]).name)));
        }
        backup.bypass = bypass->id;
        backup.route = bypass->route;
      }
    }
  }

  TedRef ted_;
  FormerNetwork network_;
  std::string source_;
  std::unordered_map<std::string_view, LspRef> requests_;
  std::unordered_set<std::string> lsp_names_;
  std::unordered_map<std::string, BypassId> bypass_mentions_;
  std::vector<std::shared_ptr<LspPlan>> lsps_;
  Plan plan_;
};

PlanReader::PlanReader(TedRef ted, std::span<const LspRef> requests, std::string source)
    : parts_(std::make_unique<Parts>(std::move(ted), requests, std::move(source))) {}

PlanReader::~PlanReader() = default;

void PlanReader::add_document(std::string_view text, bool needs_lsps) {
  parts_->add_document(text, needs_lsps);
}

void PlanReader::add_lsp(std::string_view text) {
  parts_->add_lsp({parse_json(text, parts_->source()), parts_->source()});
}

void PlanReader::add_bypass(std::string_view text) {
  parts_->add_bypass({parse_json(text, parts_->source()), parts_->source()});
}

Plan PlanReader::finish() {
  return parts_->finish();
}

Plan read_plan(std::string_view text, const std::string& source, TedRef ted,
               std::span<const LspRef> requests) {
  PlanReader reader(std::move(ted), requests, source);
  reader.add_document(text, true);
  return reader.finish();
}

}  // namespace byway
