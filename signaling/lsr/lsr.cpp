#include "signaling/lsr/lsr.hpp"

#include <algorithm>

#include "signaling/lsr/adjacency.hpp"
#include "signaling/lsr/head_end.hpp"
#include "signaling/lsr/incoming.hpp"
#include "signaling/lsr/merging.hpp"
#include "signaling/lsr/outgoing.hpp"
#include "signaling/lsr/plr.hpp"

namespace byway::lsr {
namespace {

/// Gives the next time at which something may expire.
Time expire(Router& router, Lsp& lsp) {
  Time next = kNever;
  const auto is_over = [&](Time expires) {
    if (expires > router.now) next = std::min(next, expires);
    return expires <= router.now;
  };
  for (Upstream& upstream : lsp.upstreams) {
    if (upstream.dormant || !is_over(upstream.expires)) continue;
    (upstream.is_protected() ? upstream.dormant : upstream.gone) = true;
    lsp.unsettled = true;
  }
  for (Branch& branch : lsp.branches) {
    if (branch.resv && !branch.broken && is_over(branch.expires)) branch.broken = true;
    Downstream* tunnelled = branch.plr && branch.plr->tunnelled ? &*branch.plr->tunnelled : nullptr;
    if (tunnelled == nullptr || !tunnelled->resv || !is_over(tunnelled->expires)) continue;
    tunnelled->resv.reset();
    if (branch.plr->repairing) branch.resv.reset();
  }
  return next;
}

/// Makes an LSP's branches, backups and messages agree with what the router has heard.
void reconcile(Router& router, Lsp& lsp) {
  router.reached(lsp, expire(router, lsp));
  do {
    if (std::exchange(lsp.unsettled, false)) merge_paths(router, lsp);
    for (auto branch = lsp.branches.begin(); branch != lsp.branches.end() && !lsp.unsettled; ++branch) {
      protect(router, lsp, *branch);
    }
  } while (lsp.unsettled);

  const bool refresh = lsp.refresh_at <= router.now;
  if (refresh) lsp.refresh_at = router.next_refresh();
  router.reached(lsp, lsp.refresh_at);
  send_messages(router, lsp, refresh);
  if (lsp.tunnel != nullptr) router.wake(*lsp.tunnel);
  if (!lsp.upstreams.empty()) return;
  router.lsp_agenda.cancel(lsp);
  router.lsps.erase(LspKey(lsp.key));
}

}  // namespace

std::uint64_t Counters::total_sent() const {
  std::uint64_t total = 0;
  for (const auto& [type, count] : sent) total += count;
  return total;
}

Counters& Counters::operator+=(const Counters& other) {
  for (const auto& [type, count] : other.sent) sent[type] += count;
  for (const auto member : {&Counters::sent_bytes, &Counters::refreshes, &Counters::changes,
                            &Counters::received, &Counters::malformed, &Counters::confirmations,
                            &Counters::path_states, &Counters::resv_states, &Counters::labels}) {
    this->*member += other.*member;
  }
  if (!other.last_fault.empty()) last_fault = other.last_fault;
  return *this;
}

Lsr::Lsr(TedRef ted, NodeId node, const Config& config, FreeBandwidth free_bandwidth)
    : router_(std::make_unique<Router>(std::move(ted), node, config, std::move(free_bandwidth))) {}

Lsr::~Lsr() = default;

const Config& Lsr::config() const {
  return router_->config;
}

const IpAddress& Lsr::router_id() const {
  return router_->id;
}

const IdVector<InterfaceId, Interface>& Lsr::interfaces() const {
  return router_->interfaces;
}

void Lsr::receive(Datagram datagram) {
  router_->events.emplace_back(
      [this, held = std::move(datagram)]() mutable { receive_datagram(*router_, std::move(held)); });
}

void Lsr::set_link_up(InterfaceId interface, bool up) {
  router_->events.emplace_back([this, interface, up] { set_carrier(*router_, interface, up); });
}

void Lsr::set_ted(TedRef ted) {
  router_->learn(std::move(ted));
}

void Lsr::set_tunnel(TunnelConfig config) {
  lsr::set_tunnel(*router_, std::move(config), false);
}

void Lsr::remove_tunnel(const std::string& name) {
  const auto found = router_->tunnels.find(name);
  if (found != router_->tunnels.end()) lsr::remove_tunnel(*router_, found->second);
}

void Lsr::restart() {
  Router& router = *router_;
  router.events.clear();
  router.outbox.clear();
  for (auto& [key, lsp] : router.lsps) {
    for (Branch& branch : lsp.branches) router.admission.release(branch);
  }
  router.lsp_agenda = {};
  router.paths_by_name.clear();
  router.label_table.clear();
  router.lsps.clear();
  for (Adjacency& adjacency : router.adjacencies) {
    adjacency = {
        .arc = adjacency.arc, .carrier = adjacency.carrier, .own_instance = adjacency.own_instance + 2};
  }
  for (auto& [name, tunnel] : router.tunnels) {
    tunnel.active = tunnel.pending = std::nullopt;
    tunnel.users.clear();
    tunnel.resv.reset();
    tunnel.retry_at.reset();
    tunnel.status.lsps.clear();
    router.changed_tunnels.insert(name);
    router.wake(tunnel);
  }
}

void Lsr::advance(Time now) {
  Router& router = *router_;
  router.now = now;
  for (const auto& event : std::exchange(router.events, {})) event();
  if (router.hellos_due <= now) run_hellos(router);
  // All LSPs go first, so that a tunnel is judged on settled state.
  for (;;) {
    if (Lsp* lsp = router.lsp_agenda.take_due(now)) {
      reconcile(router, *lsp);
    } else if (HeadEndTunnel* tunnel = router.tunnel_agenda.take_due(now)) {
      run_tunnel(router, *tunnel);
    } else {
      return;
    }
  }
}

Time Lsr::next_deadline() const {
  const Router& router = *router_;
  if (!router.events.empty()) return router.now;
  return std::min({router.lsp_agenda.next(), router.tunnel_agenda.next(), router.hellos_due});
}

std::vector<Datagram> Lsr::take_datagrams() {
  return std::exchange(router_->outbox, {});
}

std::vector<std::string> Lsr::take_changed_tunnels() {
  const auto changed = std::exchange(router_->changed_tunnels, {});
  return {changed.begin(), changed.end()};
}

const TunnelStatus* Lsr::tunnel(const std::string& name) const {
  const auto found = router_->tunnels.find(name);
  return found == router_->tunnels.end() ? nullptr : &found->second.status;
}

std::vector<std::string> Lsr::tunnel_names() const {
  std::vector<std::string> found;
  for (const auto& [name, tunnel] : router_->tunnels) found.push_back(name);
  return found;
}

std::optional<Forwarding> Lsr::forwarding(const std::string& tunnel) const {
  const auto found = router_->tunnels.find(tunnel);
  if (found == router_->tunnels.end() || !found->second.active) return std::nullopt;
  const Upstream* head = head_end_path(*router_, found->second.active->key);
  return head == nullptr ? std::nullopt : forwarding_of(*router_, *head->branch);
}

std::optional<Forwarding> Lsr::forwarding(InterfaceId arrival, Label label) const {
  const bool global = config().label_space == LabelSpace::global;
  const auto found = router_->label_table.find({global ? std::nullopt : std::optional(arrival), label});
  return found == router_->label_table.end() ? std::nullopt : forwarding_of(*router_, *found->second->branch);
}

bool Lsr::is_up(InterfaceId interface) const {
  return router_->is_up(interface);
}

Bandwidth Lsr::free_bandwidth(InterfaceId interface) const {
  return router_->admission.free(interface);
}

Counters Lsr::counters() const {
  Counters counted = router_->counters;
  counted.labels = router_->label_table.size();
  for (const auto& [key, lsp] : router_->lsps) {
    counted.path_states += lsp.upstreams.size();
    counted.resv_states +=
        std::ranges::count_if(lsp.branches, [](const Branch& branch) { return branch.resv.has_value(); });
  }
  return counted;
}

std::uint64_t Lsr::changes() const {
  return router_->counters.changes;
}

}  // namespace byway::lsr
