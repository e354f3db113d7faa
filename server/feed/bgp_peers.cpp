#include "server/feed/bgp_peers.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "server/log.hpp"
#include "server/wall_clock.hpp"

namespace byway {
namespace {

constexpr std::uint8_t kCease = 6;
enum CeaseReason : std::uint8_t { too_many_routes = 1, shutting_down = 2, collision = 7 };

/// Peers on loopback may well use our own address, and IPv6 gives none.
IpAddress default_identifier(const IpAddress& local) {
  return local.is_v6() || local.is_loopback() ? IpAddress::parse("198.19.255.254").value() : local;
}

}  // namespace

struct BgpPeers::Dialler {
  const BgpPeerSettings& peer;
  net::Timer timer;
  bgp::Duration pause;
  std::optional<net::Connector> connector;

  Dialler(net::Loop& loop, const BgpPeerSettings& settings, bgp::Duration first_pause)
      : peer(settings), timer(loop), pause(first_pause) {}
};

struct BgpPeers::Connection {
  net::StreamPtr stream;
  /// Null if the peer opened it.
  Dialler* dialler;
  IpAddress own_identifier;
  bgp::Session session;
  net::Timer timer;
  BgpPeerStatus status;
  bool announced_up = false;

  Connection(net::Loop& loop, net::StreamPtr opened, Dialler* opener, const bgp::SessionOptions& options)
      : stream(std::move(opened)),
        dialler(opener),
        own_identifier(options.identifier),
        session(options),
        timer(loop),
        status{.address = stream->peer().address, .asn = options.peer_asn} {}
};

BgpPeers::BgpPeers(net::Loop& loop, const FeedSettings& settings, Handlers handlers)
    : loop_(loop), settings_(settings), handlers_(std::move(handlers)) {
  if (settings.listen) listen();
  for (const BgpPeerSettings& peer : settings.peers) {
    past_[peer.endpoint.address] = {.address = peer.endpoint.address, .asn = peer.asn};
    if (peer.connect) dial(diallers_.emplace_back(loop, peer, settings.connect_retry));
  }
}

BgpPeers::~BgpPeers() {
  for (Connection& connection : connections_)
    connection.stream->send(bgp::encode(bgp::Notification{kCease, shutting_down}));
}

void BgpPeers::listen() {
  net::ListenOptions options{*settings_.listen, settings_.allowed};
  if (!settings_.password.empty()) {
    net::AllowList keyed = settings_.allowed;
    const IpAddress& local = settings_.listen->address;
    if (local.is_loopback()) keyed.push_back(net::Prefix::parse(local.is_v6() ? "::1" : "127.0.0.0/8"));
    for (const net::Prefix& prefix : keyed) options.md5_keys.push_back({prefix, settings_.password});
  }
  for (const BgpPeerSettings& peer : settings_.peers) {
    options.allowed.push_back({peer.endpoint.address, peer.endpoint.address.bits()});
    if (!peer.password.empty()) options.md5_keys.push_back({options.allowed.back(), peer.password});
  }
  options.refused = [](const net::Endpoint& peer) {
    logging::warning("BGP: refused {}, which [bgp] allow and [[bgp.peers]] do not list", peer.to_string());
  };
  listener_.emplace(loop_, std::move(options), [this](net::StreamPtr stream) {
    if (connections_.size() < kMaxConnections) return adopt(std::move(stream), nullptr);
    logging::warning("BGP: refused {}, as {} connections are open", stream->peer().to_string(),
                     kMaxConnections);
  });
  logging::info("listening for BGP-LS on {}", listener_->endpoint().to_string());
}

void BgpPeers::dial(Dialler& dialler) {
  const BgpPeerSettings& peer = dialler.peer;
  const bool came_to_us = std::ranges::any_of(connections_, [&](const Connection& connection) {
    return connection.dialler == nullptr && connection.announced_up &&
           connection.status.address == peer.endpoint.address;
  });
  if (came_to_us) return dial_later(dialler);
  dialler.connector.emplace(loop_, net::ConnectOptions{peer.endpoint, peer.source, peer.password},
                            [this, &dialler](net::StreamPtr stream, const std::string& failure) {
                              if (stream) return adopt(std::move(stream), &dialler);
                              std::string& last_error = past_[dialler.peer.endpoint.address].last_error;
                              if (std::exchange(last_error, failure) != failure) {
                                logging::warning("BGP: cannot connect to {}: {}",
                                                 dialler.peer.endpoint.to_string(), failure);
                              }
                              dial_later(dialler);
                            });
}

void BgpPeers::dial_later(Dialler& dialler) {
  constexpr int kLongestPause = 32;
  dialler.timer.after(dialler.pause, [this, &dialler] { dial(dialler); });
  dialler.pause = std::min(2 * dialler.pause, kLongestPause * settings_.connect_retry);
}

void BgpPeers::adopt(net::StreamPtr stream, Dialler* dialler) {
  const auto listed = std::ranges::find(settings_.peers, stream->peer().address,
                                        [](const BgpPeerSettings& peer) { return peer.endpoint.address; });
  const std::uint32_t peer_asn = dialler                           ? dialler->peer.asn
                                 : listed != settings_.peers.end() ? listed->asn
                                                                   : settings_.asn;
  const bgp::SessionOptions options{settings_.asn, peer_asn,
                                    settings_.router_id.value_or(default_identifier(stream->local().address)),
                                    settings_.hold_seconds};
  Connection& connection = connections_.emplace_back(loop_, std::move(stream), dialler, options);
  connection.stream->start({[this, &connection](ByteView bytes) {
                              carry_out(connection, connection.session.receive(bytes, net::Clock::now()));
                            },
                            [this, &connection](const std::string& cause) { end(connection, cause); }});
  carry_out(connection, connection.session.start(net::Clock::now()));
}

void BgpPeers::carry_out(Connection& connection, bgp::Actions actions) {
  BgpPeerStatus& status = connection.status;
  for (Bytes& message : actions.send) connection.stream->send(std::move(message));
  status.state = name_of(connection.session.state());
  const auto cease = [&](CeaseReason reason, const std::string& cause) {
    connection.stream->send(bgp::encode(bgp::Notification{kCease, reason}));
    end(connection, cause);
  };
  if (actions.opened) {
    status.identifier = connection.session.peer().identifier;
    status.key = status.address.to_string() + " " + status.identifier->to_string();
    status.hold_seconds = connection.session.hold_seconds();
    if (!wins_collision(connection)) return cease(collision, "another connection with this peer stays");
  }
  if (actions.established) {
    connection.announced_up = true;
    status.since_unix_ms = unix_ms_now();
    handlers_.up(status);
  }
  if (!deliver(connection, std::move(actions.updates)))
    return cease(
        too_many_routes,
        fmt::format("the peer sent more, or larger, routes than the limit of {} allows", kMaxAdverts));
  if (actions.closed) return end(connection, *actions.closed);
  const auto deadline = connection.session.deadline();
  if (!deadline) return connection.timer.cancel();
  connection.timer.at(
      *deadline, [this, &connection] { carry_out(connection, connection.session.tick(net::Clock::now())); });
}

bool BgpPeers::deliver(Connection& connection, std::vector<bgp::Update> updates) {
  BgpPeerStatus& status = connection.status;
  status.updates += updates.size();
  for (const bgp::Update& update : updates) {
    for (const std::string& fault : update.faults) {
      // The first, second, fourth, eighth and so on.
      if (std::has_single_bit(++status.discarded))
        logging::warning("BGP: {}: {} ({} so far)", status.address.to_string(), fault, status.discarded);
      status.last_error = fault;
    }
  }
  return updates.empty() || handlers_.updates(status, std::move(updates));
}

/// RFC 4271 section 6.8. A peer that connects again has restarted, so there the new connection wins, as in
/// RFC 4724.
bool BgpPeers::wins_collision(Connection& connection) {
  const auto other = std::ranges::find_if(connections_, [&](const Connection& each) {
    return &each != &connection && each.status.key == connection.status.key;
  });
  if (other == connections_.end()) return true;
  const bool outgoing = connection.dialler != nullptr;
  const bool crossed = outgoing != (other->dialler != nullptr);
  if (crossed && outgoing != (connection.own_identifier > *connection.status.identifier)) return false;
  other->stream->send(bgp::encode(bgp::Notification{kCease, collision}));
  end(*other, "another connection with this peer takes its place");
  return true;
}

void BgpPeers::end(Connection& connection, const std::string& cause) {
  BgpPeerStatus status = connection.status;
  status.state = "idle";
  status.last_error = cause;
  status.since_unix_ms = unix_ms_now();
  const bool was_up = connection.announced_up;
  if (Dialler* dialler = connection.dialler) {
    // A session that fails as soon as it is up must back off too.
    const bgp::Duration lasted(status.since_unix_ms - connection.status.since_unix_ms);
    if (was_up && lasted > settings_.connect_retry) dialler->pause = settings_.connect_retry;
    dial_later(*dialler);
  }
  connections_.remove_if([&](const Connection& each) { return &each == &connection; });
  if (was_up) {
    handlers_.down(status);
  } else if (const auto past = past_.find(status.address);
             past == past_.end() || past->second.last_error != status.last_error) {
    logging::warning("BGP: no session with {}: {}", status.address.to_string(), status.last_error);
  }
  remember(status);
}

void BgpPeers::remember(const BgpPeerStatus& status) {
  if (past_.size() >= settings_.peers.size() + kMaxConnections && !past_.contains(status.address)) return;
  BgpPeerStatus& past = past_[status.address];
  const std::string key = status.key.empty() ? past.key : status.key;
  past = status;
  past.key = key;
}

std::optional<net::Endpoint> BgpPeers::endpoint() const {
  return listener_ ? std::optional(listener_->endpoint()) : std::nullopt;
}

std::vector<BgpPeerStatus> BgpPeers::statuses() const {
  std::vector<BgpPeerStatus> all;
  std::set<IpAddress> connected;
  for (const Connection& connection : connections_) {
    all.push_back(connection.status);
    connected.insert(connection.status.address);
  }
  for (const auto& [address, status] : past_) {
    if (connected.contains(address)) continue;
    all.push_back(status);
    const auto dials = [&](const Dialler& dialler) {
      return dialler.peer.endpoint.address == status.address;
    };
    if (std::ranges::any_of(diallers_, dials)) all.back().state = "connect";
  }
  std::ranges::stable_sort(all, {}, &BgpPeerStatus::address);
  return all;
}

}  // namespace byway
