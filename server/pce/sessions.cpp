#include "server/pce/sessions.hpp"

#include "server/log.hpp"
#include "server/metrics.hpp"
#include "topology/base/text.hpp"
#include "topology/formats/limits.hpp"

namespace byway::pce {
namespace {

/// About 20 MB of decoded reports.
constexpr std::size_t kMaxBacklog = 20'000;

std::string peer_name(const IpAddress& address, const pcep::Open& open) {
  if (open.speaker.empty()) return address.to_string();
  const std::string speaker = open.speaker.substr(0, kMaxNameBytes);
  return clean_name(speaker) == speaker ? speaker : to_hex(bytes_of(speaker));
}

}  // namespace

Sessions::Sessions(ListenSettings settings, Metrics& metrics, Handlers handlers)
    : settings_(std::move(settings)), metrics_(metrics), handlers_(std::move(handlers)) {
  const auto refused = [this](const net::Endpoint& peer) {
    count("not-allowed");
    logging::warning("PCEP: {} is not on the allow-list", peer.address.to_string());
  };
  loop_.call([&] {
    listener_ = std::make_unique<net::Listener>(
        loop_, net::ListenOptions{*settings_.endpoint, settings_.allowed, settings_.md5_keys, refused},
        [this](std::unique_ptr<net::Stream> stream) { accept(std::move(stream)); });
    endpoint_ = listener_->endpoint();
  });
}

Sessions::~Sessions() {
  stop();
}

void Sessions::stop() {
  loop_.call([this] {
    listener_.reset();
    while (!connections_.empty()) connections_.begin()->second.channel->close("the server is stopping");
  });
  loop_.stop();
}

void Sessions::perform(std::vector<Actions::Outgoing> send, std::vector<Actions::Closing> close) {
  if (send.empty() && close.empty()) return;
  loop_.post([this, send = std::move(send), close = std::move(close)]() mutable {
    for (auto& [id, message] : send) {
      if (const auto found = connections_.find(id); found != connections_.end())
        found->second.channel->send(std::move(message));
    }
    for (const auto& [id, why] : close) {
      if (const auto found = connections_.find(id); found != connections_.end())
        found->second.channel->close(why);
    }
  });
}

void Sessions::digested(std::size_t weight) {
  loop_.post([this, weight] {
    backlog_ -= weight;
    if (backlog_ > kMaxBacklog / 2) return;
    for (const SessionId id : std::exchange(throttled_, {}))
      connections_.at(id).channel->pause_reading(false);
  });
}

void Sessions::accept(std::unique_ptr<net::Stream> stream) {
  if (connections_.size() >= settings_.max_sessions) {
    count("over-limit");
    logging::warning("PCEP: {} is turned away, as max_sessions is {}", stream->peer().address.to_string(),
                     settings_.max_sessions);
    return;
  }
  const SessionId id = ++last_id_;
  pcep::SessionOptions options{settings_.open, settings_.tls_mode,
                               [this, id](const pcep::Open& open) { return admit(id, open); }};
  options.open.session_id = static_cast<std::uint8_t>(id);
  auto& channel = connections_[id].channel;
  channel = std::make_unique<Channel>(loop_, std::move(stream), std::move(options), settings_.tls,
                                      net::Stream::TlsRole::server);
  channel->start(
      {.up = [this, id] { came_up(id); },
       .received = [this, id](std::vector<pcep::Message> messages) { received(id, std::move(messages)); },
       .closed = [this, id](const std::string& why) { closed(id, why); }});
}

bool Sessions::admit(SessionId id, const pcep::Open& open) {
  Connection& connection = connections_.at(id);
  const IpAddress& address = connection.channel->peer().address;
  std::string identity = address.to_string() + ' ' + peer_name(address, open);
  if (!identities_.insert(identity).second) return false;
  connection.identity = std::move(identity);
  return true;
}

void Sessions::came_up(SessionId id) {
  Connection& connection = connections_.at(id);
  connection.is_up = true;
  const pcep::Session& session = connection.channel->session();
  const IpAddress& address = connection.channel->peer().address;
  PeerInfo peer{peer_name(address, session.peer()), address, session.peer(), session.is_secure()};
  count("up");
  if (settings_.tls_mode == pcep::TlsMode::optional && !peer.tls)
    logging::warning("PCEP: {} does not use TLS", peer.name);
  handlers_.up(id, std::move(peer));
}

void Sessions::received(SessionId id, std::vector<pcep::Message> messages) {
  std::size_t weight = 0;
  for (const pcep::Message& message : messages) weight += std::max<std::size_t>(message.entries.size(), 1);
  backlog_ += weight;
  if (backlog_ > kMaxBacklog && throttled_.insert(id).second)
    connections_.at(id).channel->pause_reading(true);
  handlers_.received(id, std::move(messages), weight);
}

void Sessions::closed(SessionId id, const std::string& why) {
  const auto node = connections_.extract(id);
  const Connection& connection = node.mapped();
  identities_.erase(connection.identity);
  throttled_.erase(id);
  count(connection.is_up ? "closed" : "failed");
  const IpAddress& address = connection.channel->peer().address;
  if (!connection.is_up) return logging::warning("PCEP: no session with {}: {}", address.to_string(), why);
  handlers_.down(id, why);
}

void Sessions::count(std::string_view event) {
  metrics_
      .counter("byway_pcep_connections_total", "PCEP connections, by what became of them",
               {{"event", std::string(event)}})
      .Increment();
}

}  // namespace byway::pce
