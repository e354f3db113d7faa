// A request that names a new LSP goes into the plan before it is answered, so that a burst of requests cannot
// be given the same bandwidth. Any other is computed on top of the plan, and counts once it is reported.

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "server/pce/steps.hpp"
#include "signaling/pcep/footprint.hpp"
#include "solver/planner.hpp"
#include "topology/formats/limits.hpp"

namespace byway::pce {
namespace {

/// Routers give up on a request after about this long.
constexpr std::chrono::seconds kReplyWait{30};

/// What a reply repeats of its request is bounded, so that it always fits a message.
pcep::Entry reply_to(const pcep::Entry& request) {
  pcep::Entry reply{.rp = request.rp};
  reply.rp->loose = false;
  if (request.lsp)
    reply.lsp =
        pcep::Lsp{.plsp_id = request.lsp->plsp_id, .name = request.lsp->name.substr(0, kMaxNameBytes)};
  return reply;
}

void send_no_path(Context& pce, const PccSession& pcc, const pcep::Entry& request, const std::string& why,
                  pcep::NoPath no_path = {}) {
  pcep::Entry reply = reply_to(request);
  reply.no_path = no_path;
  pce.out.send(pcc, pcep::message_of(pcep::MessageType::reply, std::move(reply)));
  pce.out.count(Statistic::no_path);
  pce.store.note("pcep-request", pcc.info.name,
                 fmt::format("No path for request {} of {}: {}", request.rp->id, pcc.info.name, why));
}

std::optional<double> measure(const Ted& ted, const Route& path, pcep::MetricType type) {
  if (type == pcep::MetricType::hops) return static_cast<double>(path.size());
  if (type == pcep::MetricType::te) return static_cast<double>(ted.metric_of(path));
  if (type != pcep::MetricType::igp) return std::nullopt;
  double sum = 0;
  for (const ArcId arc : path) sum += ted.direction(arc).igp_metric.value_or(ted.arc(arc).metric);
  return sum;
}

/// Returns what was sent, unless that is NO-PATH.
std::optional<IntendedPath> send_path(Context& pce, const PccSession& pcc, const pcep::Entry& request,
                                      const LspPlan& lsp) {
  if (lsp.path.empty()) {
    send_no_path(pce, pcc, request, lsp.reason);
    return std::nullopt;
  }
  IntendedPath intended = intended_path(pce, lsp, pcc.understands_bero);
  pcep::Entry reply = reply_to(request);
  for (const pcep::PathMetric& metric : request.metrics) {
    const auto value = measure(pce.ted(), lsp.path, metric.type);
    // The solver bounds only the metric that it minimises.
    if (value && metric.bound && static_cast<float>(*value) > metric.value) {
      send_no_path(pce, pcc, request,
                   fmt::format("the best path's metric of {} is over the bound of {}", *value, metric.value));
      return std::nullopt;
    }
    if (value && metric.wants_value &&
        std::ranges::count(reply.metrics, metric.type, &pcep::PathMetric::type) == 0)
      reply.metrics.push_back({.type = metric.type, .value = static_cast<float>(*value)});
  }
  reply.ero = intended.entry.ero;
  reply.lspa = intended.entry.lspa;
  reply.bandwidth = intended.entry.bandwidth;
  reply.vendor = intended.entry.vendor;
  pce.out.send(pcc, pcep::message_of(pcep::MessageType::reply, std::move(reply)));
  pce.out.count(Statistic::path);
  return intended;
}

std::optional<pcep::Fault> unsupported_part(const Context& pce, const pcep::Entry& request) {
  if (request.fault) return request.fault;
  if (!request.rp) return pcep::Fault{pcep::kRpMissing, "a request has no RP object"};
  const auto fault = [&](pcep::ErrorCode code, std::string_view cause) {
    return pcep::Fault{code, fmt::format("request {} {}", request.rp->id, cause)};
  };
  if (request.rp->id == 0) return fault(pcep::kUnknownRequest, "has the reserved number");
  if (!request.end_points) return fault(pcep::kEndPointsMissing, "has no END-POINTS");
  if (request.rp->bidirectional) return fault(pcep::kCapabilityNotSupported, "is for a bidirectional LSP");
  if (request.rp->reoptimise && !request.rro && request.bandwidth.value_or(0) > 0) {
    return fault(pcep::kRroMissing, "is to reoptimise, and has no RRO");
  }
  for (const pcep::VendorInformation& vendor : request.vendor) {
    if (vendor.mandatory && vendor.enterprise != pce.options.format.enterprise) {
      return fault(pcep::kUnsupportedType,
                   fmt::format("needs the extensions of enterprise {}", vendor.enterprise));
    }
  }
  for (const pcep::PathMetric& metric : request.metrics) {
    const bool supported = metric.type == pcep::MetricType::te || metric.type == pcep::MetricType::igp ||
                           (metric.type == pcep::MetricType::hops && (metric.bound || metric.wants_value));
    if (metric.mandatory && !supported && request.rp->setup_type == pcep::kRsvpTe) {
      return fault(pcep::kUnsupportedParameter,
                   fmt::format("needs metric type {}", static_cast<unsigned>(metric.type)));
    }
  }
  for (const pcep::Exclusion& exclusion : request.xro) {
    if (exclusion.kind == pcep::Exclusion::Kind::other && !exclusion.best_effort) {
      return fault(pcep::kUnsupportedParameter, fmt::format("needs XRO subobject {}", exclusion.number));
    }
  }
  return std::nullopt;
}

/// The LSP of the plan that a request to reoptimise stands for, so that its bandwidth is not counted twice.
std::string name_by_route(Context& pce, const LspRequest& wanted, const pcep::Entry& request) {
  const auto& records = pce.db.at_head_end(wanted.from);
  if (!request.rro || records.empty()) return {};
  const Ted& ted = pce.ted();
  const Route route =
      rsvp::route_of(ted, *ted.find_node(wanted.from), pcep::decode_route(*request.rro, rsvp::RouteKind::rro))
          .route;
  const Bandwidth held = request.actual_bandwidth.value_or(wanted.bandwidth);
  for (const auto& [key, record] : records) {
    const LspEntry* entry = pce.entry_of(*record);
    if (entry != nullptr && !route.empty() && entry->plan->path == route && entry->request->bandwidth == held)
      return record->name;
  }
  return {};
}

Plan compute(const Context& pce, const LspRequest& request) {
  return plan_extra_lsp(*pce.snapshot->plan, std::make_shared<const LspRequest>(request), pce.planning);
}

std::string symbolic_name_of(const PccSession& pcc, const pcep::Entry& request) {
  if (!request.lsp || !pcc.info.open.stateful) return {};
  if (const auto* reported = find_in(pcc.lsps, request.lsp->plsp_id)) return (*reported)->symbolic_name;
  return std::string(trim(clean_name(request.lsp->name)));
}

/// Throws DecodeError for damaged objects, and InputError for what the network does not have.
void plan_request(Context& pce, PccSession& pcc, const pcep::Entry& request, LspRequest wanted) {
  const Ted& ted = pce.ted();
  pcep::Attributes attributes;
  attributes.absorb(request, pcc.understands_bero ? pcep::read_rsvp_objects(request, pce.options.format)
                                                  : pcep::RsvpObjects());
  attributes.apply_to(wanted, default_method(pce, pcc.understands_bero));
  wanted.path = attributes.included_path(ted, wanted);
  const std::string symbolic_name = symbolic_name_of(pcc, request);
  wanted.name = symbolic_name.empty() ? name_by_route(pce, wanted, request)
                                      : plan_name_for(pce, wanted.from, symbolic_name, wanted.to);
  attributes.apply_limits(ted, wanted, true);
  if (std::ranges::any_of(request.xro, &pcep::Exclusion::best_effort) &&
      compute(pce, wanted).lsps.front()->path.empty()) {
    attributes.apply_limits(ted, wanted, false);
  }

  const LspRecord* known = pce.db.find(wanted.name);
  const LspEntry* entry = pce.snapshot->lsps.find(wanted.name);
  const bool in_service = known != nullptr && known->reported && known->reported->latest().is_alive();
  const bool may_be_stored = !symbolic_name.empty() && (!in_service || is_operators(entry)) &&
                             (known == nullptr || !known->pending) && pce.db.size() < kMaxLsps;
  // A new record that is then not needed goes again in the next step.
  LspRecord* record = may_be_stored ? &pce.queue.add(LspKind::primary, wanted.from, wanted.name) : nullptr;
  Claim claim;
  if (record == nullptr || !claim.resize(pce.quota, pcc.info.address, pcep::footprint(request)) ||
      !claim_memory(pce, *record, pcc, wanted)) {
    const Plan plan = compute(pce, wanted);
    const LspPlan& lsp = *plan.lsps.front();
    send_path(pce, pcc, request, without_unready_bypasses(pce, plan, lsp, nullptr).value_or(lsp));
    return;
  }
  if (ReportedLsp* reported = record->reported.get()) {
    reported->attributes = {.iro = attributes.iro};
    reported->claim = Claim(pce.quota, pcc.info.address, reported->footprint());
  }
  record->requested_by = pcc.id;
  record->keep_until = pce.now() + kReplyWait + pce.options.state_timeout;
  record->pending = std::make_unique<PendingRequest>(
      PendingRequest{pcc.id, request, std::move(wanted), pce.now() + kReplyWait, std::move(claim)});
  pcc.pending_requests.emplace(request.rp->id, record->key);
}

void drop_request(Context& pce, LspRecord& record) {
  const auto pending = std::move(record.pending);
  if (PccSession* pcc = pce.pccs.find(pending->session))
    pcc->pending_requests.erase({pending->entry.rp->id, record.key});
}

}  // namespace

void receive_request(Context& pce, PccSession& pcc, const pcep::Entry& request) {
  if (const auto fault = unsupported_part(pce, request)) return send_error(pce, pcc, *fault, request);
  if (request.rp->setup_type != pcep::kRsvpTe) {
    return send_no_path(pce, pcc, request,
                        fmt::format("it is for {}, and Byway plans only RSVP-TE",
                                    pcep::setup_type_name(request.rp->setup_type)));
  }
  const Ted& ted = pce.ted();
  const auto& [source, destination] = *request.end_points;
  const auto egress = ted.find_owner(destination);
  const std::string head = source.is_zero() || ted.find_owner(source) ? head_end_for(pce, pcc, source) : "";
  if (head.empty() || !egress) {
    return send_no_path(pce, pcc, request,
                        "no node has the address " + (egress ? source : destination).to_string(),
                        {.unknown_destination = !egress, .unknown_source = head.empty()});
  }
  if (ted.node(*egress).name == head) return send_no_path(pce, pcc, request, "it ends where it begins");
  try {
    plan_request(pce, pcc, request,
                 {.from = head, .to = ted.node(*egress).name, .protection = {.method = Method::none}});
  } catch (const DecodeError& error) {
    send_error(pce, pcc, {pcep::kMalformedObject, error.what()}, request);
  } catch (const InputError& error) {
    send_no_path(pce, pcc, request, error.what());
  }
}

void cancel_request(Context& pce, PccSession& pcc, std::uint32_t id) {
  for (auto next = pcc.pending_requests.lower_bound({id, ""});
       next != pcc.pending_requests.end() && next->first == id;) {
    LspRecord& record = *pce.db.find((next++)->second);
    drop_request(pce, record);
    if (!record.reported) detach(pce, record);
  }
}

void reply_if_ready(Context& pce, LspRecord& record) {
  const PendingRequest& pending = *record.pending;
  const PccSession* pcc = pce.pccs.find(pending.session);
  const LspEntry* entry = pce.entry_of(record);
  const bool refused = !pending.refusal.empty();
  const bool planned =
      !refused && entry != nullptr && !pce.store.has_unstored(record) && entry->request->from == record.head;
  const bool late = pce.queue.reached(record, pending.until);
  if (pcc != nullptr && !planned && !late && !refused) return;

  std::optional<IntendedPath> intended;
  if (pcc != nullptr && !planned) {
    send_no_path(pce, *pcc, pending.entry, refused ? pending.refusal : "the plan was not ready in time",
                 {.pce_unavailable = !refused});
  } else if (pcc != nullptr) {
    const auto partial = pcc->understands_bero
                             ? without_unready_bypasses(pce, *pce.snapshot->plan, *entry->plan, &record)
                             : std::nullopt;
    record.delivery.waiting_since = std::min(record.delivery.waiting_since, pce.now());
    if (partial && !late && !pce.out.status().paused &&
        !pce.queue.reached(record, record.delivery.waiting_since + pce.options.answer_wait))
      return;
    intended = send_path(pce, *pcc, pending.entry, partial ? *partial : *entry->plan);
  }
  if (intended) {
    pce.pccs.release_srp_id(record);
    record.delivery.last = SentMessage{.fingerprint = intended->fingerprint(),
                                       .bero = intended->bero,
                                       .at = pce.now(),
                                       .attempts = 1,
                                       .answer = SentMessage::Answer::acknowledged};
    record.keep_until = pce.now() + pce.options.state_timeout;
  } else if (!record.reported) {
    detach(pce, record);
  }
  drop_request(pce, record);
  record.delivery.waiting_since = kNever;
  pce.queue.add(record);
}

}  // namespace byway::pce
