#include "api/views/usage.hpp"

#include "server/network_match.hpp"

namespace byway::api {

Usage::Usage(std::shared_ptr<const Plan> plan, const Usage* earlier) : plan_(std::move(plan)) {
  const Plan nothing;
  const bool builds_on = earlier && NetworkMatch(earlier->plan_->ted, plan_->ted).positions_kept();
  const Plan& before = builds_on ? *earlier->plan_ : nothing;
  if (builds_on) {
    primary_bandwidth_ = earlier->primary_bandwidth_;
    links_ = earlier->links_;
    nodes_ = earlier->nodes_;
  }
  primary_bandwidth_.resize(plan_->ted->arc_count());
  links_.resize(plan_->ted->link_count());
  nodes_.resize(plan_->ted->node_count());

  // LSPs keep their order and new ones come last, so a removal must not put the two lists out of step.
  auto now = plan_->lsps.begin();
  const auto end = plan_->lsps.end();
  for (const auto& old : before.lsps) {
    if (now != end && *now == old) {
      ++now;
      continue;
    }
    count(*old, -1);
    if (now != end && (*now)->request->name == old->request->name) count(**now++, 1);
  }
  for (; now != end; ++now) count(**now, 1);
  for (const Bypass& bypass : before.bypasses) count(bypass.route, &Occupancy::backups, -1);
  for (const Bypass& bypass : plan_->bypasses) count(bypass.route, &Occupancy::backups, 1);
}

Bandwidth Usage::primary_bandwidth(ArcId pool) const {
  const Ted& ted = *plan_->ted;
  Bandwidth sum = 0;
  for (const LinkId link : ted.failing_with(link_of(pool))) {
    for (const ArcId arc : {forward_arc(link), opposite(forward_arc(link))}) {
      if (ted.arc(arc).pool == pool) sum += primary_bandwidth_[arc];
    }
  }
  return sum;
}

void Usage::count(const Route& route, std::int32_t Occupancy::*kind, int sign) {
  for (const ArcId arc : route) {
    links_[link_of(arc)].*kind += sign;
    if (arc != route.back()) nodes_[plan_->ted->arc(arc).head].*kind += sign;
  }
}

void Usage::count(const LspPlan& lsp, int sign) {
  count(lsp.path, &Occupancy::lsps, sign);
  for (const ArcId arc : lsp.path) primary_bandwidth_[arc] += sign * lsp.request->bandwidth;
  for (const Backup& backup : lsp.backups) {
    if (!backup.bypass) count(backup.route, &Occupancy::backups, sign);
  }
}

}  // namespace byway::api
