#pragma once

// What the search for headroom works on: the loads, the tunnels and primaries that may move, and the means
// to take moves back.

#include "base/random.hpp"
#include "solver/headroom/priced_router.hpp"
#include "solver/ledger.hpp"

namespace byway::bypass {

/// An LSP whose path is open to choice.
struct Primary {
  struct Path {
    Route arcs;
    std::vector<std::optional<TunnelId>> tunnels;
    /// What taking it costs, in the units of a Tariff.
    double price = 0;
  };

  const LspPlan* lsp = nullptr;
  /// The first is the one that it came with.
  std::vector<Path> paths;
  std::size_t chosen = 0;
  /// Of the others than the first.
  double least_price = kBarred;

  Flow flow() const { return {*lsp, paths[chosen].arcs, paths[chosen].tunnels}; }
};

class Layout {
 public:
  /// A state to return to. While it lives, it notes what each tunnel and primary was before it first moved.
  class Checkpoint {
   public:
    explicit Checkpoint(Layout& layout);
    ~Checkpoint() { layout_.checkpoints_.pop_back(); }
    Checkpoint(const Checkpoint&) = delete;
    Checkpoint& operator=(const Checkpoint&) = delete;

    /// Makes the present state the one to return to.
    void advance();
    /// No tunnel may be lifted.
    void restore();

   private:
    friend class Layout;
    Layout& layout_;
    IdVector<TunnelId, bool> is_noted_;
    std::vector<std::pair<TunnelId, Route>> routes_;
    std::vector<std::pair<Primary*, std::size_t>> choices_;
  };

  Layout(LoadTable& table, double ceiling) : loads(table), spots(table, ceiling), router(table, spots) {}

  const BypassDraft& tunnel(TunnelId id) const { return loads.tunnels()[id]; }
  /// Lifts it, and aims the router at it.
  void lift(TunnelId id, Tariff tariff);
  void lay(TunnelId id, const Route& route);
  /// Puts a tunnel on its cheapest route, if that saves more than `least_saving`.
  bool reroute(TunnelId id, Tariff tariff, double least_saving = 0);
  /// Whether RSVP would admit the LSP on that path.
  bool has_room(const Primary& primary, std::size_t path);
  void choose(Primary& primary, std::size_t path);
  /// Tries each other path that has room, and takes the one that scores least, if that is below `bound`.
  /// `score(path, growth)` is called with the primary on that path, and what has grown since it left its own.
  template <typename Score>
  void choose_best(Primary& primary, double bound, const Score& score) {
    const std::size_t first = primary.chosen;
    std::size_t best = first;
    HotSpots::Growth growth;
    spots.settle();
    for (std::size_t path = 0; path < primary.paths.size(); ++path) {
      if (path == first || !has_room(primary, path)) continue;
      choose(primary, path);
      const HotSpots::Growth step = spots.settle();
      growth = {growth.excess + step.excess, growth.priced + step.priced};
      if (const double value = score(primary.paths[path], growth); value < bound) {
        bound = value;
        best = path;
      }
    }
    choose(primary, best);
    spots.settle();
  }

  /// The movable tunnels that load a cell, in random order.
  void list_tunnels(CellId cell, std::vector<TunnelId>& found);
  /// The same for the primaries that load it, on their paths or through a tunnel.
  void list_primaries(CellId cell, std::vector<Primary*>& found);
  void set_primaries(std::span<Primary> primaries, Ledger& ledger);
  std::span<Primary> primaries() const { return primaries_; }

  template <typename Item>
  void shuffle(std::vector<Item>& items) {
    // std::shuffle differs between libraries.
    for (std::size_t left = items.size(); left > 1; --left)
      std::swap(items[left - 1], items[random.below(left)]);
  }
  /// As PricedRouter::work.
  double work() const { return router.work() + other_work_; }
  void count_work(double work) { other_work_ += work; }

  LoadTable& loads;
  HotSpots spots;
  PricedRouter router;
  IdVector<TunnelId, bool> movable;
  Random random{1};

 private:
  bool crosses(std::span<const ArcId> arcs, ArcId pool) const;
  void move(Primary& primary, std::size_t path);

  std::vector<Checkpoint*> checkpoints_;
  std::span<Primary> primaries_;
  /// By each pool that one of their paths crosses.
  IdVector<ArcId, std::vector<Primary*>> primaries_near_;
  Ledger* ledger_ = nullptr;
  Route found_;
  double other_work_ = 0;
};

}  // namespace byway::bypass
