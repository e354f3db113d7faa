#pragma once

#include "server/net/endpoint.hpp"
#include "topology/bgp/rib.hpp"
#include "topology/linkstate/follower.hpp"

namespace byway {

class Settings;

struct BgpPeerSettings {
  net::Endpoint endpoint;
  std::uint32_t asn = 0;
  /// Whether we open the connection; a peer may always open one to our listener.
  bool connect = false;
  std::optional<IpAddress> source;
  std::string password;
};

/// The table [bgp] (docs/bgp-ls.md).
struct FeedSettings {
  /// Throws InputError.
  explicit FeedSettings(const Settings& settings);
  bool enabled() const { return listen || !peers.empty(); }

  std::optional<net::Endpoint> listen;
  std::uint32_t asn = 0;
  std::optional<IpAddress> router_id;
  std::uint16_t hold_seconds = 90;
  /// Internal peers that need no entry of their own, and their TCP-MD5 key.
  net::AllowList allowed;
  std::string password;
  std::vector<BgpPeerSettings> peers;
  bgp::Duration connect_retry = std::chrono::seconds(1);
  bgp::RibTimes rib;
  FollowTimes follow;
};

}  // namespace byway
