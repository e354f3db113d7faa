#pragma once

// Setting up TCP sockets, with the options that Asio does not have. They do not block.

#include <chrono>
#include <span>

#include "server/descriptor.hpp"
#include "server/net/endpoint.hpp"

namespace byway::net {

/// "::" takes IPv4 too. Throws InputError.
Descriptor listening_socket(const Endpoint& endpoint, std::span<const Md5Key> md5_keys = {});
/// The next connection that waits on a listening socket, if one does. Throws std::system_error, most likely
/// for lack of descriptors; trying again sooner than kAcceptRetryTime would then spin.
Descriptor accepted_socket(int listener);
inline constexpr std::chrono::milliseconds kAcceptRetryTime{1000};

/// One that is ready to connect to `peer`. Throws InputError.
Descriptor connecting_socket(const IpAddress& peer, const std::optional<IpAddress>& source,
                             const std::string& md5_secret);
/// The socket becomes writable when the attempt has ended. Throws InputError if it fails at once.
void begin_connecting(int socket, const Endpoint& peer);
/// Why that attempt failed; empty if it did not.
std::string connection_failure(int socket);

void disable_nagle(int socket);
/// An IPv4 address on an IPv6 socket comes back as IPv4.
Endpoint local_endpoint(int socket);
Endpoint peer_endpoint(int socket);

}  // namespace byway::net
