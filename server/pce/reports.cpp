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

/// The end-of-synchronisation marker (RFC 8231 section 5.6): what the PCC left out is gone.
void end_sync(Context& pce, PccSession& pcc) {
  if (std::exchange(pcc.synced, true)) return;
  pce.pccs.mark_changed(pcc);
  pce.store.note("pcep-session", pcc.info.name,
                 fmt::format("{} is synchronised with {} LSPs", pcc.info.name, pcc.lsps.size()));
  for (const auto& [plsp_id, lsp] : pcc.lsps) pce.queue.add(lsp->key);
  for (const auto& [key, record] : pce.db.at_head_end(pcc.node)) {
    if (!record->is_live() && pce.pccs.find(record->requested_by) == nullptr) detach(pce, *record);
    record->posted.reset();
  }
  const std::set<TunnelName>& initiated = pce.store.initiated();
  for (auto next = initiated.lower_bound({pcc.node, ""});
       next != initiated.end() && next->first == pcc.node;) {
    const TunnelName name = *next++;
    const auto is_reported = [&](LspKind kind) {
      const LspRecord* record = pce.db.find(key_of(kind, pcc.node, name.second));
      return record != nullptr && record->is_live() && record->head == pcc.node;
    };
    if (std::ranges::none_of(std::array{LspKind::primary, LspKind::bypass, LspKind::unwanted}, is_reported))
      pce.store.set_initiated(name, false);
  }
}

void show_error(Context& pce, PccSession& pcc, std::string text) {
  if (text != pcc.error) pce.store.note("pcep-error", pcc.info.name, "Byway " + text);
  pcc.error = std::move(text);
  pce.pccs.mark_changed(pcc);
}

/// Whether the report answers the LSP's last PCUpd or PCInitiate.
bool acknowledge(PccSession& pcc, LspRecord& record, const pcep::Entry& report) {
  if (!report.srp || !record.delivery.acknowledge(report.srp->id)) return false;
  pcc.pending_srps.erase(report.srp->id);
  return true;
}

void receive_removal(Context& pce, PccSession& pcc, const pcep::Entry& report) {
  const auto found = pcc.lsps.find(report.lsp->plsp_id);
  if (found == pcc.lsps.end()) return;
  ReportedLsp& lsp = *found->second;
  LspRecord* record = pce.db.find(lsp.key);
  const bool gone = lsp.remove(*report.lsp);
  if (record != nullptr) {
    acknowledge(pcc, *record, report);
    if (!lsp.error.empty()) record->delivery.reject(lsp.error);
    pce.queue.add(*record);
    if (gone) pce.store.set_initiated({record->head, record->name}, false);
    if (gone) detach(pce, *record);
  }
  if (!gone) return;
  pcc.lsps.erase(found);
  pce.pccs.mark_changed(pcc);
}

/// Why there is no room for what a report says; empty if there is.
std::string lack_of_room(const Context& pce, const PccSession& pcc, const pcep::Entry& report) {
  if (!pcc.lsps.contains(report.lsp->plsp_id) &&
      (pcc.lsps.size() >= pce.options.max_session_lsps || pce.db.size() >= kMaxLsps)) {
    return fmt::format("there is no room for more than its {} LSPs", pcc.lsps.size());
  }
  return pce.quota.has_room(pcc.info.address, pcep::footprint(report))
             ? ""
             : "there is no room within max_memory_mib for more of its reports";
}

std::shared_ptr<ReportedLsp> find_or_add(Context& pce, PccSession& pcc, const pcep::Entry& report) {
  const pcep::Lsp& object = *report.lsp;
  if (const auto found = pcc.lsps.find(object.plsp_id); found != pcc.lsps.end()) return found->second;
  auto lsp =
      std::make_shared<ReportedLsp>(ReportedLsp{.session = pcc.id,
                                                .peer = pcc.info.name,
                                                .understands_bero = pcc.understands_bero,
                                                .plsp_id = object.plsp_id,
                                                .symbolic_name = std::string(trim(clean_name(object.name)))});
  if (lsp->symbolic_name.empty()) lsp->symbolic_name = fmt::format("plsp-{}", object.plsp_id);
  pce.pccs.mark_changed(pcc);
  return pcc.lsps[object.plsp_id] = lsp;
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
pcep::RsvpObjects read_readable(const Context& pce, const PccSession& pcc, pcep::Entry& report) {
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
  if (pcc.understands_bero) attempt([&] { objects = pcep::read_rsvp_objects(report, pce.options.format); });
  return objects;
}

std::optional<pcep::Fault> fault_of(const PccSession& pcc, const pcep::Entry& report,
                                    const ReportedLsp& lsp) {
  const pcep::Lsp& object = *report.lsp;
  const auto fault = [&](pcep::ErrorCode code, std::string_view cause) {
    return pcep::Fault{code, fmt::format("the report of {} {}", in_quotes(lsp.symbolic_name), cause)};
  };
  if (report.fault) return fault(report.fault->code, "is damaged: " + report.fault->text);
  if (!report.ero) return fault(pcep::kEroMissing, "has no ERO");
  if (lsp.instances.empty() && object.name.empty()) return fault(pcep::kNameMissing, "has no name");
  if (!object.identifiers && lsp.setup_type == pcep::kRsvpTe)
    return fault(pcep::kIdentifiersMissing, "has no LSP ID");
  if (object.delegate && !pcc.can_update()) {
    return fault(pcep::kNotDelegated, "delegates it, but the Open allows no updates");
  }
  return std::nullopt;
}

}  // namespace

void receive_report(Context& pce, PccSession& pcc, const pcep::Entry& received) {
  if (!pcc.info.open.stateful) {
    return send_error(pce, pcc, {pcep::kReportWithoutCapability, "its Open was not stateful"}, received);
  }
  if (!received.lsp) {
    return send_error(
        pce, pcc, received.fault.value_or(pcep::Fault{pcep::kLspMissing, "a report names no LSP"}), received);
  }
  if (received.lsp->plsp_id == 0) return received.lsp->sync ? void() : end_sync(pce, pcc);
  if (received.lsp->remove) return receive_removal(pce, pcc, received);
  pcc.over_limit = lack_of_room(pce, pcc, received);
  if (!pcc.over_limit.empty()) {
    // RFC 8231 section 6.1.
    pce.out.send(pcc, pcep::message_of(pcep::MessageType::notification,
                                       {.notifications = {pcep::kResourceLimitExceeded}}));
    return pce.out.close(pcc, pcc.over_limit);
  }
  const auto lsp = find_or_add(pce, pcc, received);

  pcep::Entry report = received;
  if (report.srp && report.srp->setup_type != pcep::kRsvpTe) {
    lsp->setup_type = report.srp->setup_type;
  } else if (report.ero && has_segment_routing_hops(*report.ero)) {
    lsp->setup_type = pcep::kSegmentRouting;
  }
  const pcep::RsvpObjects objects = read_readable(pce, pcc, report);
  if (const auto fault = fault_of(pcc, report, *lsp)) send_error(pce, pcc, *fault, report);
  lsp->delegated = report.lsp->delegate && pcc.can_update();
  Instance& instance = lsp->absorb(report, objects);
  LspRecord& record = attach(pce, lsp);

  const bool answers = acknowledge(pcc, record, report);
  if (!lsp->error.empty()) {
    pce.out.count(Statistic::router_error);
    if (answers || !instance.is_alive()) record.delivery.reject(lsp->error);
  }
  // A router that does not repeat the BERO is taken to have signalled the last one sent.
  const auto& last = record.delivery.last;
  const bool assume_sent = last && (answers || instance.serial == 0) && !record.delivery.is_rejected();
  const Bytes& bero = !objects.bero.empty() ? objects.bero : assume_sent ? last->bero : instance.bero;
  if (instance.serial == 0 || bero != instance.bero) instance.serial = pce.db.next_serial();
  instance.bero = bero;
  lsp->claim = Claim(pce.quota, pcc.info.address, lsp->footprint());
}

void receive_error(Context& pce, PccSession& pcc, const pcep::Entry& error) {
  std::string text;
  for (const pcep::ErrorCode code : error.errors) text += (text.empty() ? "" : "; ") + pcep::meaning_of(code);
  if (text.empty()) return;
  if (!error.rsvp_error.empty()) text += ": " + pcep::meaning_of_rsvp_error(error.rsvp_error);
  pce.out.count(Statistic::router_error);

  const bool names_update = error.srp && error.srp->id != 0;
  const auto reported = error.lsp ? pcc.lsps.find(error.lsp->plsp_id) : pcc.lsps.end();
  auto update = names_update ? pcc.pending_srps.find(error.srp->id) : pcc.pending_srps.end();
  // An error that names nothing can only be about the one update that is unanswered.
  if (!names_update && !error.rp && !error.lsp && pcc.pending_srps.size() == 1)
    update = pcc.pending_srps.begin();
  LspRecord* record = reported == pcc.lsps.end() ? nullptr : pce.db.find(reported->second->key);
  if (update != pcc.pending_srps.end()) {
    record = pce.db.find(update->second);
    pcc.pending_srps.erase(update);
  } else if (names_update && record == nullptr) {
    // Signalling may fail after a first report has answered (RFC 8281 section 5.3).
    if (const std::string* key = find_in(pcc.srps, error.srp->id)) record = pce.db.find(*key);
  }
  if (record != nullptr) pce.queue.add(*record).delivery.reject(text);
  if (record == nullptr || !names_update) show_error(pce, pcc, "received " + text);
}

void send_error(Context& pce, PccSession& pcc, const pcep::Fault& fault, const pcep::Entry& cause) {
  pce.out.send(pcc, pcep::error_message(fault.code, cause));
  pce.out.count(Statistic::bad_input);
  show_error(pce, pcc, "sent " + pcep::meaning_of(fault.code) + ": " + fault.text);
}

}  // namespace byway::pce
