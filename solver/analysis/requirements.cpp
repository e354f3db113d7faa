#include "solver/analysis/requirements.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace byway {
namespace {

/// Counts one kind of breach and remembers the first.
class Breach {
 public:
  explicit Breach(std::string_view what) : what_(what) {}

  template <typename Describe>
  void add(const Describe& describe) {
    if (count_++ == 0) example_ = describe();
  }

  void tell(std::vector<std::string>& breaches) const {
    if (count_ > 0) breaches.push_back(fmt::format("{}: {}, such as {}", what_, count_, example_));
  }

 private:
  std::string_view what_;
  std::size_t count_ = 0;
  std::string example_;
};

bool covers(Requirement requirement, Failure::Kind kind) {
  return kind == Failure::Kind::link || (kind == Failure::Kind::node && requirement == Requirement::node) ||
         (kind == Failure::Kind::srlg && requirement == Requirement::srlg);
}

void find_losses(Requirement requirement, const Plan& plan, std::span<const FailureOutcome> outcomes,
                 std::vector<std::string>& breaches) {
  Breach unrouted("LSPs without a route");
  for (const auto& lsp : plan.lsps) {
    if (lsp->path.empty() && lsp->method != Method::none) unrouted.add([&] { return lsp->request->name; });
  }
  unrouted.tell(breaches);

  Breach losing("failures that lose LSPs");
  for (const FailureOutcome& outcome : outcomes) {
    const auto lost = std::ranges::find_if(outcome.lost, [&](const LostLsp& one) {
      return one.loss != Loss::endpoint && plan.lsps[one.lsp]->method != Method::none;
    });
    if (!covers(requirement, outcome.failure.kind) || lost == outcome.lost.end()) continue;
    losing.add([&] {
      return fmt::format("{} (LSP {}: {})", describe_failure(*plan.ted, outcome.failure),
                         plan.lsps[lost->lsp]->request->name, explain_loss(plan, *lost));
    });
  }
  losing.tell(breaches);
}

void find_missing_bypasses(Requirement requirement, const Plan& plan, std::vector<std::string>& breaches) {
  const Ted& ted = *plan.ted;
  std::set<std::pair<ArcId, NodeId>> covered;
  for (const Bypass& bypass : plan.bypasses) {
    if (bypass.srlg_disjoint || requirement != Requirement::srlg) {
      covered.emplace(bypass.protected_arc, ted.arc(bypass.route.back()).head);
    }
  }
  Breach missing("missing bypasses");
  const auto demand = [&](ArcId arc, NodeId merge_point) {
    if (covered.contains({arc, merge_point})) return;
    missing.add([&] {
      return fmt::format("from {} to {} for link {}", ted.node(ted.arc(arc).tail).name,
                         ted.node(merge_point).name, ted.link(arc).name);
    });
  };
  for (const NodeId plr : ted.nodes()) {
    for (const Neighbour& next : ted.leaving(plr)) {
      demand(next.arc, next.node);
      if (requirement != Requirement::node) continue;
      std::set<NodeId> beyond;
      for (const Neighbour& after : ted.leaving(next.node)) {
        if (after.node != plr && !ted.fail_together(link_of(after.arc), link_of(next.arc)))
          beyond.insert(after.node);
      }
      for (const NodeId merge_point : beyond) demand(next.arc, merge_point);
    }
  }
  missing.tell(breaches);
}

void find_congestion(const Plan& plan, std::span<const FailureOutcome> outcomes,
                     std::vector<std::string>& breaches) {
  const Ted& ted = *plan.ted;
  Breach congesting("failures that leave a link overloaded");
  for (const FailureOutcome& outcome : outcomes) {
    if (outcome.totals.overloaded_links == 0) continue;
    congesting.add([&] {
      return fmt::format("{} (link {} by {})", describe_failure(ted, outcome.failure),
                         ted.link(outcome.totals.fullest->arc).name,
                         format_bandwidth(outcome.totals.fullest->overload()));
    });
  }
  congesting.tell(breaches);

  Breach unsure("backups without guaranteed bandwidth");
  for (const auto& lsp : plan.lsps) {
    for (const Backup& backup : lsp->backups) {
      if (lsp->method != Method::detour || backup.route.empty() || backup.bandwidth_guaranteed) continue;
      unsure.add([&] {
        return fmt::format("that of LSP {} at {}", lsp->request->name,
                           ted.node(ted.arc(backup.route.front()).tail).name);
      });
    }
  }
  for (const Bypass& bypass : plan.bypasses) {
    if (!bypass.bandwidth_guaranteed) unsure.add([&] { return bypass.name; });
  }
  unsure.tell(breaches);
}

}  // namespace

std::vector<std::string> breaches_of(Requirement requirement, const Plan& plan,
                                     std::span<const FailureOutcome> outcomes, bool all_links) {
  std::vector<std::string> breaches;
  if (requirement == Requirement::bandwidth) {
    find_congestion(plan, outcomes, breaches);
  } else {
    find_losses(requirement, plan, outcomes, breaches);
    if (all_links) find_missing_bypasses(requirement, plan, breaches);
  }
  return breaches;
}

}  // namespace byway
