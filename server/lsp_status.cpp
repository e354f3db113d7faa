#include "server/lsp_status.hpp"

#include <algorithm>

namespace byway {
namespace {

/// Takes a link from `at`, if it works.
bool step_over(const Ted& ted, const std::string& link_name, NodeId& at, Route& route) {
  const auto link = ted.find_link(link_name);
  const auto arc = link ? ted.arc_from(*link, at) : std::nullopt;
  if (!arc || !ted.arc(*arc).usable) return false;
  route.push_back(*arc);
  at = ted.arc(*arc).head;
  return true;
}

}  // namespace

LspStatus status_of(const Ted& ted, const LspEntry& entry) {
  if (!entry.plan->path.empty()) return {};
  const auto head_end = ted.find_node(entry.request->from);
  if (!entry.broken || !head_end) return {LspState::down};

  const BrokenPath& path = *entry.broken;
  LspStatus status{LspState::locally_repaired};
  NodeId at = *head_end;
  for (std::size_t hop = 0; hop < path.links.size();) {
    if (step_over(ted, path.links[hop], at, status.route)) {
      ++hop;
      continue;
    }
    if (hop >= path.backups.size()) return {LspState::down};
    status.repaired_at.push_back(at);
    for (const std::string& link : path.backups[hop]) {
      if (!step_over(ted, link, at, status.route)) return {LspState::down};
    }
    const auto merge_point = std::ranges::find(path.nodes, ted.node(at).name);
    const auto next = static_cast<std::size_t>(merge_point - path.nodes.begin());
    if (merge_point == path.nodes.end() || next <= hop) return {LspState::down};
    hop = next;
  }
  // With every link working, it has lost its route for another reason, such as bandwidth.
  return status.repaired_at.empty() ? LspStatus{LspState::down} : status;
}

LspState state_of(const Snapshot& snapshot, const LspPlan& lsp) {
  return lsp.path.empty() ? status_of(snapshot.ted(), *snapshot.lsps.find(lsp.request->name)).state
                          : LspState::up;
}

std::shared_ptr<const BrokenPath> broken_path(const Ted& former_ted, const LspEntry& before,
                                              const LspPlan& after) {
  const LspRequest& old = *before.request;
  const LspRequest& now = *after.request;
  if (!after.path.empty() || !now.path.pinned()) return nullptr;
  if (old.from != now.from || old.to != now.to || old.path != now.path) return nullptr;
  if (before.plan->path.empty()) return before.broken;

  BrokenPath path{{old.from}, former_ted.link_names(before.plan->path)};
  for (const ArcId arc : before.plan->path)
    path.nodes.push_back(former_ted.node(former_ted.arc(arc).head).name);
  for (const Backup& backup : before.plan->backups)
    path.backups.push_back(former_ted.link_names(backup.route));
  return std::make_shared<const BrokenPath>(std::move(path));
}

}  // namespace byway
