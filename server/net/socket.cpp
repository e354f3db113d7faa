#include "server/net/socket.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <algorithm>
#include <cstring>

#include "base/error.hpp"

namespace byway::net {
namespace {

constexpr std::size_t kMappedPrefixBytes = 12;  // ::ffff:0:0/96

sockaddr_storage socket_address(const Endpoint& endpoint, bool v6) {
  sockaddr_storage storage{};
  const auto bytes = endpoint.address.bytes();
  if (v6) {
    sockaddr_in6 address{.sin6_family = AF_INET6, .sin6_port = htons(endpoint.port)};
    const std::span target(address.sin6_addr.s6_addr);
    target[kMappedPrefixBytes - 2] = target[kMappedPrefixBytes - 1] = 0xff;
    std::ranges::copy(bytes, target.last(bytes.size()).begin());
    std::memcpy(&storage, &address, sizeof address);
  } else {
    const sockaddr_in address{AF_INET, htons(endpoint.port), {htonl(endpoint.address.v4_value())}};
    std::memcpy(&storage, &address, sizeof address);
  }
  return storage;
}

Endpoint endpoint_from(int socket, int (*query)(int, sockaddr*, socklen_t*)) {
  sockaddr_storage storage{};
  socklen_t size = sizeof storage;
  if (query(socket, reinterpret_cast<sockaddr*>(&storage), &size) != 0) return {};
  if (storage.ss_family == AF_INET) {
    sockaddr_in address{};
    std::memcpy(&address, &storage, sizeof address);
    return {IpAddress::v4(ntohl(address.sin_addr.s_addr)), ntohs(address.sin_port)};
  }
  sockaddr_in6 address{};
  std::memcpy(&address, &storage, sizeof address);
  const std::span<const std::uint8_t> bytes(address.sin6_addr.s6_addr);
  const bool mapped = IN6_IS_ADDR_V4MAPPED(&address.sin6_addr);
  return {IpAddress::from_bytes(bytes.subspan(mapped ? kMappedPrefixBytes : 0)), ntohs(address.sin6_port)};
}

void set_option(int socket, int level, int name, int value) {
  setsockopt(socket, level, name, &value, sizeof value);
}

Descriptor new_socket(bool v6) {
  Descriptor socket(::socket(v6 ? AF_INET6 : AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (!socket) throw InputError("cannot open a socket", last_system_error());
  return socket;
}

bool bind_to(int socket, const Endpoint& endpoint) {
  const sockaddr_storage address = socket_address(endpoint, endpoint.address.is_v6());
  return bind(socket, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
}

void set_md5_key(int socket, bool v6, const Md5Key& key) {
  const std::string place = "TCP-MD5 key for " + key.peers.address.to_string();
  if (key.secret.size() > TCP_MD5SIG_MAXKEYLEN) throw InputError(place, "it is longer than 80 bytes");
  if (key.peers.address.is_v6() && !v6) return;
  tcp_md5sig option{};
  option.tcpm_addr = socket_address({key.peers.address}, v6);
  option.tcpm_flags = TCP_MD5SIG_FLAG_PREFIX;
  option.tcpm_prefixlen = static_cast<std::uint8_t>(key.peers.length);
  option.tcpm_keylen = static_cast<std::uint16_t>(key.secret.size());
  std::ranges::copy(key.secret, std::begin(option.tcpm_key));
  if (setsockopt(socket, IPPROTO_TCP, TCP_MD5SIG_EXT, &option, sizeof option) != 0) {
    throw InputError(place, "the kernel refuses it: " + last_system_error());
  }
}

}  // namespace

Descriptor listening_socket(const Endpoint& endpoint, std::span<const Md5Key> md5_keys) {
  const bool v6 = endpoint.address.is_v6();
  Descriptor socket = new_socket(v6);
  set_option(socket.get(), SOL_SOCKET, SO_REUSEADDR, 1);
  if (v6) set_option(socket.get(), IPPROTO_IPV6, IPV6_V6ONLY, 0);
  for (const Md5Key& key : md5_keys) set_md5_key(socket.get(), v6, key);
  if (!bind_to(socket.get(), endpoint) || listen(socket.get(), SOMAXCONN) != 0) {
    const std::string cause = last_system_error();
    throw InputError("cannot listen on " + endpoint.to_string(), cause);
  }
  return socket;
}

Descriptor accepted_socket(int listener) {
  Descriptor socket(accept4(listener, nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
  if (!socket && errno != EAGAIN && errno != EINTR && errno != ECONNABORTED) {
    throw std::system_error(errno, std::generic_category());
  }
  return socket;
}

Descriptor connecting_socket(const IpAddress& peer, const std::optional<IpAddress>& source,
                             const std::string& md5_secret) {
  Descriptor socket = new_socket(peer.is_v6());
  if (!md5_secret.empty()) set_md5_key(socket.get(), peer.is_v6(), {{peer, peer.bits()}, md5_secret});
  if (source && !bind_to(socket.get(), {*source})) {
    const std::string cause = last_system_error();
    throw InputError("cannot connect from " + source->to_string(), cause);
  }
  return socket;
}

void begin_connecting(int socket, const Endpoint& peer) {
  const sockaddr_storage address = socket_address(peer, peer.address.is_v6());
  if (connect(socket, reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0 &&
      errno != EINPROGRESS) {
    throw InputError(last_system_error());
  }
}

std::string connection_failure(int socket) {
  int error = 0;
  socklen_t size = sizeof error;
  if (getsockopt(socket, SOL_SOCKET, SO_ERROR, &error, &size) != 0) return last_system_error();
  return error == 0 ? "" : std::generic_category().message(error);
}

void disable_nagle(int socket) {
  set_option(socket, IPPROTO_TCP, TCP_NODELAY, 1);
}

Endpoint local_endpoint(int socket) {
  return endpoint_from(socket, getsockname);
}

Endpoint peer_endpoint(int socket) {
  return endpoint_from(socket, getpeername);
}

}  // namespace byway::net
