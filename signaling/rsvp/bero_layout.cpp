// From each PLR's route to the subobjects of a BERO: find what routes share, lay it out, cut it to size.

#include <fmt/core.h>

#include <algorithm>

#include "signaling/rsvp/bero.hpp"

namespace byway::rsvp {
namespace {

/// Consecutive hops that the same routes, given by position, have in common.
struct Stretch {
  std::vector<std::size_t> members;
  Hops hops;
};

/// Cuts routes into stretches, in an order in which each route is the concatenation of its own.
class StretchFinder {
 public:
  explicit StretchFinder(std::span<const PlrRoute> routes) {
    for (const PlrRoute& route : routes) {
      next_.push_back(hops_.size());
      for (const Subobject& hop : route.hops) hops_.push_back(&hop);
      end_.push_back(hops_.size());
    }
    number_hops();
  }

  std::vector<Stretch> find() {
    std::vector<Stretch> stretches;
    for (std::size_t route = 0; route < next_.size(); ++route) arrive(route);
    while (const auto leader = choose_leader()) {
      Stretch stretch;
      const std::size_t first = front(*leader);
      for (std::size_t route = 0; route < next_.size(); ++route) {
        if (left(route) > 0 && front(route) == first) stretch.members.push_back(route);
      }
      do {
        stretch.hops.push_back(*hops_[next_[*leader]]);
        for (const std::size_t route : stretch.members) advance(route);
      } while (goes_on(stretch.members));
      stretches.push_back(std::move(stretch));
    }
    return stretches;
  }

 private:
  /// For one distinct hop: the routes that have yet to pass it, and those for which it comes next.
  struct Tally {
    std::size_t pending = 0;
    std::size_t waiting = 0;
  };

  void number_hops() {
    std::vector<std::pair<std::size_t, std::size_t>> order;
    order.reserve(hops_.size());
    for (const Subobject* hop : hops_) {
      order.emplace_back(std::hash<IpAddress>{}(hop->address) + 2 * std::size_t{hop->value} + hop->loose,
                         order.size());
    }
    std::ranges::sort(order);
    numbers_.resize(hops_.size());
    for (std::size_t i = 0; i < order.size(); ++i) {
      if (i == 0 || *hops_[order[i].second] != *hops_[order[i - 1].second]) tallies_.emplace_back();
      numbers_[order[i].second] = tallies_.size() - 1;
      ++tallies_.back().pending;
    }
  }

  std::size_t left(std::size_t route) const { return end_[route] - next_[route]; }
  std::size_t front(std::size_t route) const { return numbers_[next_[route]]; }

  void arrive(std::size_t route) {
    if (left(route) > 0) ++tallies_[front(route)].waiting;
  }

  void advance(std::size_t route) {
    --tallies_[front(route)].pending;
    --tallies_[front(route)].waiting;
    ++next_[route];
    arrive(route);
  }

  /// A route whose next hop no other has still to reach. Where routes pass the same hops in opposite orders
  /// there is none and a hop must be repeated; the longest then goes first, which keeps shared ends whole.
  std::optional<std::size_t> choose_leader() const {
    std::optional<std::size_t> longest;
    for (std::size_t route = 0; route < next_.size(); ++route) {
      if (left(route) == 0) continue;
      if (const Tally& tally = tallies_[front(route)]; tally.waiting == tally.pending) return route;
      if (!longest || left(route) > left(*longest)) longest = route;
    }
    return longest;
  }

  bool goes_on(const std::vector<std::size_t>& members) const {
    const std::size_t first = members.front();
    return left(first) > 0 && tallies_[front(first)].pending == members.size() &&
           std::ranges::all_of(members,
                               [&](auto route) { return left(route) > 0 && front(route) == front(first); });
  }

  /// All routes' hops end to end, and for each a number that equal hops share.
  std::vector<const Subobject*> hops_;
  std::vector<std::size_t> numbers_;
  std::vector<Tally> tallies_;
  /// Each route's range of hops that are in no stretch yet.
  std::vector<std::size_t> next_;
  std::vector<std::size_t> end_;
};

/// What a subobject holds after its four bytes of header, prefix length and flags.
constexpr std::size_t kEntryRoom = kMaxSubobjectSize - 4;

/// Adds a stretch for PLRs of one family, in as many subobjects as their 8-bit lengths demand.
void add_entries(Bero& bero, std::span<const IpAddress> plrs, std::span<const Subobject> hops) {
  const std::size_t address_size = plrs.front().bytes().size();
  // When both lists are long, halves waste the least.
  std::size_t for_hops = std::min(wire_size(hops), kEntryRoom / 2);
  for (const Subobject& hop : hops)
    for_hops = std::max(for_hops, std::min(hop.size(), kEntryRoom - address_size));
  const std::size_t most_plrs = (kEntryRoom - for_hops) / address_size;
  while (!plrs.empty()) {
    const auto group = plrs.first(std::min(plrs.size(), most_plrs));
    plrs = plrs.subspan(group.size());
    auto next = hops.begin();
    do {
      const auto first = next;
      std::size_t used = group.size() * address_size;
      while (next != hops.end() && (next == first || used + next->size() <= kEntryRoom))
        used += next++->size();
      bero.entries.push_back({{group.begin(), group.end()}, {first, next}});
    } while (next != hops.end());
  }
}

/// With more PLRs than this, a BERO is cut in larger steps, since each step lays it all out again.
constexpr std::size_t kMaxRebuilds = 128;

class Layout {
 public:
  Layout(std::span<const PlrRoute> routes, Dialect dialect)
      : routes_(routes), dialect_(dialect), stretches_(StretchFinder(routes).find()) {}

  Bero build() const { return dialect_ == Dialect::draft02 ? build_shared() : build_apart(); }

  /// Makes the stretch with the most to spare loose (-02 section 7). A shared one keeps its first hop, on
  /// which its routes merge.
  bool loosen_one() {
    const auto kept = [](const Stretch& stretch) -> std::ptrdiff_t {
      return stretch.members.size() > 1 ? 1 : 0;
    };
    const auto spare = [&](const Stretch& stretch) { return std::ssize(stretch.hops) - 1 - kept(stretch); };
    const auto best = std::ranges::max_element(stretches_, {}, spare);
    if (best == stretches_.end() || spare(*best) <= 0) return false;
    best->hops.erase(best->hops.begin() + kept(*best), best->hops.end() - 1);
    best->hops.back().loose = true;
    return true;
  }

  void leave_out(std::size_t route) {
    for (Stretch& stretch : stretches_) std::erase(stretch.members, route);
    std::erase_if(stretches_, [](const Stretch& stretch) { return stretch.members.empty(); });
    for (std::size_t i = stretches_.size(); i-- > 1;) {
      if (stretches_[i].members != stretches_[i - 1].members) continue;
      std::ranges::move(stretches_[i].hops, std::back_inserter(stretches_[i - 1].hops));
      stretches_.erase(stretches_.begin() + static_cast<std::ptrdiff_t>(i));
    }
  }

 private:
  void add_stretch(Bero& bero, const Stretch& stretch) const {
    std::vector<IpAddress> plrs;
    for (const bool v6 : {false, true}) {
      plrs.clear();
      for (const std::size_t route : stretch.members) {
        if (routes_[route].plr.is_v6() == v6) plrs.push_back(routes_[route].plr);
      }
      if (!plrs.empty()) add_entries(bero, plrs, stretch.hops);
    }
  }

  Bero build_shared() const {
    Bero bero{Dialect::draft02};
    bero.entries.reserve(stretches_.size() + 1);
    std::vector<bool> listed(routes_.size());
    for (const Stretch& stretch : stretches_) {
      add_stretch(bero, stretch);
      for (const std::size_t route : stretch.members) listed[route] = true;
    }
    Stretch bare;
    for (std::size_t route = 0; route < routes_.size(); ++route) {
      if (!listed[route]) bare.members.push_back(route);
    }
    add_stretch(bero, bare);
    return bero;
  }

  Bero build_apart() const {
    Bero bero{Dialect::draft00};
    for (const PlrRoute& route : routes_) bero.entries.push_back({{route.plr}});
    for (const Stretch& stretch : stretches_) {
      for (const std::size_t route : stretch.members) {
        std::ranges::copy(stretch.hops, std::back_inserter(bero.entries[route].hops));
      }
    }
    return bero;
  }

  std::span<const PlrRoute> routes_;
  Dialect dialect_;
  std::vector<Stretch> stretches_;
};

}  // namespace

std::vector<PlrRoute> plr_routes(const Ted& ted, const LspPlan& lsp) {
  std::vector<PlrRoute> routes;
  routes.reserve(lsp.backups.size());
  for (std::size_t i = 0; i < lsp.backups.size(); ++i) {
    const IpAddress plr =
        i == 0 ? ted.node(ted.arc(lsp.path[0]).tail).router_id : ted.hop_address(lsp.path[i - 1]);
    routes.push_back({plr, hops_of(ted, lsp.backups[i].route)});
  }
  return routes;
}

Bero make_bero(std::span<const PlrRoute> routes, const BeroOptions& options, Warnings* warnings) {
  const auto warn = [&](std::string text) {
    if (warnings != nullptr) warnings->push_back(std::move(text));
  };
  const Dialect dialect = options.code_points.dialect;
  const std::size_t limit = std::min(options.max_size, kMaxObjectSize);
  Layout layout(routes, dialect);
  for (std::size_t i = 0; dialect == Dialect::draft00 && i < routes.size(); ++i) {
    if (routes[i].plr.bytes().size() + wire_size(routes[i].hops) <= kEntryRoom) continue;
    layout.leave_out(i);
    warn(fmt::format("a draft -00 BERO cannot hold the {} hops of PLR {}, which must compute its own route",
                     routes[i].hops.size(), routes[i].plr.to_string()));
  }

  Bero bero = layout.build();
  const std::size_t whole_size = bero.size();
  if (whole_size <= limit) return bero;
  const std::size_t cuts_at_once = 1 + routes.size() / kMaxRebuilds;
  while (bero.size() > limit && layout.loosen_one()) {
    for (std::size_t cuts = 1; cuts < cuts_at_once; ++cuts) layout.loosen_one();
    bero = layout.build();
  }
  // Upstream PLRs go first, as they can still merge by the BRROs of those downstream.
  std::size_t left_out = 0;
  while (bero.size() > limit && left_out < routes.size()) {
    const std::size_t end = std::min(left_out + cuts_at_once, routes.size());
    while (left_out < end) layout.leave_out(left_out++);
    bero = layout.build();
  }
  warn(fmt::format(
      "the BERO was cut from {} to {} bytes for a limit of {}: {}", whole_size, bero.size(), limit,
      left_out == 0 ? "some hops are loose"
                    : fmt::format("{} of {} PLRs must compute their own routes", left_out, routes.size())));
  return bero;
}

Bero make_bero(const Ted& ted, const LspPlan& lsp, const BeroOptions& options, Warnings* warnings) {
  Warnings cuts;
  Bero bero = make_bero(plr_routes(ted, lsp), options, &cuts);
  if (warnings != nullptr) {
    for (const std::string& cut : cuts)
      warnings->push_back(fmt::format("LSP {}: {}", lsp.request->name, cut));
  }
  return bero;
}

Bytes encode_bero(const Ted& ted, const LspPlan& lsp, const BeroOptions& options, Warnings* warnings) {
  if (lsp.backups.empty()) return {};
  return encode_bero(make_bero(ted, lsp, options, warnings), options.code_points.bero);
}

}  // namespace byway::rsvp
