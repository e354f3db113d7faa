#pragma once

#include <memory>
#include <string>

#include "api/http/router.hpp"
#include "server/server.hpp"

namespace byway::cli {

/// Whether the server brings a lab of its own network, as `byway demo` does.
enum class Routers : std::uint8_t { real, simulated };

/// The whole server in this process. Its constructor is the one place where the parts are wired together.
class Service {
 public:
  /// Reads and checks all the settings, and opens nothing. Throws InputError.
  explicit Service(Settings settings, Routers routers = Routers::real);
  ~Service();

  /// Before start(), more extensions and routes can be added.
  Server& server() { return server_; }
  api::Router& router() { return router_; }

  /// Returns once every listener is bound. `seed` is as for Server::start.
  void start(const std::function<Scenario()>& seed = {});
  /// Such as "http://127.0.0.1:8080", once started.
  std::string url() const;
  /// Answers one request as the listener would, but without a socket and with the request's own role. Its
  /// path may have a query.
  api::Response handle(api::Request request);
  void stop();

 private:
  struct Http;

  Server server_;
  api::Router router_;
  std::unique_ptr<Http> http_;
};

}  // namespace byway::cli
