#include "api/http/listener.hpp"

#include <poll.h>

#include <algorithm>

#include "server/log.hpp"
#include "server/net/socket.hpp"

namespace byway::api {
namespace {

/// Beyond the limit, this many clients at a time are told why. Any more are just disconnected.
constexpr std::size_t kMostTurnedAway = 32;

}  // namespace

HttpListener::HttpListener(const HttpSettings& settings, Metrics& metrics)
    : settings_(settings),
      open_(metrics.gauge("byway_http_connections", "Open HTTP and WebSocket connections")),
      turned_away_(metrics.counter("byway_http_connections_refused_total", "Connections beyond the limit")),
      socket_(net::listening_socket(settings.listen)),
      endpoint_(net::local_endpoint(socket_.get())) {}

HttpListener::~HttpListener() {
  stop();
}

void HttpListener::start(const Dispatcher& dispatcher) {
  acceptor_ = std::jthread([this, &dispatcher] { accept_all(dispatcher); });
}

void HttpListener::stop() {
  stopping_.ring();
  if (acceptor_.joinable()) acceptor_.join();
  socket_ = Descriptor();
}

void HttpListener::accept_all(const Dispatcher& dispatcher) {
  pthread_setname_np(pthread_self(), "http");
  std::array watched{pollfd{stopping_.descriptor(), POLLIN, 0}, pollfd{socket_.get(), POLLIN, 0}};
  while (poll(watched.data(), watched.size(), -1) < 0 || watched[0].revents == 0) {
    try {
      if (Descriptor socket = net::accepted_socket(socket_.get())) admit(std::move(socket), dispatcher);
    } catch (const std::exception& error) {
      // Out of descriptors or threads, and trying again at once would spin.
      logging::warning("cannot accept on {}: {}", endpoint_.to_string(), error.what());
      poll(watched.data(), 1, static_cast<int>(net::kAcceptRetryTime.count()));
    }
  }
}

void HttpListener::admit(Descriptor socket, const Dispatcher& dispatcher) {
  connections_.remove_if(
      [](const Connection& connection) { return connection.ended || !connection.thread.joinable(); });
  const auto refusing =
      static_cast<std::size_t>(std::ranges::count(connections_, true, &Connection::turned_away));
  const bool full = connections_.size() - refusing >= settings_.max_connections;
  if (full) turned_away_.Increment();
  if (full && refusing >= kMostTurnedAway) return;

  Connection& connection = connections_.emplace_back();
  connection.turned_away = full;
  connection.thread = std::jthread([this, &connection, &dispatcher, owned = std::move(socket)]() mutable {
    open_.Increment();
    const std::string address = net::peer_endpoint(owned.get()).address.to_string();
    try {
      net::disable_nagle(owned.get());
      Transport transport(std::move(owned), settings_.tls, stopping_);
      serve_connection({transport, address, connection.turned_away}, dispatcher, uploads_);
    } catch (const ConnectionLost& lost) {
      if (lost.timed_out) logging::debug("dropped {}, which was too slow", address);
    } catch (const std::exception& error) {
      logging::error("HTTP with {}: {}", address, error.what());
    }
    open_.Decrement();
    connection.ended = true;
  });
}

}  // namespace byway::api
