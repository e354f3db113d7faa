// PCRpt and PCErr. RFC 8231 would close the session over several faults in a report. A router then connects
// again and repeats the fault, so it only gets the error here.

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "server/pce/steps.hpp"
#include "signaling/pcep/footprint.hpp"
#include "topology/formats/limits.hpp"

namespace byway::pce {
namespace {

/// The router has told all: what it left out is gone.
void end_sync(State& state, Peer& peer) {
  if (std::exchange(peer.synced, true)) return;
  state.changed_peers.insert(peer.id);
  state.note("pcep-session", peer.info.name,
             fmt::format("{} is synchronised with {} LSPs", peer.info.name, peer.lsps.size()));
  for (const auto& [plsp_id, lsp] : peer.lsps) state.mark(lsp->key);
  const auto keys = state.keys_at.find(peer.node);
  if (keys != state.keys_at.end()) {
    for (const std::string& key : keys->second) {
      Tunnel& tunnel = *state.find(key);
      if (!tunnel.is_live() && state.find_peer(tunnel.asked_by) == nullptr) detach(state, tunnel);
      tunnel.posted.reset();
    }
  }
  std::vector<TunnelName> gone;
  for (auto at = state.initiated.lower_bound({peer.node, ""});
       at != state.initiated.end() && at->first == peer.node; ++at) {
    const bool there = std::ranges::any_of(
        std::array{Tunnel::Kind::lsp, Tunnel::Kind::bypass, Tunnel::Kind::unwanted}, [&](auto kind) {
          const Tunnel* tunnel = state.find(key_of(kind, at->first, at->second));
          return tunnel != nullptr && tunnel->is_live() && tunnel->head == peer.node;
        });
    if (!there) gone.push_back(*at);
  }
  for (const TunnelName& name : gone) state.set_initiated(name, false);
}

void refuse(State& state, Tunnel& tunnel, const std::string& error) {
  if (tunnel.sent) tunnel.sent->answered = tunnel.sent->refused = true;
  tunnel.error = error;
  state.mark(tunnel);
}

/// Whether the report answers the last update of the tunnel.
bool acknowledge(Peer& peer, Tunnel& tunnel, const pcep::Entry& report) {
  if (!tunnel.sent || tunnel.sent->srp == 0 || !report.srp || report.srp->id != tunnel.sent->srp)
    return false;
  peer.unanswered.erase(report.srp->id);
  tunnel.sent->answered = true;
  return true;
}

void take_removal(State& state, Peer& peer, const pcep::Entry& report) {
  const auto found = peer.lsps.find(report.lsp->plsp_id);
  if (found == peer.lsps.end()) return;
  ReportedLsp& lsp = *found->second;
  Tunnel* tunnel = state.find(lsp.key);
  const bool gone = lsp.remove(*report.lsp);
  if (tunnel != nullptr) {
    acknowledge(peer, *tunnel, report);
    if (!lsp.error.empty()) refuse(state, *tunnel, lsp.error);
    state.mark(*tunnel);
  }
  if (!gone) return;
  if (tunnel != nullptr) {
    state.set_initiated({tunnel->head, tunnel->name}, false);
    detach(state, *tunnel);
  }
  peer.lsps.erase(found);
  state.changed_peers.insert(peer.id);
}

/// Why there is no room for what a report says; empty if there is.
std::string lack_of_room(const State& state, const Peer& peer, const pcep::Entry& report) {
  if (!peer.lsps.contains(report.lsp->plsp_id) &&
      (peer.lsps.size() >= state.options.max_session_lsps || state.tunnels.size() >= kMaxLsps)) {
    return fmt::format("there is no room for more than its {} LSPs", peer.lsps.size());
  }
  return state.quota->has_room(peer.info.address, pcep::footprint(report))
             ? ""
             : "there is no room within max_memory_mib for more of its reports";
}

std::shared_ptr<ReportedLsp> find_or_add(State& state, Peer& peer, const pcep::Entry& report) {
  const pcep::Lsp& object = *report.lsp;
  if (const auto found = peer.lsps.find(object.plsp_id); found != peer.lsps.end()) return found->second;
  auto lsp =
      std::make_shared<ReportedLsp>(ReportedLsp{.session = peer.id,
                                                .peer = peer.info.name,
                                                .understands_bero = peer.understands_bero,
                                                .plsp_id = object.plsp_id,
                                                .symbolic_name = std::string(trim(clean_name(object.name)))});
  if (lsp->symbolic_name.empty()) lsp->symbolic_name = fmt::format("plsp-{}", object.plsp_id);
  state.changed_peers.insert(peer.id);
  return peer.lsps[object.plsp_id] = lsp;
}

bool has_segment_routing_hops(const Bytes& ero) {
  // RFC 8664 and RFC 9603.
  constexpr int kSrSubobject = 36;
  constexpr int kSrv6Subobject = 40;
  constexpr int kWithoutLooseBit = 0x7f;
  const int type = ero.empty() ? 0 : ero[0] & kWithoutLooseBit;
  return type == kSrSubobject || type == kSrv6Subobject;
}

/// Drops the routes and objects that cannot be read, so that the rest of the report still counts.
pcep::RsvpObjects read_readable(const State& state, const Peer& peer, pcep::Entry& report) {
  const auto attempt = [&](const auto& read) {
    try {
      read();
      return true;
    } catch (const DecodeError& error) {
      if (!report.fault) report.fault = pcep::Fault{pcep::kMalformedObject, error.what()};
      return false;
    }
  };
  const auto check = [&](std::optional<Bytes>& route, rsvp::RouteKind kind) {
    if (route && !attempt([&] { pcep::decode_route(*route, kind); })) route.reset();
  };
  check(report.ero, rsvp::RouteKind::ero);
  check(report.iro, rsvp::RouteKind::ero);
  check(report.rro, rsvp::RouteKind::rro);
  pcep::RsvpObjects objects;
  if (peer.understands_bero)
    attempt([&] { objects = pcep::read_rsvp_objects(report, state.options.format); });
  return objects;
}

std::optional<pcep::Fault> fault_of(const Peer& peer, const pcep::Entry& report, const ReportedLsp& lsp) {
  const pcep::Lsp& object = *report.lsp;
  const auto fault = [&](pcep::ErrorCode code, std::string_view cause) {
    return pcep::Fault{code, fmt::format("the report of {} {}", in_quotes(lsp.symbolic_name), cause)};
  };
  if (report.fault) return fault(report.fault->code, "is damaged: " + report.fault->text);
  if (!report.ero) return fault(pcep::kEroMissing, "has no ERO");
  if (lsp.instances.empty() && object.name.empty()) return fault(pcep::kNameMissing, "has no name");
  if (!object.identifiers && lsp.setup_type == pcep::kRsvpTe) {
    return fault(pcep::kIdentifiersMissing, "has no LSP ID");
  }
  if (object.delegate && !peer.can_update()) {
    return fault(pcep::kNotDelegated, "delegates it, but the Open allows no updates");
  }
  return std::nullopt;
}

}  // namespace

void take_report(State& state, Peer& peer, const pcep::Entry& received) {
  if (!peer.info.open.stateful) {
    return state.complain(peer, {pcep::kReportWithoutCapability, "its Open was not stateful"}, received);
  }
  if (!received.lsp) {
    return state.complain(
        peer, received.fault.value_or(pcep::Fault{pcep::kLspMissing, "a report names no LSP"}), received);
  }
  if (received.lsp->plsp_id == 0) return received.lsp->sync ? void() : end_sync(state, peer);
  if (received.lsp->remove) return take_removal(state, peer, received);
  if (std::string why = lack_of_room(state, peer, received); !why.empty()) {
    // RFC 8231 section 6.1.
    state.send(peer, pcep::message_of(pcep::MessageType::notification,
                                      {.notifications = {pcep::kResourceLimitExceeded}}));
    state.actions.close.push_back({peer.id, std::move(why)});
    return;
  }
  const auto lsp = find_or_add(state, peer, received);

  pcep::Entry report = received;
  if (report.srp && report.srp->setup_type != pcep::kRsvpTe) {
    lsp->setup_type = report.srp->setup_type;
  } else if (report.ero && has_segment_routing_hops(*report.ero)) {
    lsp->setup_type = pcep::kSegmentRouting;
  }
  const pcep::RsvpObjects objects = read_readable(state, peer, report);
  if (const auto fault = fault_of(peer, report, *lsp)) state.complain(peer, *fault, report);
  lsp->delegated = report.lsp->delegate && peer.can_update();
  Instance& instance = lsp->absorb(report, objects);
  Tunnel& tunnel = place(state, lsp);

  const bool answers = acknowledge(peer, tunnel, report);
  const bool concerns_sent = tunnel.sent && (answers || instance.serial == 0);
  if (!lsp->error.empty()) {
    ++state.status.statistics[Statistic::router_error];
    if (answers || !instance.is_alive()) refuse(state, tunnel, lsp->error);
  }
  // A router that does not repeat the BERO is taken to have signalled the last one sent.
  const bool assume_sent = objects.bero.empty() && concerns_sent && !tunnel.sent->refused;
  const Bytes& bero = assume_sent ? tunnel.sent->bero : objects.bero.empty() ? instance.bero : objects.bero;
  if (instance.serial == 0 || bero != instance.bero) instance.serial = ++state.last_serial;
  instance.bero = bero;
  lsp->claim = Claim(*state.quota, peer.info.address, lsp->footprint());
}

void take_error(State& state, Peer& peer, const pcep::Entry& error) {
  std::string text;
  for (const pcep::ErrorCode code : error.errors) text += (text.empty() ? "" : "; ") + pcep::meaning_of(code);
  if (text.empty()) return;
  if (!error.rsvp_error.empty()) text += ": " + pcep::meaning_of_rsvp_error(error.rsvp_error);
  ++state.status.statistics[Statistic::router_error];

  const bool names_update = error.srp && error.srp->id != 0;
  const auto reported = error.lsp ? peer.lsps.find(error.lsp->plsp_id) : peer.lsps.end();
  auto update = names_update ? peer.unanswered.find(error.srp->id) : peer.unanswered.end();
  // An error that names nothing can only be about the one update that is unanswered.
  if (!names_update && !error.rp && !error.lsp && peer.unanswered.size() == 1)
    update = peer.unanswered.begin();
  Tunnel* tunnel = reported == peer.lsps.end() ? nullptr : state.find(reported->second->key);
  if (update != peer.unanswered.end()) {
    tunnel = state.find(update->second);
    peer.unanswered.erase(update);
  } else if (names_update && tunnel == nullptr) {
    // Signalling may fail after a first report has answered (RFC 8281 section 5.3).
    if (const auto order = peer.orders.find(error.srp->id); order != peer.orders.end())
      tunnel = state.find(order->second);
  }
  if (tunnel != nullptr) refuse(state, *tunnel, text);
  if (tunnel != nullptr && names_update) return;
  text = "received " + text;
  if (text != peer.error) state.note("pcep-error", peer.info.name, "Byway " + text);
  peer.error = std::move(text);
  state.changed_peers.insert(peer.id);
}

}  // namespace byway::pce
