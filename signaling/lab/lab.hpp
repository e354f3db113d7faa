#pragma once

// A network of LSRs that exchange encoded messages in simulated time. The same calls and seed give the same
// run.

#include <span>

#include "signaling/lsr/lsr.hpp"

namespace byway::lab {

using lsr::Time;

struct LabOptions {
  /// For every router; each gets a seed and a first label of its own.
  lsr::Config config;
  /// Changes one router's configuration.
  std::function<void(const Node&, lsr::Config&)> configure;
  /// Changes one router's idea of the network, and says whether it did. It is asked after each flooding.
  std::function<bool(const Node&, Network&)> distort;
  /// Each router's TED holds only the areas in which it has a link, and the links that name no area.
  bool split_areas = false;
  std::uint64_t seed = 1;
  /// The share of messages that is lost.
  double loss = 0;
  /// Whether a failure takes the carrier away. If not, only Hellos or timeouts show it.
  bool carrier_loss = true;
  Time link_delay = std::chrono::milliseconds(1);
  /// Until a failure or a repair is in every TED.
  Time flooding_delay = std::chrono::milliseconds(200);
  /// Sees each message as it is sent, and may drop it by giving false.
  std::function<bool(Time, NodeId from, const lsr::Datagram&)> tap;
};

/// The way of one packet through the label tables.
struct Walk {
  Route route;
  /// Where it ended, and whether that was the tunnel's egress with no label left.
  NodeId end{};
  bool delivered = false;
  bool repaired = false;
};

class Lab {
 public:
  /// No LSP is signalled yet. Throws InputError if the router IDs are not all of one address family.
  explicit Lab(const TedRef& ted, LabOptions options = {});
  ~Lab();

  /// The network as it was given, but for interface IDs on parallel links that nothing else tells apart.
  const TedRef& ted() const;
  const LabOptions& options() const;
  /// What is done to a router takes effect in the next run.
  lsr::Lsr& lsr(NodeId node);
  const lsr::Lsr& lsr(NodeId node) const;
  /// The interface at which an arc starts.
  lsr::InterfaceId interface_of(ArcId arc) const;
  ArcId arc_of(NodeId node, lsr::InterfaceId interface) const;

  Time now() const;
  /// lsr::kNever if nothing is left to happen.
  Time next_event() const;
  void run_until(Time time);
  void run_for(Time duration) { run_until(now() + duration); }
  /// Runs until nothing but refreshes has been sent for longer than any timer that could change that, or for
  /// an hour. Gives the time of the last change, or nothing if they did not end.
  std::optional<Time> settle();

  /// Failures add up, and each lasts until it is restored. A node loses its state. Restoring a link or node
  /// that the network has as down brings it up.
  void fail(Failure failure);
  void restore(Failure failure);
  bool is_up(NodeId node) const;
  bool is_up(LinkId link) const;

  /// Sends a packet into a tunnel. With `what_if`, those fail as well and the tables stay as they are: what
  /// the forwarding planes do before any message is sent.
  Walk walk(NodeId head_end, const std::string& tunnel, std::span<const Failure> what_if = {}) const;
  /// The same for a packet that leaves `start` by a certain next hop, toward `egress`.
  Walk walk(NodeId start, const lsr::NextHop& first, NodeId egress) const;

  /// The sum over all routers.
  lsr::Counters counters() const;
  std::uint64_t lost_messages() const;

 private:
  class Simulation;
  std::unique_ptr<Simulation> simulation_;
};

}  // namespace byway::lab
