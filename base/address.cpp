#include "base/address.hpp"

#include <arpa/inet.h>

#include <algorithm>
#include <bit>
#include <stdexcept>

namespace byway {

IpAddress IpAddress::v4(std::uint32_t value) {
  return from_bytes(std::bit_cast<std::array<std::uint8_t, 4>>(htonl(value)));
}

IpAddress IpAddress::from_bytes(std::span<const std::uint8_t> bytes) {
  if (bytes.size() != 4 && bytes.size() != 16) throw std::invalid_argument("an address has 4 or 16 bytes");
  IpAddress address;
  address.v6_ = bytes.size() == 16;
  std::ranges::copy(bytes, address.bytes_.begin());
  return address;
}

std::optional<IpAddress> IpAddress::parse(std::string_view text) {
  if (text.find('\0') != std::string_view::npos) return std::nullopt;
  IpAddress address;
  address.v6_ = text.find(':') != std::string_view::npos;
  if (inet_pton(address.v6_ ? AF_INET6 : AF_INET, std::string(text).c_str(), address.bytes_.data()) != 1) {
    return std::nullopt;
  }
  return address;
}

bool IpAddress::is_loopback() const {
  return v6_ ? bytes_ == decltype(bytes_){0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1} : bytes_[0] == 127;
}

std::uint32_t IpAddress::v4_value() const {
  const auto words = std::bit_cast<std::array<std::uint32_t, 4>>(bytes_);
  return ntohl(words[0]);
}

bool IpAddress::in_prefix(const IpAddress& prefix, unsigned length) const {
  if (v6_ != prefix.v6_ || length > bits()) return false;
  const unsigned whole = length / 8;
  if (!std::equal(bytes_.begin(), bytes_.begin() + whole, prefix.bytes_.begin())) return false;
  return length % 8 == 0 || (bytes_[whole] ^ prefix.bytes_[whole]) >> (8 - length % 8) == 0;
}

std::string IpAddress::to_string() const {
  std::array<char, INET6_ADDRSTRLEN> text{};
  inet_ntop(v6_ ? AF_INET6 : AF_INET, bytes_.data(), text.data(), text.size());
  return text.data();
}

}  // namespace byway
