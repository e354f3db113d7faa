#include "signaling/lsr/head_end.hpp"

#include <algorithm>

#include "signaling/lsr/brro_relay.hpp"
#include "signaling/lsr/explicit_route.hpp"
#include "signaling/lsr/frr_switch.hpp"
#include "signaling/lsr/plr.hpp"

namespace byway::lsr {
namespace {

using namespace std::chrono_literals;

/// Long enough for the IGP to tell of a failure.
constexpr Time kFirstRetry = 1s;
/// The longest wait between tries, in refresh periods.
constexpr int kMaxTunnelRetryPeriods = 8;
constexpr std::size_t kMaxTunnels = 0xffff;
/// Beyond this many subobjects of ERO a Path might not fit in any packet.
constexpr std::size_t kMaxEroLength = 512;

/// What is left of a packet for the BERO, all along the LSP.
std::size_t room_for_bero(const Router& router, PathMessage path) {
  path.bero.reset();
  // On the way the ERO turns into an RRO, and with bypasses two PLRs at a time add an MP_NOTIFY.
  const std::size_t address_size = router.id.bytes().size();
  const bool by_bypass = !path.fast_reroute || path.fast_reroute->flags != FastReroute::kOneToOne;
  const std::size_t growth =
      2 * (address_size + 20) + (by_bypass ? 2 * (4 + 2 * address_size + 8 * kMaxNotifiedBypasses) : 0);
  const std::size_t size =
      encode_message(to_message(std::move(path), router.config.code_points)).size() + growth;
  return router.payload_limit() - std::min(size, router.payload_limit());
}

/// Cuts the BERO to fit, but for the head-end's own route, which is never sent. Says whether it had to.
bool fit_bero(const Router& router, PathMessage& path) {
  const auto is_own = [&](const IpAddress& prefix, unsigned length) { return router.owns(prefix, length); };
  const std::size_t room = std::min(room_for_bero(router, path), router.config.max_bero_size);
  Bero onward = *path.bero;
  onward.trim(is_own);
  if (onward.size() <= room) return false;

  std::vector<PlrRoute> routes = plr_routes(onward);
  std::ranges::stable_sort(routes, {}, [&](const PlrRoute& route) {
    return std::ranges::find(*path.ero, route.plr, &Subobject::address) - path.ero->begin();
  });
  BeroOptions options{.code_points = {.dialect = onward.dialect}};
  std::vector<PlrRoute> own;
  if (auto hops = path.bero->route_for(is_own)) own.push_back({router.id, std::move(*hops)});
  path.bero = make_bero(own, options);
  options.max_size = room;
  for (BeroEntry& entry : onward.entries) {
    if (!entry.unknown || entry.unknown->size() > options.max_size) continue;
    options.max_size -= entry.unknown->size();
    path.bero->entries.push_back(std::move(entry));
  }
  std::ranges::move(make_bero(routes, options).entries, std::back_inserter(path.bero->entries));
  return true;
}

/// One look at one tunnel.
class TunnelDriver {
 public:
  TunnelDriver(Router& router, HeadEndTunnel& tunnel)
      : router_(router), tunnel_(tunnel), status_(tunnel.status) {}

  void run() {
    if (std::exchange(tunnel_.knowledge, router_.knowledge) != router_.knowledge && tunnel_.retry_at) {
      tunnel_.retry_at = std::min(*tunnel_.retry_at, router_.now + kFirstRetry);
    }
    if (tunnel_.pending && tunnel_.pending->config != status_.config) tear(tunnel_.pending);
    for (auto* instance : {&tunnel_.active, &tunnel_.pending}) {
      if (*instance && has_failed(**instance)) {
        tear(*instance);
        retry_later();
      }
    }
    if (tunnel_.pending && is_up(*tunnel_.pending)) switch_over();
    if (!tunnel_.pending) signal_if_due();
    announce();
  }

  void tear(std::optional<Instance>& instance) {
    if (Lsp* lsp = instance ? router_.find_lsp(instance->key) : nullptr) {
      lsp->tunnel = nullptr;
      if (Upstream* head = head_end_path(router_, instance->key)) router_.drop(*lsp, *head);
    }
    instance.reset();
  }

 private:
  const Branch* branch_of(const Instance& instance) const {
    const Upstream* head = head_end_path(router_, instance.key);
    return head == nullptr ? nullptr : head->branch;
  }

  bool is_up(const Instance& instance) const {
    const Branch* branch = branch_of(instance);
    return branch != nullptr && branch->resv;
  }

  bool has_failed(const Instance& instance) const {
    return instance.failed || head_end_path(router_, instance.key) == nullptr ||
           (instance.up_since && !is_up(instance));
  }

  bool is_repaired(const Instance& instance) const {
    const LspStatus lsp = status_of(instance);
    return lsp.is_repaired() || (lsp.rro.empty() && instance.told_of_repair);
  }

  void retry_later() {
    tunnel_.retry_at =
        router_.now + tunnel_.retries.next(kFirstRetry, kMaxTunnelRetryPeriods * router_.config.refresh);
  }

  void switch_over() {
    Instance& fresh = *tunnel_.pending;
    if (!fresh.up_since) fresh.up_since = router_.now;
    const bool protects =
        (fresh.config->attribute.flags & session_flag::kLocalProtection) != 0 || fresh.config->fast_reroute;
    const bool can_wait = protects && tunnel_.active && !is_repaired(*tunnel_.active);
    if (can_wait && !router_.reached(tunnel_, *fresh.up_since + router_.config.switch_delay)) return;
    tear(tunnel_.active);
    tunnel_.active = std::exchange(tunnel_.pending, std::nullopt);
    tunnel_.retry_at.reset();
    tunnel_.retries.reset();
    status_.error.reset();
  }

  void signal_if_due() {
    const Revert revert = router_.config.revert;
    const bool current = tunnel_.active && tunnel_.active->config == status_.config;
    if (current && !((revert == Revert::both || revert == Revert::global) && is_repaired(*tunnel_.active))) {
      tunnel_.retry_at.reset();
      tunnel_.retries.reset();
      return;
    }
    if (current && !tunnel_.retry_at) retry_later();
    if (tunnel_.retry_at && !router_.reached(tunnel_, *tunnel_.retry_at)) return;
    // A route that has failed before is not tried again while the TED has it down.
    if ((!tunnel_.retry_at || !route_is_down()) && signal()) {
      tunnel_.retry_at.reset();
    } else {
      retry_later();
      router_.reached(tunnel_, *tunnel_.retry_at);
    }
  }

  bool route_is_down() const {
    const Hops& ero = status_.config->ero;
    const std::span strict(ero.begin(), std::ranges::find_if(ero, &Subobject::loose));
    return !std::ranges::all_of(route_of(*router_.ted, router_.self, strict).route,
                                [&](ArcId arc) { return arc_works(router_, arc); });
  }

  bool signal() {
    const TunnelConfig& config = *status_.config;
    if (++tunnel_.last_lsp_id == 0) ++tunnel_.last_lsp_id;
    Upstream head{.origin = Origin::head_end};
    PathMessage& path = head.path;
    path.session = {config.egress, status_.tunnel_id, router_.id};
    path.sender = {router_.id, tunnel_.last_lsp_id};
    path.ero = config.ero;
    path.l3pid = config.egress.is_v6() ? kIpv6L3pid : kIpv4L3pid;
    path.attribute = config.attribute;
    path.attribute->name = config.name;
    path.fast_reroute = config.fast_reroute;
    path.traffic = TrafficSpec::of(config.bandwidth);
    path.rro = Hops{};
    auto fault = config.ero.size() > kMaxEroLength ? errors::kBadEro : route_upstream(router_, head);
    if (!fault && (!head.out || config.egress.is_v6() != router_.id.is_v6())) fault = errors::kNoRoute;
    if (fault) {
      // The notice of a repair says more than that there is no way round it yet.
      if (!status_.error || !status_.error->is_notice() || !tunnel_.active)
        status_.error = router_.error(*fault);
      return false;
    }
    Instance instance{{path.session, path.sender.lsp_id}, status_.config};
    if (config.bero && router_.understood.bero != 0) {
      path.bero = config.bero;
      instance.bero_was_cut = fit_bero(router_, path);
    }
    router_.add_upstream(std::move(head));
    router_.find_lsp(instance.key)->tunnel = &tunnel_;
    tunnel_.pending = std::move(instance);
    return true;
  }

  LspStatus status_of(const Instance& instance) const {
    LspStatus lsp{.lsp_id = instance.key.lsp_id,
                  .up = is_up(instance),
                  .active = tunnel_.active && &instance == &*tunnel_.active,
                  .config = instance.config,
                  .bero_was_cut = instance.bero_was_cut};
    if (const Upstream* head = head_end_path(router_, instance.key)) lsp.ero = *head->path.ero;
    if (!lsp.up) return lsp;
    const Branch& branch = *branch_of(instance);
    lsp.rro = branch.resv->rro.value_or(Hops{});
    lsp.own_flags = protection_flags(router_, branch);
    lsp.brros = all_brros(router_, branch);
    return lsp;
  }

  void announce() {
    status_.lsps.clear();
    for (const auto* instance : {&tunnel_.active, &tunnel_.pending}) {
      if (*instance) status_.lsps.push_back(status_of(**instance));
    }
    const bool changed = status_ != tunnel_.announced;
    if (changed) {
      tunnel_.announced = status_;
      router_.changed_tunnels.insert(status_.name);
    }
    if (status_.config->is_bypass) tell_users(changed);
  }

  void tell_users(bool changed) {
    const Branch* branch = tunnel_.active ? branch_of(*tunnel_.active) : nullptr;
    const std::optional<Reservation> resv = branch != nullptr ? branch->resv : std::nullopt;
    if (!changed && resv == tunnel_.resv) return;
    const bool came_up = resv && !tunnel_.resv && !status_.automatic;
    tunnel_.resv = resv;
    if (resv) tunnel_.out = *branch->out;
    for (const auto& [key, bandwidth] : tunnel_.users) {
      if (Lsp* lsp = router_.find_lsp(key)) router_.wake(*lsp);
    }
    if (!came_up) return;
    ++router_.knowledge;
    for (auto& [key, lsp] : router_.lsps) {
      if (std::ranges::any_of(lsp.branches, &Branch::is_protected)) router_.wake(lsp);
    }
  }

  Router& router_;
  HeadEndTunnel& tunnel_;
  TunnelStatus& status_;
};

void release_users(Router& router, HeadEndTunnel& tunnel) {
  for (const auto& [key, bandwidth] : std::exchange(tunnel.users, {})) {
    if (Lsp* lsp = router.find_lsp(key)) router.wake(*lsp);
  }
  tunnel.resv.reset();
  router.bypasses.erase(tunnel.status.name);
}

}  // namespace

bool has_free_tunnel_id(const Router& router) {
  return router.tunnel_ids.size() < kMaxTunnels;
}

HeadEndTunnel& set_tunnel(Router& router, TunnelConfig config, bool automatic) {
  if (!router.tunnels.contains(config.name) && !has_free_tunnel_id(router)) {
    throw InputError("router " + router.id.to_string(), "a head-end can have 65,535 tunnels at most");
  }
  HeadEndTunnel& tunnel = router.tunnels[config.name];
  TunnelStatus& status = tunnel.status;
  status.automatic = automatic;
  if (status.config && *status.config == config) return tunnel;
  while (status.tunnel_id == 0) {
    const std::uint16_t id = ++router.last_tunnel_id;
    if (id != 0 && router.tunnel_ids.insert(id).second) status.tunnel_id = id;
  }
  status.name = config.name;
  if (config.is_bypass) {
    router.bypasses[config.name] = &tunnel;
  } else {
    release_users(router, tunnel);
  }
  status.config = std::make_shared<const TunnelConfig>(std::move(config));
  status.error.reset();
  tunnel.retry_at.reset();
  tunnel.retries.reset();
  router.wake(tunnel);
  return tunnel;
}

void remove_tunnel(Router& router, HeadEndTunnel& tunnel) {
  TunnelDriver driver(router, tunnel);
  driver.tear(tunnel.active);
  driver.tear(tunnel.pending);
  release_users(router, tunnel);
  router.tunnel_agenda.cancel(tunnel);
  router.tunnel_ids.erase(tunnel.status.tunnel_id);
  router.tunnels.erase(*router.changed_tunnels.insert(tunnel.status.name).first);
}

void run_tunnel(Router& router, HeadEndTunnel& tunnel) {
  if (tunnel.status.automatic && tunnel.users.empty()) return remove_tunnel(router, tunnel);
  TunnelDriver(router, tunnel).run();
}

void note_head_end_error(Router& router, Lsp& lsp, const ErrorSpec& error) {
  if (lsp.tunnel == nullptr) return;
  HeadEndTunnel& tunnel = *lsp.tunnel;
  tunnel.status.error = error;
  for (auto* instance : {&tunnel.active, &tunnel.pending}) {
    if (!*instance || (*instance)->key != lsp.key) continue;
    // An LSP that is up has failed only when its Resv goes.
    (*instance)->failed |= !error.is_notice() && !(*instance)->up_since;
    (*instance)->told_of_repair |= error.kind() == errors::kLocallyRepaired;
  }
  router.wake(tunnel);
}

Upstream* head_end_path(Router& router, const LspKey& key) {
  Lsp* lsp = router.find_lsp(key);
  if (lsp == nullptr) return nullptr;
  const auto found = std::ranges::find_if(lsp->upstreams, [](const Upstream& upstream) {
    return upstream.origin == Origin::head_end && !upstream.gone;
  });
  return found == lsp->upstreams.end() ? nullptr : &*found;
}

}  // namespace byway::lsr
