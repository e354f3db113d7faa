#include <fmt/core.h>

#include <algorithm>
#include <ostream>

#include "base/text.hpp"
#include "report/text/peak_text.hpp"
#include "report/text/plan_report.hpp"
#include "report/text/terminal.hpp"
#include "signaling/rsvp/describe.hpp"
#include "solver/analysis/stretch.hpp"

namespace byway {
namespace {

std::string protection_text(const Ted& ted, ArcId arc, const Backup& backup) {
  if (backup.protects == Protects::none) return "none";
  const bool avoids_srlgs = backup.srlg_disjoint && !ted.link(arc).srlgs.empty();
  return std::string(name_of(backup.protects)) + (avoids_srlgs ? ", SRLG" : "") +
         (backup.bandwidth_guaranteed ? ", bandwidth" : "");
}

void print_hops(std::ostream& out, const Plan& plan, const LspPlan& lsp) {
  const Ted& ted = *plan.ted;
  StretchMeter meter(plan);
  TextTable table("llrrll");
  std::vector<std::string> delays(lsp.backups.size());
  for (std::size_t hop = 0; hop < delays.size(); ++hop) {
    if (const auto delay = added_delay(ted, lsp, hop))
      delays[hop] = delay_text(*delay, is_delay_estimated(ted, lsp, hop));
  }
  const bool has_delays = !std::ranges::all_of(delays, &std::string::empty);
  const bool by_bypass = lsp.method == Method::bypass;
  table.add({"PLR", "Protects", "Stretch", has_delays ? "Adds" : "", by_bypass ? "Bypass" : "",
             by_bypass ? "Route" : "Detour"});
  for (std::size_t hop = 0; hop < lsp.backups.size(); ++hop) {
    const Backup& backup = lsp.backups[hop];
    table.add({ted.node(ted.arc(lsp.path[hop]).tail).name, protection_text(ted, lsp.path[hop], backup),
               backup.route.empty() ? "" : fmt::format("{:.2f}", meter.measure(lsp, hop)), delays[hop],
               backup.bypass ? plan.bypass(*backup.bypass).name : "", route_text(ted, backup.route)});
    if (!backup.reason.empty()) table.add_note(backup.reason);
  }
  table.print(out);
  if (std::ranges::any_of(delays, [](const std::string& text) { return text.starts_with('~'); }))
    print_paragraph(out, kEstimateNote);
}

std::string merging_text(const Plan& plan, const LspPlan& lsp) {
  std::size_t unmerged = 0;
  for (const Backup& backup : lsp.backups) unmerged += backup.route.size();
  std::string text = "The detours use " + counted(lsp.detour_links, "link");
  if (unmerged > lsp.detour_links) text += fmt::format(" ({} before merging)", unmerged);
  if (plan.objective == Objective::metric) {
    text += fmt::format(", of metric {}", grouped(plan.ted->metric_of(distinct_backup_arcs(lsp))));
  }
  if (lsp.optimal) return text + ", which is proven optimal.";
  return text + (lsp.lower_bound ? fmt::format("; the lower bound is {}.", grouped(*lsp.lower_bound)) : ".");
}

void print_bero(std::ostream& out, const Ted& ted, const LspPlan& lsp, const rsvp::BeroOptions& options) {
  Warnings warnings;
  const rsvp::Bero bero = rsvp::make_bero(ted, lsp, options, &warnings);
  print_warnings(warnings);
  const std::string fields = rsvp::to_text(rsvp::describe_bero(bero, options.code_points, &ted));
  LineReader lines(fields);
  print_heading(out << '\n', lines.next().value_or(""));
  while (const auto line = lines.next()) out << printable(*line) << '\n';

  constexpr std::size_t kDigitsInLine = 96;
  const std::string hex = to_hex(rsvp::encode_bero(bero, options.code_points.bero));
  out << '\n';
  for (std::size_t at = 0; at < hex.size(); at += kDigitsInLine)
    out << "  " << hex.substr(at, kDigitsInLine) << '\n';
}

}  // namespace

void print_lsp(std::ostream& out, const Plan& plan, const LspPlan& lsp, const rsvp::BeroOptions& bero) {
  const LspRequest& request = *lsp.request;
  print_heading(out, fmt::format("LSP {}: {} to {}, {}", request.name, request.from, request.to,
                                 format_bandwidth(request.bandwidth)));
  if (lsp.path.empty()) {
    print_paragraph(out, "No route: " + lsp.reason);
    return;
  }
  print_paragraph(out, fmt::format("{}, of metric {}", route_text(*plan.ted, lsp.path),
                                   grouped(plan.ted->metric_of(lsp.path))));
  if (lsp.method == Method::none) {
    print_paragraph(out, "It asks for no protection.");
    return;
  }
  print_hops(out << '\n', plan, lsp);
  if (lsp.method == Method::detour) print_paragraph(out << '\n', merging_text(plan, lsp));
  print_bero(out, *plan.ted, lsp, bero);
}

}  // namespace byway
