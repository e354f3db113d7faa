#pragma once

#include <memory>
#include <string>

#include "api/router.hpp"
#include "server/server.hpp"

namespace byway::api {

/// The whole server in this process: the controller, every module, and HTTP.
class Service {
 public:
  /// Reads and checks all the settings, and touches nothing else. Throws InputError.
  explicit Service(Settings settings);
  ~Service();

  /// Before start(), more extensions and routes can be added.
  Server& server();
  Router& router();

  /// Returns once every listener is bound. `seed` is as for Server::start.
  void start(const std::function<Scenario()>& seed = {});
  /// Such as "http://127.0.0.1:8080", once started.
  std::string url() const;
  /// Answers one request as the listener would, but without a socket and with the request's own role. Its
  /// path may have a query.
  Response handle(Request request);
  void stop();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Catches SIGTERM and SIGINT. One that comes before a Service has started, as during a long first plan, ends
/// the process at once, which the store is safe against. So does a second one.
class StopSignals {
 public:
  StopSignals();
  void wait();
};

}  // namespace byway::api
