#include "signaling/quota.hpp"

#include <utility>

namespace byway {

bool Quota::has_room(const IpAddress& peer, std::size_t bytes) const {
  const auto own = used_by_.find(peer);
  return used_ + bytes <= limit_ && (own == used_by_.end() ? 0 : own->second) + bytes <= limit_ / 2;
}

Claim::Claim(Quota& quota, const IpAddress& peer, std::size_t bytes)
    : quota_(&quota), peer_(peer), bytes_(bytes) {
  if (bytes == 0) return;
  quota.used_by_[peer] += bytes;
  quota.used_ += bytes;
}

Claim::Claim(Claim&& other) noexcept
    : quota_(other.quota_), peer_(other.peer_), bytes_(std::exchange(other.bytes_, 0)) {}

Claim& Claim::operator=(Claim&& other) noexcept {
  if (this == &other) return *this;
  release();
  quota_ = other.quota_;
  peer_ = other.peer_;
  bytes_ = std::exchange(other.bytes_, 0);
  return *this;
}

Claim::~Claim() {
  release();
}

bool Claim::resize(Quota& quota, const IpAddress& peer, std::size_t bytes) {
  const std::size_t held = quota_ == &quota && peer_ == peer ? bytes_ : 0;
  if (bytes > held && !quota.has_room(peer, bytes - held)) return false;
  if (bytes != held || held != bytes_) *this = Claim(quota, peer, bytes);
  return true;
}

void Claim::release() noexcept {
  if (bytes_ == 0) return;
  const auto own = quota_->used_by_.find(peer_);
  own->second -= bytes_;
  if (own->second == 0) quota_->used_by_.erase(own);
  quota_->used_ -= std::exchange(bytes_, 0);
}

}  // namespace byway
