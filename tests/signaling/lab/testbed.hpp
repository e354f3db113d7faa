#pragma once

// A lab addressed by names, which keeps every message.

#include "signaling/lab/signalled_plan.hpp"
#include "signaling/rsvp/lsp_messages.hpp"
#include "tests/support/networks.hpp"

namespace byway::test {

using namespace std::chrono_literals;

struct SentMessage {
  lsr::Time time;
  std::string from;
  /// The neighbour; empty for a message that is routed or tunnelled.
  std::string to;
  lsr::Datagram datagram;
  rsvp::Message message;

  rsvp::PathMessage path() const { return to_path(message, {}); }
  rsvp::Reservation reservation() const { return to_resv(message, {}).reservations.at(0); }
  bool has(std::uint8_t class_num) const;
};

class Testbed {
 public:
  explicit Testbed(Network network, lab::LabOptions options = {});
  explicit Testbed(std::string_view links, lab::LabOptions options = {})
      : Testbed(sketch(links), std::move(options)) {}

  const Ted& ted() const { return *lab.ted(); }
  NodeId node(std::string_view name) const { return ted().find_node(name).value(); }
  IpAddress router_id(std::string_view name) const { return ted().node(node(name)).router_id; }
  lsr::Lsr& router(std::string_view name) { return lab.lsr(node(name)); }

  /// A tunnel named "lsp" over these nodes. With `backups`, one for each PLR and "" for none, it has a BERO.
  lsr::TunnelConfig tunnel(std::string_view nodes, Method method,
                           const std::vector<std::string>& backups = {}, Bandwidth bandwidth = 100) const;
  lsr::TunnelConfig bypass(const std::string& name, std::string_view nodes) const;
  /// Sets it at its head-end, which the calls below then ask, and runs for ten seconds.
  void signal(std::string_view head_end, const lsr::TunnelConfig& config);
  const lsr::TunnelStatus& status(const std::string& name = "lsp") const;

  /// The nodes that a packet passes, with " lost" after them if it does not arrive.
  std::string packet(const std::string& name = "lsp") const;
  /// Each PLR's backup as the label tables have it.
  std::vector<std::string> backups(const std::string& name = "lsp") const;
  Bandwidth free_bandwidth(std::string_view two_nodes) const;

  /// "link:A-B" or "node:A".
  void fail(std::string_view what);
  void restore(std::string_view what);
  /// Hands a message to `to` as if its neighbour `from` had sent it.
  void inject(std::string_view from, std::string_view to, const rsvp::Message& message);

  /// An empty name matches any.
  std::vector<SentMessage> sent(rsvp::MessageType type, std::string_view from = "",
                                std::string_view to = "") const;
  SentMessage last(rsvp::MessageType type, std::string_view from, std::string_view to = "") const;

  std::vector<SentMessage> log;
  /// Messages for which this holds are lost.
  std::function<bool(const SentMessage&)> drop;
  lab::Lab lab;

 private:
  lab::LabOptions tapped(lab::LabOptions options);

  NodeId head_end_{};
};

/// Options in which one router, or with an empty name all, are changed so.
lab::LabOptions with_router(const std::string& name, const std::function<void(lsr::Config&)>& change);
lab::LabOptions without(lsr::Feature feature, const std::string& name = "");

}  // namespace byway::test
