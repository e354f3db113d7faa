#pragma once

// Keeps a network in step with what routers advertise, moving as little as it can: nodes and links keep their
// places and names, what is withdrawn stays for a while as down, and a link that flaps is held down. Nothing
// is ever held up. Measured delays are followed only in steps, and seldom.

#include <chrono>
#include <functional>
#include <map>
#include <unordered_map>

#include "topology/linkstate/assemble.hpp"
#include "topology/linkstate/reservations.hpp"

namespace byway {

struct FollowTimes {
  /// A link that comes back from its third withdrawal in a row stays down this long, and twice as long each
  /// further time, up to `longest_flap_hold`. Withdrawals are in a row if they are less than `flap_window`
  /// apart.
  std::chrono::milliseconds flap_hold = std::chrono::seconds(2);
  std::chrono::milliseconds longest_flap_hold = std::chrono::seconds(30);
  std::chrono::milliseconds flap_window = std::chrono::minutes(5);
  /// What is withdrawn is removed after this time.
  std::chrono::milliseconds forget_after = std::chrono::hours(24);
  /// Changes of delay are taken together, with at least this time between them.
  std::chrono::milliseconds delay_hold = std::chrono::minutes(1);
};

class Follower {
 public:
  using Time = std::chrono::steady_clock::time_point;
  using Renamed = std::map<std::string, std::string>;

  struct Input {
    const Network& current;
    const Assembly& advertised;
    Time now;
    /// What has newly gone was stale, and is removed at once.
    bool swept = false;
    /// Removes what is inherited: in the network, but never advertised to this follower.
    bool drop_inherited = false;
    /// What known LSPs put on a link of `current`. Without it, nothing.
    std::function<KnownLoad(const Link&, bool forward)> load;
  };

  struct Result {
    Network network;
    /// Routers get their hostnames when those arrive, and their links are named after them.
    Renamed nodes;
    Renamed links;
    /// The links that are advertised but held down.
    std::vector<std::string> damped;
    std::size_t inherited_links = 0;
    /// When to follow again, even if nothing changes.
    std::optional<Time> next;
  };

  explicit Follower(const FollowTimes& times = {}) : times_(times) {}
  Result follow(const Input& input);

 private:
  class Step;

  struct Memory {
    bool advertised = true;
    Time withdrawn_at;
    unsigned withdrawals = 0;
    Time held_until;
  };
  using Memories = std::unordered_map<std::string, Memory>;

  FollowTimes times_;
  /// By name.
  Memories nodes_;
  Memories links_;
  std::map<Vertex, std::string> node_names_;
  Time delays_held_until_;
};

/// The request with its nodes and links under their new names.
LspRequest with_new_names(LspRequest lsp, const Follower::Result& result);

}  // namespace byway
