#include "signaling/lsr/admission.hpp"

#include <algorithm>

namespace byway::lsr {

void Admission::add_interface(InterfaceId pool, Bandwidth capacity) {
  pool_of_.push_back(pool);
  pools_.push_back({capacity});
}

Bandwidth Admission::free(InterfaceId interface) const {
  const Pool& pool = pools_[pool_of_[interface]];
  // Bandwidths come as floats of 24 bits, and an exact fit must still fit.
  return pool.capacity + (std::max<Bandwidth>(pool.capacity, 0) >> 23) - pool.used;
}

Bandwidth Admission::size_of(const Share& share) {
  Bandwidth size = 0;
  for (const Holder& holder : share) size = std::max(size, holder.branch->reserved);
  return size;
}

bool Admission::reserve(Lsp& lsp, Branch& branch, Bandwidth bandwidth, std::uint8_t setup_priority,
                        std::vector<Lsp*>& victims) {
  Pool& pool = pools_[pool_of_[*branch.out]];
  const ShareKey key{*branch.out, branch.sharing_key};
  const auto found = pool.shares.find(key);
  const Bandwidth more = bandwidth - (found == pool.shares.end() ? 0 : size_of(found->second));
  const Bandwidth lack = more - free(*branch.out);
  if (more > 0 && lack > 0 && !preempt(pool, lack, key, setup_priority, victims)) return false;

  release(branch);
  if (bandwidth == 0) return true;
  Share& share = pool.shares[key];
  pool.used += std::max<Bandwidth>(0, bandwidth - size_of(share));
  branch.reserved = bandwidth;
  share.push_back({&lsp, &branch});
  return true;
}

void Admission::release(Branch& branch) {
  if (branch.reserved == 0) return;
  Pool& pool = pools_[pool_of_[*branch.out]];
  const auto found = pool.shares.find({*branch.out, branch.sharing_key});
  Share& share = found->second;
  pool.used -= size_of(share);
  std::erase_if(share, [&](const Holder& holder) { return holder.branch == &branch; });
  pool.used += size_of(share);
  branch.reserved = 0;
  if (share.empty()) pool.shares.erase(found);
}

bool Admission::preempt(Pool& pool, Bandwidth needed, const ShareKey& claimant, std::uint8_t setup_priority,
                        std::vector<Lsp*>& victims) {
  std::vector<Holder> evicted;
  for (int priority = kLowestPriority; priority > setup_priority; --priority) {
    for (const auto& [key, share] : pool.shares) {
      const auto held_at = [](const Holder& holder) { return holder.branch->hold_priority; };
      if (needed <= 0 || key == claimant || held_at(std::ranges::min(share, {}, held_at)) != priority)
        continue;
      needed -= size_of(share);
      evicted.insert(evicted.end(), share.begin(), share.end());
    }
  }
  if (needed > 0) return false;
  for (const Holder& holder : evicted) {
    release(*holder.branch);
    holder.branch->preempted = true;
    victims.push_back(holder.lsp);
  }
  return true;
}

}  // namespace byway::lsr
