#include <algorithm>

#include "server/pce/steps.hpp"
#include "signaling/lsr/tunnel.hpp"
#include "signaling/pcep/codec.hpp"

namespace byway::pce {
namespace {

/// Leaves room in PCEP's 65,535 bytes for the rest of the message.
constexpr std::size_t kMaxBeroSize = 48'000;

pcep::EndPoints ends_of(const Ted& ted, const Route& route) {
  return {ted.node(ted.arc(route.front()).tail).router_id, ted.node(ted.arc(route.back()).head).router_id};
}

bool is_ready(State& state, const Bypass& bypass, Tunnel* waiter) {
  const Ted& ted = state.ted();
  const std::string& plr = tail_name(ted, bypass.protected_arc);
  const Peer* peer = state.peer_at(plr);
  // Byway cannot make it there, so the BERO names the route for a tunnel that an operator may have made.
  if (peer == nullptr || !peer->understands_bero || !peer->can_initiate()) return true;
  Tunnel* tunnel = state.find(key_of(Tunnel::Kind::bypass, plr, bypass.name));
  if (tunnel == nullptr) return false;
  if (tunnel->is_live() && tunnel->reported->working().is_up() &&
      has_path(ted, tunnel->reported->working(), intent_of(state, bypass))) {
    return true;
  }
  if (waiter != nullptr) tunnel->waiters.insert(waiter->key);
  return false;
}

}  // namespace

std::size_t Intent::fingerprint() const {
  return std::hash<std::string_view>{}(
      text_of(pcep::encode(pcep::message_of(pcep::MessageType::update, entry))));
}

Intent intent_of(const State& state, const LspPlan& lsp, bool with_bero) {
  const Ted& ted = state.ted();
  const pcep::EndPoints ends = ends_of(ted, lsp.path);
  const lsr::TunnelConfig config = lsr::tunnel_for(*lsp.request, lsp.method, ends.destination);
  Intent intent{.entry = {.end_points = ends,
                          .ero = pcep::encode_route(rsvp::hops_of(ted, lsp.path)),
                          .lspa = pcep::lspa_of(config.attribute),
                          .bandwidth = config.bandwidth},
                .path = lsp.path};
  if (with_bero && lsp.method != Method::none) {
    pcep::RsvpObjects objects{.attribute = config.attribute, .fast_reroute = config.fast_reroute};
    objects.bero = rsvp::encode_bero(
        ted, lsp, {state.options.format.code_points, std::min(state.options.bero_limit, kMaxBeroSize)});
    intent.entry.vendor.push_back(pcep::wrap_rsvp_objects(objects, state.options.format));
    intent.bero = std::move(objects.bero);
  }
  return intent;
}

Intent intent_of(const State& state, const Bypass& bypass) {
  const Ted& ted = state.ted();
  const pcep::EndPoints ends = ends_of(ted, bypass.route);
  const IpAddress avoided = bypass.protects == Protects::node
                                ? ted.node(ted.arc(bypass.protected_arc).head).router_id
                                : IpAddress::from_bytes(Bytes(ends.source.bytes().size()));
  const pcep::RsvpObjects marker{.detour = rsvp::Detour{{{ends.source, avoided}}}};
  return {.entry = {.end_points = ends,
                    .ero = pcep::encode_route(rsvp::hops_of(ted, bypass.route)),
                    .lspa = pcep::Lspa{},
                    .bandwidth = state.options.bypass_bandwidth ? bypass.bandwidth : 0,
                    .vendor = {pcep::wrap_rsvp_objects(marker, state.options.format)}},
          .path = bypass.route};
}

bool has_path(const Ted& ted, const Instance& instance, const Intent& intent) {
  const Route& path = intent.path;
  return instance.ero == *intent.entry.ero ||
         instance.path(ted, ted.arc(path.front()).tail, ted.arc(path.back()).head, path) == path;
}

std::optional<LspPlan> without_unready_bypasses(State& state, const Plan& plan, const LspPlan& lsp,
                                                Tunnel* waiter) {
  std::optional<LspPlan> partial;
  for (std::size_t hop = 0; hop < lsp.backups.size(); ++hop) {
    const auto& id = lsp.backups[hop].bypass;
    if (!id || is_ready(state, plan.bypass(*id), waiter)) continue;
    if (!partial) partial = lsp;
    partial->backups[hop] = {};
  }
  return partial;
}

}  // namespace byway::pce
