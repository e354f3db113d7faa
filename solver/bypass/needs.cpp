#include "solver/bypass/needs.hpp"

#include <fmt/core.h>

#include <bit>

namespace byway::bypass {
namespace {

/// Pairs of consecutive arcs, each of which gets a tunnel. 10,000 routers with 80,000 links have about 2.6
/// million.
constexpr std::size_t kMostTurns = 4'000'000;
/// Any large odd number: it spreads the needs of one arc over the slots, however many wishes there are.
constexpr std::size_t kWishStride = 7919;

void add_doubts(const Ted& ted, const LspRequest& request, Need& need) {
  for (const BackupHint& hint : request.hints) {
    if (hint.plr != ted.node(ted.arc(need.protected_arc()).tail).name) continue;
    for (const std::string& name : hint.avoid_links) {
      if (const auto link = ted.find_link(name)) need.doubted.push_back(*link);
    }
  }
}

}  // namespace

Needs::Needs(const Plan& plan)
    : ted_(*plan.ted),
      has_traffic_(plan.traffic != nullptr),
      slots_(std::bit_ceil(ted_.arc_count() + plan.lsps.size())),
      by_slot_(slots_) {
  for (const auto& lsp : plan.lsps) {
    for (const NeedId id :
         lsp->method == Method::bypass ? add_path(*lsp->request, lsp->path) : std::vector<NeedId>()) {
      needs_[id].bandwidth += lsp->request->backup_bandwidth();
      ++needs_[id].lsp_count;
      hops_.push_back(id);
    }
    first_hop_.push_back(hops_.size());
  }
}

std::vector<NeedId> Needs::add_path(const LspRequest& request, const Route& path) {
  std::vector<NeedId> ids;
  ids.reserve(path.size());
  const Wish wish = shared_wish(request.protection);
  Cost rest = ted_.metric_of(path);
  for (std::size_t hop = 0; hop < path.size(); ++hop) {
    const auto next =
        wish.protection->node && hop + 1 < path.size() ? std::optional(path[hop + 1]) : std::nullopt;
    ids.push_back(find_or_add(path[hop], next, wish));
    rest -= ted_.arc(path[hop]).metric;
    Need& need = needs_[ids.back()];
    need.carries_traffic |= request.bandwidth > 0 || has_traffic_;
    need.least_rest = std::min(need.least_rest, next ? rest - ted_.arc(*next).metric : rest);
    add_doubts(ted_, request, need);
  }
  return ids;
}

std::vector<std::optional<TunnelId>> Needs::tunnels_of(std::span<const NeedId> ids) const {
  std::vector<std::optional<TunnelId>> tunnels(ids.size());
  std::ranges::transform(ids, tunnels.begin(), [&](NeedId id) { return needs_[id].tunnel; });
  return tunnels;
}

void Needs::add_every_link() {
  std::size_t turns = 0;
  for (const NodeId node : ted_.nodes()) turns += ted_.entering(node).size() * ted_.leaving(node).size();
  if (turns > kMostTurns) {
    throw InputError(
        "--protect-all",
        fmt::format("this network would need about {} bypasses, and the limit is {}", turns, kMostTurns));
  }
  static constexpr Protection kUsualWish;
  const Wish wish = shared_wish(kUsualWish);
  for (const ArcId id : ted_.arcs()) {
    const Arc& arc = ted_.arc(id);
    if (!arc.usable) continue;
    needs_[find_or_add(id, std::nullopt, wish)].least_rest = 0;
    for (const Neighbour& next : ted_.leaving(arc.head)) {
      // No LSP turns back, or crosses one LAN twice.
      if (next.node == arc.tail || ted_.fail_together(link_of(id), link_of(next.arc))) continue;
      needs_[find_or_add(id, next.arc, wish)].least_rest = 0;
    }
  }
}

Needs::Wish Needs::shared_wish(const Protection& wish) {
  const Wish next{&wish, static_cast<std::uint32_t>(wishes_.size())};
  return wishes_.try_emplace({wish.node, wish.srlg, wish.hop_limit, wish.affinities}, next).first->second;
}

NeedId Needs::find_or_add(ArcId arc, std::optional<ArcId> next, Wish wish) {
  const Key key{{arc, next.value_or(arc)}, wish.number};
  const auto slot = id_at<Slot>((index_of(arc) + kWishStride * wish.number) & (slots_ - 1));
  for (const NeedId id : by_slot_[slot]) {
    if (keys_[id] == key) return id;
  }
  const NeedId id = needs_.add({key.arcs, static_cast<std::uint8_t>(next ? 2 : 1), wish.protection});
  by_slot_.add(slot, id);
  keys_.add(key);
  return id;
}

}  // namespace byway::bypass
