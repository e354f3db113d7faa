#pragma once

// A Client for a router that runs on a thread of its own, which sees to the session between its steps.

#include "server/lab/client.hpp"

namespace byway::lab {

class PolledClient {
 public:
  /// Those of `lsps` that begin at the node `name` become the router's own.
  PolledClient(lsr::Lsr& router, const Ted& ted, const std::string& name, std::span<const LspRef> lsps,
               const ClientOptions& options);
  ~PolledClient();

  /// After each step of the router, with its take_changed_tunnels(): reports, then gives it what the PCE has
  /// sent.
  void exchange(std::span<const std::string> changed);

 private:
  net::Loop loop_{"pcep"};
  std::unique_ptr<Client> client_;
};

}  // namespace byway::lab
