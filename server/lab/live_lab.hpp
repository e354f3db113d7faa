#pragma once

// A lab that runs in real time on a thread of its own, in which every router has a session with a PCE.

#include "server/lab/client.hpp"
#include "signaling/lab/lab.hpp"

namespace byway::lab {

class LiveLab {
 public:
  /// The lab must outlive it, and meanwhile be reached only through it. Each of `lsps` becomes its head-end's
  /// own, and refers to `ted`.
  LiveLab(Lab& lab, const Ted& ted, std::span<const LspRef> lsps, const ClientOptions& options);
  ~LiveLab();

  // From any thread.
  /// A router that fails loses its session too.
  void fail(Failure failure);
  void restore(Failure failure);

  struct Activity {
    /// Of the routers that are up.
    std::size_t routers = 0;
    std::size_t sessions = 0;
    bool awaits_reply = false;
    /// Since anything but a keepalive or a refresh was sent.
    pcep::Time quiet_for{};
  };
  Activity activity();

 private:
  struct Router {
    NodeId node{};
    lsr::Lsr* lsr = nullptr;
    std::unique_ptr<Client> client;
  };

  void change(Failure failure, void (Lab::*how)(Failure));
  void run_soon();
  void run();

  Lab& lab_;
  net::Loop loop_{"lab"};
  net::Timer timer_{loop_};
  /// When the lab's clock read zero.
  net::Clock::time_point origin_;
  std::vector<Router> routers_;
  bool run_posted_ = false;
  std::uint64_t changes_ = 0;
  pcep::Time last_change_ = pce::clock_now();
};

}  // namespace byway::lab
