#pragma once

// The PCE's parts, and the steps that work on them. An event only records what it says and queues LSPs. Each
// of those then gets a turn, which brings it up to date as a whole, so the order of events does not matter.

#include "server/pce/outputs.hpp"
#include "solver/options.hpp"

namespace byway::pce {

struct Context {
  const Options options;
  PlanOptions planning;
  SnapshotRef snapshot;
  StoreWriter store;
  Quota quota{options.max_memory};
  LspDb db{};
  WorkQueue queue{db};
  PccTable pccs{queue};
  Outputs out{};
  /// The snapshot's pinned LSPs whose paths have broken.
  std::set<std::string> broken{};

  Time now() const { return queue.now(); }
  const Ted& ted() const { return snapshot->ted(); }
  /// Null unless it is an LSP of the plan.
  const LspEntry* entry_of(const LspRecord& record) const {
    return record.kind == LspKind::primary ? snapshot->lsps.find(record.name) : nullptr;
  }
};

// reports.cpp: PCRpt and PCErr.
void receive_report(Context& pce, PccSession& pcc, const pcep::Entry& received);
void receive_error(Context& pce, PccSession& pcc, const pcep::Entry& error);
void send_error(Context& pce, PccSession& pcc, const pcep::Fault& fault, const pcep::Entry& cause);

// plan_mapping.cpp: which LSP a PCC means, and the request that stands for it in the plan.
/// The node with this address, else the PCC's own; empty if neither is known.
std::string head_end_for(Context& pce, PccSession& pcc, const IpAddress& address);
/// The name in the plan of a PCC's LSP: its own if that is free, else with its head-end after it.
std::string plan_name_for(Context& pce, const std::string& head, const std::string& symbolic_name,
                          const std::string& egress);
/// Gives the LSP to its record, which it returns, and takes it from any other.
LspRecord& attach(Context& pce, const std::shared_ptr<ReportedLsp>& lsp);
/// Takes the reported LSP from the record, with no time of grace.
void detach(Context& pce, LspRecord& record);
/// Whether the LSP has no path, or one that drains.
bool must_move(const Ted& ted, const LspPlan& plan);
/// Puts, changes or removes the request of a PCC's own LSP.
void update_plan_request(Context& pce, LspRecord& record);
/// Makes the record's claim fit this request of the PCC's. False if there is no room.
bool claim_memory(Context& pce, LspRecord& record, const PccSession& pcc, const LspRequest& request);
/// For an LSP that names no method.
Method default_method(const Context& pce, bool understands_bero);

// requests.cpp: PCReq and PCRep.
void receive_request(Context& pce, PccSession& pcc, const pcep::Entry& request);
void cancel_request(Context& pce, PccSession& pcc, std::uint32_t id);
void reply_if_ready(Context& pce, LspRecord& record);

// intended_path.cpp: the intended path and attributes (RFC 8231 section 6.1) that the plan gives an LSP.
struct IntendedPath {
  /// Without SRP and LSP.
  pcep::Entry entry;
  /// Empty for a PCC that does not understand it.
  Bytes bero;
  Route route;

  std::size_t fingerprint() const;
};
IntendedPath intended_path(const Context& pce, const LspPlan& lsp, bool with_bero);
IntendedPath intended_path(const Context& pce, const Bypass& bypass);
bool has_path(const Ted& ted, const Instance& instance, const IntendedPath& intended);
/// The LSP without the routes of bypasses that their PLRs have yet to set up; nothing if all are ready.
/// `waiter`, if given, is queued when one of them is.
std::optional<LspPlan> without_unready_bypasses(Context& pce, const Plan& plan, const LspPlan& lsp,
                                                const LspRecord* waiter);
/// The name of the node that an arc leaves.
const std::string& tail_name(const Ted& ted, ArcId arc);

// delivery.cpp: PCUpd and PCInitiate.
struct DeliveryResult {
  Delivery delivery = Delivery::advice;
  std::optional<HeldMessage> held;
  /// What feedback is measured against; absent if the LSP has no route.
  std::optional<IntendedPath> intended;
};
DeliveryResult deliver(Context& pce, LspRecord& record);

// observe.cpp: feedback, and the LSP's status.
void observe(Context& pce, LspRecord& record, DeliveryResult result);

}  // namespace byway::pce
