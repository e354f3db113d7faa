// The event stream, over a WebSocket (RFC 6455).

#include "api/http/connection.hpp"

#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/websocket/stream.hpp>

#include "api/http/access.hpp"
#include "server/events.hpp"

// How Beast's WebSocket ends a stream that is not one of its own.
namespace byway::net {

template <typename Handler>
void async_teardown(boost::beast::role_type /*role*/, Socket& socket, Handler&& handler) {
  socket.finish(api::kLingerTime,
                Socket::copyable([done = std::forward<Handler>(handler)](
                                     ErrorCode error, std::size_t) mutable { done(error); }));
}

inline void beast_close_socket(Socket& socket) {
  socket.close();
}

}  // namespace byway::net

namespace byway::api {
namespace {

namespace websocket = beast::websocket;

constexpr std::size_t kMaxClientMessageBytes = 1024;

/// Its pending operations keep it alive, and a read is pending for as long as the WebSocket is open.
class EventSocket : public std::enable_shared_from_this<EventSocket> {
 public:
  explicit EventSocket(std::shared_ptr<Client> client)
      : client_(std::move(client)),
        idle_time_(client_->shared.dispatcher->settings().idle_time),
        socket_(*client_->socket) {}
  ~EventSocket() { client_->on_stop = nullptr; }

  void accept(const beast::http::request<beast::http::string_body>& upgrade, bool names_protocol,
              const Response& response) {
    socket_.set_option(websocket::stream_base::decorator([names_protocol](websocket::response_type& reply) {
      reply.set(beast::http::field::server, "byway");
      if (names_protocol) reply.set(beast::http::field::sec_websocket_protocol, std::string(kEventProtocol));
    }));
    // A silent client gets a ping at half of the idle time.
    socket_.set_option(websocket::stream_base::timeout{idle_time_, idle_time_, true});
    socket_.read_message_max(kMaxClientMessageBytes);
    socket_.auto_fragment(false);
    reader_.emplace(*response.events, [this, weak = weak_from_this()] {
      if (woken_.exchange(true)) return;
      client_->shared.loop.post([weak] {
        if (const auto self = weak.lock()) self->send_next();
      });
    });
    sending_ = std::make_shared<const std::string>(response.greeting());
    client_->on_stop = [this] { send_next(); };
    socket_.async_accept(upgrade, [self = shared_from_this()](beast::error_code error) {
      if (error) return;
      self->read();
      self->send();
    });
  }

 private:
  /// Clients have nothing to say, but Beast answers pings and closes only within a read.
  void read() {
    socket_.async_read(ignored_, [self = shared_from_this()](beast::error_code error, std::size_t) {
      self->ignored_.clear();
      error ? self->client_->socket->close() : self->read();
    });
  }

  void send() {
    client_->socket->set_patience(client_->unless_stopping(idle_time_));
    socket_.async_write(asio::buffer(*sending_),
                        [self = shared_from_this()](beast::error_code error, std::size_t) {
                          if (error) return;
                          self->sending_.reset();
                          self->send_next();
                        });
  }

  void send_next() {
    if (sending_ || !socket_.is_open()) return;
    woken_ = false;
    sending_ = reader_->next();
    if (sending_) return send();
    if (!client_->shared.stopping) return client_->socket->set_patience({});
    if (std::exchange(closing_, true)) return;
    socket_.async_close(websocket::close_code::going_away, [self = shared_from_this()](beast::error_code) {});
  }

  std::shared_ptr<Client> client_;
  net::Clock::duration idle_time_;
  websocket::stream<net::Socket&, false> socket_;
  beast::flat_buffer ignored_;
  Events::Text sending_;
  bool closing_ = false;
  /// Set by publishers, so that a burst of events wakes the loop once.
  std::atomic<bool> woken_ = false;
  /// Last, as publishers call back until it is destroyed.
  std::optional<Events::Reader> reader_;
};

}  // namespace

void serve_events(std::shared_ptr<Client> client,
                  const beast::http::request<beast::http::string_body>& upgrade, bool names_protocol,
                  const Response& response) {
  std::make_shared<EventSocket>(std::move(client))->accept(upgrade, names_protocol, response);
}

}  // namespace byway::api
