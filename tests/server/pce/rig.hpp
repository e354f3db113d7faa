#pragma once

// The PCE with a real controller, in simulated time. Messages pass through the codec both ways.

#include "server/controller.hpp"
#include "server/metrics.hpp"
#include "server/pce/pce.hpp"
#include "tests/support/networks.hpp"

namespace byway::test {

using pce::SessionId;
using Messages = std::vector<pcep::Message>;

/// The network of draft -02's figure, on which the LSP A B C D has all its detours over F G H.
Network draft_figure();
pcep::Open router_open(const std::string& node, bool understands_bero = true);

class Rig {
 public:
  explicit Rig(Network network = draft_figure(), const pce::Options& chosen = {});

  pce::Pce& pce() { return *pce_; }
  SnapshotRef snapshot() const { return controller_.snapshot(); }
  const Ted& ted() const { return snapshot()->ted(); }
  /// These throw if there is none.
  const LspPlan& planned(const std::string& name) const;
  const pce::TunnelStatus& status(const std::string& name) const;
  const pce::SessionStatus& session(const std::string& node) const;
  /// Such as "confirmed deviated".
  std::string backup_states(const std::string& name) const;
  bool history_says(const std::string& text) const;

  void change(const Change& change);
  void put(const LspRequest& request);
  void set_link(const std::string& name, bool up);
  /// With nothing but what is stored.
  void restart();

  SessionId open(const pcep::Open& open);
  /// Opens, and ends the synchronisation after these reports.
  SessionId join(const std::string& node, std::vector<pcep::Entry> reports = {},
                 bool understands_bero = true);
  void close(SessionId id);
  void give(SessionId id, const pcep::Message& message);
  /// Gives it, lets the PCE do all that is due, and takes.
  Messages exchange(SessionId id, pcep::MessageType type, const pcep::Entry& entry);
  Messages report(SessionId id, const pcep::Entry& entry) {
    return exchange(id, pcep::MessageType::report, entry);
  }
  /// What the PCE has sent since the last call.
  Messages take(SessionId id);

  pce::Time now() const { return now_; }
  /// Does all that is due, and says when more is.
  pce::Time settle();
  void advance(pce::Time duration);

  IpAddress address(const std::string& node) const;
  Bytes ero(const std::string& nodes) const;
  /// Of a delegated, protected LSP that is up over these nodes.
  pcep::Entry lsp_report(const std::string& name, const std::string& nodes, std::uint32_t plsp_id = 1) const;
  /// What a router that does as it is told answers to an update or an initiation.
  pcep::Entry obeying(const pcep::Message& message, pcep::Entry last) const;

  std::vector<SessionId> closed;

 private:
  /// As it was at first, so that routes can be written over links that have failed since.
  TedRef intact_;
  pce::Options options_;
  Metrics metrics_;
  std::vector<Commit> commits_;
  Controller controller_;
  std::unique_ptr<pce::Pce> pce_;
  pce::Time now_ = std::chrono::hours(1);
  SessionId last_id_ = 0;
  std::map<SessionId, Messages> sent_;
};

}  // namespace byway::test
