#include "solver/bypass/neighbourhoods.hpp"

#include <queue>
#include <set>
#include <utility>

namespace byway::bypass {
namespace {
/// However densely they are linked.
constexpr std::size_t kLeastNodes = 20;
/// The share of a neighbourhood's nodes that have room enough around them to end the tunnels in focus.
constexpr double kCore = 0.8;
/// Tunnels this many times larger than the seed have had their turn, and are left where they are.
constexpr Bandwidth kFarLarger = 4;
/// The length of an arc whose spare bandwidth would hold the seed; one without any is longer by 1.
constexpr double kFreeArcLength = 0.3;
/// The seeds that one wave looks at. It must not depend on the number of threads.
constexpr std::size_t kSeedsPerWave = 32;
/// A region's tables have a column for each arc, and a row for each member and for each of their failures.
constexpr std::size_t kMostTableBytes = std::size_t{1} << 30;
constexpr std::size_t kMostBytesPerFailureCell = 33;

}  // namespace

bool is_one_neighbourhood(const Ted& ted, std::size_t arcs) {
  return 2 * ted.arc_count() <= 5 * arcs;
}

Neighbourhoods::Neighbourhoods(const SpareTable& table, std::span<const TunnelId> movable,
                               std::span<const TunnelId> seeds, std::size_t arcs)
    : table_(table),
      ted_(table.ted()),
      arcs_(arcs),
      whole_(is_one_neighbourhood(ted_, arcs)),
      movable_by_plr_(ted_.node_count()),
      states_(table.tunnels().size()),
      unseen_(seeds),
      places_(ted_.node_count()),
      waves_(ted_.node_count()) {
  for (const TunnelId id : movable) {
    movable_by_plr_.add(ted_.arc(table.tunnels()[id].rules.protected_arc).tail, id);
  }
  for (const TunnelId id : seeds) states_[id] = State::waiting;
}

bool Neighbourhoods::meets_overload(const BypassDraft& tunnel) const {
  return std::ranges::any_of(tunnel.route,
                             [&](ArcId arc) { return table_.is_overloaded(ted_.arc(arc).pool); });
}

std::vector<NodeId> Neighbourhoods::grow_around(TunnelId id) {
  const BypassDraft& seed = table_.tunnels()[id];
  std::vector<NodeId> nodes;
  if (whole_) {
    for (const NodeId node : ted_.nodes()) nodes.push_back(node);
    return nodes;
  }
  using Candidate = std::pair<double, NodeId>;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> candidates;
  candidates.emplace(0, ted_.arc(seed.rules.protected_arc).tail);
  candidates.emplace(0, ted_.arc(seed.rules.protected_arc).head);
  for (const Route* route : {&seed.route, seed.established ? seed.established : &seed.route}) {
    for (const ArcId arc : *route) candidates.emplace(0, ted_.arc(arc).head);
  }
  const auto size = static_cast<double>(seed.size());
  const bool needs_room = meets_overload(seed);
  for (std::size_t arcs = 0; !candidates.empty();) {
    const auto [distance, node] = candidates.top();
    candidates.pop();
    if (distance > 0 && arcs >= arcs_ && nodes.size() >= kLeastNodes) break;
    if (places_[node] != 0) continue;
    nodes.push_back(node);
    places_[node] = 1;
    for (const Neighbour& next : ted_.leaving(node)) {
      if (places_[next.node] != 0) {
        arcs += 2;
        continue;
      }
      // It reaches furthest along links whose spare bandwidth the seed could share, or that have room for it.
      const ArcId pool = ted_.arc(next.arc).pool;
      const double room = table_.loads().room(table_.loads().activations(id)[0].failure, pool);
      const double shared = needs_room ? room : std::min(static_cast<double>(table_.spare(pool)), room);
      candidates.emplace(distance + kFreeArcLength + std::max(0.0, 1 - shared / size), next.node);
    }
  }
  for (const NodeId node : nodes) places_[node] = 0;
  return nodes;
}

Neighbourhood Neighbourhoods::populate(std::vector<NodeId> nodes, TunnelId seed) {
  for (std::uint32_t i = 0; i < nodes.size(); ++i) places_[nodes[i]] = i + 1;
  const auto inside = [&](const Route& route) {
    return std::ranges::all_of(route, [&](ArcId arc) { return places_[ted_.arc(arc).head] != 0; });
  };
  const auto well_served = [&](NodeId plr, const BypassDraft& tunnel) {
    const double outermost = std::max(places_[plr], places_[tunnel.rules.merge_point]);
    return whole_ || outermost <= kCore * static_cast<double>(nodes.size());
  };
  const bool all_may_move = whole_ || meets_overload(table_.tunnels()[seed]);
  std::vector<TunnelId> members;
  std::vector<TunnelId> others;
  for (const NodeId node : nodes) {
    for (const TunnelId id : movable_by_plr_[node]) {
      const BypassDraft& tunnel = table_.tunnels()[id];
      if (!inside(tunnel.route) || (tunnel.established && !inside(*tunnel.established))) continue;
      const bool in_focus = states_[id] == State::waiting && (id == seed || well_served(node, tunnel));
      if (!in_focus && !all_may_move && tunnel.size() / kFarLarger > table_.tunnels()[seed].size()) continue;
      if (in_focus) states_[id] = State::served;
      (in_focus ? members : others).push_back(id);
    }
  }
  std::size_t arcs = 0;
  for (const NodeId node : nodes) {
    for (const Neighbour& next : ted_.leaving(node)) arcs += places_[next.node] != 0 ? 1 : 0;
  }
  for (const NodeId node : nodes) places_[node] = 0;
  std::size_t focus = members.size();
  members.insert(members.end(), others.begin(), others.end());
  members.resize(count_that_fit(members, arcs));
  focus = std::min(focus, members.size());
  return {std::move(nodes), std::move(members), focus};
}

std::size_t Neighbourhoods::count_that_fit(std::span<const TunnelId> members, std::size_t arcs) const {
  const auto fit = [&](std::size_t count, std::size_t rows) {
    return (count + kMostBytesPerFailureCell * rows) * arcs <= kMostTableBytes;
  };
  std::size_t most_rows = 0;
  for (const TunnelId id : members) most_rows += table_.loads().activations(id).size();
  if (fit(members.size(), most_rows)) return members.size();
  std::set<std::pair<ArcId, FailureId>> rows;
  for (std::size_t count = 0; count < members.size(); ++count) {
    const BypassDraft& tunnel = table_.tunnels()[members[count]];
    const ArcId sharing = tunnel.allowance > 0 ? ted_.arc(tunnel.rules.protected_arc).pool : ArcId{};
    for (const Activation& activation : table_.loads().activations(members[count]))
      rows.emplace(sharing, activation.failure);
    if (!fit(count + 1, rows.size())) return count;
  }
  return members.size();
}

void Neighbourhoods::consider(Draft draft, std::vector<Neighbourhood>& wave) {
  if (states_[draft.seed] != State::waiting) return;
  const BypassDraft& tunnel = table_.tunnels()[draft.seed];
  const auto taken = [&](NodeId node) { return waves_[node] == wave_; };
  const auto inside = [&](ArcId arc) { return std::ranges::count(draft.nodes, ted_.arc(arc).head) > 0; };
  const bool hopeless = taken(tunnel.rules.merge_point) || std::ranges::any_of(draft.nodes, taken);
  // A seed may have moved while it was put off, as a bystander in another's neighbourhood.
  if (!hopeless && !std::ranges::all_of(tunnel.route, inside)) draft.nodes = grow_around(draft.seed);
  if (hopeless || std::ranges::any_of(draft.nodes, taken)) {
    put_off_.push_back(std::move(draft));
    return;
  }
  for (const NodeId node : draft.nodes) waves_[node] = wave_;
  wave.push_back(populate(std::move(draft.nodes), draft.seed));
  if (wave.back().focus == 0) wave.pop_back();
}

std::vector<Neighbourhood> Neighbourhoods::next_wave() {
  ++wave_;
  std::vector<Neighbourhood> wave;
  for (Draft& draft : std::exchange(put_off_, {})) consider(std::move(draft), wave);
  for (; !unseen_.empty() && wave.size() + put_off_.size() < kSeedsPerWave; unseen_ = unseen_.subspan(1)) {
    consider({unseen_.front(), {}}, wave);
  }
  return wave;
}

}  // namespace byway::bypass
