#include "server/net/endpoint.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace byway::net {

Endpoint Endpoint::parse(std::string_view text, std::optional<std::uint16_t> default_port) {
  std::string_view host = text;
  std::optional<std::string_view> port;
  const std::size_t colon = text.rfind(':');
  // A bare IPv6 address has colons of its own.
  if (colon != std::string_view::npos && !text.ends_with(']') &&
      (text.starts_with('[') || text.find(':') == colon)) {
    host = text.substr(0, colon);
    port = text.substr(colon + 1);
  }
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);

  const auto address = IpAddress::parse(host == "localhost" ? "127.0.0.1" : host);
  if (!address || (!port && !default_port)) {
    throw InputError(in_quotes(text) +
                     " is not an IP address and a port, such as 127.0.0.1:8080 or [::1]:8080");
  }
  if (!port) return {*address, *default_port};
  const auto number = parse_unsigned(*port);
  if (!number || *number > UINT16_MAX) throw InputError(in_quotes(*port) + " is not a port from 0 to 65535");
  return {*address, static_cast<std::uint16_t>(*number)};
}

std::string Endpoint::to_string() const {
  return (address.is_v6() ? "[" + address.to_string() + "]" : address.to_string()) + ":" +
         std::to_string(port);
}

Prefix Prefix::parse(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (const auto address = IpAddress::parse(text.substr(0, slash))) {
    if (slash == std::string_view::npos) return {*address, address->bits()};
    const auto length = parse_unsigned(text.substr(slash + 1));
    if (length && *length <= address->bits()) return {*address, static_cast<unsigned>(*length)};
  }
  throw InputError(in_quotes(text) + " is not an address or a prefix, such as 192.0.2.0/24");
}

bool admits(const AllowList& allowed, const IpAddress& local, const IpAddress& peer) {
  return (local.is_loopback() && peer.is_loopback()) ||
         std::ranges::any_of(allowed, [&](const Prefix& prefix) { return prefix.contains(peer); });
}

}  // namespace byway::net
