#pragma once

// What is asked of each PLR. Many LSPs ask the same, so all further work is done once for each need.

#include <map>

#include "solver/bypass/buckets.hpp"
#include "solver/bypass/tunnel.hpp"

namespace byway::bypass {

enum class NeedId : std::uint32_t {};

/// The hops of all LSPs that have the same wishes and take the same arcs from one PLR.
struct Need {
  ArcId protected_arc() const { return arcs[0]; }
  Hop hop(const Ted& ted) const { return {ted, {arcs.data(), arc_count}, 0, *wish, Method::bypass}; }

  /// The protected arc and, if node protection is asked, the next.
  std::array<ArcId, 2> arcs{};
  std::uint8_t arc_count = 1;
  const Protection* wish = nullptr;
  Bandwidth bandwidth = 0;
  std::uint32_t lsp_count = 0;
  bool carries_traffic = false;
  /// The least metric from the end of `arcs` to an egress. That LSP is the one stretched most.
  Cost least_rest = RouteLimits::kNone;
  std::vector<LinkId> doubted;

  // Filled in by form_tunnels; absent if there is no protection.
  std::optional<Level> level;
  std::optional<TunnelId> tunnel;
};

class Needs {
 public:
  /// Those of the plan's bypass LSPs, which must outlive it.
  explicit Needs(const Plan& plan);

  /// Adds what an LSP without constraints would ask, wherever it ran. Throws InputError if that is too much.
  void add_every_link();

  /// Adds what an LSP would ask on another path, without its bandwidth.
  std::vector<NeedId> add_path(const LspRequest& request, const Route& path);
  /// The tunnel of each, once they are formed.
  std::vector<std::optional<TunnelId>> tunnels_of(std::span<const NeedId> ids) const;

  IdVector<NeedId, Need>& all() { return needs_; }
  const IdVector<NeedId, Need>& all() const { return needs_; }
  /// One for each hop of the LSP at this position in the plan; none if it does not use bypasses.
  std::span<const NeedId> of_lsp(std::size_t position) const {
    return std::span(hops_).subspan(first_hop_[position], first_hop_[position + 1] - first_hop_[position]);
  }

 private:
  using WishKey = std::tuple<bool, bool, std::uint8_t, Affinities>;
  /// One for all wishes that constrain a route alike.
  struct Wish {
    const Protection* protection;
    std::uint32_t number;
  };
  struct Key {
    std::array<ArcId, 2> arcs;
    std::uint32_t wish;
    bool operator==(const Key&) const = default;
  };
  enum class Slot : std::uint32_t {};

  Wish shared_wish(const Protection& wish);
  NeedId find_or_add(ArcId arc, std::optional<ArcId> next, Wish wish);

  const Ted& ted_;
  bool has_traffic_;
  IdVector<NeedId, Need> needs_;
  /// A power of two.
  std::size_t slots_;
  Buckets<Slot, NeedId> by_slot_;
  /// What tells needs apart, packed so that a look-up stays in the cache.
  IdVector<NeedId, Key> keys_;
  std::map<WishKey, Wish> wishes_;
  std::vector<NeedId> hops_;
  std::vector<std::size_t> first_hop_{0};
};

}  // namespace byway::bypass
