#include "api/http/connection.hpp"

namespace byway::api {
namespace {

/// Beyond the limit, this many clients at a time are told why. Any more are just disconnected.
constexpr std::size_t kMostTurnedAway = 32;

}  // namespace

HttpListener::HttpListener(const HttpSettings& settings, Metrics& metrics)
    : settings_(settings),
      open_(metrics.gauge("byway_http_connections", "Open HTTP and WebSocket connections")),
      refused_(metrics.counter("byway_http_connections_refused_total", "Connections beyond the limit")) {
  const net::ListenOptions options{settings.listen,
                                   {net::Prefix::parse("0.0.0.0/0"), net::Prefix::parse("::/0")}};
  shared_.loop.call([&] {
    listener_ = std::make_unique<net::Listener>(shared_.loop, options);
    endpoint_ = listener_->endpoint();
  });
}

HttpListener::~HttpListener() {
  stop();
  all_closed_.get_future().wait();
  shared_.loop.stop();
}

void HttpListener::start(const Dispatcher& dispatcher) {
  shared_.dispatcher = &dispatcher;
  shared_.loop.call([this] { listener_->accept(std::bind_front(&HttpListener::admit, this)); });
}

void HttpListener::stop() {
  shared_.loop.call([this] {
    if (shared_.stopping.exchange(true)) return;
    listener_.reset();
    for (Client* client : clients_) {
      client->socket->set_patience(client->unless_stopping({}));
      if (client->on_stop) client->on_stop();
    }
    if (clients_.empty()) all_closed_.set_value();
  });
}

void HttpListener::admit(std::unique_ptr<net::Socket> socket) {
  const bool full = clients_.size() - turned_away_ >= settings_.max_connections;
  if (full) refused_.Increment();
  if (full && turned_away_ >= kMostTurnedAway) return;

  turned_away_ += full ? 1 : 0;
  std::shared_ptr<Client> client(new Client{std::move(socket), shared_, full},
                                 std::bind_front(&HttpListener::release, this));
  clients_.insert(client.get());
  open_.Set(static_cast<double>(clients_.size()));
  serve_http(std::move(client));
}

void HttpListener::release(Client* client) {
  turned_away_ -= client->turned_away ? 1 : 0;
  clients_.erase(client);
  delete client;
  open_.Set(static_cast<double>(clients_.size()));
  if (shared_.stopping && clients_.empty()) all_closed_.set_value();
}

}  // namespace byway::api
