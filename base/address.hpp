#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace byway {

/// An IPv4 or IPv6 address; by default 0.0.0.0.
class IpAddress {
 public:
  IpAddress() = default;
  static IpAddress v4(std::uint32_t value);
  /// From 4 or 16 bytes in network order.
  static IpAddress from_bytes(std::span<const std::uint8_t> bytes);
  static std::optional<IpAddress> parse(std::string_view text);

  bool is_v6() const { return v6_; }
  bool is_zero() const { return bytes_ == decltype(bytes_){}; }
  bool is_loopback() const;
  std::span<const std::uint8_t> bytes() const { return {bytes_.data(), v6_ ? 16U : 4U}; }
  /// The first four bytes as a number.
  std::uint32_t v4_value() const;
  /// The prefix length of a host: 32 or 128.
  std::uint8_t bits() const { return v6_ ? 128 : 32; }
  bool in_prefix(const IpAddress& prefix, unsigned length) const;
  std::string to_string() const;

  auto operator<=>(const IpAddress&) const = default;

 private:
  bool v6_ = false;
  std::array<std::uint8_t, 16> bytes_{};
};

}  // namespace byway

template <>
struct std::hash<byway::IpAddress> {
  std::size_t operator()(const byway::IpAddress& address) const noexcept {
    const auto bytes = address.bytes();
    return std::hash<std::string_view>{}({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
  }
};
