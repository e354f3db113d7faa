#pragma once

// Admission control, with shared explicit reservations (RFC 3209 section 2.5) and preemption (section 4.7.3).

#include "signaling/lsr/state.hpp"

namespace byway::lsr {

class Admission {
 public:
  /// Interfaces of one `pool`, which is the first of them, draw on the same bandwidth.
  void add_interface(InterfaceId pool, Bandwidth capacity);
  Bandwidth free(InterfaceId interface) const;

  /// Sets what a branch holds, if there is room. It makes room by preempting branches whose holding priority
  /// is below `setup_priority`, and adds their LSPs to `victims`.
  bool reserve(Lsp& lsp, Branch& branch, Bandwidth bandwidth, std::uint8_t setup_priority,
               std::vector<Lsp*>& victims);
  void release(Branch& branch);

 private:
  struct Holder {
    Lsp* lsp;
    Branch* branch;
  };
  /// It takes the largest of its holders' bandwidths.
  using Share = std::vector<Holder>;
  using ShareKey = std::pair<InterfaceId, LspKey>;
  struct Pool {
    Bandwidth capacity = 0;
    Bandwidth used = 0;
    std::map<ShareKey, Share> shares;
  };

  static Bandwidth size_of(const Share& share);
  bool preempt(Pool& pool, Bandwidth needed, const ShareKey& claimant, std::uint8_t setup_priority,
               std::vector<Lsp*>& victims);

  IdVector<InterfaceId, InterfaceId> pool_of_;
  IdVector<InterfaceId, Pool> pools_;
};

}  // namespace byway::lsr
