#include "server/pce/sessions.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "server/log.hpp"
#include "server/metrics.hpp"
#include "signaling/pcep/footprint.hpp"
#include "topology/formats/limits.hpp"

namespace byway::pce {
namespace {

/// About 20,000 reports.
constexpr std::size_t kMaxBacklog = std::size_t{20} << 20;
constexpr std::chrono::seconds kUnsentCheckPeriod{1};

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
        [this](net::StreamPtr stream) { accept(std::move(stream)); });
    endpoint_ = listener_->endpoint();
    watch_unsent();
  });
}

Sessions::~Sessions() {
  stop();
}

void Sessions::stop() {
  loop_.call([this] {
    listener_.reset();
    unsent_timer_.cancel();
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
    while (backlog_ <= kMaxBacklog && !throttled_.empty()) {
      const auto next = connections_.find(throttled_.front());
      throttled_.pop_front();
      if (next != connections_.end()) next->second.channel->pause_reading(false);
    }
  });
}

void Sessions::accept(net::StreamPtr stream) {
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
       .closed = [this, id](const std::string& why) { closed(id, why); },
       .must_wait = [this, id] { return must_wait(id); }});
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
  const std::size_t weight = pcep::footprint(messages);
  backlog_ += weight;
  handlers_.received(id, std::move(messages), weight);
}

void Sessions::closed(SessionId id, const std::string& why) {
  const auto node = connections_.extract(id);
  const Connection& connection = node.mapped();
  identities_.erase(connection.identity);
  count(connection.is_up ? "closed" : "failed");
  const IpAddress& address = connection.channel->peer().address;
  if (!connection.is_up) return logging::warning("PCEP: no session with {}: {}", address.to_string(), why);
  handlers_.down(id, why);
}

bool Sessions::must_wait(SessionId id) {
  if (backlog_ <= kMaxBacklog) return false;
  throttled_.push_back(id);
  return true;
}

void Sessions::watch_unsent() {
  std::size_t total = 0;
  std::vector<std::pair<std::size_t, SessionId>> behind;
  for (const auto& [id, connection] : connections_) {
    const std::size_t unsent = connection.channel->unsent_bytes();
    total += unsent;
    if (unsent > 0) behind.emplace_back(unsent, id);
  }
  std::ranges::sort(behind);
  for (; total > settings_.max_unsent_bytes; behind.pop_back()) {
    total -= behind.back().first;
    connections_.at(behind.back().second).channel->close("the peer does not read what is sent");
  }
  unsent_timer_.after(kUnsentCheckPeriod, [this] { watch_unsent(); });
}

void Sessions::count(std::string_view event) {
  metrics_
      .counter("byway_pcep_connections_total", "PCEP connections, by what became of them",
               {{"event", std::string(event)}})
      .Increment();
}

}  // namespace byway::pce
