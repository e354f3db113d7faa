#pragma once

#include <concepts>
#include <memory>
#include <vector>

#include "server/controller.hpp"
#include "server/events.hpp"
#include "server/metrics.hpp"
#include "server/settings.hpp"

namespace byway {

/// The controller with its extensions and what they share.
class Server {
 public:
  /// Reads the settings of the store and the planner, and touches nothing. Throws InputError.
  explicit Server(Settings settings);
  ~Server();

  const Settings& settings() const { return settings_; }
  Controller& controller() { return controller_; }
  Events& events() { return events_; }
  Metrics& metrics() { return metrics_; }

  /// Before start(): makes `Derived(*this, arguments...)`, which lives as long as the server.
  template <std::derived_from<Extension> Derived, typename... Arguments>
  Derived& add(Arguments&&... arguments) {
    auto extension = std::make_unique<Derived>(*this, std::forward<Arguments>(arguments)...);
    Derived& added = *extension;
    extensions_.push_back(std::move(extension));
    controller_.attach(added);
    return added;
  }

  const std::vector<std::unique_ptr<Extension>>& extensions() const { return extensions_; }

  /// Opens the store, and restores and starts the extensions. `seed` is called only if the database is new,
  /// for the network and LSPs to begin with.
  void start(const std::function<Scenario()>& seed = {});
  void stop();

 private:
  Settings settings_;
  Metrics metrics_;
  Events events_;
  Controller controller_;
  std::vector<std::unique_ptr<Extension>> extensions_;
  bool stopped_ = false;
};

}  // namespace byway
