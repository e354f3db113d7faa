#include "signaling/lsr/adjacency.hpp"

#include <algorithm>

namespace byway::lsr {
namespace {

void lose_neighbour(Router& router, InterfaceId interface) {
  for (auto& [key, lsp] : router.lsps) {
    for (Upstream& upstream : lsp.upstreams) {
      if (upstream.origin != Origin::neighbour || upstream.in != interface) continue;
      // RFC 4090 section 7.2: a protected LSP waits a whole lifetime for its PLR.
      upstream.cut_off = lsp.unsettled = true;
      upstream.expires = router.now + Router::lifetime(upstream.path.refresh);
      if (!upstream.is_protected()) router.drop(lsp, upstream);
      router.wake(lsp);
    }
    for (Branch& branch : lsp.branches) {
      if (branch.out != interface) continue;
      branch.broken = true;
      branch.paused_until = kNever;
      branch.sent_path.clear();
      router.wake(lsp);
    }
  }
}

void regain_neighbour(Router& router, InterfaceId interface) {
  const Revert revert = router.config.revert;
  const bool reverts = revert == Revert::both || revert == Revert::local;
  for (auto& [key, lsp] : router.lsps) {
    for (Branch& branch : lsp.branches) {
      if (branch.out != interface || (branch.has_standby() && !reverts)) continue;
      branch.paused_until = router.now + (branch.has_standby() ? router.config.revert_delay : Time{0});
      router.wake(lsp);
    }
  }
}

void set_condition(Router& router, InterfaceId interface, bool Adjacency::*condition, bool holds) {
  const bool was_up = router.is_up(interface);
  router.adjacencies[interface].*condition = holds;
  if (was_up == router.is_up(interface)) return;
  was_up ? lose_neighbour(router, interface) : regain_neighbour(router, interface);
}

void send_hello(Router& router, InterfaceId interface, bool is_ack) {
  const Adjacency& adjacency = router.adjacencies[interface];
  Message message{.type = MessageType::hello, .ttl = 1};
  message.objects.push_back(
      {object_class::kHello, Hello{is_ack, adjacency.own_instance, adjacency.neighbour_instance}});
  router.send(router.to_neighbour(interface, router.interfaces[interface].remote.address),
              encode_message(message), Router::Purpose::other);
}

}  // namespace

void set_carrier(Router& router, InterfaceId interface, bool up) {
  set_condition(router, interface, &Adjacency::carrier, up);
}

void receive_hello(Router& router, InterfaceId interface, const Hello& hello) {
  Adjacency& adjacency = router.adjacencies[interface];
  const bool restarted =
      adjacency.neighbour_instance != 0 && adjacency.neighbour_instance != hello.source_instance;
  if (restarted) set_condition(router, interface, &Adjacency::answers, false);
  adjacency.neighbour_instance = hello.source_instance;
  const bool knows_us =
      hello.destination_instance == adjacency.own_instance || hello.destination_instance == 0;
  const bool watched = router.config.hello_interval > Time{0};
  if ((knows_us && hello.source_instance != 0) || !watched) {
    if (watched) adjacency.dead_at = router.now + router.config.hello_interval * 7 / 2;
    set_condition(router, interface, &Adjacency::answers, true);
  }
  if (!hello.is_ack) send_hello(router, interface, true);
}

void run_hellos(Router& router) {
  router.hellos_due = kNever;
  for (const InterfaceId interface : router.interfaces.ids()) {
    Adjacency& adjacency = router.adjacencies[interface];
    if (adjacency.dead_at <= router.now) {
      adjacency.dead_at = kNever;
      adjacency.neighbour_instance = 0;
      adjacency.own_instance += 2;
      set_condition(router, interface, &Adjacency::answers, false);
    }
    if (adjacency.hello_due <= router.now) {
      send_hello(router, interface, false);
      adjacency.hello_due = router.now + router.config.hello_interval;
    }
    router.hellos_due = std::min({router.hellos_due, adjacency.hello_due, adjacency.dead_at});
  }
}

}  // namespace byway::lsr
