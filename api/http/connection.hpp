#pragma once

// What a connection speaks: HTTP/1.1, and WebSocket after an upgrade. All of it runs on the listener's loop.

#include "server/net/socket.hpp"

#include <boost/beast/http/message.hpp>
#include <boost/beast/http/string_body.hpp>

#include "api/http/listener.hpp"

namespace byway::api {

namespace asio = boost::asio;
namespace beast = boost::beast;

/// An accepted connection. It counts as open for as long as this lives.
struct Client {
  std::unique_ptr<net::Socket> socket;
  HttpListener::Shared& shared;
  /// It is one too many, and is only told so.
  bool turned_away = false;
  /// Optional: called when the server stops.
  std::function<void()> on_stop;

  /// Short once the server is stopping, when only a peer that keeps up is still served.
  net::Clock::duration unless_stopping(net::Clock::duration time) const {
    return shared.stopping ? std::chrono::milliseconds(100) : time;
  }
};

/// How long a connection that we end waits for the peer to end it too.
inline constexpr std::chrono::seconds kLingerTime{2};

void serve_http(std::shared_ptr<Client> client);
/// Accepts the upgrade, and sends the response's events until either side ends.
void serve_events(std::shared_ptr<Client> client,
                  const beast::http::request<beast::http::string_body>& upgrade, bool names_protocol,
                  const Response& response);

}  // namespace byway::api
