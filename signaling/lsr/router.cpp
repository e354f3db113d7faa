#include "signaling/lsr/router.hpp"

#include <algorithm>

#include "signaling/lsr/plr.hpp"

namespace byway::lsr {
namespace {

constexpr Label kFirstUnreservedLabel = 16;
constexpr Label kLabelCount = 1 << 20;
constexpr std::size_t kMaxSentSize = 65'000;

CodePoints understood_by(const Config& config) {
  CodePoints points = config.code_points;
  const auto has = [&](Feature feature) {
    return config.features.has(Feature::fast_reroute) && config.features.has(feature);
  };
  if (!has(Feature::bero)) points.bero = 0;
  if (!has(Feature::brro)) points.brro = 0;
  if (!has(Feature::frr_switch))
    points.mp_notify = points.mp_notify_ack = points.frr_switch = points.frr_switch_ack = 0;
  return points;
}

}  // namespace

Router::Router(TedRef first_ted, NodeId node, const Config& settings, FreeBandwidth flooded)
    : config(settings),
      understood(understood_by(settings)),
      id(first_ted->node(node).router_id),
      flooded_bandwidth(std::move(flooded)),
      random(settings.seed),
      next_label(settings.first_label) {
  const Ted& wiring = *first_ted;
  std::map<ArcId, InterfaceId> pools;
  for (const ArcId arc : wiring.arcs()) {
    if (wiring.arc(arc).tail != node) continue;
    const Link& link = wiring.link(arc);
    const InterfaceId added =
        interfaces.add({link.name, hop_of(wiring, opposite(arc)), hop_of(wiring, arc),
                        wiring.node(wiring.arc(arc).head).router_id, is_forward(arc) || !link.one_way});
    adjacencies.add({.own_instance = static_cast<std::uint32_t>(random.next()) | 1U});
    admission.add_interface(pools.try_emplace(wiring.arc(arc).pool, added).first->second,
                            wiring.arc(arc).available);
  }
  if (config.hello_interval > Time{0}) hellos_due = now;
  learn(std::move(first_ted));
}

bool Router::owns(const IpAddress& prefix, unsigned length) const {
  const auto matches = [&](const IpAddress& own) {
    return length == prefix.bits() ? own == prefix : own.in_prefix(prefix, length);
  };
  return matches(id) ||
         std::ranges::any_of(interfaces, [&](const Interface& own) { return matches(own.local.address); });
}

bool Router::owns(const Subobject& hop) const {
  return hop.is_hop() && owns(hop.address, hop.prefix_length);
}

std::optional<IpAddress> Router::backup_sender(const IpAddress& sender) const {
  if (id != sender) return id;
  for (const Interface& own : interfaces) {
    if (own.local.address != sender && own.local.address.is_v6() == sender.is_v6()) return own.local.address;
  }
  return std::nullopt;
}

void Router::learn(TedRef new_ted) {
  const auto node = new_ted->find_owner(id);
  if (!node) throw InputError("the network has no router " + id.to_string());
  ted = std::move(new_ted);
  self = *node;
  ++knowledge;
  for (const InterfaceId interface : interfaces.ids()) {
    const auto link = ted->find_link(interfaces[interface].link);
    adjacencies[interface].arc = link ? ted->arc_from(*link, self) : std::nullopt;
  }
  for (auto& [key, lsp] : lsps) wake(lsp);
  for (auto& [name, tunnel] : tunnels) wake(tunnel);
}

std::optional<InterfaceId> Router::interface_at(ArcId arc) const {
  for (const InterfaceId interface : interfaces.ids()) {
    if (adjacencies[interface].arc == arc) return interface;
  }
  return std::nullopt;
}

Bandwidth Router::free_bandwidth(ArcId arc) const {
  if (ted->arc(arc).tail == self) {
    const auto interface = interface_at(arc);
    return interface ? admission.free(*interface) : 0;
  }
  return flooded_bandwidth ? flooded_bandwidth(*ted, arc) : ted->arc(arc).available;
}

Lsp* Router::find_lsp(const LspKey& key) {
  const auto found = lsps.find(key);
  return found == lsps.end() ? nullptr : &found->second;
}

bool Router::reached(Lsp& lsp, Time when) {
  if (when > now) lsp_agenda.wake(lsp, when);
  return when <= now;
}

bool Router::reached(HeadEndTunnel& tunnel, Time when) {
  if (when > now) tunnel_agenda.wake(tunnel, when);
  return when <= now;
}

bool Router::afford(Claim& claim, std::optional<InterfaceId> arrival, std::size_t message_size) {
  return claim.resize(quota, arrival ? interfaces[*arrival].neighbour : IpAddress(),
                      sizeof(Upstream) + message_size * kMemoryPerWireByte);
}

Upstream& Router::add_upstream(Upstream upstream) {
  const LspKey key{upstream.path.session, upstream.path.sender.lsp_id};
  const auto [entry, fresh] = lsps.try_emplace(key);
  Lsp& lsp = entry->second;
  if (fresh) {
    lsp.key = key;
    lsp.refresh_at = next_refresh();
  }
  Upstream& added = lsp.upstreams.emplace_back(std::move(upstream));
  if (added.origin == Origin::neighbour) paths_by_name.emplace(added.name(), PathRef{&lsp, &added});
  lsp.unsettled = true;
  wake(lsp);
  return added;
}

void Router::drop(Lsp& lsp, Upstream& upstream) {
  upstream.gone = true;
  lsp.unsettled = true;
  wake(lsp);
}

void Router::sweep(Lsp& lsp) {
  for (Upstream& upstream : lsp.upstreams) {
    if (!upstream.gone) continue;
    take_label(upstream);
    if (Branch* branch = upstream.branch) {
      std::erase(branch->members, &upstream);
      if (branch->leader == &upstream) branch->leader = nullptr;
    }
    const auto [first, last] = paths_by_name.equal_range(upstream.name());
    const auto named =
        std::find_if(first, last, [&](const auto& entry) { return entry.second.upstream == &upstream; });
    if (named != last) paths_by_name.erase(named);
  }
  lsp.upstreams.remove_if([](const Upstream& upstream) { return upstream.gone; });
}

bool Router::give_label(Upstream& upstream) {
  const auto space = config.label_space == LabelSpace::global ? std::nullopt : upstream.in;
  if (upstream.label && upstream.label->first == space) return true;
  take_label(upstream);
  // Labels go round, so that one is not soon used again.
  for (Label tries = 0; tries < kLabelCount; ++tries, ++next_label) {
    if (next_label >= kLabelCount || next_label < kFirstUnreservedLabel) next_label = kFirstUnreservedLabel;
    if (!label_table.try_emplace({space, next_label}, &upstream).second) continue;
    upstream.label = {space, next_label++};
    return true;
  }
  return false;
}

void Router::take_label(Upstream& upstream) {
  if (upstream.label) label_table.erase(*upstream.label);
  upstream.label.reset();
}

Time Router::next_refresh() {
  return now + config.refresh / 2 + Time(random.below(config.refresh.count()));
}

std::size_t Router::payload_limit() const {
  // With Router Alert. Links may be IPv6 under IPv4 router IDs.
  const bool v6 = id.is_v6() || std::ranges::any_of(interfaces, [](const Interface& own) {
                    return own.local.address.is_v6();
                  });
  return config.mtu - (v6 ? 48 : 24);
}

RsvpHop Router::hop_on(InterfaceId interface) const {
  const Subobject& local = interfaces[interface].local;
  const std::uint32_t handle = index_of(interface) + 1;
  if (local.kind == Subobject::Kind::unnumbered) return RsvpHop::unnumbered(id, handle, local.value);
  return {local.address, handle};
}

Datagram Router::along(InterfaceId out, const IpAddress& source, const IpAddress& destination) const {
  return {source.is_v6() == destination.is_v6() ? source : id, destination, true, out};
}

Datagram Router::to_neighbour(InterfaceId interface, const IpAddress& address) const {
  return {interfaces[interface].local.address, address, false, interface};
}

Datagram Router::back_to(const Upstream& upstream) const {
  const IpAddress& address = upstream.path.hop.address;
  return upstream.is_remote() ? Datagram{id, address} : to_neighbour(*upstream.in, address);
}

Bytes Router::encode(const Message& message) {
  try {
    Bytes bytes = encode_message(message);
    return bytes.size() <= kMaxSentSize ? std::move(bytes) : Bytes{};
  } catch (const std::length_error&) {
    return {};
  }
}

void Router::send(Datagram datagram, Bytes payload, Purpose purpose) {
  if (payload.empty() || (datagram.interface && !adjacencies[*datagram.interface].carrier)) return;
  ++counters.sent[static_cast<MessageType>(payload[1])];
  counters.sent_bytes += payload.size();
  if (purpose == Purpose::change) ++counters.changes;
  if (purpose == Purpose::refresh) ++counters.refreshes;
  datagram.payload = std::move(payload);
  outbox.push_back(std::move(datagram));
}

void Router::send(Datagram datagram, Notice notice) {
  const bool is_tear = notice.type == MessageType::path_tear || notice.type == MessageType::resv_tear;
  send(std::move(datagram), encode(to_message(std::move(notice))),
       is_tear ? Purpose::change : Purpose::other);
}

std::optional<Forwarding> forwarding_of(const Router& router, const Branch& branch) {
  if (!branch.out || !branch.resv) return std::nullopt;
  Forwarding entry{next_hop_with(*branch.out, branch.resv->label)};
  entry.flags = protection_flags(router, branch);
  if (branch.has_standby()) {
    entry.backup = branch.plr->standby->next_hop;
    entry.on_backup = branch.plr->repairing;
    entry.follows_bero = branch.plr->attempt->follows_bero;
    entry.bypass = branch.plr->attempt->bypass;
  }
  return entry;
}

}  // namespace byway::lsr
