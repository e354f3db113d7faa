#pragma once

// The routers of `byway demo`: a lab of whatever network the server holds, and the failures injected into it.

#include <list>

#include "server/extension.hpp"
#include "server/lab/live_lab.hpp"

namespace byway {
class Server;
namespace pce {
class Service;
}
}  // namespace byway

namespace byway::lab {

struct InjectedFailure {
  Failure::Kind kind{};
  std::string name;
  /// The server is not told.
  bool silent = false;
};

class DemoLab : public Extension {
 public:
  /// Larger networks get no lab.
  static constexpr std::size_t kMaxRouters = 1000;

  /// Its head-ends connect to `pce`, which must listen on loopback and start first.
  DemoLab(Server& server, const pce::Service& pce) : server_(server), pce_(pce) {}
  ~DemoLab() override;

  void start() override;
  void stop() override;
  void committed(const Commit& commit) override;

  // From any thread, once started.
  struct Status {
    std::size_t routers = 0;
    std::vector<InjectedFailure> failures;
  };
  Status status();
  /// False if it is there already. Throws InputError for a name that the lab does not have.
  bool inject(const InjectedFailure& failure);
  /// False if there is no such failure.
  bool repair(Failure::Kind kind, const std::string& name);

 private:
  struct Active {
    Failure failure;
    InjectedFailure shown;
    bool announced = false;
    std::unique_ptr<net::Timer> timer;
  };

  void follow(const TedRef& ted);
  /// Tells the server the state of what this failure touches, as a feed would.
  void announce(Failure failure, const std::string& summary);

  Server& server_;
  const pce::Service& pce_;
  net::Loop loop_{"demo"};
  // On the loop's thread.
  bool running_ = false;
  TedRef ted_;
  std::unique_ptr<Lab> lab_;
  std::unique_ptr<LiveLab> live_;
  std::list<Active> failures_;
};

}  // namespace byway::lab
