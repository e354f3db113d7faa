#pragma once

// The transport of BGP sessions: listening, connecting with back-off, timers and collisions. All of it runs
// on one loop.

#include <list>
#include <map>

#include "server/feed/feed_settings.hpp"
#include "server/net/loop.hpp"

namespace byway {

struct BgpPeerStatus {
  IpAddress address;
  /// What the Rib calls it, once it has opened a session.
  std::string key;
  std::optional<IpAddress> identifier;
  std::uint32_t asn = 0;
  /// "idle", "connect", or a session's state.
  std::string_view state = "idle";
  std::uint16_t hold_seconds = 0;
  /// When the session last came up or went down.
  std::int64_t since_unix_ms = 0;
  std::uint64_t updates = 0;
  /// Attributes and NLRIs.
  std::uint64_t discarded = 0;
  std::string last_error;
};

class BgpPeers {
 public:
  struct Handlers {
    std::function<void(const BgpPeerStatus&)> up;
    /// False if the peer has sent too many routes.
    std::function<bool(const BgpPeerStatus&, std::vector<bgp::Update>)> updates;
    std::function<void(const BgpPeerStatus&)> down;
  };

  static constexpr std::size_t kMaxConnections = 128;

  /// Binds the listener, and starts to connect. Throws InputError.
  BgpPeers(net::Loop& loop, const FeedSettings& settings, Handlers handlers);
  /// Tells the peers that we shut down.
  ~BgpPeers();

  std::optional<net::Endpoint> endpoint() const;
  std::vector<BgpPeerStatus> statuses() const;

 private:
  struct Dialler;
  struct Connection;

  void listen();
  void dial(Dialler& dialler);
  void dial_later(Dialler& dialler);
  void adopt(net::StreamPtr stream, Dialler* dialler);
  /// These may destroy the connection.
  void carry_out(Connection& connection, bgp::Actions actions);
  void end(Connection& connection, const std::string& cause);
  /// False if this is the one of two connections with one peer that must go.
  bool wins_collision(Connection& connection);
  bool deliver(Connection& connection, std::vector<bgp::Update> updates);
  void remember(const BgpPeerStatus& status);

  net::Loop& loop_;
  const FeedSettings& settings_;
  Handlers handlers_;
  std::list<Dialler> diallers_;
  std::list<Connection> connections_;
  /// How the last connection with each address ended.
  std::map<IpAddress, BgpPeerStatus> past_;
  std::optional<net::Listener> listener_;
};

}  // namespace byway
