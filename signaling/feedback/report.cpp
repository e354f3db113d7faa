#include "signaling/feedback/report.hpp"

#include <algorithm>

namespace byway::feedback {
namespace {

std::optional<std::size_t> plr_with_address(const Ted& ted, const Route& path, const IpAddress& address) {
  const auto node = ted.find_owner(address);
  const auto found = std::ranges::find_if(path, [&](ArcId arc) { return ted.arc(arc).tail == node; });
  if (found == path.end()) return std::nullopt;
  return found - path.begin();
}

/// Drops the end that the route shares with the LSP, and says whether it reaches the LSP at all. A detour may
/// cross the LSP before it merges, so the first common node need not be the merge point.
bool cut_at_merge_point(const Ted& ted, std::span<const ArcId> downstream, Route& route) {
  if (route.empty()) return false;
  const NodeId end = ted.arc(route.back()).head;
  auto into = std::ranges::find_if(downstream, [&](ArcId arc) { return ted.arc(arc).head == end; });
  if (into == downstream.end()) return false;
  for (; into != downstream.begin() && route.size() > 1 && route.back() == *into; --into) route.pop_back();
  return true;
}

void read_route(const Ted& ted, const LspPlan& lsp, std::size_t hop, const rsvp::Hops& recorded,
                PlrReport& report) {
  const auto downstream = std::span(lsp.path).subspan(hop);
  const Route planned = hop < lsp.backups.size() ? lsp.backups[hop].route : Route();
  Route preferred = planned;
  preferred.insert(preferred.end(), downstream.begin() + 1, downstream.end());
  auto [route, complete] = rsvp::route_of(ted, ted.arc(lsp.path[hop]).tail, recorded, preferred);
  if (complete && route.empty()) return;
  const bool merges = cut_at_merge_point(ted, downstream, route);
  // What lies beyond the planned merge point is the LSP's own route, however it is recorded.
  report.off_map = !merges || (!complete && route != planned);
  report.route = std::move(route);
}

}  // namespace

std::vector<PlrReport> read_plr_reports(const Ted& ted, const LspPlan& lsp,
                                        std::span<const rsvp::Subobject> rro,
                                        std::span<const rsvp::BrroEntry> brros) {
  std::vector<PlrReport> reports(lsp.path.size());
  for (const rsvp::Subobject& recorded : rro) {
    if (!recorded.is_hop()) continue;
    if (const auto hop = plr_with_address(ted, lsp.path, recorded.address)) {
      reports[*hop].flags = static_cast<std::uint8_t>(reports[*hop].flags.value_or(0) | recorded.flags);
    }
  }
  std::vector<bool> seen(lsp.path.size());
  for (const rsvp::BrroEntry& entry : brros) {
    const auto hop = entry.unknown ? std::nullopt : plr_with_address(ted, lsp.path, entry.plr);
    if (!hop || seen[*hop]) continue;
    seen[*hop] = true;
    PlrReport& report = reports[*hop];
    // Only a backup that is up has a route to record (draft -02 section 8).
    const std::uint8_t implied = entry.route.empty() ? 0 : rsvp::rro_flag::kProtectionAvailable;
    if (!report.flags) report.flags = static_cast<std::uint8_t>(entry.flags | implied);
    read_route(ted, lsp, *hop, entry.route, report);
  }
  return reports;
}

}  // namespace byway::feedback
