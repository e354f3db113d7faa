#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "server/pce/steps.hpp"
#include "signaling/pcep/footprint.hpp"
#include "solver/hop_rules.hpp"
#include "topology/formats/limits.hpp"
#include "topology/formats/names.hpp"

namespace byway::pce {
namespace {

/// Of the head-end's name, after an LSP's.
constexpr std::size_t kMaxHeadInName = 64;
/// Namesakes beyond these are numbered by a hash, so that a router cannot make the search for a name long.
constexpr std::uint64_t kMaxCountedNamesakes = 16;
/// What an LSP of usual length takes in the LSP-DB, the plan and the status.
constexpr std::size_t kPlannedLspBytes = 4096;

std::string shortened(const std::string& text, std::size_t size) {
  return std::string(trim(cut_to(text, size)));
}

std::string owner_name(const Ted& ted, const IpAddress& address) {
  const auto node = address.is_zero() ? std::nullopt : ted.find_owner(address);
  return node ? ted.node(*node).name : "";
}

/// Routers older than RFC 8231 give no endpoint, so the end of the route stands in.
IpAddress egress_address(const ReportedLsp& lsp) {
  IpAddress address = lsp.endpoint;
  if (!address.is_zero()) return address;
  for (const rsvp::Subobject& hop : lsp.latest().explicit_hops()) {
    if (hop.is_hop()) address = hop.address;
  }
  return address;
}

bool is_operators_between(const LspEntry* entry, const std::string& head, const std::string& egress) {
  return is_operators(entry) && entry->request->from == head &&
         (egress.empty() || entry->request->to == egress);
}

struct Identity {
  LspKind kind = LspKind::foreign;
  std::string head;
  std::string name;
  std::string problem;
};

Identity identity_of(Context& pce, const ReportedLsp& lsp) {
  const std::string& name = lsp.symbolic_name;
  const std::string head = head_end_for(pce, *pce.pccs.find(lsp.session), lsp.sender);
  const auto foreign = [&](std::string problem) {
    return Identity{LspKind::foreign, head, fmt::format("{}\n{}", lsp.session, lsp.plsp_id),
                    std::move(problem)};
  };
  if (lsp.setup_type != pcep::kRsvpTe) {
    return foreign(fmt::format("its path setup type is {}, and Byway plans only RSVP-TE",
                               pcep::setup_type_name(lsp.setup_type)));
  }
  if (head.empty())
    return foreign(fmt::format("no node has its sender's address {}", lsp.sender.to_string()));
  const LspRecord* bypass = pce.db.find(key_of(LspKind::bypass, head, name));
  if (bypass != nullptr && bypass->bypass) return {LspKind::bypass, head, name};

  const IpAddress far_end = egress_address(lsp);
  const std::string egress = owner_name(pce.ted(), far_end);
  if (is_operators_between(pce.snapshot->lsps.find(name), head, egress))
    return {LspKind::primary, head, name};
  if (pce.store.initiated().contains({head, name})) return {LspKind::unwanted, head, name};
  if (lsp.is_bypass) return foreign("");
  std::string planned = plan_name_for(pce, head, name, egress);
  // A damaged report must not cost a known LSP its place.
  const bool known = far_end.is_zero() && pce.db.find(planned) != nullptr;
  if (egress.empty() && !known)
    return foreign(fmt::format("no node has its endpoint {}", far_end.to_string()));
  if (egress == head) return foreign("it ends where it begins");
  return {LspKind::primary, head, std::move(planned)};
}

/// The path that the router has, as far as it is known. Throws InputError if it is not in the network.
PathRequest reported_path(const Ted& ted, const LspRequest& request, const Instance& instance,
                          const LspEntry* entry) {
  const auto head = ted.find_node(request.from);
  const auto egress = ted.find_node(request.to);
  if (!head || !egress) throw InputError("one of its ends is not in the network");
  const Route route = instance.path(ted, *head, *egress, entry != nullptr ? entry->plan->path : Route());
  if (route.empty()) return pcep::path_through(ted, *head, *egress, instance.explicit_hops());
  return {ted.link_names(route)};
}

/// Throws InputError if the network does not have what the router names.
LspRequest request_for(const Context& pce, const LspRecord& record, const LspEntry* entry) {
  const Ted& ted = pce.ted();
  const ReportedLsp& lsp = *record.reported;
  const std::string egress = owner_name(ted, egress_address(lsp));
  if (entry != nullptr && !egress.empty() && egress != entry->request->to) entry = nullptr;
  LspRequest request = entry != nullptr ? *entry->request
                                        : LspRequest{.name = record.name,
                                                     .from = record.head,
                                                     .to = egress,
                                                     .protection = {.method = Method::none}};
  lsp.attributes.apply_to(request, default_method(pce, lsp.understands_bero));
  lsp.attributes.apply_limits(ted, request, false);

  // A delegated LSP starts on the path that it has, and stays pinned to it for as long as that is any good.
  const Instance& instance = lsp.latest();
  const bool has_route = !instance.ero.empty() || !instance.rro.empty();
  const bool follows =
      entry == nullptr ? instance.is_alive() || !lsp.delegated : instance.is_alive() && !lsp.delegated;
  if (has_route && follows) {
    request.path = reported_path(ted, request, instance, entry);
  } else if (entry == nullptr || (lsp.delegated && request.path.pinned() && must_move(ted, *entry->plan))) {
    request.path = lsp.attributes.included_path(ted, request);
  }
  return request;
}

/// Why a reported LSP cannot go to the controller now; empty if it can.
std::string obstacle_to(Context& pce, LspRecord& record, const LspRequest& request) {
  if (const auto& refusal = record.admission.refusal;
      refusal && *refusal->request == request && !pce.queue.reached(record, refusal->until))
    return refusal->cause;
  record.admission.refusal.reset();
  return claim_memory(pce, record, *pce.pccs.of(record), request)
             ? ""
             : "its router has used up its part of max_memory_mib";
}

}  // namespace

std::string head_end_for(Context& pce, PccSession& pcc, const IpAddress& address) {
  std::string owner = owner_name(pce.ted(), address);
  if (pcc.node.empty()) pce.pccs.set_node(pcc, owner);
  return owner.empty() ? pcc.node : owner;
}

std::string plan_name_for(Context& pce, const std::string& head, const std::string& symbolic_name,
                          const std::string& egress) {
  if (is_operators_between(pce.snapshot->lsps.find(symbolic_name), head, egress)) return symbolic_name;
  const auto is_free = [&](const std::string& name) { return pce.db.find(name) == nullptr; };
  const auto is_this = [&](const std::string& name) {
    const LspRecord* record = pce.db.find(name);
    return record != nullptr && record->head == head && !is_operators(pce.snapshot->lsps.find(name)) &&
           (!record->reported || record->reported->symbolic_name == symbolic_name);
  };
  const auto qualified = [&](std::uint64_t number) {
    const std::string suffix =
        '@' + shortened(head, kMaxHeadInName) + (number > 1 ? fmt::format("#{}", number) : "");
    return shortened(symbolic_name, kMaxNameBytes - suffix.size()) + suffix;
  };
  std::uint64_t number = 1;
  for (; !is_free(qualified(number)); ++number) {
    if (is_this(qualified(number))) return qualified(number);
    if (number == kMaxCountedNamesakes)
      number += 1 + stable_hash(fmt::format("{}\n{}", head, symbolic_name)) / 2;
  }
  const bool usable =
      symbolic_name.size() <= kMaxNameBytes && (is_free(symbolic_name) || is_this(symbolic_name));
  return usable ? symbolic_name : qualified(number);
}

LspRecord& attach(Context& pce, const std::shared_ptr<ReportedLsp>& lsp) {
  Identity found = identity_of(pce, *lsp);
  LspRecord* record = pce.db.find(key_of(found.kind, found.head, found.name));
  if (record == nullptr || record->reported != lsp) {
    if (LspRecord* old = pce.db.find(lsp->key)) detach(pce, *old);
    record = &pce.queue.add(found.kind, found.head, found.name);
    if (record->head != found.head) pce.db.set_head_end(*record, found.head);
    record->set_reported(lsp);
    record->posted.reset();
    lsp->is_bypass = lsp->is_bypass || found.kind == LspKind::bypass;
  }
  // The server may have died between initiating it and storing that.
  const bool is_ours =
      found.kind == LspKind::bypass ||
      (found.kind == LspKind::primary && is_operators_between(pce.entry_of(*record), found.head, {}));
  if (is_ours && lsp->created && lsp->delegated) pce.store.set_initiated({found.head, found.name}, true);
  record->admission.problem = std::move(found.problem);
  return pce.queue.add(*record);
}

void detach(Context& pce, LspRecord& record) {
  record.set_reported(nullptr);
  record.admission.problem.clear();
  record.keep_until = pce.now();
  record.requested_by = kNoSession;
  pce.queue.add(record);
}

bool must_move(const Ted& ted, const LspPlan& plan) {
  if (plan.path.empty()) return true;
  const NodeId head_end = ted.arc(plan.path.front()).tail;
  return std::ranges::any_of(plan.path, [&](ArcId arc) { return drains(ted, arc, head_end); });
}

void update_plan_request(Context& pce, LspRecord& record) {
  const LspEntry* entry = pce.entry_of(record);
  if (pce.store.has_unstored(record) || is_operators(entry)) return;
  std::optional<LspRequest> request;
  if (record.pending) {
    request = std::exchange(record.pending->request, std::nullopt);
  } else if (record.is_live()) {
    try {
      request = request_for(pce, record, entry);
    } catch (const InputError& error) {
      record.admission.problem = error.what();
    }
  } else if (entry != nullptr && pce.queue.reached(record, record.keep_until)) {
    pce.store.changes_for(record).removals.push_back(record.name);
  }
  if (!request || (entry != nullptr && *request == *entry->request)) return;
  if (!record.pending) {
    record.admission.problem = obstacle_to(pce, record, *request);
    if (!record.admission.problem.empty()) return;
  }
  pce.store.changes_for(record).puts.push_back(std::make_shared<const LspRequest>(std::move(*request)));
}

bool claim_memory(Context& pce, LspRecord& record, const PccSession& pcc, const LspRequest& request) {
  return record.admission.claim.resize(pce.quota, pcc.info.address,
                                       kPlannedLspBytes + pcep::footprint(request));
}

Method default_method(const Context& pce, bool understands_bero) {
  // Other routers pick among bypass tunnels by themselves, so that is the advice which they can follow.
  return understands_bero ? pce.options.method.value_or(pce.planning.default_method) : Method::bypass;
}

}  // namespace byway::pce
