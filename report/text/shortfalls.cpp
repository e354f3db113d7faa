// What the plan could not give, why, and what would mend it.

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <ostream>

#include "report/text/plan_report.hpp"
#include "report/text/terminal.hpp"
#include "solver/analysis/failure_names.hpp"
#include "solver/analysis/resilience.hpp"

namespace byway {
namespace {

constexpr std::size_t kPlacesShown = 5;
constexpr std::size_t kLinksShown = 10;

/// Gravest first.
enum class Shortfall : std::uint8_t { unprotected, link_only, shared_risk, no_bandwidth };
constexpr auto enum_names(Shortfall /*tag*/) {
  return names("Unprotected", "Link protection only", "Not SRLG-disjoint", "Bandwidth not guaranteed");
}

Shortfall shortfall_of(const LspPlan& lsp, std::size_t hop) {
  const Backup& backup = lsp.backups[hop];
  const Protection& wish = lsp.request->protection;
  if (backup.protects == Protects::none) return Shortfall::unprotected;
  if (wish.node && hop + 1 < lsp.path.size() && backup.protects != Protects::node)
    return Shortfall::link_only;
  return wish.srlg && !backup.srlg_disjoint ? Shortfall::shared_risk : Shortfall::no_bandwidth;
}

/// The hops that fall short in one way, at one link, for one kind of reason.
struct Place {
  ArcId arc{};
  const Backup* first = nullptr;
  std::size_t lsps = 0;
};

void print_places(std::ostream& out, const Ted& ted, Shortfall kind, std::vector<Place> places) {
  std::ranges::sort(places, [](const Place& a, const Place& b) {
    return std::tie(b.lsps, a.arc, a.first->reason_code) < std::tie(a.lsps, b.arc, b.first->reason_code);
  });
  std::size_t hops = 0;
  for (const Place& place : places) hops += place.lsps;
  print_heading(out << '\n', fmt::format("{}: {}", name_of(kind), counted(hops, "hop")));
  for (const Place& place : std::span(places).first(std::min(places.size(), kPlacesShown))) {
    print_item(out, fmt::format("{} ({}): {}", arc_text(ted, place.arc), counted(place.lsps, "LSP"),
                                place.first->reason));
    hops -= place.lsps;
  }
  if (hops > 0) {
    print_paragraph(out, fmt::format("... and {} at {}", counted(hops, "hop"),
                                     counted(places.size() - kPlacesShown, "more place")));
  }
}

void print_unrouted(std::ostream& out, const Plan& plan, std::size_t count) {
  print_heading(out << '\n', "No route: " + counted(count, "LSP"));
  std::size_t shown = 0;
  for (const auto& lsp : plan.lsps) {
    if (lsp->path.empty() && shown++ < kPlacesShown) {
      print_item(out, lsp->request->name + ": " + lsp->reason);
    }
  }
  if (count > kPlacesShown)
    print_paragraph(out, fmt::format("... and {} more", grouped(count - kPlacesShown)));
}

}  // namespace

void print_shortfalls(std::ostream& out, const Plan& plan, const PlanSummary& sum) {
  if (sum.unrouted > 0) print_unrouted(out, plan, sum.unrouted);
  std::map<Shortfall, std::map<std::pair<ArcId, ReasonCode>, Place>> found;
  for (const auto& lsp : plan.lsps) {
    for (std::size_t hop = 0; hop < lsp->backups.size(); ++hop) {
      const Backup& backup = lsp->backups[hop];
      if (backup.reason_code == ReasonCode::none) continue;
      auto& places = found[shortfall_of(*lsp, hop)];
      ++places.try_emplace({lsp->path[hop], backup.reason_code}, Place{lsp->path[hop], &backup})
            .first->second.lsps;
    }
  }
  for (const auto& [kind, by_place] : found) {
    std::vector<Place> places;
    for (const auto& [key, place] : by_place) places.push_back(place);
    print_places(out, *plan.ted, kind, std::move(places));
  }
}

void print_upgrades(std::ostream& out, const Plan& plan) {
  const std::vector<Shortage> shortages = list_shortages(plan);
  if (shortages.empty()) return;
  const Ted& ted = *plan.ted;
  TextTable table("lrrl");
  table.add({"Link", "Has", "Needs more", "When this fails"});
  for (const Shortage& shortage : std::span(shortages).first(std::min(shortages.size(), kLinksShown))) {
    table.add({arc_text(ted, shortage.arc), format_bandwidth(shortage.has), format_bandwidth(shortage.lacks),
               shortage.failure ? describe_failure(ted, *shortage.failure) : "nothing"});
  }
  double total = 0;
  for (const Shortage& shortage : shortages) total += static_cast<double>(shortage.lacks);
  print_heading(out << '\n',
                fmt::format("Links to upgrade, if paths and backups stay as planned: {}, by {} in all",
                            grouped(shortages.size()), total_bandwidth_text(total)));
  table.print(out);
  if (shortages.size() > kLinksShown)
    print_paragraph(out, fmt::format("... and {} more", grouped(shortages.size() - kLinksShown)));
}

}  // namespace byway
