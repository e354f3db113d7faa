#include "signaling/lsr/raw_transport.hpp"

#include <fmt/core.h>
#include <ifaddrs.h>
#include <linux/netlink.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <netinet/in.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <fstream>

#include "signaling/lsr/ip_packet.hpp"

namespace byway::lsr {
namespace {

/// So that a flood of packets cannot hold back the timers.
constexpr int kMaxPacketsPerStep = 256;
constexpr Time kSendWarningSpacing = std::chrono::seconds(10);
constexpr int kSocketBufferBytes = 8 << 20;
/// The value of an IPv6 Router Alert that holds RSVP.
constexpr int kRsvpAlert = 1;

struct Control {
  alignas(cmsghdr) std::array<char, 512> bytes{};
};

int checked(int result, std::string_view action) {
  if (result >= 0) return result;
  const bool unprivileged = errno == EPERM || errno == EACCES;
  throw InputError(fmt::format("cannot {}: {}{}", action, std::strerror(errno),
                               unprivileged ? " (it needs root or CAP_NET_RAW)" : ""));
}

void set_option(int socket, int level, int option, int value) {
  checked(setsockopt(socket, level, option, &value, sizeof value), "set up a raw socket");
}

int open_socket(int family, int protocol) {
  return checked(socket(family, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, protocol), "open a raw socket");
}

template <typename Plain>
IpAddress address_in(const Plain& address) {
  return IpAddress::from_bytes({reinterpret_cast<const std::uint8_t*>(&address), sizeof address});
}

std::optional<IpAddress> address_of(const sockaddr* address) {
  if (address == nullptr) return std::nullopt;
  if (address->sa_family == AF_INET)
    return address_in(reinterpret_cast<const sockaddr_in*>(address)->sin_addr);
  if (address->sa_family == AF_INET6)
    return address_in(reinterpret_cast<const sockaddr_in6*>(address)->sin6_addr);
  return std::nullopt;
}

template <typename Info>
Info control_data(cmsghdr* header) {
  Info info{};
  std::memcpy(&info, CMSG_DATA(header), sizeof info);
  return info;
}

template <typename Info>
void set_control(msghdr& message, int level, int type, const Info& info) {
  cmsghdr* header = CMSG_FIRSTHDR(&message);
  header->cmsg_level = level;
  header->cmsg_type = type;
  header->cmsg_len = CMSG_LEN(sizeof info);
  std::memcpy(CMSG_DATA(header), &info, sizeof info);
  message.msg_controllen = CMSG_SPACE(sizeof info);
}

bool forwards(const char* setting) {
  int value = 1;
  std::ifstream(setting) >> value;
  return value != 0;
}

}  // namespace

RawTransport::RawTransport(Lsr& lsr, const Ted& ted) : lsr_(lsr) {
  const NodeId node = ted.find_owner(lsr.router_id()).value();
  bool v4 = !lsr.router_id().is_v6();
  bool v6 = !v4;
  for (const Interface& interface : lsr.interfaces()) {
    ports_.push_back(
        {ted.near_end(ted.arc_from(ted.find_link(interface.link).value(), node).value()).interface});
    (interface.local.address.is_v6() ? v6 : v4) = true;
  }
  open_sockets(v4, v6);
  read_interfaces();
  for (const InterfaceId id : ports_.ids()) {
    if (ports_[id].index != 0) continue;
    warnings_.push_back(fmt::format("link {} is down: this host has no interface with its address or name",
                                    lsr.interfaces()[id].link));
  }
  if (!forwards(lsr.router_id().is_v6() ? "/proc/sys/net/ipv6/conf/all/forwarding"
                                        : "/proc/sys/net/ipv4/ip_forward")) {
    warnings_.emplace_back("IP forwarding is off, so the kernel drops the Path messages of transit LSPs");
  }
}

void RawTransport::open_sockets(bool v4, bool v6) {
  if (v4) {
    sockets_[ipv4] = Descriptor(open_socket(AF_INET, rsvp::kIpProtocol));
    for (const int option : {IP_HDRINCL, IP_ROUTER_ALERT, IP_PKTINFO})
      set_option(sockets_[ipv4].get(), IPPROTO_IP, option, 1);
  }
  if (v6) {
    // Linux gives packets in transit only to a socket of protocol RAW, which gets no others.
    sockets_[ipv6_local] = Descriptor(open_socket(AF_INET6, rsvp::kIpProtocol));
    sockets_[ipv6_transit] = Descriptor(open_socket(AF_INET6, IPPROTO_RAW));
    set_option(sockets_[ipv6_local].get(), IPPROTO_IPV6, IPV6_RECVHOPOPTS, 1);
    set_option(sockets_[ipv6_transit].get(), IPPROTO_IPV6, IPV6_ROUTER_ALERT, kRsvpAlert);
    for (const Socket socket : {ipv6_local, ipv6_transit})
      set_option(sockets_[socket].get(), IPPROTO_IPV6, IPV6_RECVPKTINFO, 1);
  }
  for (const Descriptor& socket : sockets_) {
    if (!socket) continue;
    for (const int option : {SO_RCVBUF, SO_SNDBUF})
      set_option(socket.get(), SOL_SOCKET, option, kSocketBufferBytes);
  }
  sockets_[netlink] = Descriptor(open_socket(AF_NETLINK, NETLINK_ROUTE));
  const sockaddr_nl groups{.nl_family = AF_NETLINK,
                           .nl_groups = RTMGRP_LINK | RTMGRP_IPV4_IFADDR | RTMGRP_IPV6_IFADDR};
  checked(bind(sockets_[netlink].get(), reinterpret_cast<const sockaddr*>(&groups), sizeof groups),
          "watch the interfaces");
}

Time RawTransport::now() const {
  return std::chrono::duration_cast<Time>(std::chrono::steady_clock::now() - start_);
}

void RawTransport::read_interfaces() {
  ifaddrs* first = nullptr;
  checked(getifaddrs(&first), "list the interfaces");
  const std::unique_ptr<ifaddrs, void (*)(ifaddrs*)> owner(first, freeifaddrs);
  for (const InterfaceId id : ports_.ids()) {
    const IpAddress& local = lsr_.interfaces()[id].local.address;
    const ifaddrs* found = nullptr;
    for (const ifaddrs* entry = first; entry != nullptr; entry = entry->ifa_next) {
      const bool by_address = local != lsr_.router_id() && address_of(entry->ifa_addr) == local;
      if (by_address || (found == nullptr && ports_[id].name == entry->ifa_name)) found = entry;
    }
    ports_[id].index = found != nullptr ? if_nametoindex(found->ifa_name) : 0;
    lsr_.set_link_up(id, found != nullptr && (found->ifa_flags & IFF_RUNNING) != 0);
  }
}

bool RawTransport::receive(Socket socket) {
  sockaddr_in6 sender{};
  iovec data{buffer_.data(), buffer_.size()};
  Control control;
  msghdr message{&sender, sizeof sender, &data, 1, control.bytes.data(), control.bytes.size()};
  const ssize_t size = recvmsg(sockets_[socket].get(), &message, 0);
  if (size < 0) return false;
  if (socket == netlink) return true;

  // Only an IPv6 packet for this host comes without its header.
  const ByteView bytes = ByteView(buffer_).first(size);
  std::optional<Datagram> datagram =
      Datagram{.source = address_in(sender.sin6_addr), .payload = {bytes.begin(), bytes.end()}};
  try {
    if (socket != ipv6_local) datagram = read_ip_packet(bytes);
  } catch (const DecodeError&) {
    datagram.reset();
  }
  if (!datagram) return true;
  unsigned index = 0;
  for (cmsghdr* header = CMSG_FIRSTHDR(&message); header != nullptr; header = CMSG_NXTHDR(&message, header)) {
    const bool v6 = header->cmsg_level == IPPROTO_IPV6;
    if (!v6 && header->cmsg_type == IP_PKTINFO) index = control_data<in_pktinfo>(header).ipi_ifindex;
    if (v6 && header->cmsg_type == IPV6_PKTINFO) index = control_data<in6_pktinfo>(header).ipi6_ifindex;
    if (v6 && header->cmsg_type == IPV6_HOPOPTS) datagram->router_alert = true;
  }
  // What comes in on any other interface is not from our network.
  const auto port = std::ranges::find(ports_, index, &Port::index);
  if (index == 0 || port == ports_.end()) return true;
  datagram->interface = id_at<InterfaceId>(port - ports_.begin());
  lsr_.receive(std::move(*datagram));
  return true;
}

void RawTransport::send(const Datagram& datagram) {
  // The packet has its own header, so the address given to the kernel only chooses the next hop.
  IpAddress next_hop = datagram.destination;
  unsigned index = 0;
  if (datagram.interface) {
    const Interface& link = lsr_.interfaces()[*datagram.interface];
    next_hop = link.remote.address.is_v6() == next_hop.is_v6() ? link.remote.address : link.neighbour;
    index = ports_[*datagram.interface].index;
  }
  Bytes packet = ip_packet(datagram);
  iovec data{packet.data(), packet.size()};
  Control control;
  sockaddr_in v4{.sin_family = AF_INET};
  sockaddr_in6 v6{.sin6_family = AF_INET6};
  msghdr message{&v4, sizeof v4, &data, 1, control.bytes.data(), control.bytes.size()};
  if (next_hop.is_v6()) {
    std::ranges::copy(next_hop.bytes(), reinterpret_cast<std::uint8_t*>(&v6.sin6_addr));
    message.msg_name = &v6;
    message.msg_namelen = sizeof v6;
    set_control(message, IPPROTO_IPV6, IPV6_PKTINFO, in6_pktinfo{.ipi6_ifindex = index});
  } else {
    v4.sin_addr.s_addr = htonl(next_hop.v4_value());
    set_control(message, IPPROTO_IP, IP_PKTINFO, in_pktinfo{.ipi_ifindex = static_cast<int>(index)});
  }
  if (sendmsg(sockets_[next_hop.is_v6() ? ipv6_transit : ipv4].get(), &message, 0) >= 0) return;
  std::string failure = fmt::format("cannot send to {}: {}", next_hop.to_string(), std::strerror(errno));
  if (now() < quiet_until_) return;
  quiet_until_ = now() + kSendWarningSpacing;
  warnings_.push_back(std::move(failure));
}

void RawTransport::flush() {
  lsr_.advance(now());
  for (const Datagram& datagram : lsr_.take_datagrams()) send(datagram);
}

void RawTransport::step(Time longest) {
  const Time wait = std::clamp(lsr_.next_deadline() - now(), Time{0}, longest);
  std::array<pollfd, socket_count> waiting{};
  std::ranges::transform(sockets_, waiting.begin(), [](const Descriptor& socket) {
    return pollfd{socket.get(), POLLIN, 0};
  });
  if (poll(waiting.data(), waiting.size(),
           static_cast<int>(std::chrono::ceil<std::chrono::milliseconds>(wait).count())) > 0) {
    for (const Socket socket : {netlink, ipv4, ipv6_local, ipv6_transit}) {
      if (waiting[socket].revents == 0) continue;
      int packets = 0;
      while (packets < kMaxPacketsPerStep && receive(socket)) ++packets;
      if (socket == netlink) read_interfaces();
    }
  }
  flush();
}

}  // namespace byway::lsr
