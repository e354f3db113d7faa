#pragma once

// A plan for people.

#include <iosfwd>

#include "signaling/rsvp/bero.hpp"
#include "solver/analysis/summary.hpp"
#include "solver/options.hpp"

namespace byway {

/// The whole report. It plans again with the other strategies, to compare.
void print_report(std::ostream& out, const Plan& plan, const PlanOptions& options,
                  const std::string& input_name, const Plan* previous);

/// One LSP hop by hop, with its BERO.
void print_lsp(std::ostream& out, const Plan& plan, const LspPlan& lsp, const rsvp::BeroOptions& bero);

// The report's sections. Each prints nothing if it has nothing to say.
/// `other` is the network as routers would protect it; or, if they chose this plan, as `joint` would.
void print_resilience(std::ostream& out, const Plan& plan, const Plan& other, const PlanOptions& options);
void print_detours(std::ostream& out, const Plan& plan, const PlanSummary& sum, const PlanOptions& options);
void print_bypasses(std::ostream& out, const Plan& plan, const PlanSummary& sum, const Plan& other,
                    const PlanOptions& options);
void print_shortfalls(std::ostream& out, const Plan& plan, const PlanSummary& sum);
void print_upgrades(std::ostream& out, const Plan& plan);

/// How many PLRs a report plans again or measures.
std::size_t affordable_hops(const Plan& plan);

/// "A > B > C".
std::string route_text(const Ted& ted, const Route& route);
/// "A > B", with the link's name if another joins them too.
std::string arc_text(const Ted& ted, ArcId arc);
/// For sums, which may pass what Bandwidth holds.
std::string total_bandwidth_text(double bits_per_second);

}  // namespace byway
