#include "signaling/lab/signalled_plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>
#include <set>

#include "solver/bypass/plan_loads.hpp"
#include "solver/bypass/spare_table.hpp"
#include "solver/hop_rules.hpp"

namespace byway::lab {
namespace {

using namespace std::chrono_literals;

/// Longer than a detour takes to be admitted or refused.
constexpr Time kTurn = 100ms;

bool has_detour_without_bandwidth(const LspPlan& lsp) {
  return lsp.method == Method::detour && std::ranges::any_of(lsp.backups, [](const Backup& backup) {
           return !backup.route.empty() && !backup.bandwidth_guaranteed;
         });
}

/// Reads one lab's label tables into a plan.
class TableReader {
 public:
  TableReader(const Lab& lab, const Plan& intended)
      : lab_(lab),
        intended_(intended),
        ted_(*intended.ted),
        levels_(ted_),
        plan_{.ted = intended.ted,
              .strategy = intended.strategy,
              .objective = intended.objective,
              .bypass_objective = intended.bypass_objective,
              .ceiling = intended.ceiling,
              .growth = intended.growth,
              .traffic = intended.traffic,
              .solve_seconds = intended.solve_seconds} {
    for (const Bypass& bypass : intended.bypasses) {
      planned_.emplace(std::pair(bypass.protected_arc, bypass.route), &bypass);
      names_.insert(bypass.name);
      next_id_ = std::max(next_id_, index_of(bypass.id) + 1);
    }
  }

  Plan read() {
    for (const auto& lsp : intended_.lsps) lsps_.push_back(read_lsp(*lsp));
    add_idle_bypasses();
    const auto publish = [&] {
      plan_.lsps.clear();
      for (const LspPlan& lsp : lsps_) plan_.lsps.push_back(std::make_shared<const LspPlan>(lsp));
    };
    publish();
    plan_.reserved = total_reservations(plan_);
    if (bypasses_.empty()) return std::move(plan_);
    keep_bypass_accounts();
    publish();
    return std::move(plan_);
  }

 private:
  LspPlan read_lsp(const LspPlan& wanted) {
    LspPlan lsp{wanted.request, wanted.method};
    const auto head_end = ted_.find_node(wanted.request->from);
    const auto egress = ted_.find_node(wanted.request->to);
    const lsr::TunnelStatus* tunnel = head_end ? lab_.lsr(*head_end).tunnel(wanted.request->name) : nullptr;
    if (tunnel == nullptr) {
      lsp.reason = wanted.reason.empty() ? "it was not signalled" : wanted.reason;
      return lsp;
    }
    std::vector<lsr::Forwarding> entries;
    NodeId at = *head_end;
    for (auto entry = lab_.lsr(at).forwarding(tunnel->name); entry && entries.size() < ted_.node_count();) {
      const lsr::NextHop hop = entries.emplace_back(*entry).primary;
      const ArcId arc = lsp.path.emplace_back(lab_.arc_of(at, hop.interface));
      at = ted_.arc(arc).head;
      entry = hop.labels.empty()
                  ? std::nullopt
                  : lab_.lsr(at).forwarding(lab_.interface_of(opposite(arc)), hop.labels.back());
    }
    if (at != egress) {
      lsp.path.clear();
      lsp.reason = tunnel->error ? failure_text(*tunnel->error) : "its labels do not lead to the egress";
      return lsp;
    }
    for (std::size_t hop = 0; lsp.method != Method::none && hop < lsp.path.size(); ++hop) {
      const Backup* planned = lsp.path == wanted.path ? &wanted.backups.at(hop) : nullptr;
      lsp.backups.push_back(read_backup({ted_, lsp.path, hop, lsp.request->protection, lsp.method}, lsp,
                                        entries[hop], planned));
    }
    if (lsp.method != Method::detour) return lsp;
    lsp.detour_links = static_cast<std::uint32_t>(distinct_backup_arcs(lsp).size());
    if (lsp.path == wanted.path &&
        std::ranges::equal(lsp.backups, wanted.backups, {}, &Backup::route, &Backup::route)) {
      lsp.lower_bound = wanted.lower_bound;
      lsp.optimal = wanted.optimal;
    }
    return lsp;
  }

  std::string failure_text(const rsvp::ErrorSpec& error) const {
    const auto node = ted_.find_owner(error.node);
    return fmt::format("{} reports {}", node ? ted_.node(*node).name : error.node.to_string(),
                       rsvp::error_meaning(error));
  }

  /// A packet sent down the backup joins the LSP at the merge point.
  Route backup_route(const Hop& hop, const lsr::Forwarding& entry) const {
    if (!entry.backup) return {};
    Walk walked = lab_.walk(hop.plr(), *entry.backup, ted_.arc(hop.path.back()).head);
    if (!walked.delivered) return {};
    const auto joined =
        std::ranges::mismatch(std::views::reverse(walked.route), std::views::reverse(hop.path)).in1;
    return {walked.route.begin(), joined.base()};
  }

  Backup read_backup(const Hop& hop, const LspPlan& lsp, const lsr::Forwarding& entry,
                     const Backup* planned) {
    Backup backup{backup_route(hop, entry)};
    const bool is_detour = entry.bypass.empty();
    backup.bandwidth_guaranteed =
        !backup.route.empty() && (!is_detour || (entry.flags & rsvp::rro_flag::kBandwidthProtection) != 0);
    if (planned != nullptr && planned->route == backup.route &&
        planned->bandwidth_guaranteed == backup.bandwidth_guaranteed) {
      backup = *planned;
    } else {
      judge(hop, backup);
    }
    backup.bypass.reset();
    if (is_detour || backup.route.empty()) return backup;
    Bypass& bypass = bypass_for(hop.protected_arc(), backup, entry.bypass);
    bypass.protected_bandwidth += lsp.request->backup_bandwidth();
    ++bypass.lsp_count;
    backup.bypass = bypass.id;
    return backup;
  }

  /// Gives a backup that the plan did not have its level and reasons.
  void judge(const Hop& hop, Backup& backup) {
    const Level asked = hop.asked();
    std::optional<Level> level;
    if (!backup.route.empty()) {
      const bool avoids_node = std::ranges::none_of(
          backup.route, [&](ArcId arc) { return ted_.arc(arc).head == hop.next_node(); });
      level = Level{asked.node && avoids_node, asked.srlg && hop.is_srlg_disjoint(backup.route)};
    }
    if (level == asked || level >= levels_.best_level(hop)) {
      levels_.describe(hop, level, backup);
    } else {
      hop.label(level, backup);
      add_reason(backup, level ? ReasonCode::merge_conflict : ReasonCode::no_route,
                 level ? "the routers set up less than the network allows"
                       : "the router has set up no backup, though one exists");
    }
    if (level && !backup.bandwidth_guaranteed)
      add_reason(backup, ReasonCode::bandwidth, "the routers gave it no bandwidth");
  }

  /// A router may protect several links with one tunnel, which a plan shows as one bypass for each.
  Bypass& bypass_for(ArcId protected_arc, const Backup& backup, const std::string& tunnel) {
    const auto [entry, fresh] = bypasses_.try_emplace({protected_arc, backup.route});
    Bypass& bypass = entry->second;
    if (!fresh) return bypass;
    if (const auto planned = planned_.find(entry->first); planned != planned_.end()) {
      bypass = *planned->second;
      bypass.protected_bandwidth = 0;
      bypass.lsp_count = 0;
      return bypass;
    }
    bypass = {BypassId{next_id_++}, tunnel,          protected_arc,
              backup.route,         backup.protects, backup.srlg_disjoint};
    for (int repeat = 2; !names_.insert(bypass.name).second; ++repeat)
      bypass.name = fmt::format("{}#{}", tunnel, repeat);
    return bypass;
  }

  /// Those that the plan has for links, whatever the LSPs.
  void add_idle_bypasses() {
    for (const Bypass& bypass : intended_.bypasses) {
      if (bypass.lsp_count == 0 &&
          lab_.walk(ted_.arc(bypass.protected_arc).tail, bypass.name).route == bypass.route) {
        bypasses_.try_emplace({bypass.protected_arc, bypass.route}, bypass);
      }
    }
  }

  /// Bypasses are signalled with no bandwidth, so only their routes and loads can tell what is guaranteed.
  void keep_bypass_accounts() {
    for (const auto& [key, bypass] : bypasses_) plan_.bypasses.push_back(bypass);
    std::ranges::sort(plan_.bypasses, {}, &Bypass::id);
    const bool as_planned = plan_.bypasses == intended_.bypasses && plan_.reserved == intended_.reserved;
    if (as_planned) {
      plan_.spare = intended_.spare;
    } else {
      recount_spare();
    }
    for (std::size_t i = 0; i < lsps_.size(); ++i) {
      for (std::size_t hop = 0; hop < lsps_[i].backups.size(); ++hop) {
        Backup& backup = lsps_[i].backups[hop];
        if (!backup.bypass || plan_.bypass(*backup.bypass).bandwidth_guaranteed) continue;
        const LspPlan& wanted = *intended_.lsps[i];
        if (as_planned && wanted.path == lsps_[i].path && wanted.backups[hop].bypass == backup.bypass) {
          backup = wanted.backups[hop];
        } else {
          backup.bandwidth_guaranteed = false;
          add_reason(backup, ReasonCode::bandwidth,
                     "a failure that activates its bypass overloads a link of it");
        }
      }
    }
  }

  void recount_spare() {
    for (Bypass& bypass : plan_.bypasses) {
      if (bypass.lsp_count > 0) bypass.bandwidth = bypass.protected_bandwidth;
    }
    Plan whole = plan_;
    whole.lsps.clear();
    for (const LspPlan& lsp : lsps_) whole.lsps.push_back(std::make_shared<const LspPlan>(lsp));
    bypass::PlanLoads loads(whole);
    const bypass::Overloads overloads = loads.table().overloads();
    for (const auto id : overloads.tunnels.ids())
      plan_.bypasses[loads.position(id)].bandwidth_guaranteed = !overloads.tunnels[id];
    plan_.spare = bypass::list_spare(loads.table(), overloads);
  }

  const Lab& lab_;
  const Plan& intended_;
  const Ted& ted_;
  LevelFinder levels_;
  Plan plan_;
  std::vector<LspPlan> lsps_;
  /// By protected arc and route.
  std::map<std::pair<ArcId, Route>, const Bypass*> planned_;
  std::map<std::pair<ArcId, Route>, Bypass> bypasses_;
  std::set<std::string> names_;
  std::uint32_t next_id_ = 0;
};

}  // namespace

std::optional<Time> signal_plan(Lab& lab, const Plan& plan, Warnings& warnings) {
  const Ted& ted = *lab.ted();
  const bool central = plan.strategy == Strategy::joint;
  for (const Bypass& bypass : plan.bypasses) {
    if (central) lab.lsr(ted.arc(bypass.protected_arc).tail).set_tunnel(lsr::tunnel_for(ted, bypass));
  }
  const auto signal = [&](const LspPlan& lsp) {
    lsr::Lsr& head_end = lab.lsr(ted.arc(lsp.path.front()).tail);
    head_end.set_tunnel(
        lsr::tunnel_for(ted, lsp, central ? &head_end.config().code_points : nullptr, &warnings));
  };

  // A BERO does not say which detours the plan could give no bandwidth, and those would take it from others.
  // So their LSPs ask for protection last, in the plan's order of priority.
  std::vector<const LspPlan*> last;
  for (const auto& lsp : plan.lsps) {
    if (lsp->path.empty()) continue;
    if (central && has_detour_without_bandwidth(*lsp)) {
      signal({lsp->request, Method::none, lsp->path});
      last.push_back(lsp.get());
    } else {
      signal(*lsp);
    }
  }
  std::ranges::stable_sort(last, {}, [](const LspPlan* lsp) { return lsp->request->setup_priority; });
  if (!last.empty()) lab.settle();
  for (const LspPlan* lsp : last) {
    signal(*lsp);
    lab.run_for(kTurn);
  }
  return lab.settle();
}

Plan signalled_plan(const Lab& lab, const Plan& intended) {
  return TableReader(lab, intended).read();
}

}  // namespace byway::lab
