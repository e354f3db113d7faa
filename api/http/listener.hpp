#pragma once

#include <atomic>
#include <list>
#include <thread>

#include "api/http/connection.hpp"
#include "server/metrics.hpp"

namespace byway::api {

/// Accepts HTTP connections, and gives each a thread. Their number is limited and small, and so a handler
/// that waits for the store, or a reply that waits for its reader, holds up nobody else.
class HttpListener {
 public:
  /// Binds the address, or throws InputError. Clients wait until start().
  HttpListener(const HttpSettings& settings, Metrics& metrics);
  /// Waits for the handlers that are running.
  ~HttpListener();

  const net::Endpoint& endpoint() const { return endpoint_; }
  /// `dispatcher` must outlive this.
  void start(const Dispatcher& dispatcher);
  /// Takes no more requests, and ends the connections that only wait.
  void stop();

 private:
  struct Connection {
    std::atomic<bool> ended = false;
    bool turned_away = false;
    std::jthread thread;
  };

  void accept_all(const Dispatcher& dispatcher);
  void admit(Descriptor socket, const Dispatcher& dispatcher);

  const HttpSettings& settings_;
  prometheus::Gauge& open_;
  prometheus::Counter& turned_away_;
  Descriptor socket_;
  net::Endpoint endpoint_;
  Doorbell stopping_;
  UploadSlots uploads_{kConcurrentUploads};
  std::list<Connection> connections_;
  std::jthread acceptor_;
};

}  // namespace byway::api
