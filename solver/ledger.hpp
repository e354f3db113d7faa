#pragma once

#include <span>

#include "topology/ted.hpp"

namespace byway {

/// The bandwidth that is held on each arc, or on a LAN on each member's way out.
class Ledger {
 public:
  explicit Ledger(const Ted& ted) : ted_(&ted), held_(ted.arc_count()) {}
  Ledger(const Ted& ted, IdVector<ArcId, Bandwidth> held) : ted_(&ted), held_(std::move(held)) {}

  /// Negative if the arc is overbooked.
  Bandwidth free(ArcId arc) const { return ted_->arc(arc).available - held_[ted_->arc(arc).pool]; }
  bool has_room(ArcId arc, Bandwidth bandwidth) const { return bandwidth == 0 || free(arc) >= bandwidth; }

  void hold(std::span<const ArcId> arcs, Bandwidth bandwidth) {
    for (const ArcId arc : arcs) held_[ted_->arc(arc).pool] += bandwidth;
  }
  void release(std::span<const ArcId> arcs, Bandwidth bandwidth) { hold(arcs, -bandwidth); }
  /// Holds the bandwidth on all the arcs or on none.
  bool try_hold(std::span<const ArcId> arcs, Bandwidth bandwidth) {
    for (std::size_t done = 0; done < arcs.size(); ++done) {
      if (!has_room(arcs[done], bandwidth)) {
        release(arcs.first(done), bandwidth);
        return false;
      }
      held_[ted_->arc(arcs[done]).pool] += bandwidth;
    }
    return true;
  }

  const IdVector<ArcId, Bandwidth>& held() const { return held_; }

 private:
  const Ted* ted_;
  IdVector<ArcId, Bandwidth> held_;
};

}  // namespace byway
