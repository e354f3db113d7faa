#pragma once

// Setting up TCP sockets, with the options that Asio does not have. They do not block.

#include <span>

#include "server/descriptor.hpp"
#include "server/net/endpoint.hpp"

namespace byway::net {

/// "::" takes IPv4 too. Throws InputError.
Descriptor listening_socket(const Endpoint& endpoint, std::span<const Md5Key> md5_keys = {});
/// One that is ready to connect to `peer`. Throws InputError.
Descriptor connecting_socket(const IpAddress& peer, const std::optional<IpAddress>& source,
                             const std::string& md5_secret);

void disable_nagle(int socket);
/// An IPv4 address on an IPv6 socket comes back as IPv4.
Endpoint local_endpoint(int socket);
Endpoint peer_endpoint(int socket);

}  // namespace byway::net
