#pragma once

// The PCE's steps, in the order in which a router's word passes through them.

#include "server/pce/state.hpp"

namespace byway::pce {

// reports.cpp: what routers say.
void take_report(State& state, Peer& peer, const pcep::Entry& report);
void take_error(State& state, Peer& peer, const pcep::Entry& error);

// placement.cpp: which tunnel a router means, and the request that stands for it in the plan.
/// The node with this address, else the peer's own; empty if neither is known.
std::string head_end_for(State& state, Peer& peer, const IpAddress& address);
/// The name in the plan of a router's LSP: its own if that is free, else with its head-end after it.
std::string plan_name_for(State& state, const std::string& head, const std::string& symbolic_name,
                          const std::string& egress);
/// Attaches the LSP to its tunnel, which it returns, and takes it from any other.
Tunnel& place(State& state, const std::shared_ptr<ReportedLsp>& lsp);
/// Takes the reported LSP from the tunnel, with no time of grace.
void detach(State& state, Tunnel& tunnel);
/// Whether the LSP has no path, or one that drains.
bool must_move(const Ted& ted, const LspPlan& plan);
/// Puts, changes or removes the request of a router's own LSP.
void mirror(State& state, Tunnel& tunnel);
/// For an LSP of this router that names no method.
Method default_method(const State& state, bool understands_bero);

// requests.cpp: PCReq and PCRep.
void take_request(State& state, Peer& peer, const pcep::Entry& request);
void cancel_request(State& state, Peer& peer, std::uint32_t id);
/// Answers the tunnel's question, if it can be answered by now.
void answer(State& state, Tunnel& tunnel);

// intent.cpp: what a router should have.
struct Intent {
  /// Without SRP and LSP.
  pcep::Entry entry;
  /// Empty for a router that does not understand it.
  Bytes bero;
  Route path;

  std::size_t fingerprint() const;
};
Intent intent_of(const State& state, const LspPlan& lsp, bool with_bero);
Intent intent_of(const State& state, const Bypass& bypass);
bool has_path(const Ted& ted, const Instance& instance, const Intent& intent);
/// The LSP without the routes of bypasses that their PLRs have yet to set up; nothing if all are ready.
/// `waiter`, if given, is marked when one of them is.
std::optional<LspPlan> without_unready_bypasses(State& state, const Plan& plan, const LspPlan& lsp,
                                                Tunnel* waiter);

// delivery.cpp: PCUpd and PCInitiate.
struct Outlook {
  Delivery delivery = Delivery::advice;
  std::optional<HeldMessage> held;
  /// What feedback is measured against; absent if the tunnel has no route.
  std::optional<Intent> intent;
};
Outlook deliver(State& state, Tunnel& tunnel);

// observe.cpp: feedback, and the status.
void observe(State& state, Tunnel& tunnel, Outlook outlook);
void withdraw_status(State& state, const Tunnel& tunnel);

}  // namespace byway::pce
