#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/address.hpp"

namespace byway::net {

struct Endpoint {
  IpAddress address;
  /// For a listener, 0 lets the system choose.
  std::uint16_t port = 0;

  /// "192.0.2.1:4189", "[2001:db8::1]:4189" or "localhost:4189"; with a `default_port`, also the address
  /// alone. Throws InputError.
  static Endpoint parse(std::string_view text, std::optional<std::uint16_t> default_port = {});
  std::string to_string() const;
  auto operator<=>(const Endpoint&) const = default;
};

struct Prefix {
  IpAddress address;
  unsigned length = 0;

  /// "192.0.2.0/24", or one address. Throws InputError.
  static Prefix parse(std::string_view text);
  bool contains(const IpAddress& other) const { return other.in_prefix(address, length); }
};

using AllowList = std::vector<Prefix>;

/// Whether a listener on `local` admits `peer`: it is listed, or both are on loopback.
bool admits(const AllowList& allowed, const IpAddress& local, const IpAddress& peer);

/// A TCP-MD5 key (RFC 2385) of up to 80 bytes, for every peer in a prefix.
struct Md5Key {
  Prefix peers;
  std::string secret;
};

}  // namespace byway::net
