#include "report/text/plan_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ostream>
#include <unordered_map>

#include "report/text/progress_bar.hpp"
#include "report/text/terminal.hpp"
#include "solver/analysis/comparison.hpp"

namespace byway {
namespace {

std::string duration_text(double seconds) {
  if (seconds < 0.01) return fmt::format("{:.1f} ms", std::max(seconds * 1000, 0.1));
  return seconds < 1 ? fmt::format("{:.0f} ms", seconds * 1000) : fmt::format("{:.1f} s", seconds);
}

void print_title(std::ostream& out, const Plan& plan, const std::string& input_name) {
  const Ted& ted = *plan.ted;
  const auto with_down = [](const auto& things, std::string_view noun) {
    const auto down = std::ranges::count_if(things, [](const auto& thing) { return !thing.up; });
    return counted(things.size(), noun) + (down > 0 ? fmt::format(" ({} down)", grouped(down)) : "");
  };
  print_heading(out,
                fmt::format("{}: {}, {}, {}{}, planned in {}", input_name,
                            with_down(ted.network().nodes, "router"), with_down(ted.network().links, "link"),
                            ted.srlgs().empty() ? "" : counted(ted.srlgs().size(), "SRLG") + ", ",
                            counted(plan.lsps.size(), "LSP"), duration_text(plan.solve_seconds)));
}

void print_coverage(std::ostream& out, const PlanSummary& sum, bool has_srlgs) {
  if (sum.lsps == 0) return;
  const std::size_t asking = sum.detour_lsps + sum.bypass_lsps;
  const std::size_t not_asking = sum.lsps - sum.unrouted - asking;
  std::string lead = fmt::format("{} of {} {} a backup at every hop.", grouped(sum.fully_protected),
                                 counted(sum.lsps, "LSP"), sum.lsps == 1 ? "has" : "have");
  if (sum.unrouted > 0) lead += fmt::format(" Without a route: {}.", grouped(sum.unrouted));
  if (not_asking > 0) lead += fmt::format(" Not asking for protection: {}.", grouped(not_asking));
  print_heading(out << '\n', "Coverage");
  print_paragraph(out, lead);
  if (sum.hops == 0) return;

  TextTable table("lrr");
  const auto row = [&](const char* label, std::size_t hops) {
    table.add({label, grouped(hops), percentage(static_cast<double>(hops), static_cast<double>(sum.hops))});
  };
  const std::size_t backed = sum.hops - sum.unprotected;
  table.add({"", "Hops", "Share"});
  row("Node and link protected", sum.node_protected);
  row("Link protected (last hop, or as asked)", sum.link_protected - sum.node_denied);
  if (sum.node_denied > 0) row("Link protected, though node was asked", sum.node_denied);
  row("Unprotected", sum.unprotected);
  if (has_srlgs) row("With an SRLG-disjoint backup", backed - sum.not_srlg_disjoint);
  row("With bandwidth guaranteed", backed - sum.not_guaranteed);
  table.print(out << '\n');
}

struct Changes {
  std::size_t kept = 0;
  std::size_t moved = 0;
  std::size_t added = 0;
  std::size_t removed = 0;
};

/// The previous plan's Ted extends the present one, so their routes compare.
template <typename Things, typename Name, typename Same>
Changes changes_between(const Things& before, const Things& now, const Name& name, const Same& same) {
  std::unordered_map<std::string_view, const typename Things::value_type*> earlier;
  for (const auto& thing : before) earlier.emplace(name(thing), &thing);
  Changes changes;
  for (const auto& thing : now) {
    const auto found = earlier.find(name(thing));
    ++(found == earlier.end() ? changes.added : (same(*found->second, thing) ? changes.kept : changes.moved));
  }
  changes.removed = before.size() - changes.kept - changes.moved;
  return changes;
}

void print_changes(std::ostream& out, const Plan& plan, const Plan& previous) {
  TextTable table("lrrrr");
  table.add({"", "Kept", "Moved", "New", "Removed"});
  const auto row = [&](const char* label, const Changes& changes) {
    if (changes.kept + changes.moved + changes.added + changes.removed == 0) return;
    table.add({label, grouped(changes.kept), grouped(changes.moved), grouped(changes.added),
               grouped(changes.removed)});
  };
  row("LSPs",
      changes_between(
          previous.lsps, plan.lsps, [](const auto& lsp) -> std::string_view { return lsp->request->name; },
          [](const auto& before, const auto& now) {
            return before->path == now->path && before->method == now->method &&
                   (now->method != Method::detour ||
                    std::ranges::equal(before->backups, now->backups, {}, &Backup::route, &Backup::route));
          }));
  row("Bypasses", changes_between(
                      previous.bypasses, plan.bypasses,
                      [](const Bypass& bypass) -> std::string_view { return bypass.name; },
                      [](const Bypass& before, const Bypass& now) { return before.route == now.route; }));
  print_heading(out << '\n', "Since the previous plan");
  table.print(out);
}

std::string shell_word(const std::string& text) {
  const auto is_safe = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("-_.:/+@").find(static_cast<char>(letter)) != std::string_view::npos;
  };
  if (std::ranges::all_of(text, is_safe)) return text;
  std::string word = "'";
  for (const char letter : text) word += letter == '\'' ? "'\\''" : std::string(1, letter);
  return word + "'";
}

/// Absent for detours alone, where no link can congest or they are too many to plan again.
std::optional<Plan> plan_to_compare(const Plan& plan, const PlanSummary& sum, PlanOptions options) {
  const bool has_many_detours =
      sample_lsps(plan, Method::detour, affordable_hops(plan)).size() < sum.detour_lsps;
  if (!uses_bypasses(plan) && (sum.detour_lsps == 0 || has_many_detours || !plan.ted->has_rates()))
    return std::nullopt;
  const Strategy strategy = plan.strategy == Strategy::joint ? Strategy::local : Strategy::joint;
  ProgressBar bar;
  options.progress = bar.callback(fmt::format("to compare, {}: ", name_of(strategy)));
  return replan_network(plan, strategy, options, has_many_detours);
}

}  // namespace

std::string route_text(const Ted& ted, const Route& route) {
  if (route.empty()) return "";
  std::string text = ted.node(ted.arc(route.front()).tail).name;
  for (const ArcId arc : route) {
    const Arc& values = ted.arc(arc);
    text += " > " + ted.node(values.head).name;
    if (std::ranges::count(ted.leaving(values.tail), values.head, &Neighbour::node) > 1) {
      text += " (by " + ted.link(arc).name + ")";
    }
  }
  return text;
}

std::string arc_text(const Ted& ted, ArcId arc) {
  return route_text(ted, {arc});
}

std::string total_bandwidth_text(double bits_per_second) {
  if (bits_per_second > static_cast<double>(kMaxBandwidth))
    return fmt::format("{:.4g} Pbit/s", bits_per_second / 1e15);
  return format_bandwidth(static_cast<Bandwidth>(bits_per_second));
}

void print_report(std::ostream& out, const Plan& plan, const PlanOptions& options,
                  const std::string& input_name, const Plan* previous) {
  const PlanSummary sum = summarise(plan);
  print_title(out, plan, input_name);
  const std::optional<Plan> other = plan_to_compare(plan, sum, options);
  if (other) print_resilience(out, plan, *other, options);
  print_coverage(out, sum, !plan.ted->srlgs().empty());
  print_detours(out, plan, sum, options);
  if (other) print_bypasses(out, plan, sum, *other, options);
  if (previous != nullptr) print_changes(out, plan, *previous);
  if (other && plan.ted->has_rates()) print_upgrades(out, plan);
  print_shortfalls(out, plan, sum);
  const auto shown = std::ranges::find_if(plan.lsps, [](const auto& lsp) { return lsp->backups.size() > 2; });
  if (!plan.lsps.empty()) {
    const std::string& name = (shown == plan.lsps.end() ? plan.lsps.front() : *shown)->request->name;
    out << "\nAdd --lsp " << printable(shell_word(name))
        << " to see one LSP hop by hop, or --json for the whole plan.\n";
  }
}

}  // namespace byway
