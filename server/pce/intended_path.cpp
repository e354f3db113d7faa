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

bool is_ready(Context& pce, const Bypass& bypass, const LspRecord* waiter) {
  const Ted& ted = pce.ted();
  const std::string& plr = tail_name(ted, bypass.protected_arc);
  const PccSession* pcc = pce.pccs.at_node(plr);
  // Byway cannot make it there, so the BERO names the route for a tunnel that an operator may have made.
  if (pcc == nullptr || !pcc->understands_bero || !pcc->can_initiate()) return true;
  LspRecord* record = pce.db.find(key_of(LspKind::bypass, plr, bypass.name));
  if (record == nullptr) return false;
  if (record->is_live() && record->reported->working().is_up() &&
      has_path(ted, record->reported->working(), intended_path(pce, bypass))) {
    return true;
  }
  if (waiter != nullptr) record->delivery.waiters.insert(waiter->key);
  return false;
}

}  // namespace

std::size_t IntendedPath::fingerprint() const {
  return std::hash<std::string_view>{}(
      text_of(pcep::encode(pcep::message_of(pcep::MessageType::update, entry))));
}

IntendedPath intended_path(const Context& pce, const LspPlan& lsp, bool with_bero) {
  const Ted& ted = pce.ted();
  const pcep::EndPoints ends = ends_of(ted, lsp.path);
  const lsr::TunnelConfig config = lsr::tunnel_for(*lsp.request, lsp.method, ends.destination);
  IntendedPath intended{.entry = {.end_points = ends,
                                  .ero = pcep::encode_route(rsvp::hops_of(ted, lsp.path)),
                                  .lspa = pcep::lspa_of(config.attribute),
                                  .bandwidth = config.bandwidth},
                        .route = lsp.path};
  if (with_bero && lsp.method != Method::none) {
    pcep::RsvpObjects objects{.attribute = config.attribute, .fast_reroute = config.fast_reroute};
    objects.bero = rsvp::encode_bero(
        ted, lsp, {pce.options.format.code_points, std::min(pce.options.bero_limit, kMaxBeroSize)});
    intended.entry.vendor.push_back(pcep::wrap_rsvp_objects(objects, pce.options.format));
    intended.bero = std::move(objects.bero);
  }
  return intended;
}

IntendedPath intended_path(const Context& pce, const Bypass& bypass) {
  const Ted& ted = pce.ted();
  const pcep::EndPoints ends = ends_of(ted, bypass.route);
  const IpAddress avoided = bypass.protects == Protects::node
                                ? ted.node(ted.arc(bypass.protected_arc).head).router_id
                                : IpAddress::from_bytes(Bytes(ends.source.bytes().size()));
  const pcep::RsvpObjects marker{.detour = rsvp::Detour{{{ends.source, avoided}}}};
  return {.entry = {.end_points = ends,
                    .ero = pcep::encode_route(rsvp::hops_of(ted, bypass.route)),
                    .lspa = pcep::Lspa{},
                    .bandwidth = pce.options.bypass_bandwidth ? bypass.bandwidth : 0,
                    .vendor = {pcep::wrap_rsvp_objects(marker, pce.options.format)}},
          .route = bypass.route};
}

bool has_path(const Ted& ted, const Instance& instance, const IntendedPath& intended) {
  const Route& path = intended.route;
  return instance.ero == *intended.entry.ero ||
         instance.path(ted, ted.arc(path.front()).tail, ted.arc(path.back()).head, path) == path;
}

std::optional<LspPlan> without_unready_bypasses(Context& pce, const Plan& plan, const LspPlan& lsp,
                                                const LspRecord* waiter) {
  std::optional<LspPlan> partial;
  for (std::size_t hop = 0; hop < lsp.backups.size(); ++hop) {
    const auto& id = lsp.backups[hop].bypass;
    if (!id || is_ready(pce, plan.bypass(*id), waiter)) continue;
    if (!partial) partial = lsp;
    partial->backups[hop] = {};
  }
  return partial;
}

const std::string& tail_name(const Ted& ted, ArcId arc) {
  return ted.node(ted.arc(arc).tail).name;
}

}  // namespace byway::pce
