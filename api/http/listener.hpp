#pragma once

#include <atomic>
#include <set>

#include "api/http/dispatcher.hpp"
#include "api/http/workers.hpp"
#include "server/metrics.hpp"
#include "server/net/loop.hpp"

namespace byway::api {

struct Client;

/// Serves every HTTP connection on one loop, and runs their handlers on workers.
class HttpListener {
 public:
  /// What all connections have in common.
  struct Shared {
    const Dispatcher* dispatcher = nullptr;
    net::Loop loop{"http"};
    Workers workers;
    /// Bodies above the ordinary limit that are held in memory now.
    std::size_t uploads = 0;
    std::atomic<bool> stopping = false;
  };

  /// Binds the address, or throws InputError. Clients wait until start().
  HttpListener(const HttpSettings& settings, Metrics& metrics);
  /// Waits for the handlers that are running, and their replies.
  ~HttpListener();

  const net::Endpoint& endpoint() const { return endpoint_; }
  /// `dispatcher` must outlive this.
  void start(const Dispatcher& dispatcher);
  /// Takes no more requests, and ends the connections that only wait.
  void stop();

 private:
  void admit(std::unique_ptr<net::Socket> socket);
  void release(Client* client);

  const HttpSettings& settings_;
  prometheus::Gauge& open_;
  prometheus::Counter& refused_;
  Shared shared_;
  std::unique_ptr<net::Listener> listener_;
  net::Endpoint endpoint_;
  std::set<Client*> clients_;
  std::size_t turned_away_ = 0;
  std::promise<void> all_closed_;
};

}  // namespace byway::api
