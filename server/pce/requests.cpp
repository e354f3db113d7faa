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

void send_no_path(State& state, const Peer& peer, const pcep::Entry& request, const std::string& why,
                  pcep::NoPath no_path = {}) {
  pcep::Entry reply = reply_to(request);
  reply.no_path = no_path;
  state.send(peer, pcep::message_of(pcep::MessageType::reply, std::move(reply)));
  ++state.status.statistics[Statistic::no_path];
  state.note("pcep-request", peer.info.name,
             fmt::format("No path for request {} of {}: {}", request.rp->id, peer.info.name, why));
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
std::optional<Intent> send_path(State& state, const Peer& peer, const pcep::Entry& request,
                                const LspPlan& lsp) {
  if (lsp.path.empty()) {
    send_no_path(state, peer, request, lsp.reason);
    return std::nullopt;
  }
  Intent intent = intent_of(state, lsp, peer.understands_bero);
  pcep::Entry reply = reply_to(request);
  for (const pcep::PathMetric& metric : request.metrics) {
    const auto value = measure(state.ted(), lsp.path, metric.type);
    // The solver bounds only the metric that it minimises.
    if (value && metric.bound && static_cast<float>(*value) > metric.value) {
      send_no_path(state, peer, request,
                   fmt::format("the best path's metric of {} is over the bound of {}", *value, metric.value));
      return std::nullopt;
    }
    if (value && metric.wants_value &&
        std::ranges::count(reply.metrics, metric.type, &pcep::PathMetric::type) == 0)
      reply.metrics.push_back({.type = metric.type, .value = static_cast<float>(*value)});
  }
  reply.ero = intent.entry.ero;
  reply.lspa = intent.entry.lspa;
  reply.bandwidth = intent.entry.bandwidth;
  reply.vendor = intent.entry.vendor;
  state.send(peer, pcep::message_of(pcep::MessageType::reply, std::move(reply)));
  ++state.status.statistics[Statistic::path];
  return intent;
}

std::optional<pcep::Fault> unsupported_part(const State& state, const pcep::Entry& request) {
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
    if (vendor.mandatory && vendor.enterprise != state.options.format.enterprise) {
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
std::string name_by_route(State& state, const LspRequest& wanted, const pcep::Entry& request) {
  const auto keys = state.keys_at.find(wanted.from);
  if (!request.rro || keys == state.keys_at.end()) return {};
  const Ted& ted = state.ted();
  const Route route =
      rsvp::route_of(ted, *ted.find_node(wanted.from), pcep::decode_route(*request.rro, rsvp::RouteKind::rro))
          .route;
  const Bandwidth held = request.actual_bandwidth.value_or(wanted.bandwidth);
  for (const std::string& key : keys->second) {
    const LspEntry* entry = state.snapshot->lsps.find(key);
    if (entry != nullptr && !route.empty() && entry->plan->path == route && entry->request->bandwidth == held)
      return key;
  }
  return {};
}

Plan compute(const State& state, const LspRequest& request) {
  return plan_extra_lsp(*state.snapshot->plan, std::make_shared<const LspRequest>(request), state.planning);
}

std::string symbolic_name_of(const Peer& peer, const pcep::Entry& request) {
  if (!request.lsp || !peer.info.open.stateful) return {};
  const auto reported = peer.lsps.find(request.lsp->plsp_id);
  if (reported != peer.lsps.end()) return reported->second->symbolic_name;
  return std::string(trim(clean_name(request.lsp->name)));
}

/// Throws DecodeError for damaged objects, and InputError for what the network does not have.
void plan_request(State& state, Peer& peer, const pcep::Entry& request, LspRequest wanted) {
  const Ted& ted = state.ted();
  pcep::Attributes attributes;
  attributes.absorb(request, peer.understands_bero ? pcep::read_rsvp_objects(request, state.options.format)
                                                   : pcep::RsvpObjects());
  attributes.apply_to(wanted, default_method(state, peer.understands_bero));
  wanted.path = attributes.included_path(ted, wanted);
  const std::string symbolic_name = symbolic_name_of(peer, request);
  wanted.name = symbolic_name.empty() ? name_by_route(state, wanted, request)
                                      : plan_name_for(state, wanted.from, symbolic_name, wanted.to);
  attributes.apply_limits(ted, wanted, true);
  if (std::ranges::any_of(request.xro, &pcep::Exclusion::best_effort) &&
      compute(state, wanted).lsps.front()->path.empty()) {
    attributes.apply_limits(ted, wanted, false);
  }

  const Tunnel* known = state.find(wanted.name);
  const LspEntry* entry = state.snapshot->lsps.find(wanted.name);
  const bool is_operators = entry != nullptr && entry->owner != kOwner;
  const bool in_service = known != nullptr && known->reported && known->reported->latest().is_alive();
  const bool may_be_stored = !symbolic_name.empty() && (!in_service || is_operators) &&
                             (known == nullptr || !known->question) && state.tunnels.size() < kMaxLsps;
  // A new tunnel that is then not needed goes again in the next step.
  Tunnel* tunnel = may_be_stored ? &state.tunnel(Tunnel::Kind::lsp, wanted.from, wanted.name) : nullptr;
  Claim claim;
  if (tunnel == nullptr || !claim.resize(*state.quota, peer.info.address, pcep::footprint(request)) ||
      !state.afford(*tunnel, peer, wanted)) {
    const Plan plan = compute(state, wanted);
    const LspPlan& lsp = *plan.lsps.front();
    send_path(state, peer, request, without_unready_bypasses(state, plan, lsp, nullptr).value_or(lsp));
    return;
  }
  if (ReportedLsp* reported = tunnel->reported.get()) {
    reported->attributes = {.iro = attributes.iro};
    reported->claim = Claim(*state.quota, peer.info.address, reported->footprint());
  }
  tunnel->asked_by = peer.id;
  tunnel->keep_until = state.now + kReplyWait + state.options.state_timeout;
  tunnel->question = std::make_unique<Question>(
      Question{peer.id, request, std::move(wanted), state.now + kReplyWait, {}, std::move(claim)});
  peer.questions.emplace(request.rp->id, tunnel->key);
}

}  // namespace

void take_request(State& state, Peer& peer, const pcep::Entry& request) {
  if (const auto fault = unsupported_part(state, request)) return state.complain(peer, *fault, request);
  if (request.rp->setup_type != pcep::kRsvpTe) {
    return send_no_path(state, peer, request,
                        fmt::format("it is for {}, and Byway plans only RSVP-TE",
                                    pcep::setup_type_name(request.rp->setup_type)));
  }
  const Ted& ted = state.ted();
  const auto& [source, destination] = *request.end_points;
  const auto egress = ted.find_owner(destination);
  const std::string head =
      source.is_zero() || ted.find_owner(source) ? head_end_for(state, peer, source) : "";
  if (head.empty() || !egress) {
    return send_no_path(state, peer, request,
                        "no node has the address " + (egress ? source : destination).to_string(),
                        {.unknown_destination = !egress, .unknown_source = head.empty()});
  }
  if (ted.node(*egress).name == head) return send_no_path(state, peer, request, "it ends where it begins");
  try {
    plan_request(state, peer, request,
                 {.from = head, .to = ted.node(*egress).name, .protection = {.method = Method::none}});
  } catch (const DecodeError& error) {
    state.complain(peer, {pcep::kMalformedObject, error.what()}, request);
  } catch (const InputError& error) {
    send_no_path(state, peer, request, error.what());
  }
}

void cancel_request(State& state, Peer& peer, std::uint32_t id) {
  for (auto next = peer.questions.lower_bound({id, ""}); next != peer.questions.end() && next->first == id;) {
    Tunnel& tunnel = *state.find((next++)->second);
    state.drop_question(tunnel);
    if (!tunnel.reported) detach(state, tunnel);
  }
}

void answer(State& state, Tunnel& tunnel) {
  const Question& question = *tunnel.question;
  const Peer* peer = state.find_peer(question.session);
  const LspEntry* entry = state.entry_of(tunnel);
  const bool refused = !question.refusal.empty();
  const bool planned =
      !refused && entry != nullptr && !state.awaits_store(tunnel) && entry->request->from == tunnel.head;
  const bool late = state.reached(tunnel, question.until);
  if (peer != nullptr && !planned && !late && !refused) return;

  std::optional<Intent> intent;
  if (peer != nullptr && refused) {
    send_no_path(state, *peer, question.entry, question.refusal);
  } else if (peer != nullptr && !planned) {
    send_no_path(state, *peer, question.entry, "the plan was not ready in time", {.pce_unavailable = true});
  } else if (peer != nullptr) {
    const auto partial = peer->understands_bero
                             ? without_unready_bypasses(state, *state.snapshot->plan, *entry->plan, &tunnel)
                             : std::nullopt;
    tunnel.waiting_since = std::min(tunnel.waiting_since, state.now);
    if (partial && !late && !state.status.paused &&
        !state.reached(tunnel, tunnel.waiting_since + state.options.answer_wait))
      return;
    intent = send_path(state, *peer, question.entry, partial ? *partial : *entry->plan);
  }
  if (intent) {
    state.forget_order(tunnel);
    tunnel.sent = Sent{.fingerprint = intent->fingerprint(),
                       .bero = intent->bero,
                       .at = state.now,
                       .attempts = 1,
                       .answered = true};
    tunnel.keep_until = state.now + state.options.state_timeout;
  } else if (!tunnel.reported) {
    detach(state, tunnel);
  }
  state.drop_question(tunnel);
  tunnel.waiting_since = kNever;
  state.mark(tunnel);
}

}  // namespace byway::pce
