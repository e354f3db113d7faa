#pragma once

// Bounds the memory that peers can make us hold. Counts alone do not, since a peer chooses each item's size.

#include <map>

#include "base/address.hpp"

namespace byway {

/// So many bytes for all peers together, and half of that for any one, so that it cannot shut out the others.
class Quota {
 public:
  explicit Quota(std::size_t bytes) : limit_(bytes) {}
  Quota(const Quota&) = delete;
  Quota& operator=(const Quota&) = delete;

  bool has_room(const IpAddress& peer, std::size_t bytes) const;
  std::size_t used() const { return used_; }

 private:
  friend class Claim;

  std::size_t limit_;
  std::size_t used_ = 0;
  std::map<IpAddress, std::size_t> used_by_;
};

/// A part of a Quota, which must outlive it. Kept beside the state that it pays for, it goes when that does.
class Claim {
 public:
  Claim() = default;
  /// Whether there is room or not.
  Claim(Quota& quota, const IpAddress& peer, std::size_t bytes);
  Claim(Claim&& other) noexcept;
  Claim& operator=(Claim&& other) noexcept;
  ~Claim();

  /// False, and unchanged, if it would grow beyond the quota.
  bool resize(Quota& quota, const IpAddress& peer, std::size_t bytes);

 private:
  void release() noexcept;

  Quota* quota_ = nullptr;
  IpAddress peer_;
  std::size_t bytes_ = 0;
};

}  // namespace byway
