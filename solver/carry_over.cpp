#include "solver/carry_over.hpp"

#include <unordered_map>

namespace byway {
namespace {

using LspPlanRef = std::shared_ptr<const LspPlan>;

/// Finds LSPs by name, without an index while they come in their old order.
class PreviousLsps {
 public:
  explicit PreviousLsps(const Plan& plan) : lsps_(plan.lsps) {}

  const LspPlanRef* find(const LspRef& request) {
    // The one after the next is due when an LSP has been removed.
    for (std::size_t at = next_; at < std::min(next_ + 2, lsps_.size()); ++at) {
      if (lsps_[at]->request != request && lsps_[at]->request->name != request->name) continue;
      has_skipped_ |= at != next_;
      next_ = at + 1;
      return &lsps_[at];
    }
    if (found_all_in_order()) return nullptr;
    if (by_name_.empty()) {
      for (std::size_t i = 0; i < lsps_.size(); ++i) by_name_.emplace(lsps_[i]->request->name, i);
    }
    const auto found = by_name_.find(request->name);
    if (found == by_name_.end()) return nullptr;
    next_ = found->second + 1;
    return &lsps_[found->second];
  }

 private:
  bool found_all_in_order() const { return next_ == lsps_.size() && !has_skipped_ && by_name_.empty(); }

  const std::vector<LspPlanRef>& lsps_;
  std::size_t next_ = 0;
  bool has_skipped_ = false;
  std::unordered_map<std::string_view, std::size_t> by_name_;
};

bool asks_same_path(const LspRequest& first, const LspRequest& second) {
  return first.from == second.from && first.to == second.to && first.path == second.path &&
         first.limits == second.limits;
}

/// The bypass planner finds an LSP's tunnels again itself, so only detours are carried.
void translate_detours(const LspPlan& old, const ArcTranslator& translate, LspDraft& draft) {
  LspPlan carried = old;
  carried.request = draft->request;
  carried.path = draft->path;
  for (Backup& backup : carried.backups) {
    std::optional<Route> route = translate(backup.route);
    if (!route) return;
    backup.route = std::move(*route);
  }
  draft.edit() = std::move(carried);
}

}  // namespace

ArcTranslator::ArcTranslator(const Ted& from, const Ted& to) {
  if (&from == &to) return;
  arcs_.resize(from.arc_count());
  const auto joins_same_nodes = [&](ArcId before, ArcId after) {
    return from.node(from.arc(before).tail).name == to.node(to.arc(after).tail).name &&
           from.node(from.arc(before).head).name == to.node(to.arc(after).head).name;
  };
  for (const LinkId old : from.links()) {
    const std::string& name = from.link(old).name;
    const bool in_place = index_of(old) < to.link_count() && to.link(old).name == name;
    const ArcId forward = forward_arc(old);
    if (const auto link = in_place ? old : to.find_link(name)) {
      for (const ArcId candidate : {forward_arc(*link), opposite(forward_arc(*link))}) {
        if (!joins_same_nodes(forward, candidate)) continue;
        arcs_[forward] = candidate;
        arcs_[opposite(forward)] = opposite(candidate);
        break;
      }
    }
    is_identity_ &= arcs_[forward] == forward;
  }
}

std::optional<Route> ArcTranslator::operator()(const Route& route) const {
  Route translated;
  translated.reserve(route.size());
  for (const ArcId arc : route) {
    const auto found = (*this)(arc);
    if (!found) return std::nullopt;
    translated.push_back(*found);
  }
  return translated;
}

NetworkChange::NetworkChange(const Ted& before, const Ted& after, const ArcTranslator& translate) {
  if (&before == &after) return;
  altered.assign(after.arc_count(), true);
  for (const ArcId old : before.arcs()) {
    const auto arc = translate(old);
    if (!arc) continue;
    const Arc& was = before.arc(old);
    const Arc& is = after.arc(*arc);
    altered[*arc] =
        was.usable != is.usable || was.metric != is.metric || was.admin_groups != is.admin_groups ||
        was.draining != is.draining || before.node(was.tail).draining != after.node(is.tail).draining ||
        before.link(old).srlgs != after.link(*arc).srlgs || before.link(old).lan != after.link(*arc).lan;
    alters_delays |= before.delay(old).microseconds != after.delay(*arc).microseconds;
  }
  for (const ArcId arc : after.arcs()) opens_routes |= altered[arc] && after.arc(arc).usable;
}

std::vector<LspDraft> carry_over(std::span<const LspRef> requests, const PlanOptions& options,
                                 const Plan& previous, const ArcTranslator& translate) {
  const bool same_aim =
      previous.strategy == options.strategy && previous.objective == options.detour_objective();
  PreviousLsps earlier(previous);
  std::vector<LspDraft> drafts;
  drafts.reserve(requests.size());
  for (const LspRef& request : requests) {
    const Method method = options.method_for(*request);
    const LspPlanRef* found = earlier.find(request);
    const LspPlan* old = found != nullptr ? found->get() : nullptr;
    const bool unchanged = old != nullptr && same_aim && old->method == method &&
                           (old->request == request || *old->request == *request);
    if (unchanged && translate.is_identity()) {
      drafts.emplace_back(*found);
      continue;
    }
    LspDraft& draft = drafts.emplace_back(request, method);
    if (old == nullptr || !asks_same_path(*old->request, *request)) continue;
    draft.set_path(translate(old->path).value_or(Route{}));
    if (unchanged && method == Method::detour && !draft->path.empty())
      translate_detours(*old, translate, draft);
  }
  return drafts;
}

}  // namespace byway
