#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "server/pce/steps.hpp"
#include "solver/hop_rules.hpp"
#include "topology/formats/limits.hpp"
#include "topology/formats/names.hpp"

namespace byway::pce {
namespace {

using Kind = Tunnel::Kind;

/// Of the head-end's name, after an LSP's.
constexpr std::size_t kMaxHeadInName = 64;
/// Namesakes beyond these are numbered by a hash, so that a router cannot make the search for a name long.
constexpr std::uint64_t kMaxCountedNamesakes = 16;

/// Without parting a character of UTF-8.
std::string shortened(const std::string& text, std::size_t size) {
  while (size < text.size() && size > 0 && (static_cast<unsigned char>(text[size]) & 0xc0) == 0x80) --size;
  return std::string(trim(std::string_view(text).substr(0, size)));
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

bool is_operators(const LspEntry* entry, const std::string& head, const std::string& egress) {
  return entry != nullptr && entry->owner != kOwner && entry->request->from == head &&
         (egress.empty() || entry->request->to == egress);
}

struct Place {
  Kind kind = Kind::foreign;
  std::string head;
  std::string name;
  std::string problem;
};

Place place_for(State& state, const ReportedLsp& lsp) {
  const std::string& name = lsp.symbolic_name;
  const std::string head = head_end_for(state, *state.find_peer(lsp.session), lsp.sender);
  const auto foreign = [&](std::string problem) {
    return Place{Kind::foreign, head, fmt::format("{}\n{}", lsp.session, lsp.plsp_id), std::move(problem)};
  };
  if (lsp.setup_type != pcep::kRsvpTe) {
    return foreign(fmt::format("its path setup type is {}, and Byway plans only RSVP-TE",
                               pcep::setup_type_name(lsp.setup_type)));
  }
  if (head.empty())
    return foreign(fmt::format("no node has its sender's address {}", lsp.sender.to_string()));
  const Tunnel* bypass = state.find(key_of(Kind::bypass, head, name));
  if (bypass != nullptr && bypass->bypass) return {Kind::bypass, head, name};

  const IpAddress far_end = egress_address(lsp);
  const std::string egress = owner_name(state.ted(), far_end);
  if (is_operators(state.snapshot->lsps.find(name), head, egress)) return {Kind::lsp, head, name};
  if (state.initiated.contains({head, name})) return {Kind::unwanted, head, name};
  if (lsp.is_bypass) return foreign("");
  std::string planned = plan_name_for(state, head, name, egress);
  // A damaged report must not cost a known LSP its place.
  const bool known = far_end.is_zero() && state.find(planned) != nullptr;
  if (egress.empty() && !known)
    return foreign(fmt::format("no node has its endpoint {}", far_end.to_string()));
  if (egress == head) return foreign("it ends where it begins");
  return {Kind::lsp, head, std::move(planned)};
}

/// The path that the router has, as far as it is known. Throws InputError if it is not in the network.
PathRequest reported_path(const Ted& ted, const LspRequest& request, const Instance& instance,
                          const LspEntry* entry) {
  const auto head = ted.find_node(request.from);
  const auto egress = ted.find_node(request.to);
  if (!head || !egress) throw InputError("one of its ends is not in the network");
  const Route route = instance.path(ted, *head, *egress, entry != nullptr ? entry->plan->path : Route());
  if (route.empty()) return pcep::path_through(ted, *head, *egress, instance.explicit_hops());
  PathRequest path;
  for (const ArcId arc : route) path.links.push_back(ted.link(arc).name);
  return path;
}

/// Throws InputError if the network does not have what the router names.
LspRequest request_for(const State& state, const Tunnel& tunnel, const LspEntry* entry) {
  const Ted& ted = state.ted();
  const ReportedLsp& lsp = *tunnel.reported;
  const std::string egress = owner_name(ted, egress_address(lsp));
  if (entry != nullptr && !egress.empty() && egress != entry->request->to) entry = nullptr;
  LspRequest request = entry != nullptr ? *entry->request
                                        : LspRequest{.name = tunnel.name,
                                                     .from = tunnel.head,
                                                     .to = egress,
                                                     .protection = {.method = Method::none}};
  lsp.attributes.apply_to(request, default_method(state, lsp.understands_bero));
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
std::string obstacle_to(State& state, Tunnel& tunnel, const LspRequest& request) {
  if (const auto& refusal = tunnel.refusal;
      refusal && *refusal->request == request && !state.reached(tunnel, refusal->until))
    return refusal->cause;
  tunnel.refusal.reset();
  return state.afford(tunnel, *state.peer_of(tunnel), request)
             ? ""
             : "its router has used up its part of max_memory_mib";
}

}  // namespace

std::string head_end_for(State& state, Peer& peer, const IpAddress& address) {
  std::string owner = owner_name(state.ted(), address);
  if (peer.node.empty()) state.set_node(peer, owner);
  return owner.empty() ? peer.node : owner;
}

std::string plan_name_for(State& state, const std::string& head, const std::string& symbolic_name,
                          const std::string& egress) {
  if (is_operators(state.snapshot->lsps.find(symbolic_name), head, egress)) return symbolic_name;
  const auto is_free = [&](const std::string& name) { return state.find(name) == nullptr; };
  const auto is_this = [&](const std::string& name) {
    const Tunnel* tunnel = state.find(name);
    const LspEntry* entry = state.snapshot->lsps.find(name);
    return tunnel != nullptr && tunnel->head == head && (entry == nullptr || entry->owner == kOwner) &&
           (!tunnel->reported || tunnel->reported->symbolic_name == symbolic_name);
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

Tunnel& place(State& state, const std::shared_ptr<ReportedLsp>& lsp) {
  Place found = place_for(state, *lsp);
  Tunnel* tunnel = state.find(key_of(found.kind, found.head, found.name));
  if (tunnel == nullptr || tunnel->reported != lsp) {
    if (Tunnel* old = state.find(lsp->key)) detach(state, *old);
    tunnel = &state.tunnel(found.kind, found.head, found.name);
    if (tunnel->reported) tunnel->reported->key.clear();
    if (tunnel->head != found.head) state.move(*tunnel, found.head);
    tunnel->reported = lsp;
    tunnel->posted.reset();
    lsp->key = tunnel->key;
    lsp->is_bypass = lsp->is_bypass || found.kind == Kind::bypass;
  }
  // The server may have died between initiating it and storing that.
  const bool is_ours = found.kind == Kind::bypass ||
                       (found.kind == Kind::lsp && is_operators(state.entry_of(*tunnel), found.head, {}));
  if (is_ours && lsp->created && lsp->delegated) state.set_initiated({found.head, found.name}, true);
  tunnel->problem = std::move(found.problem);
  state.mark(*tunnel);
  return *tunnel;
}

void detach(State& state, Tunnel& tunnel) {
  if (tunnel.reported) tunnel.reported->key.clear();
  tunnel.reported.reset();
  tunnel.problem.clear();
  tunnel.keep_until = state.now;
  tunnel.asked_by = kNoSession;
  state.mark(tunnel);
}

bool must_move(const Ted& ted, const LspPlan& plan) {
  if (plan.path.empty()) return true;
  const NodeId head_end = ted.arc(plan.path.front()).tail;
  return std::ranges::any_of(plan.path, [&](ArcId arc) { return drains(ted, arc, head_end); });
}

void mirror(State& state, Tunnel& tunnel) {
  const LspEntry* entry = state.entry_of(tunnel);
  if (state.awaits_store(tunnel) || (entry != nullptr && entry->owner != kOwner)) return;
  std::optional<LspRequest> request;
  if (tunnel.question) {
    request = std::exchange(tunnel.question->request, std::nullopt);
  } else if (tunnel.is_live()) {
    try {
      request = request_for(state, tunnel, entry);
    } catch (const InputError& error) {
      tunnel.problem = error.what();
    }
  } else if (entry != nullptr && state.reached(tunnel, tunnel.keep_until)) {
    state.changes_for(tunnel).removals.push_back(tunnel.name);
  }
  if (!request || (entry != nullptr && *request == *entry->request)) return;
  if (!tunnel.question) {
    tunnel.problem = obstacle_to(state, tunnel, *request);
    if (!tunnel.problem.empty()) return;
  }
  state.changes_for(tunnel).puts.push_back(std::make_shared<const LspRequest>(std::move(*request)));
}

Method default_method(const State& state, bool understands_bero) {
  // Other routers pick among bypass tunnels by themselves, so that is the advice which they can follow.
  return understands_bero ? state.options.method.value_or(state.planning.default_method) : Method::bypass;
}

}  // namespace byway::pce
